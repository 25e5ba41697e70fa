"""Sidelobe masks, and the verdict on a far field.

Off-axis angles count from the beam's peak. They are in degrees, as in the regulations, except in `scan`,
which samples the field in radians. Planes and azimuths about the peak are in radians, except in a `Finding`.
Levels are in dBi, and an excess is in dB above the envelope. The catalogue loads neither SciPy nor numba.
"""
