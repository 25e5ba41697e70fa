"""What stands in the beam: the shadows of the subreflector, the feed and the struts.

The field of the main's currents in a geometric shadow is taken away, times (1 + cos theta) / 2 so that
nothing leaks backwards. A feed's shadow includes the rays that it stops on their way from the subreflector. A
strut's is a strip where the plane wave passes it, and a wedge where the spherical wave does. A hole carries
no current, and its edge has no fringe current.
"""
