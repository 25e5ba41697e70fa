"""An antenna that departs from its drawing, without the drawing being made again to suit."""

from copy import copy
from dataclasses import replace

from solver.antennas.feeds.horn_sizing import needs_sizing
from solver.antennas.model import AntennaModel
from solver.antennas.reflector import ReflectorModel
from solver.antennas.reuse import reused
from solver.antennas.synthesis import synthesize
from solver.schema import Antenna
from solver.schema.base import ApertureFeed

_PLACED = "phase_center_behind_aperture_m"


def misbuilt(drawn: Antenna, spec: Antenna) -> AntennaModel:
    """`spec`, with reflectors that are shaped for the feed of `drawn`, and its aperture where that one's is.

    `synthesize` would shape them for the new feed and focus it anew, and so hide most of its error.
    """
    if spec.feed == drawn.feed:
        # Moving the feed or the subreflector leaves the design as it is, and many samples do no more.
        moves = {name: getattr(spec, name) for name in ("feed_offset_m", "subreflector_misalignment")}
        unmoved = spec.model_copy(update={name: getattr(drawn, name) for name in moves})
        design = reused(("unmoved", unmoved), lambda: synthesize(unmoved))
        return design.adjusted(**moves) if isinstance(design, ReflectorModel) else design
    design = synthesize(spec.model_copy(update={"feed": drawn.feed}))
    if not isinstance(design, ReflectorModel):
        return synthesize(spec)
    feed = synthesize(spec).spec.feed if needs_sizing(spec.feed) else spec.feed
    if isinstance(feed, ApertureFeed) and feed.phase_center_behind_aperture_m is None:
        feed = feed.model_copy(update={_PLACED: design.placement.dimensions()[_PLACED]})
    other = copy(design)
    other.placement = replace(design.placement, _built={})
    return other.adjusted(feed=feed)
