"""An antenna at a site: sky, ground, noise, receiver, pointing and link.

Lengths are in metres, angles in radians, frequencies in hertz and temperatures in kelvins, and gains and
losses are power ratios, unless a name or a docstring says otherwise. Elevation counts up from the horizon,
azimuth from north through east, and longitude eastwards. Theta and phi are in the antenna's frame.
"""
