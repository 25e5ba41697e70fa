"""Least squares on the quick model, corrected by the full wave in each round (space mapping, Bandler 1994).

The search works at a few frequencies. After each round the whole of every band is scanned, and the peaks that
pass a limit there join them. So a resonance between two of them is found, and then driven out.

The residuals are the fourth powers of the reflection and of the cross-polar field. If one start fails,
another of a different length is tried.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import optimize

from solver import progress
from solver.feeds.horn_styles import Style
from solver.feeds.mode_matching import Matcher, Sections
from solver.jobs.horn.models import Exact, Solved, forward_angles, quick
from solver.schema.horn_design import TAPER_WITHIN_DB
from solver.units import Complexes, Reals

ROUNDS = 8
STEPS = 7
"""The most in a round."""
FINENESS = 1.5
RESERVE = 0.8
"""The share of each limit that is aimed at, which leaves some to the workshop."""
STEADY_BEAM_DB, STEADY_PHASE = 5.0, math.radians(20)
"""The change over the band, of the level and of the phase on the cone, that weighs as much as a limit."""
WORKING_STEP = 0.035
"""Between the frequencies that a search starts with, as a share of the middle one."""


@dataclass(frozen=True)
class Goal:
    """Limits as ratios of amplitude, at `grids` of wavenumbers; and the taper at the `middle` one."""

    grids: list[Reals]
    middle: float
    cone: float
    taper_db: float
    reflection: float
    cross_polar: float

    @property
    def checked(self) -> Reals:
        """All the grids."""
        return np.concatenate(self.grids)


@dataclass(frozen=True)
class Found:
    """A horn, solved at the middle wavenumber and then at all that are checked."""

    sections: Sections
    horns: list[Solved]
    excess: float
    """The greatest ratio of a figure to its limit. The horn is feasible up to 1."""


class Search:
    """`exact_of` makes the model of a horn as it will be cut."""

    def __init__(self, style: Style, goal: Goal, exact_of: Callable[[Sections], Exact]) -> None:
        self._style, self._goal, self._exact_of = style, goal, exact_of
        self._theta = np.append(forward_angles(style.aperture_radius / 4), goal.cone)
        self._numbers, *self._bounds = style.ranges()
        starts = [
            grid[
                np.linspace(0, grid.size - 1, 2 + int(np.ptp(grid) / goal.middle / WORKING_STEP)).astype(int)
            ]
            for grid in goal.grids
        ]
        self._working = np.append(goal.middle, np.unique(np.concatenate(starts)))

    def run(self) -> Found:
        """The first horn that is feasible, or else the nearest."""
        goal, rounds, found = self._goal, list[tuple[float, Exact]](), list[Found]()
        scanned = np.concatenate([np.append(grid[:1], (grid[1:] + grid[:-1]) / 2) for grid in goal.grids])
        correction: Complexes | float = 0.0
        for turn in range(ROUNDS):
            with progress.span(0.5 - 0.5 * 0.6**turn, 0.5 - 0.5 * 0.6 ** (turn + 1)), progress.span(0, 0):
                self._descend(correction)
                exact = self._exact_of(self._style.sections(self._numbers))
                self._include(scanned, self._excess(self._quick(self._matcher(exact.sections), scanned)), 1.0)
                fine = self._measured(exact.at(self._working))
            worst = self._worst(fine)
            if turn and worst <= 0.97:
                with progress.span(0.5, 1):
                    found.append(self._checked(exact, worst))
                if found[-1].excess <= 1:
                    break
                fine = self._measured(exact.at(self._working))
            else:
                rounds.append((worst, exact))
                if len(rounds) > 3 and min(each for each, _ in rounds[-2:]) > max(0.9 * rounds[-3][0], 1.5):
                    break
            correction = fine - self._quick(self._matcher(exact.sections), self._working)
        if not found:
            worst, exact = min(rounds, key=lambda each: each[0])
            with progress.span(0.5, 1):
                found.append(self._checked(exact, worst))
        return min(found, key=lambda each: each.excess)

    def _checked(self, exact: Exact, worst: float) -> Found:
        """By full wave over the whole of every band."""
        horns = exact.at(np.append(self._goal.middle, self._goal.checked))
        everywhere = self._measured(horns, forward_angles(horns[-1].ka))
        self._include(self._goal.checked, self._excess(everywhere[1:]), 0.9)
        return Found(exact.sections, horns, max(self._worst(everywhere), worst))

    def _matcher(self, sections: Sections) -> Matcher:
        return Matcher(sections, self._style.sections(self._numbers).counts(self._goal.checked[-1], FINENESS))

    def _quick(self, matcher: Matcher, wavenumbers: Reals) -> Complexes:
        return _figures(*quick(matcher, wavenumbers, self._theta))

    def _measured(self, horns: list[Solved], theta: Reals | None = None) -> Complexes:
        theta = self._theta if theta is None else np.append(theta, self._goal.cone)
        return _figures(
            np.array([each.s11 for each in horns]), np.array([each.planes(theta) for each in horns])
        )

    def _excess(self, figures: Complexes) -> Reals:
        sizes = np.abs(figures)
        ratios = sizes[:, 0] / self._goal.reflection, sizes[:, 2:].max(axis=1) / self._goal.cross_polar
        return np.asarray(np.maximum(*ratios))

    def _worst(self, figures: Complexes) -> float:
        miss = abs(_taper_db(figures)[0] - self._goal.taper_db) / TAPER_WITHIN_DB
        return max(float(self._excess(figures[1:]).max()), miss)

    def _include(self, wavenumbers: Reals, excess: Reals, over: float) -> None:
        """Work also at the highest few peaks of a scan."""
        beside = np.pad(excess, 1)
        peaks = np.flatnonzero((excess > over) & (excess >= beside[:-2]) & (excess >= beside[2:]))
        new = [
            each
            for each in wavenumbers[peaks[np.argsort(-excess[peaks])]]
            if np.abs(self._working[1:] / each - 1).min() > 5e-4
        ]
        self._working = np.append(self._working, new[:3])

    def _descend(self, correction: Complexes | float) -> None:
        goal, wavenumbers = self._goal, self._working
        counts = self._matcher(self._style.sections(self._numbers)).counts

        def residuals(numbers: Reals) -> Reals:
            figures = self._quick(Matcher(self._style.sections(numbers), counts), wavenumbers) + correction
            scaled = (
                np.append(figures[1:, 0] / goal.reflection, figures[1:, 2:] / (1.25 * goal.cross_polar))
                / RESERVE
            )
            # The fourth power follows the worst, and is still smooth enough for Gauss and Newton.
            scaled *= np.abs(scaled)
            taper, weight = _taper_db(figures), (wavenumbers.size - 1) ** -0.5
            centres = np.unwrap(np.angle(figures[:, 1])) * goal.middle / wavenumbers
            steady = (taper[1:] - taper[0]) / STEADY_BEAM_DB, (centres[1:] - centres[0]) / STEADY_PHASE
            miss = (taper[:1] - goal.taper_db) / TAPER_WITHIN_DB * 2
            return np.concatenate([miss, *(weight * each for each in (scaled.real, scaled.imag, *steady))])

        self._numbers = optimize.least_squares(
            residuals,
            self._numbers,
            bounds=self._bounds,
            max_nfev=STEPS,
            ftol=0.02,
            diff_step=1e-5,
            x_scale=0.3,
        ).x


def _figures(reflection: Complexes, planes: Complexes) -> Complexes:
    """By frequency: the reflection, the co-polar field on the cone, and the cross-polar at each angle."""
    e_plane, h_plane = (planes / planes[:, :1, :1]).swapaxes(0, 1)
    return np.column_stack([reflection, (e_plane + h_plane)[:, -1] / 2, (e_plane - h_plane) / 2])


def _taper_db(figures: Complexes) -> Reals:
    return np.asarray(10 * np.log10(np.abs(figures[:, 1]) ** 2 + np.abs(figures[:, -1]) ** 2))
