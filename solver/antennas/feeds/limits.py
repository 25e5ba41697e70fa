"""Where a feed's model stops: errors for what cannot radiate, and warnings for what is doubtful."""

import math
from collections.abc import Iterator

import numpy as np

from solver.errors import DesignError
from solver.feeds.base import Feed
from solver.feeds.corrugated_horn import CorrugatedHorn
from solver.feeds.corrugated_waveguide import CorrugatedWaveguide
from solver.feeds.gaussian import GaussianBeam
from solver.feeds.modes import ModalFeed, Mode
from solver.feeds.pyramidal_horn import PyramidalHorn
from solver.feeds.source import Source
from solver.numerics.vectors import power_of
from solver.patterns.polarization import Jones
from solver.schema import feeds as specs
from solver.schema.job import Notice
from solver.units import SPEED_OF_LIGHT

WIDEST_WAVELENGTHS = {True: 300, False: 80}
"""Of a body of revolution, and of any other feed."""
NEAR_CUTOFF = 1.1
WIDEST_PLANE_FLARE = math.radians(30)
LARGEST_PHASE_ERROR = math.pi / 8
BALANCED = (0.7, 1.4)
"""Hybrid factors that keep the cross-polar lobes below about -28 dB."""
STEADY_BEAM, DUAL_MODE_BAND, CORRUGATED_BAND = 1.25, 1.05, 2.0
"""Ratios to the design frequency, beyond which a real feed is not the one that is modelled."""


def gigahertz(wavenumber: float) -> float:
    return wavenumber * SPEED_OF_LIGHT / (2e9 * math.pi)


def width_of(feed: Feed) -> float:
    """The longest distance across its aperture. Three waist radii hold 99% of a Gaussian beam's power."""
    if isinstance(feed, GaussianBeam):
        return 3 * math.sqrt(2 * feed.kb) / feed.wavenumber
    return feed.width if isinstance(feed, ModalFeed) else 2 * feed.aperture_radius


def least_radius(source: Source) -> float:
    """Of the uniformly lit aperture that has the feed's gain on its axis. No horn is smaller."""
    gain = power_of(source.feed.far_field(np.array([[0.0], [0], [1]]), source.ports))[0]
    return math.sqrt(gain) / source.wavenumber


def far_field_distance(feed: Feed) -> float:
    """2 d^2 / lambda."""
    return width_of(feed) ** 2 * feed.wavenumber / math.pi


def require_working(feed: Feed, jones: Jones) -> None:
    wavelengths = width_of(feed) * feed.wavenumber / (2 * math.pi)
    if wavelengths > (widest := WIDEST_WAVELENGTHS[feed.symmetric]):
        raise DesignError(
            f"at {gigahertz(feed.wavenumber):g} GHz the feed is {wavelengths:.0f} wavelengths across, and "
            f"the limit for its type is {widest}: check that its lengths are in metres"
        )
    if isinstance(feed, ModalFeed):
        require_propagating(feed.modes(jones), feed.wavenumber, "the feed")


def require_propagating(modes: list[Mode], wavenumber: float, what: str) -> None:
    """`what` is the part that the user can enlarge."""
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


def mode_notices(spec: specs.Feed, modes: list[Mode], wavenumber: float) -> Iterator[Notice]:
    for mode in modes:
        if mode.share and wavenumber < NEAR_CUTOFF * mode.cutoff:
            message = (
                f"At {gigahertz(wavenumber):g} GHz the {mode.name} mode is close to its cut-off, "
                f"{gigahertz(mode.cutoff):.4g} GHz. Much of it will be reflected, which is not counted."
            )
            yield Notice(code="near_cutoff", message=message)
    second = spec.second_mode if isinstance(spec, specs.BiconicalSegmentHornFeed) else None
    if second and second.amplitude and not any(mode.share for mode in modes if mode.name == second.name):
        message = (
            f"The second mode, {second.name}, has the symmetry of {'x' if int(second.name[2]) % 2 else 'y'} "
            "polarisation, so the polarisation asked for does not excite it."
        )
        yield Notice(code="second_mode_unused", message=message)


def feed_notices(spec: specs.Feed, feed: Feed, jones: Jones) -> list[Notice]:
    if not isinstance(feed, ModalFeed):
        return []
    at = f"At {gigahertz(feed.wavenumber):g} GHz"
    doubts = [
        Notice(code=code, message=f"{at} {fact}") for code, doubt in _DOUBTS.items() if (fact := doubt(feed))
    ]
    return [*mode_notices(spec, feed.modes(jones), feed.wavenumber), *doubts]


def band_notices(spec: specs.Feed, design_ghz: float, frequency_ghz: float) -> list[Notice]:
    """What a feed's model holds fixed, though a real feed could not so far from the design frequency."""
    ratio = max(frequency_ghz / design_ghz, design_ghz / frequency_ghz)
    match spec:
        case specs.CosPowerFeed() | specs.GaussianFeed(waist_radius_m=None) if ratio > STEADY_BEAM:
            fact = (
                "keeps its pattern, though a real feed's beam narrows as the frequency rises. Use a horn, or "
                "a gaussian with waist_radius_m"
            )
        case specs.ConicalHornFeed() if spec.tm11_share and ratio > DUAL_MODE_BAND:
            fact = (
                "keeps the phase between its two modes, which in a real horn holds over about 5%. Run this "
                "frequency with its own tm11_phase_deg"
            )
        case specs.CorrugatedHornFeed() if ratio > CORRUGATED_BAND:
            fact = (
                "stays balanced, though plain slots serve less than an octave. Use a tabulated feed for each "
                "band"
            )
        case _:
            return []
    message = f"At {frequency_ghz:g} GHz, far from the design's {design_ghz:g} GHz, the feed's model {fact}."
    return [Notice(code="feed_band", message=message)]


def point_source_notices(feed: Feed, distance: float) -> list[Notice]:
    """For a feed with an aperture that is taken as a point, `distance` from the reflector that it lights."""
    reach = far_field_distance(feed)
    if not isinstance(feed, ModalFeed | GaussianBeam) or distance >= reach:
        return []
    message = (
        f"At {gigahertz(feed.wavenumber):g} GHz the feed is taken as a point source, but the reflector is "
        f"{distance:.3g} m from it and its far field begins at {reach:.3g} m. Set the feed's field to 'near' "
        "to allow for that."
    )
    return [Notice(code="feed_near_field", message=message)]


def _small_feed(feed: ModalFeed) -> str | None:
    if (wavelengths := feed.width * feed.wavenumber / (2 * math.pi)) >= 1:
        return None
    return (
        f"the feed's aperture is only {wavelengths:.2f} wavelengths across. Currents on its rim and outside, "
        "which are not modelled, then shape its wide-angle and cross-polar field."
    )


def _wide_flare(feed: ModalFeed) -> str | None:
    if isinstance(feed, PyramidalHorn) and max(feed.half_angles) > WIDEST_PLANE_FLARE:
        return "the pyramidal horn's pattern is approximate: its model holds for flares up to 30 degrees."
    if not isinstance(feed, CorrugatedHorn):
        return None
    error = feed.ka * (math.tan(feed.flare) / 2 - math.tan(feed.flare / 2))
    if feed.flare <= WIDEST_PLANE_FLARE and error <= LARGEST_PHASE_ERROR:
        return None
    return (
        f"the horn is beyond the aperture model: its flare is {math.degrees(feed.flare):.3g} degrees (at "
        f"most 30), and the quadratic phase errs by {math.degrees(error):.0f} degrees at the rim (at most "
        "22.5). Set model to spherical_mode."
    )


def _slot_depth(feed: ModalFeed) -> str | None:
    if not isinstance(feed, CorrugatedWaveguide):
        return None
    depth = feed.slot_depth * feed.wavenumber / (2 * math.pi)
    if depth > 0.5:
        return (
            f"the slots are {depth:.2f} wavelengths deep. Beyond a half, the guide's dominant wave turns "
            "into another mode than HE11, so a real feed is unlikely to radiate this pattern."
        )
    if BALANCED[0] < feed.hybrid_factor < BALANCED[1]:
        return None
    return (
        f"the slots are {depth:.2f} wavelengths deep and the hybrid factor is {feed.hybrid_factor:.3g}, not "
        "1, so the E and H planes differ. Balance needs a little over a quarter of a wavelength."
    )


_DOUBTS = {"small_feed": _small_feed, "wide_flare": _wide_flare, "slot_depth": _slot_depth}
