"""Where any feed's model stops: errors for what cannot radiate, and warnings for what is doubtful."""

import math
from collections.abc import Iterator

from solver.errors import DesignError
from solver.feeds.base import Feed
from solver.feeds.modes import ModalFeed, Mode
from solver.feeds.source import Source
from solver.numerics.vectors import Z_AXIS, power_of
from solver.patterns.polarization import Jones
from solver.schema.job import Notice
from solver.units import SPEED_OF_LIGHT

WIDEST_WAVELENGTHS = {True: 300, False: 80}
"""Of a body of revolution, and of any other feed."""
NEAR_CUTOFF = 1.1


def gigahertz(wavenumber: float) -> float:
    """The frequency in GHz of a wavenumber in radians a metre."""
    return wavenumber * SPEED_OF_LIGHT / (2e9 * math.pi)


def least_radius(source: Source) -> float:
    """The radius, in metres, of the uniformly lit aperture with the feed's axial gain. No horn is smaller."""
    gain = power_of(source.feed.far_field(Z_AXIS, source.ports))[0]
    return math.sqrt(gain) / source.wavenumber


def far_field_distance(feed: Feed) -> float:
    """2 d^2 / lambda, in metres."""
    return feed.width**2 * feed.wavenumber / math.pi


def require_working(feed: Feed, jones: Jones) -> None:
    """Raise `DesignError` if the feed is too large to model, or cannot radiate `jones`."""
    wavelengths = feed.width * feed.wavenumber / (2 * math.pi)
    if wavelengths > (widest := WIDEST_WAVELENGTHS[feed.symmetric]):
        raise DesignError(
            f"at {gigahertz(feed.wavenumber):g} GHz the feed is {wavelengths:.0f} wavelengths across, and "
            f"the limit for its type is {widest}: check that its lengths are in metres"
        )
    if isinstance(feed, ModalFeed):
        require_propagating(feed.modes(jones), feed.wavenumber, "the feed")


def require_propagating(modes: list[Mode], wavenumber: float, what: str) -> None:
    """Raise `DesignError` if an excited mode is cut off. `what` is the part that the user can enlarge."""
    highest = max((mode for mode in modes if mode.share), key=lambda mode: mode.cutoff)
    if highest.cutoff * (1 + 1e-6) < wavenumber:
        return
    passing = [mode.name for mode in modes if mode.cutoff < wavenumber]
    other = f", or excite only what propagates ({', '.join(passing)})" if passing else ""
    raise DesignError(
        f"at {gigahertz(wavenumber):g} GHz the {highest.name} mode is below its cut-off, "
        f"{gigahertz(highest.cutoff):.5g} GHz: raise the frequency, or make {what} over "
        f"{highest.cutoff / wavenumber:.3g} times as large{other}"
    )


def near_cutoff_notices(modes: list[Mode], wavenumber: float) -> Iterator[Notice]:
    """A warning for each excited mode that only just propagates."""
    for mode in modes:
        if mode.share and wavenumber < NEAR_CUTOFF * mode.cutoff:
            message = (
                f"At {gigahertz(wavenumber):g} GHz the {mode.name} mode is close to its cut-off, "
                f"{gigahertz(mode.cutoff):.4g} GHz. Much of it will be reflected, which is not counted."
            )
            yield Notice(code="near_cutoff", message=message)


def small_feed_notices(feed: Feed) -> Iterator[Notice]:
    """A warning for an aperture that is under a wavelength across."""
    if feed.aperture_radius and (wavelengths := feed.width * feed.wavenumber / (2 * math.pi)) < 1:
        message = (
            f"At {gigahertz(feed.wavenumber):g} GHz the feed's aperture is only {wavelengths:.2f} "
            "wavelengths across. Currents on its rim and outside, which are not modelled, then shape its "
            "wide-angle and cross-polar field."
        )
        yield Notice(code="small_feed", message=message)


def point_source_notices(feed: Feed, distance: float) -> Iterator[Notice]:
    """A warning for a feed that is taken as a point, if its far field begins beyond `distance` metres."""
    if distance < (far := far_field_distance(feed)):
        message = (
            f"At {gigahertz(feed.wavenumber):g} GHz the feed is taken as a point source, but the reflector "
            f"is {distance:.3g} m from it and its far field begins at {far:.3g} m. Set the feed's field to "
            "'near' to allow for that."
        )
        yield Notice(code="feed_near_field", message=message)
