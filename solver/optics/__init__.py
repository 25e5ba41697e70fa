"""Reflector surfaces, their synthesis and ray tracing.

Lengths are in metres and angles in radians, unless a name says otherwise. In the antenna's frame the beam
leaves along +z, z is the main reflector's axis, and an offset lies along x. A paraboloid has its vertex at
the origin. Points have shape (3, n), or (2, n) for (x, z) in a meridian. `cone` is the half angle that the
first reflector subtends at the feed. Dimensions that no antenna can have raise `DesignError`.
"""
