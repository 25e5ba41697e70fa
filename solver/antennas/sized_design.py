"""An antenna whose horn is given by its taper."""

from collections.abc import Callable

from solver.antennas.feeds.horn_sizing import needs_sizing, sized_in_place
from solver.antennas.model import AntennaModel, ReflectorModel
from solver.schema import Antenna
from solver.schema.feeds import Feed


def with_sized_horn(antenna: Antenna, build: Callable[[Antenna], AntennaModel]) -> AntennaModel:
    """The design, whose `antenna` has the horn's dimensions in place of its taper.

    The first build sizes the horn by its far field. The rim seldom lies there, so builds follow until the
    design's own edge taper is the one wanted.
    """
    design, spec = build(antenna), antenna.feed
    if not needs_sizing(spec):
        return design
    assert isinstance(design, ReflectorModel)

    def taper_of(feed: Feed) -> float:
        aligned = antenna.model_copy(update={"feed": feed, "feed_offset_m": (0, 0, 0)})
        return build(aligned).edge_taper_db(antenna.design_frequency_ghz)

    first = design.placement.aligned().feed
    horn = sized_in_place(spec, first.wavenumber, first.aperture_radius, taper_of)
    return build(antenna.model_copy(update={"feed": horn}))
