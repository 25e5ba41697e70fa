"""Quadrature, interpolation and compiled kernels, with no antenna in them.

Angles and phases are in radians. Vectors have their components along the first axis, as in shape (3, n).
Lengths may be in any unit, if wavenumbers are in radians per that unit.
"""
