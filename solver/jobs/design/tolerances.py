"""The tolerances that a design's drawing should carry: the loosest that its margins will bear."""

from solver.jobs import tolerance
from solver.jobs.design.found import Found
from solver.schema import DesignRequest, PatternRequest, ToleranceRequest, ToleranceResult
from solver.schema.masks import DiscriminationMask
from solver.schema.tolerance import RandomError

POINTERS = (
    *(f"/antenna/subreflector_misalignment/shift_m/{axis}" for axis in range(3)),
    *(f"/antenna/subreflector_misalignment/tilt_deg/{axis}" for axis in range(2)),
    *(f"/antenna/feed_offset_m/{axis}" for axis in range(3)),
)
LEAST_YIELD, SAMPLES = 0.95, 120
LOSSES_DB = 0.005, 0.15
"""The least and the most gain that is given up to them."""


def toleranced(request: DesignRequest, found: Found) -> tuple[ToleranceRequest, ToleranceResult]:
    """The job that shows their yield, and its result.

    Misaligned antennas are solved by physical optics, at the lowest and the highest frequency. So each mask
    is first lowered there by all that the full wave, and the rest of the band, were seen to take from it.
    """
    frequencies = [frequency for frequency, _ in found.optimism_db]
    wanted = request.requirements
    masks = [
        mask.model_copy(
            update={"frequencies_ghz": [frequency], "margin_db": round(mask.margin_db + max(lost, 0), 3)}
        )
        for frequency, optimism in found.optimism_db
        for mask, lost in zip(wanted.masks_at([*wanted.edges_ghz(), frequency]), optimism, strict=True)
        if not isinstance(mask, DiscriminationMask) and frequency in (mask.frequencies_ghz or frequencies)
    ]
    base = PatternRequest(
        kind="pattern",
        antenna=found.antenna.model_copy(update={"rods": ()}),
        frequencies_ghz=frequencies,
        model=request.model,
        masks=masks,
    )
    asked = ToleranceRequest(
        kind="tolerance",
        base=base,
        errors=[RandomError(pointer=each) for each in POINTERS],
        max_loss_db=round(min(max(found.spare_db, LOSSES_DB[0]), LOSSES_DB[1]), 3),
        min_yield=LEAST_YIELD,
        samples=SAMPLES,
        checks=0,
    )
    result = tolerance.run(asked)
    again = {
        "errors": result.tolerances,
        "min_yield": None,
        "checks": ToleranceRequest.model_fields["checks"].default,
    }
    return asked.model_copy(update=again), result
