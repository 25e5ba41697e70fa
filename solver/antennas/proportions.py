"""Whether a dish has proportions that anyone would build."""

import math
from collections.abc import Iterator

import numpy as np

from solver.numerics.vectors import full_turn
from solver.optics.surfaces import Surface
from solver.schema.job import Notice

USUAL_F_OVER_D = 0.19, 3.0
LARGEST_SUBREFLECTOR = 1 / 3
"""Of the diameter, for one that stands in the beam."""
_ADVICE = (
    "Check the lengths. To keep the shape as diameter_m changes, give them as ratios, such as f_over_d and "
    "subreflector_over_d."
)


def proportion_notices(main: Surface, blocking_diameter: float) -> Iterator[Notice]:
    """`blocking_diameter` is that of a subreflector in the beam, or 0.

    Along z, a paraboloid's middle lies D^2 / 16f below the plane of its rim, however far it is offset.
    """
    middle, rim = (
        main.patch(np.full(8, at), full_turn(8)).points[2].mean() for at in (main.inner, main.outer)
    )
    diameter, depth = 2 * math.sqrt(main.aperture_area / math.pi), max(float(rim - middle), 1e-12)
    f_over_d, faults = diameter / (16 * depth), []
    if not USUAL_F_OVER_D[0] < f_over_d < USUAL_F_OVER_D[1]:
        faults.append(
            f"The dish is {diameter:.3g} m wide and {depth:.3g} m deep, as a paraboloid with an f/D of "
            f"{f_over_d:.2g} is: far {'deeper' if f_over_d < 1 else 'flatter'} than any usual antenna."
        )
    if blocking_diameter > LARGEST_SUBREFLECTOR * diameter:
        faults.append(
            f"The subreflector is {blocking_diameter / diameter:.0%} as wide as the dish that it shades, "
            "where 10 to 20% is usual."
        )
    if faults:
        yield Notice(code="proportions", message=" ".join([*faults, _ADVICE]))
