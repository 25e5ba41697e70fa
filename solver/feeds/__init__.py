"""Feeds, each at one frequency and in its own frame: z is the axis, and a horn's origin is in its aperture.

Lengths are in metres, angles in radians and wavenumbers in radians a metre. Time goes as exp(+j omega t).
Points, directions and Cartesian fields have shape (3, n). H is scaled by the impedance of free space. A feed
radiates 4 pi, so the squared magnitude of its far field is gain. `jones` weights its x and y ports, and
`cone` is the half angle of a cone about its axis.
"""
