"""The `tolerance` job, in rounds of parts.

1. A model at each frequency gives every case. Frequencies that depend on each other share a part.
2. A few samples are solved plainly, to check it.
3. Only if there is no model, or it fails, every case is solved plainly.
"""

import math
from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np

from solver import progress
from solver.analysis.antenna import distinct
from solver.antennas.reuse import reusing_parts
from solver.errors import DesignError
from solver.jobs.montecarlo.allocation import STEP_SIGMAS, USUAL_LOSS_DB, allocated, probed_step
from solver.jobs.montecarlo.cases import Cases, Solved, Table, all_frequencies
from solver.jobs.montecarlo.model import ErrorModel, ModelError
from solver.jobs.montecarlo.outcomes import Found, stacked
from solver.jobs.montecarlo.requirements import bounds_of
from solver.jobs.montecarlo.summary import Study, wilson
from solver.jobs.parts import Outcome, Reader, Round, Runner, solve_in_turn
from solver.schema import ToleranceRequest, ToleranceResult
from solver.schema.job import Notice
from solver.schema.sweep import PointError
from solver.schema.tolerance import USUAL_YIELD, RequirementYield, Sample
from solver.schema.variants import is_within, variant
from solver.units import Reals

_IMPOSSIBLE, _UNFIT = "impossible_design", "model_unfit"
_DRAWING = "/antenna/optics", "/antenna/design_frequency_ghz"


def run(request: ToleranceRequest) -> ToleranceResult:
    result = solve_in_turn(Parts(request))
    assert isinstance(result, ToleranceResult)
    return result


class Parts:
    """See `solver.jobs.parts.Divided`. With no model, the first round solves only the nominal antenna."""

    def __init__(self, request: ToleranceRequest) -> None:
        self._request, base = request, variant(request.base)
        self._every = Cases(request, [*range(len(all_frequencies(base)))])
        apart = request.is_modelled() and not (request.free() or getattr(base, "satellite", None))
        self._groups = (
            [Cases(request, [each]) for each in self._every.frequencies] if apart else [self._every]
        )
        self._first_sample = 1 + 2 * len(request.errors)

    @cached_property
    def units(self) -> Reals:
        """The deviations (cases, errors) for sizes of 1. More samples or errors keep the earlier ones."""
        request, columns = self._request, []
        for index, error in enumerate(request.errors):
            random = np.random.default_rng([request.seed, index])
            columns.append(
                random.uniform(-1, 1, request.samples)
                if error.plus_minus
                else random.normal(size=request.samples)
            )
        alone = np.eye(len(columns))
        return np.vstack([np.zeros(len(columns)), alone, -alone, np.column_stack(columns)])

    def _sizes(self, first: Sequence[Found]) -> Reals:
        return np.array(first[0].sizes or [each.size or 0.0 for each in self._request.errors])

    def _modelled(self, first: Sequence[Found]) -> Study | None:
        if self._request.method == "plain" or not all(each.modelled for each in first):
            return None
        table = {name: values for each in first for name, values in each.modelled.items()}
        return Study(
            self._request, table, {name: value for each in first for name, value in each.table.items()}
        )

    def _checked(self, first: Sequence[Found]) -> list[int]:
        return study.telling_samples() if (study := self._modelled(first)) else []

    def _verdict(self, ended: Sequence[Outcome]) -> tuple[Study | None, dict[int, Table], str | None]:
        """The model's cases, the checks by sample, and why they are not to be used."""
        first = [*map(Found.of, ended[: len(self._groups)])]
        if not (study := self._modelled(first)):
            return None, {}, next((each.error.detail for each in first if each.error), None)
        checks = dict(zip(study.telling_samples(), map(Found.of, ended[len(first) :]), strict=False))
        solved = {sample: each.table for sample, each in checks.items() if not each.error}
        errors = [each.error for each in checks.values() if each.error and each.error.code == _IMPOSSIBLE]
        return study, solved, f"a sample cannot exist: {errors[0].detail}" if errors else study.fault(solved)

    def next_round(self, ended: Sequence[Outcome]) -> Round | None:
        if not ended:
            return Round(len(self._groups), 0.8 if self._request.is_modelled() else 1 / len(self.units))
        first = [*map(Found.of, ended[: len(self._groups)])]
        for error in (each.error for each in first if each.error):
            if error.code == _IMPOSSIBLE or self._request.free():
                raise DesignError(error.detail, error.pointer)
        if all(each.table for each in first):
            bounds_of(self._request, {name: value for each in first for name, value in each.table.items()})
        if len(ended) < (checked := len(first) + len(self._checked(first))):
            return Round(checked, 0.9)
        study, _, fault = self._verdict(ended)
        return Round(checked + len(self.units)) if len(ended) == checked and (fault or not study) else None

    def solve(self, index: int, read: Reader, run: Runner) -> bytes:
        try:
            with reusing_parts():
                if index < len(self._groups):
                    return self._begin(self._groups[index]).packed()
                first = [*map(Found.of, read(0, len(self._groups)))]
                cases = [
                    *(self._first_sample + each for each in self._checked(first)),
                    *range(len(self.units)),
                ]
                case = cases[index - len(first)]
                solved = self._every.plain(self.units[case] * self._sizes(first))
        except DesignError as error:
            return Found(
                error=PointError(code=_IMPOSSIBLE, detail=error.detail, pointer=error.pointer)
            ).packed()
        if case:
            return Found(
                {k: v for k, v in solved.table.items() if not k.startswith(("outline", "limit"))}
            ).packed()
        return Found(solved.table, notices=solved.notices).packed()

    def _begin(self, cases: Cases) -> Found:
        try:
            nominal = cases.plain(self.units[0], keep=self._request.is_modelled())
        except DesignError as error:
            raise DesignError(error.detail, f"/base{error.pointer}") from error
        if not self._request.is_modelled():
            return Found(nominal.table)
        try:
            return self._by_model(cases, nominal)
        except (DesignError, ModelError) as error:
            if self._request.free() and isinstance(error, DesignError):
                raise
            return Found(nominal.table, error=PointError(code=_UNFIT, detail=str(error)))

    def _by_model(self, cases: Cases, nominal: Solved) -> Found:
        request, notices = self._request, nominal.notices
        sizes, free = self._sizes([Found()]), request.free()
        steps = sizes * [1 if each.plus_minus else STEP_SIGMAS for each in request.errors]
        bounds = bounds_of(request, nominal.table) if free else []
        if failed := [each.name for each in bounds if not each.met(nominal.table)]:
            raise DesignError(
                f"with no errors at all the antenna fails {failed[0]}, so no tolerances would do", "/base"
            )
        if free:
            with progress.span(0, 0):
                draft = cases.draft(self.units[0])
                steps[free] = [probed_step(cases, nominal, draft, bounds, each) for each in free]
        with progress.span(0.05, 0.4):
            model = ErrorModel(cases, nominal, steps)
        if free:
            with progress.span(0.4, 0.7):
                sizes, are_capped = allocated(cases, model, bounds, self.units[self._first_sample :], sizes)
            notices += [_CAPPED] * are_capped
        tables, start = [nominal.table], 0.7 if free else 0.4
        for index, units in enumerate(self.units[1:]):
            try:
                request.sample(units * sizes)
            except DesignError:
                tables.append({})
            else:
                tables.append(model.at(units * sizes))
            progress.report(start + (1 - start) * index / len(self.units))
        return Found(nominal.table, stacked(tables), sizes.tolist(), notices)

    def result(self, ended: Sequence[Outcome]) -> ToleranceResult:
        request, first = self._request, [*map(Found.of, ended[: len(self._groups)])]
        study, solved, fault = self._verdict(ended)
        checks, sizes = study.checks(solved) if study else [], self._sizes(first)
        notices = [*_on_the_errors(request), *(notice for each in first for notice in each.notices)]
        deviations = self.units[self._first_sample :] * sizes
        if is_plain := bool(fault or not study):
            found = [*map(Found.of, ended[-len(self.units) :])]
            if error := found[0].error:
                raise DesignError(f"the samples could not be solved. {error.detail}", "/samples")
            study, solved = Study(request, stacked([each.table for each in found]), found[0].table), {}
            errors = [each.error for each in found[self._first_sample :]]
            notices = [*_on_the_model(fault), *notices, *found[0].notices]
        else:
            errors = [self._refusal(each) for each in deviations]
            notices += [] if solved else [_UNCHECKED]
        assert study
        if not (counted := np.array([not each or each.code == _IMPOSSIBLE for each in errors])).any():
            raise DesignError(f"no sample could be solved. {errors[0] and errors[0].detail}", "/samples")
        exists = np.array([not each for each in errors])
        met = [bound.met(study.table)[self._first_sample :] for bound in study.bounds]
        passed = np.all([exists, *met], axis=0)
        share = float(passed[counted].mean())
        statistics, places = study.statistics(study.misses(solved))
        figures = {name: study.worst[name][self._first_sample :] for name in study.watched}
        return ToleranceResult(
            yield_=share,
            yield_interval=wilson(share, int(counted.sum())),
            requirements=[
                RequirementYield(
                    name=bound.name,
                    nominal_passes=bool(bound.met(study.nominal)),
                    share_passing=own[counted].mean(),
                )
                for bound, own in zip(study.bounds, met, strict=True)
            ],
            tolerances=[
                each if each.size else each.model_copy(update={"sigma": size})
                for each, size in zip(request.errors, sizes.tolist(), strict=True)
            ],
            statistics=statistics,
            places=places,
            sensitivities=study.sensitivities(),
            spreads=study.spreads(),
            method="plain" if is_plain else "model",
            checks=checks,
            samples=[
                Sample(
                    deviations=deviations[index].tolist(),
                    passed=bool(passed[index]) if counted[index] else None,
                    figures={
                        name: each[index] for name, each in figures.items() if math.isfinite(each[index])
                    },
                    error=error and error.detail,
                )
                for index, error in enumerate(errors)
            ],
            warnings=distinct([*_on_the_samples(request, errors, share, bool(met)), *notices]),
        )

    def _refusal(self, deviations: Reals) -> PointError | None:
        try:
            self._request.sample(deviations.tolist())
        except DesignError as error:
            return PointError(code=_IMPOSSIBLE, detail=error.detail)
        return None


_CAPPED = Notice(
    code="tolerances_capped",
    message="The requirements would allow looser tolerances than these. Each is held to what turns the beam "
    "by about half its width, or changes a size by a tenth; and without max_loss_db, all together to a loss "
    f"of about {2 * USUAL_LOSS_DB:g} dB.",
)
_UNCHECKED = Notice(
    code="model_unchecked",
    message="The samples come from a model of the field, and none was solved to check it.",
)


def _on_the_model(fault: str | None) -> Iterator[Notice]:
    if fault:
        message = f"Every sample was solved plainly, since the model of the field did not hold: {fault}."
        yield Notice(code="model_rejected", message=message)


def _on_the_errors(request: ToleranceRequest) -> Iterator[Notice]:
    pointers = [
        each.pointer
        for each in request.errors
        if any(is_within(each.pointer, part) for part in _DRAWING)
        and not each.pointer.endswith("/feed_diameter_m")
        and request.base.antenna.optics.type != "tabulated_dual"
    ]
    if pointers:
        message = (
            f"{', '.join(pointers)}: the reflectors are designed from this. Each sample is therefore "
            "another design, made exactly and with its feed in focus, which is far kinder than an error of "
            "manufacture. For that, put the error on feed_offset_m, subreflector_misalignment or Zernike "
            "terms of surface_map."
        )
        yield Notice(code="error_redesigns", message=message)


def _on_the_samples(
    request: ToleranceRequest, errors: list[PointError | None], share: float, is_judged: bool
) -> Iterator[Notice]:
    if impossible := [each for each in errors if each and each.code == _IMPOSSIBLE]:
        message = f"{len(impossible)} of {len(errors)} samples cannot exist, and count as failing."
        yield Notice(code="samples_impossible", message=f"{message} The first: {impossible[0].detail}")
    if lost := [each for each in errors if each and each.code != _IMPOSSIBLE]:
        message = f"{len(lost)} of {len(errors)} samples were not solved, and are left out."
        yield Notice(code="samples_unsolved", message=f"{message} The first: {lost[0].detail}")
    if not is_judged:
        message = "The yield says nothing: no mask applies, and there are no constraints and no max_loss_db."
        yield Notice(code="no_requirements", message=message)
    if request.free() and share < (wanted := request.min_yield or USUAL_YIELD):
        message = f"These tolerances give a yield of {share:.3g}, not {wanted:g}: post tighter ones."
        yield Notice(code="yield_not_reached", message=message)
