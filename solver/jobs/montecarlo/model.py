"""An antenna's figures and far field as functions of its errors, from a few solves.

Each error is stepped both ways alone, and each pair together. Smooth figures are the quadratic through those
solves. Sidelobes are not smooth, but the complex field is, so that is the quadratic, and each sample's lobes
are found in its own field. Two things that no polynomial follows are taken out first:

- The beam's shift. Every solve is sampled about its own peak.
- Phase. The main reflector's field, and what the feed and the subreflector radiate past it, are each turned
  to the nominal's phase, averaged over a few lobes. The turn between the two is modelled apart, and put back.

Pairs count only near the beam. A lobe further out comes from a small part of the antenna, with one phase.
"""

import math
from dataclasses import replace
from itertools import combinations

import numpy as np
from scipy import ndimage, special

from solver import progress
from solver.analysis.mask_rules import Discrimination, Plan, plan_or_reason
from solver.jobs.montecarlo.cases import Cases, Field, Solved, Table, binned, key, spread_key
from solver.jobs.montecarlo.planes import PlaneJudge, Planes, SampledField
from solver.numerics.blas import serial_blas
from solver.patterns.beam import measure_beam
from solver.patterns.diffuse import MeanField, RuzeScatter, split
from solver.scattering.radiation import Role
from solver.schema.masks import MaskRequest
from solver.units import Complexes, Reals, db

SMOOTHING = 4.0
"""In samples, the standard deviation of the window over which a phase is averaged."""
_LIKE_HEADROOM = "max_input_density_dbw_per_4khz", "max_input_density_dbw_per_mhz"


class ModelError(Exception):
    """The errors change the antenna in a way that the model cannot follow. The message says how."""


class ErrorModel:
    """`steps` has the deviation by which each error is stepped. `nominal` is a plain solve, with fields."""

    def __init__(self, cases: Cases, nominal: Solved, steps: Reals) -> None:
        self.steps, self._nominal, count = steps, nominal, steps.size
        self._pairs = np.array([*combinations(range(count), 2)], np.intp).reshape(-1, 2).T
        unit = np.eye(count)
        stencil = [np.zeros(count), *unit, *-unit, *(unit[i] + unit[j] for i, j in self._pairs.T)]
        self._fields = {
            i: _FieldModel(each, cases.nominal.masks, count) for i, each in nominal.fields.items()
        }
        tables = []
        for index, point in enumerate(stencil):
            solved = cases.draft(point * steps)
            for frequency, field in solved.fields.items():
                self._fields[frequency].add(field, np.flatnonzero(point))
                if scatter := split(field.solution.field)[1]:
                    sizes = scatter.variance**0.5, scatter.correlation, scatter.share
                    solved.table[f"scatter/{frequency}"] = np.array(sizes)
            tables.append(solved.table)
            progress.report((min(index, 2 * count) * 4 + index) / (8 * count + len(stencil)))
        self._smooth: dict[str, Reals] = {}
        for name in (name for name in tables[0] if all(name in each for each in tables)):
            values = np.array([each[name] for each in tables])
            self._smooth[name] = terms = _quadratic(values, count, self._pairs)
            terms[0] = nominal.table.get(name, terms[0])
        for each in self._fields.values():
            each.finish()
        # What the planes miss of the nominal's worst lobes, they miss of the samples' too.
        self._offsets: Table = {}
        self._offsets = {
            name: nominal.table[name] - value
            for name, value in self.at(np.zeros(count)).items()
            if name in nominal.table and ("/masks." in name or name.startswith("spread/"))
        }

    def at(self, deviations: Reals) -> Table:
        """The figures of one antenna."""
        x = deviations / self.steps
        powers = np.concatenate([[1], x, x**2, x[self._pairs[0]] * x[self._pairs[1]]])
        table = {name: np.einsum("t,t...", powers, terms) for name, terms in self._smooth.items()}
        for frequency, model in self._fields.items():
            peak, sizes = table[f"peak/{frequency}"], table.pop(f"scatter/{frequency}", None)
            figures, spreads = model.at(powers, peak, sizes)
            figures["peak.theta_deg"] = math.degrees(math.hypot(*peak))
            table |= {spread_key(frequency, *place): each for place, each in spreads.items()}
            elevation = 0
            while key(frequency, elevation, "gain_dbi") in table:
                table |= {key(frequency, elevation, name): np.array(each) for name, each in figures.items()}
                elevation += 1
        for name, offset in self._offsets.items():
            table[name] = table[name] + offset
        return {name: value for name, value in table.items() if name in self._nominal.table}


def _quadratic(values: np.ndarray, count: int, pairs: np.ndarray) -> np.ndarray:
    """From values on the stencil to the terms in 1, x, x^2 and the products of `pairs`, in place."""
    above, below = values[1 : count + 1], values[count + 1 : 2 * count + 1]
    if pairs.size:
        values[2 * count + 1 :] -= above[pairs[0]] + above[pairs[1]] - values[0]
    for up, down in zip(above[:, None], below[:, None], strict=True):
        up[:], down[:] = (up - down) / 2, (up + down) / 2 - values[0]
    return values


class _FieldModel:
    """At one frequency. It is given the stencil's drafts in order."""

    def __init__(self, nominal: Field, masks: list[MaskRequest], count: int) -> None:
        self._nominal, self._masks, self._count = nominal, masks, count
        self._planes = planes = Planes.suiting(nominal)
        self._judge = PlaneJudge(planes, nominal)
        shape = 2 * count + 1, 2, 2, planes.phi.size, planes.theta.size
        self._terms = np.empty(shape, np.complex64)
        """For each term and each of the two parts, the co- and cross-polar samples."""
        self._turns = np.zeros((shape[0], *shape[3:]), np.float32)
        """The phase of the direct part against the main's, from the nominal's."""
        self._near_turns = np.zeros((shape[0], 2, 1, planes.phi.size, planes.nearness.size), np.float32)
        self._pairs = np.empty((math.comb(count, 2), 2, 2, *self._near_turns.shape[3:]), np.complex64)
        self._added, self._cross_polar = 0, 0.0

    def _parts(self, field: Field, near: bool) -> Complexes:
        solution, planes = field.solution, self._planes
        radiation, sample = solution.radiation, planes.close_to if near else planes.all_of
        main = sample(radiation.without(Role.DIRECT).field(solution.roughness), solution.beam.peak)
        direct = (
            sample(radiation.total(Role.DIRECT), solution.beam.peak)
            if any(radiation.parts(Role.DIRECT))
            else 0 * main
        )
        # Behind the dish, and in a full wave's shadows, the two cancel and must stay together.
        theta = np.abs(planes.theta[planes.near] if near else planes.theta)
        apart = (special.erfc(6 * (theta - 1)) / 2 * (not radiation.multiple_reflections)).astype(np.float32)
        return np.array([main + (1 - apart) * direct, apart * direct])

    def add(self, draft: Field, errors: np.ndarray) -> None:
        """`errors` has the indices of those that are stepped."""
        index, planes, first = self._added, self._planes, self._terms[0]
        self._added += 1
        parts = self._parts(draft, errors.size == 2)
        if not index:
            first[:] = parts
            return
        parts *= _turn(-np.angle(np.vdot(first[0, 0, :, planes.half], parts[0, 0, :, parts.shape[-1] // 2])))
        if errors.size == 2:
            parts *= _turn(-self._near_turns[1 + errors].sum(axis=0))
            alone = self._terms[1 + errors][..., planes.near].sum(axis=0) - first[..., planes.near]
            self._pairs[index - len(self._terms)] = (parts - alone) * planes.nearness
            return
        overlap = ndimage.gaussian_filter1d((parts * first.conj()).sum(axis=1), SMOOTHING, mode="wrap")
        turns = np.angle(overlap)[:, None]
        self._terms[index], self._near_turns[index] = parts * _turn(-turns), turns[..., planes.near]
        self._turns[index] = np.angle(overlap[1] * overlap[0].conj())

    def finish(self) -> None:
        """Turn the drafts into terms, of which the constant is the plain solve's field."""
        for each in (self._terms, self._turns):
            _quadratic(each, self._count, np.empty((2, 0), np.intp))
        self._terms[0] = self._parts(self._nominal, False)
        sampled = float(np.abs(self._planes.finely(self._terms[0, :, 1].sum(axis=0))).max()) ** 2
        self._cross_polar = self._nominal.solution.cross_polar * (
            self._nominal.solution.cross_polar > 1.1 * sampled
        )

    def _samples(self, powers: Reals) -> Complexes:
        own, paired = np.split(powers.astype(np.float32), [len(self._terms)])
        with serial_blas():
            parts = _combined(own, self._terms)
            if paired.size:
                parts[..., self._planes.near] += _combined(paired, self._pairs)
            return np.asarray(parts[0] + parts[1] * _turn(_combined(own, self._turns)))

    def at(
        self, powers: Reals, peak: Reals, sizes: Reals | None
    ) -> tuple[dict[str, float], dict[tuple[int, int], Reals]]:
        """The figures that are read off the field, and the `binned` gain by the indices of mask and check."""
        planes, nominal = self._planes, self._nominal.solution
        field = SampledField(planes, planes.finely(self._samples(powers)))
        gain = np.abs(field.fine) ** 2
        scatter = None
        if sizes is not None:
            scatter = RuzeScatter(max(sizes[0] ** 2, 1e-12), max(sizes[1], 1e-3), max(sizes[2], 1e-9), (0, 0))
        mean = MeanField(field, scatter, planes.polarization) if scatter else field
        beam = measure_beam(mean, planes.polarization, nominal.lambda_over_d, (0.0, 0.0))
        solution = replace(
            nominal, beam=replace(beam, peak=(math.hypot(*peak), math.atan2(peak[1], peak[0])))
        )
        cross = gain[1] if not nominal.leak else (np.sqrt(gain[1]) + nominal.leak * np.sqrt(gain[0])) ** 2
        figures = {
            "axial_ratio_db": solution.axial_ratio_db,
            "cross_polar_db": db(max(float(cross.max()), self._cross_polar * (not nominal.leak)) / beam.gain),
            "cross_polar_discrimination_db": -db(solution.cross_polar_ratio),
        }
        for name, lobes in (("first_sidelobe_db", beam.sidelobes), ("near_sidelobe_db", beam.highest_lobes)):
            for plane, lobe in zip(("xz", "yz"), lobes, strict=True):
                figures[f"{name}.{plane}"] = db(lobe / beam.gain) if lobe else math.nan
        station = replace(
            self._nominal.beam.station,
            gain_dbi=db(beam.gain),
            beamwidth_deg=max((math.degrees(each) for each in beam.widths if each), default=None),
            discrimination_db=figures["cross_polar_discrimination_db"],
        )
        plans = [plan_or_reason(mask, station) for mask in self._masks]
        checks = [
            (i, check) for i, plan in enumerate(plans) if isinstance(plan, Plan) for check in plan.checks
        ]
        if [mask for mask, _ in checks] != [each.mask for each in self._nominal.judged]:
            raise ModelError("the errors change which limits of a mask apply")
        found = self._judge.judge(field, gain, scatter, [check for _, check in checks])
        for index, plan in enumerate(plans):
            own = [each[:2] for (mask, _), each in zip(checks, found, strict=True) if mask == index]
            if own := [(plan.headroom_db, plan.headroom_db)] if isinstance(plan, Discrimination) else own:
                headroom, margin = np.min(own, axis=0).tolist()
                figures |= {f"masks.{index}.{name}": headroom for name in ("headroom_db", *_LIKE_HEADROOM)}
                figures[f"masks.{index}.worst_margin_db"] = margin
        return figures, {(checks[i][0], i): binned(*each[2:]) for i, each in enumerate(found)}


def _turn(angle: Reals) -> Complexes:
    angle = np.asarray(angle, np.float32)
    turn: np.ndarray = np.empty(angle.shape, np.complex64)
    turn.real, turn.imag = np.cos(angle), np.sin(angle)
    return turn


def _combined(weights: Reals, terms: np.ndarray) -> np.ndarray:
    flat = terms.reshape(len(terms), -1).view(np.float32)
    return np.asarray(weights @ flat).view(terms.dtype).reshape(terms.shape[1:])
