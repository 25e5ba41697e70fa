"""From a feed and reflectors to currents, and from currents to the far field.

Lengths are in metres, angles in radians, and vectors (3, n) in the antenna's frame, whose z is the boresight.
Time goes as exp(+j omega t). H and currents are scaled by the impedance of free space, and the feed radiates
4 pi watts, so that the squared magnitude of a far field is gain.
"""
