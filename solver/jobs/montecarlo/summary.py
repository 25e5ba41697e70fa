"""From the table of all cases to a result.

The cases are the nominal antenna, each error alone at plus and then at minus its size, and then the samples.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from solver.jobs.montecarlo.cases import Table, all_frequencies
from solver.jobs.montecarlo.requirements import Bound, bounds_of, figures_in
from solver.schema import StationRequest, ToleranceRequest
from solver.schema.tolerance import ModelCheck, PatternSpread, PlaceStatistics, Sensitivity, Statistic
from solver.schema.variants import variant
from solver.units import Reals

GAIN_DB, HEADROOM_DB = 0.03, 0.3
"""The rms by which the model may miss its checks."""
SAFE_DB = 10
"""A headroom that is greater in nearly all samples may be missed by a tenth of itself."""
OF_THE_SPREAD = 0.15
"""The same for a figure whose limit some samples meet and some do not, as a share of its range."""
_THE_MORE_THE_BETTER = (
    *("gain", "g_over_t", "headroom", "margin", "efficiency", "discrimination", "max_input", "eirp"),
    *("c_over", "cn", "c_n", "_n0", "data", "y_factor", "availability", "contact"),
)
_ALWAYS_WATCHED = "gain_dbi", "g_over_t_dbk", "peak.theta_deg"


@dataclass(frozen=True)
class Study:
    """`table` has every case, and `nominal` all that the first one's plain solve gave."""

    request: ToleranceRequest
    table: Table
    nominal: Table

    @property
    def first(self) -> int:
        """The case that is the first sample."""
        return 1 + 2 * len(self.request.errors)

    @cached_property
    def bounds(self) -> list[Bound]:
        return bounds_of(self.request, self.nominal)

    @cached_property
    def _keys(self) -> dict[str, list[str]]:
        found: dict[str, list[str]] = {}
        for each, (*_, name) in figures_in(self.nominal).items():
            found.setdefault(name, []).append(each)
        return found

    def worst_in(self, table: Table) -> Table:
        """Each figure by its name, at its worst over the frequencies and elevations."""
        found = {}
        for name, keys in self._keys.items():
            if columns := [table[each] for each in keys if each in table]:
                is_good = any(each in name for each in _THE_MORE_THE_BETTER) and "loss" not in name
                found[name] = (np.fmin if is_good else np.fmax).reduce(columns)
        return found

    @cached_property
    def worst(self) -> Table:
        return self.worst_in(self.table)

    @cached_property
    def watched(self) -> list[str]:
        """The names of the figures that matter."""
        bounded = [each.split("/")[2] for bound in self.bounds for each in bound.keys]
        return [
            each for each in dict.fromkeys(["gain_dbi", *bounded, *_ALWAYS_WATCHED]) if each in self.worst
        ]

    def telling_samples(self) -> list[int]:
        """Those to check: for each figure that matters the one at its 5th percentile, then the first ones."""
        count, chosen = self.request.samples, []
        for name in self.watched:
            order = np.argsort(np.abs(self.worst[name][self.first :] - self.worst[name][0]), kind="stable")
            chosen.append(int(order[int(0.95 * (count - 1))]))
        return list(dict.fromkeys([*chosen[: (self.request.checks + 1) // 2], *range(count)]))[
            : self.request.checks
        ]

    def checks(self, solved: dict[int, Table]) -> list[ModelCheck]:
        """`solved` has the plain solves of some samples."""
        return [
            ModelCheck(sample=sample, figure=name, modelled=modelled, solved=float(worst[name]))
            for sample, table in solved.items()
            for worst in [self.worst_in(table)]
            for name in self.watched
            if name in worst and math.isfinite(modelled := float(self.worst[name][self.first + sample]))
        ]

    def misses(self, solved: dict[int, Table]) -> dict[str, float]:
        """By each key, the rms of the model's error in the samples that were `solved`."""
        found = {}
        for name in figures_in(self.table):
            errors = [
                self.table[name][self.first + i] - each[name] for i, each in solved.items() if name in each
            ]
            if errors and np.isfinite(errors).all():
                found[name] = float(np.sqrt(np.mean(np.square(errors))))
        return found

    def fault(self, solved: dict[int, Table]) -> str | None:
        """Why the model is not to be trusted, if it is not."""
        misses = self.misses(solved)
        allowed = dict.fromkeys(self._keys["gain_dbi"], GAIN_DB)
        for bound in self.bounds:
            for name, slack in zip(bound.keys, bound.slack(self.table)[self.first :].T, strict=True):
                if not (slack := slack[np.isfinite(slack)]).size or (solved and name not in misses):
                    return f"it has no {name.split('/')[2]}"
                low, high = np.percentile(slack, [2, 98])
                least = HEADROOM_DB / 3 if "/masks." in name else GAIN_DB / 6 * ("_db" in name)
                # An error matters little in a figure that is far from its limit.
                most = max(OF_THE_SPREAD * (high - low), least, low / 2, -high / 2)
                if "/masks." in name:
                    most = min(most, HEADROOM_DB if low < SAFE_DB else low / 10)
                allowed[name] = min(allowed.get(name, math.inf), most)
        for name, most in allowed.items():
            if misses.get(name, 0) > most:
                return (
                    f"it missed {name.split('/')[2]} by {misses[name]:.2g} rms, where {most:.2g} is allowed"
                )
        return None

    def statistics(self, misses: dict[str, float]) -> tuple[dict[str, Statistic], list[PlaceStatistics]]:
        """Of the worst, and at each place."""
        base = variant(self.request.base)
        places: dict[tuple[int, int], dict[str, Statistic]] = {}
        for each, (frequency, elevation, name) in figures_in(self.table).items():
            if found := self._statistic(self.table[each], misses.get(each)):
                places.setdefault((frequency, elevation), {})[name] = found
        overall = {
            name: found
            for name, values in self.worst.items()
            for missed in [[misses[each] for each in self._keys[name] if each in misses]]
            if (found := self._statistic(values, max(missed, default=None)))
        }
        return overall, [
            PlaceStatistics(
                frequency_ghz=all_frequencies(base)[frequency],
                elevation_deg=base.elevations_deg[elevation] if isinstance(base, StationRequest) else None,
                statistics=own,
            )
            for (frequency, elevation), own in places.items()
        ]

    def _statistic(self, values: Reals, miss: float | None) -> Statistic | None:
        samples = values[self.first :][np.isfinite(values[self.first :])]
        if not samples.size or not math.isfinite(values[0]):
            return None
        p05, p50, p95 = np.percentile(samples, [5, 50, 95]).tolist()
        return Statistic(nominal=values[0], mean=samples.mean(), p05=p05, p50=p50, p95=p95, model_error=miss)

    def sensitivities(self) -> list[Sensitivity]:
        errors, found = self.request.errors, []
        # The second and fourth moments of a uniform error of size 1, and of a normal one.
        second, fourth = np.array([(1 / 3, 1 / 5) if each.plus_minus else (1, 3) for each in errors]).T
        for name in self.watched:
            above, below = np.split(self.worst[name][1 : self.first] - self.worst[name][0], 2)
            # An angle from the axis grows in step with an error, whichever its sign.
            even = second if name == "peak.theta_deg" else fourth
            squares = np.nan_to_num((above - below) ** 2 * second + (above + below) ** 2 * even, nan=-1)
            total = float(np.maximum(squares, 0).sum()) or 1
            found += [
                Sensitivity(
                    pointer=errors[i].pointer,
                    figure=name,
                    below=below[i],
                    above=above[i],
                    share=squares[i] / total,
                )
                for i in np.argsort(-squares, kind="stable")
                if squares[i] >= 0
            ]
        return found

    def spreads(self) -> list[PatternSpread]:
        base, found = variant(self.request.base), []
        for name, values in self.table.items():
            kind, _, place = name.partition("/")
            if (
                kind != "spread"
                or not (samples := values[self.first :][np.isfinite(values[self.first :, 0])]).size
            ):
                continue
            frequency, mask, _ = map(int, place.split("/"))
            (theta, limit), (component, plane) = (
                self.nominal[f"outline/{place}"],
                self.nominal[f"limit/{place}"].tolist(),
            )
            p05, p50, p95 = np.percentile(samples, [5, 50, 95], axis=0).round(2).tolist()
            found.append(
                PatternSpread(
                    frequency_ghz=all_frequencies(base)[frequency],
                    mask=base.masks[mask].name,
                    component=component,
                    plane=plane,
                    theta_deg=theta.round(4).tolist(),
                    limit_dbi=limit.round(2).tolist(),
                    nominal_dbi=values[0].round(2).tolist(),
                    p05_dbi=p05,
                    p50_dbi=p50,
                    p95_dbi=p95,
                )
            )
        return found


def wilson(share: float, count: int) -> tuple[float, float]:
    """The 95% interval for a share that was seen in so many trials (Wilson 1927)."""
    spread = 1.96**2 / count
    half = math.sqrt(spread * share * (1 - share) + spread**2 / 4)
    return max((share + spread / 2 - half) / (1 + spread), 0.0), min(
        (share + spread / 2 + half) / (1 + spread), 1.0
    )
