"""What the `full_wave` method can take, and what it costs."""

from solver.schema.antenna import Antenna
from solver.schema.base import refuse
from solver.schema.cost import full_wave_seconds as full_wave_seconds
from solver.schema.horns import MetalHorn

MOST_WAVELENGTHS = 1500


def _asymmetry(antenna: Antenna) -> tuple[str, str] | None:
    """What spoils the symmetry, and the field that holds it."""
    if not antenna.optics.is_round() and antenna.optics.is_on_axis():
        return "a reflector with this rim is not", "optics/rim"
    if not antenna.optics.is_symmetric():
        return "these optics are not", "optics"
    if antenna.surface_map:
        return "a main reflector with a surface_map is not: leave that out", "surface_map"
    if any(antenna.feed_offset_m[:2]):
        return "a feed that is moved sideways is not: move it only along z", "feed_offset_m"
    if antenna.feed.is_round():
        return None
    if antenna.feed.type == "tabulated":
        return "a feed that is given by cuts is not: give its e_plane and h_plane", "feed/cuts"
    return f"a {antenna.feed.type} is not: choose a round feed", "feed"


def require_full_wave_fits(antenna: Antenna, frequency_ghz: float) -> None:
    """For a request with `antenna` and `model` at its top."""
    if asymmetry := _asymmetry(antenna):
        reason, field = asymmetry
        refuse(
            f"full_wave solves only what is rotationally symmetric, and {reason}; "
            "the method po_ptd takes the antenna as it is",
            f"antenna/{field}",
        )
    if antenna.subreflector_misalignment.moves():
        refuse(
            "full_wave takes the subreflector only where the design has it: leave out "
            "subreflector_misalignment, or use the method po_ptd",
            "antenna/subreflector_misalignment",
        )
    if antenna.hub == "absorbing":
        refuse("full_wave knows only metal: leave the hub open, or use the method po_ptd", "antenna/hub")
    body = antenna.feed.rough_width_m()
    if isinstance(antenna.feed, MetalHorn) and getattr(antenna.optics, "feed_diameter_m", 0) > 1.001 * body:
        refuse(
            f"full_wave takes the horn's own body, which is {body:.4g} m across: leave out feed_diameter_m, "
            "or widen the horn's outside",
            "antenna/optics/feed_diameter_m",
        )
    if (size := antenna.wavelengths(frequency_ghz)) > MOST_WAVELENGTHS:
        refuse(
            f"at {frequency_ghz:g} GHz the dish is {size:,.1f} wavelengths across, and full_wave takes at "
            f"most {MOST_WAVELENGTHS:,}: use the method po_ptd",
            "model/method",
        )
