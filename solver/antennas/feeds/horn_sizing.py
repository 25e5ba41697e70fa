"""A corrugated horn that is given by its taper, turned into one that is given by its size."""

import math
from collections.abc import Callable
from typing import TypeGuard

from solver.antennas.feeds.corrugated_horn import CorrugatedHornModel
from solver.antennas.feeds.model import given
from solver.errors import DesignError
from solver.feeds.sizing import KA_TRIALS, chosen_flare, ka_for_taper
from solver.schema.feeds import CorrugatedHornFeed, Feed

TOLERANCE_DB = 0.002
LARGEST_STEP = 0.15
"""In the logarithm of the radius: short enough not to step over the main lobe's edge."""


def needs_sizing(spec: Feed) -> TypeGuard[CorrugatedHornFeed]:
    """Whether it is a horn that is given by its taper."""
    return isinstance(spec, CorrugatedHornFeed) and spec.edge_taper_db is not None


def _of_ka(spec: CorrugatedHornFeed, wavenumber: float, ka: float) -> CorrugatedHornFeed:
    flare = spec.flare_half_angle_deg or round(math.degrees(chosen_flare(ka)), 4)
    radius = float(f"{ka / wavenumber:.6g}")
    return spec.model_copy(
        update={"aperture_radius_m": radius, "flare_half_angle_deg": flare, "edge_taper_db": None}
    )


def sized_for_far_field(spec: Feed, wavenumber: float, cone: float) -> Feed:
    """The horn whose far field has the taper at `cone` radians. Any other feed comes back as it is."""
    if not needs_sizing(spec):
        return spec
    ka = ka_for_taper(
        lambda ka: CorrugatedHornModel(_of_ka(spec, wavenumber, ka)).physics(wavenumber),
        cone,
        given(spec.edge_taper_db),
    )
    return _of_ka(spec, wavenumber, ka)


def sized_in_place(
    spec: CorrugatedHornFeed, wavenumber: float, radius: float, taper_of: Callable[[Feed], float]
) -> CorrugatedHornFeed:
    """The horn, near `radius`, whose taper on the real rim, in its real field, is the one wanted."""
    wanted = given(spec.edge_taper_db)
    # To begin with, as for a Gaussian beam, whose taper in dB goes with the square of the radius.
    slope, last, ka = 2 * wanted, None, radius * wavenumber
    nearest = 0.0
    for _ in range(16):
        horn = _of_ka(spec, wavenumber, ka)
        try:
            taper = taper_of(horn)
        except DesignError:
            # The first horn fitted, so this one has outgrown the optics.
            break
        if abs(taper - wanted) < TOLERANCE_DB:
            return horn
        nearest = min(nearest, taper, key=lambda level: abs(level - wanted))
        if last:
            slope = (taper - last[1]) / math.log(ka / last[0])
        step = min(max((wanted - taper) / slope, -LARGEST_STEP), LARGEST_STEP) if slope < 0 else 0
        last, ka = (ka, taper), ka * math.exp(step)
        if not step or ka < KA_TRIALS[0]:
            break
    raise DesignError(
        f"no such horn puts {wanted:g} dB on the rim, which lies in its near field: the nearest is "
        f"{nearest:.1f} dB. Ask for that, change flare_half_angle_deg, or use a larger reflector",
        "/antenna/feed/edge_taper_db",
    )
