"""The metal of a conical corrugated horn, for any aperture, from a throat that is designed once.

A horn's match and the purity of its HE11 are settled in its first slots. So the throat is designed on a horn
that is cut short, by least squares on mode matching, and the cone is then carried on to the aperture.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import optimize

from solver import progress
from solver.feeds.horn_styles import Conical, input_radius_for, slot_and_tooth
from solver.feeds.mode_matching import Matcher
from solver.jobs.horn.models import forward_angles, quick
from solver.jobs.horn.search import FINENESS
from solver.schema.design import Requirements
from solver.schema.horns import ProfiledHornFeed
from solver.units import Reals, wavenumber_of

SHORT_KA = 7.0
"""Where the horn is cut short."""
WORKING_STEP, SCANNING_STEP = 0.03, 0.002
"""Between frequencies, as a share of the middle one."""
AIMS = 0.03, 0.015
"""The reflection and the cross-polar amplitude that weigh alike."""
RESONANT = 2
"""So many times its aims, or its usual faults."""
WALL = 0.12
"""In wavelengths at the middle frequency."""


@dataclass(frozen=True)
class Throat:
    style: Conical
    numbers: Reals
    bands: list[Reals]
    """The wavenumbers at the ends of each."""

    @classmethod
    def designed(cls, wanted: Requirements, aperture_radius: float, flare_deg: float) -> "Throat":
        """For horns of about this size and flare."""
        bands = [np.array([wavenumber_of(each * 1e9) for each in band]) for band in wanted.bands()]
        lowest, highest = float(np.min(bands)), float(np.max(bands))
        k = math.sqrt(lowest * highest)
        slot, tooth = slot_and_tooth(2 * math.pi / highest)
        guide = k * input_radius_for(lowest, highest)
        style = Conical(k, guide, k * aperture_radius, 0, k * slot, k * tooth, highest / k)
        style = style.flared(min(k * aperture_radius, SHORT_KA), math.radians(flare_deg))
        return cls(style, style.ranges()[0], bands)._designed()

    def carried_to(self, aperture_radius: float, flare_deg: float) -> "Throat":
        """In this horn. Another flare moves its resonances, and if one enters a band it is fitted afresh."""
        style = self.style.flared(self.style.wavenumber * aperture_radius, math.radians(flare_deg))
        throat = replace(self, style=style)
        return replace(throat, numbers=style.ranges()[0])._designed() if throat.resonances_ghz() else throat

    def resonances_ghz(self) -> list[float]:
        """The peaks of its faults within the bands."""
        wavenumbers, excess = self._scan
        before, here, after = excess[:-2], excess[1:-1], excess[2:]
        is_peak = (here > before) & (here >= after) & (here > RESONANT * max(float(np.median(excess)), 1))
        is_peak &= ~np.isin(wavenumbers[1:-1], self.bands)
        return [float(f"{each / wavenumber_of(1e9):.6g}") for each in wavenumbers[1:-1][is_peak]]

    def feed(self) -> ProfiledHornFeed:
        """Its lengths are rounded to about a thousandth of a wavelength."""
        k, sections = self.style.wavenumber, self.style.sections(self.numbers)
        digits = math.ceil(math.log10(k / (2 * math.pi))) + 3
        radius, length = (np.round(each, digits).tolist() for each in (sections.radius, sections.length))
        wall = round(WALL * 2 * math.pi / k, digits - 1)
        return ProfiledHornFeed(type="profiled_horn", radius_m=radius, length_m=length, wall_m=wall)

    def _designed(self) -> "Throat":
        throat, working = self, self._grid(WORKING_STEP)
        for _ in range(3):
            throat = throat._fitted(working)
            # A resonance between two frequencies joins them, and is driven out.
            scanned, found = throat._scan
            if found.max() <= max(1.2 * throat._excess(working).max(), 1):
                break
            working = np.append(working, scanned[np.argsort(-found)[:2]])
        return throat

    @cached_property
    def _scan(self) -> tuple[Reals, Reals]:
        wavenumbers = self._grid(SCANNING_STEP)
        return wavenumbers, self._excess(wavenumbers)

    def _grid(self, step: float) -> Reals:
        counts = (1 + math.ceil(np.ptp(band) / self.style.wavenumber / step) for band in self.bands)
        pairs = zip(self.bands, counts, strict=True)
        return np.concatenate([np.linspace(low, high, count) for (low, high), count in pairs])

    def _counts(self) -> np.ndarray:
        return self.style.sections(self.numbers).counts(float(np.max(self.bands)), FINENESS)

    def _faults(self, numbers: Reals, counts: np.ndarray, wavenumbers: Reals) -> np.ndarray:
        """By frequency: the reflection, and the cross-polar field at some angles, each over its aim."""
        progress.report()
        matcher = Matcher(self.style.sections(numbers), counts)
        reflection, planes = quick(matcher, wavenumbers, forward_angles(0)[::2])
        cross = (planes[:, 0] - planes[:, 1]) / (2 * planes[:, 0, :1])
        return np.column_stack([reflection / AIMS[0], cross / AIMS[1]])

    def _excess(self, wavenumbers: Reals) -> Reals:
        return np.asarray(np.abs(self._faults(self.numbers, self._counts(), wavenumbers)).max(axis=1))

    def _fitted(self, wavenumbers: Reals) -> "Throat":
        counts = self._counts()

        def residuals(numbers: Reals) -> Reals:
            faults = self._faults(numbers, counts, wavenumbers).ravel()
            return np.append(faults.real * np.abs(faults), faults.imag * np.abs(faults))

        bounds = tuple(self.style.ranges()[1:])
        options = {"max_nfev": 12, "ftol": 0.02, "diff_step": 1e-5, "x_scale": 0.3}
        return replace(
            self, numbers=optimize.least_squares(residuals, self.numbers, bounds=bounds, **options).x
        )
