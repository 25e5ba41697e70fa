"""Far fields, and the figures that are read off them.

Angles are in radians: theta from the boresight, +z, and phi from +x towards +y. A field is a pair of Ludwig-3
components (x, y) along the first axis, and its squared magnitude is gain. Gains are ratios to an isotropic
source, unless a name says dB. `polarization` is "x", "y", "rhcp" or "lhcp". `lambda_over_d` is the wavelength
over the aperture's diameter, which is about the width of a sidelobe.
"""
