"""Straight metal supports that carry currents: struts with a section, and rods.

1. Three waves light a rod: the feed's, the subreflector's, and the plane wave that leaves the main by
   geometrical optics. It is unlit behind the main's surface, carried on straight past the rim, and gets no
   plane wave outside the beam or in the central shadow.
2. Each point carries the current of an endless cylinder at its own angle of incidence, corrected for the
   wave's curvature. Near grazing incidence the current builds up from a free end, as on a transmission line.
   That term lowers a free rod's error for E in the plane of incidence, takes up to 5 dB of its power away,
   and gains nothing on a dish.
3. Those currents radiate, and light the main. What they induce there holds the spherical wave's shadow, and
   reflects the cones that meet the dish.

The mesh is fixed. A finer one moves the rods' field by under 0.2% of its peak, or -72 dB of the beam's, on
five antennas of 40 to 170 wavelengths. The slightest misalignment has each strut solved by itself, which
moves the field of thin wires by up to 4%.
"""
