"""The sizes that errors may have, for a given yield.

Each free error gets the same share of the size at which it would alone break a requirement. That share is the
largest at which enough of the samples pass.
"""

import math
from contextlib import suppress

import numpy as np

from solver import progress
from solver.errors import DesignError
from solver.jobs.montecarlo.cases import Cases, Solved
from solver.jobs.montecarlo.model import ErrorModel
from solver.jobs.montecarlo.requirements import Bound, gain_keys
from solver.schema.tolerance import USUAL_YIELD, RandomError
from solver.units import Reals, wavelength_of

STEP_SIGMAS = math.sqrt(3)
"""The model's steps, in standard deviations: Gauss and Hermite's three points."""
USUAL_LOSS_DB = 0.5
"""Without a `max_loss_db`, the errors are held to about this."""
MOST_SHIFT = 0.5
"""In lambda / D, the most by which one step of a free error may turn the beam."""
MOST_CHANGE = 0.1
"""Likewise, the share of its own value by which it may change a number that is not 0."""
TRUSTED_STEPS = 1.5
CONFIDENCE = 1.645
"""Standard errors by which the samples' yield must pass the one wanted, so that other samples do too."""


def probed_step(cases: Cases, nominal: Solved, draft: Solved, bounds: list[Bound], index: int) -> float:
    """The deviation of a free error that takes about its share of the loss and of the constraints' slack."""
    request, count = cases.request, len(cases.request.free())
    error, table = request.errors[index], draft.table
    loss = (request.max_loss_db or USUAL_LOSS_DB) / count
    allowed = dict.fromkeys(gain_keys(table), loss)
    for bound in bounds:
        for name, slack in zip(bound.keys, bound.slack(nominal.table).tolist(), strict=True):
            if name in table:
                allowed[name] = min(allowed.get(name, math.inf), max(slack, 1e-9) / count**0.5)
    for frequency, field in draft.fields.items():
        allowed[f"peak/{frequency}"] = MOST_SHIFT * field.solution.lambda_over_d

    def harm(deviation: float) -> float:
        with suppress(DesignError):
            other = cases.draft(deviation * np.eye(len(request.errors))[index]).table
            return max(
                float(np.linalg.norm(other.get(k, math.inf) - table[k])) / v for k, v in allowed.items()
            )
        return math.inf

    most = MOST_CHANGE * abs(request.nominal(error)) or math.inf
    most = math.inf if error.pointer.split("/")[-2] in ("tilt_deg", "shift_m", "feed_offset_m") else most
    step = min(_first_guess(error, max(cases.nominal.frequencies_ghz)), most)
    for _ in range(8):
        found = max(harm(step), harm(-step), 1e-9)
        if 0.6 < found < 1.6 or (found < 1 and step == most):
            break
        step = min(step * float(np.clip(found**-0.6, 1 / 6, 6)), most)
    return step


def _first_guess(error: RandomError, frequency_ghz: float) -> float:
    length = wavelength_of(frequency_ghz * 1e9) / 30
    if error.zernike() or "_mm" in error.pointer:
        return 1000 * length
    return length if "_m/" in f"{error.pointer}/" else 0.1


def allocated(
    cases: Cases, model: ErrorModel, bounds: list[Bound], units: Reals, sizes: Reals
) -> tuple[Reals, bool]:
    """`sizes` with those of the free errors, to two digits; and whether all are at the model's own limit.

    `units` (samples, errors) are the deviations for sizes of 1. Raises `DesignError` if no sizes would do.
    """
    free, wanted = cases.request.free(), cases.request.min_yield or USUAL_YIELD
    aim = min(wanted + CONFIDENCE * math.sqrt(wanted * (1 - wanted) / len(units)), 1)

    def passes(deviations: Reals) -> bool:
        progress.report()
        table = model.at(deviations)
        return all(each.met(table) for each in bounds)

    def reach(index: int) -> float:
        step = model.steps[index] * math.sqrt(len(free)) * np.eye(sizes.size)[index]
        low, high = 0.0, 1.0
        for share in (1.0, *[0.0] * 7):
            share = share or (low + high) / 2
            low, high = (share, high) if passes(share * step) and passes(-share * step) else (low, share)
            if low == 1:
                break
        return float(max(low, high / 2) * step[index])

    reaches, most = np.array([*map(reach, free)]), TRUSTED_STEPS * model.steps[free] / STEP_SIGMAS

    def at(scale: float) -> Reals:
        found = sizes.copy()
        found[free] = [_rounded_down(each) for each in np.minimum(scale * reaches, most)]
        return found

    # A sample that passes with larger errors passes with smaller ones, so each round reads fewer.
    low, high, passed, open_ = 1e-3, 2 * float((most / reaches).max()), 0, units
    scale, is_met = min(0.5 / math.sqrt(len(free)), high / 2), False
    while high > 1.03 * low:
        met = np.array([passes(each) for each in open_ * at(scale)], bool)
        if passed + met.sum() >= aim * len(units):
            low, open_, is_met = scale, open_[met], True
        else:
            high, passed, open_ = scale, passed + int(met.sum()), open_[~met]
        scale = float(np.clip(math.sqrt(low * high), scale / 2, 2 * scale))
    if not is_met:
        raise DesignError(
            f"no tolerances give a yield of {wanted:g}: the errors whose size is given, or the lack of "
            "margin in base, already fail too many antennas",
            "/errors",
        )
    return at(low), bool((low * reaches >= most).all())


def _rounded_down(size: float) -> float:
    unit = 10.0 ** (math.floor(math.log10(size)) - 1)
    return float(f"{math.floor(size / unit) * unit:.2g}")
