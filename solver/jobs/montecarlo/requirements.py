"""What a sample must meet, as bounds on columns of its table."""

import math
from dataclasses import dataclass

import numpy as np

from solver.errors import DesignError
from solver.jobs.montecarlo.cases import Table, all_frequencies
from solver.patterns.masks.verdict import ROUNDING_DB
from solver.schema import StationRequest, ToleranceRequest
from solver.schema.table import is_named
from solver.schema.variants import variant
from solver.units import Reals


@dataclass(frozen=True)
class Bound:
    """A mask, a constraint or the loss."""

    name: str
    keys: list[str]
    low: Reals | float = -math.inf
    """One for all keys, or one for each."""
    high: float = math.inf

    def slack(self, table: Table) -> Reals:
        """By how much each key's value is within it, shape (..., keys). NaN where a case has none."""
        values = np.stack([table.get(each, np.array(math.nan)) for each in self.keys], axis=-1)
        return np.asarray(np.minimum(values - self.low, self.high - values))

    def met(self, table: Table) -> np.ndarray:
        """By each case."""
        return np.asarray((self.slack(table) >= 0).all(axis=-1))


def figures_in(table: Table) -> dict[str, tuple[int, int, str]]:
    """The indices of frequency and elevation, and the figure's name, by its key."""
    split = {each: each.split("/") for each in table if each[0].isdigit()}
    return {
        each: (int(frequency), int(elevation), name) for each, (frequency, elevation, name) in split.items()
    }


def bounds_of(request: ToleranceRequest, nominal: Table) -> list[Bound]:
    """A mask that applies at no frequency gives none. Raises `DesignError` for a figure that is lacking."""
    base, figures, found = variant(request.base), figures_in(nominal), []
    frequencies = all_frequencies(base)
    elevations = base.elevations_deg if isinstance(base, StationRequest) else [math.nan]
    for index, mask in enumerate(base.masks):
        if keys := [each for each, (*_, name) in figures.items() if name == f"masks.{index}.headroom_db"]:
            found.append(Bound(mask.name, keys, -ROUNDING_DB))
    for index, wanted in enumerate(request.constraints):
        keys = [
            each
            for each, (frequency, elevation, name) in figures.items()
            if is_named(name, wanted.figure)
            and wanted.frequency_ghz in (None, frequencies[frequency])
            and wanted.elevation_deg in (None, elevations[elevation])
        ]
        if not keys:
            raise DesignError(f"the samples have no {wanted.figure}", f"/constraints/{index}/figure")
        limits = [
            f"{sign} {each:g}" for sign, each in (("≥", wanted.min), ("≤", wanted.max)) if each is not None
        ]
        places = (("GHz", wanted.frequency_ghz), ("degrees", wanted.elevation_deg))
        where = "".join(f" at {each:g} {unit}" for unit, each in places if each is not None)
        low, high = (
            -math.inf if wanted.min is None else wanted.min,
            math.inf if wanted.max is None else wanted.max,
        )
        found.append(Bound(f"{wanted.figure} {' and '.join(limits)}{where}", keys, low, high))
    if loss := request.max_loss_db:
        keys = gain_keys(nominal)
        found.append(
            Bound(f"loss of gain ≤ {loss:g} dB", keys, np.array([nominal[each] for each in keys]) - loss)
        )
    return found


def gain_keys(table: Table) -> list[str]:
    """One for each frequency."""
    return [
        each
        for each, (_, elevation, name) in figures_in(table).items()
        if name == "gain_dbi" and not elevation
    ]
