"""The far field of any cloud of current elements."""

import math
from collections.abc import Callable

import numpy as np
from scipy import fft

from solver.numerics import nufft
from solver.numerics.dipoles import radiation_sum
from solver.numerics.parallel import in_chunks, thread_count, using_threads
from solver.numerics.quadrature import Resolution
from solver.numerics.vectors import full_turn, norm, towards
from solver.patterns.farfield import FarField
from solver.patterns.polarization import from_cartesian
from solver.scattering.po.currents import Elements
from solver.scattering.sampling import EVERYWHERE
from solver.units import Complexes, Reals

WIDE = 0.5
"""Radians from the boresight beyond which a mesh for the whole sphere is hardly dearer."""
MOST_CELLS = 1.5e7
ELEMENTS_IN_FLIGHT = 4e6
"""Each thread's transform copies the cloud, so large clouds get fewer threads."""


class RadiationIntegral(FarField):
    """The far field of current elements, by direct sums or by non-uniform FFTs, whichever is cheaper.

    `elements(theta_max)` gives a cloud that serves directions up to so many radians from the boresight. Near
    the beam a coarse cloud will do; `narrow` is the least angle worth a cloud of its own. A whole plane is
    one two-dimensional transform, which is kept as a Fourier series in theta for every later reader.
    """

    def __init__(
        self, wavenumber: float, elements: Callable[[float], Elements], narrow: float, resolution: Resolution
    ) -> None:
        self._k, self._make, self._resolution = wavenumber, elements, resolution
        theta_maxima = (narrow * 4**level for level in range(12))
        self._theta_maxima = [*(each for each in theta_maxima if each < WIDE), EVERYWHERE]
        self._clouds: dict[float, Elements] = {}
        self._spectra: dict[float, Complexes] = {}

    def cloud(self, theta_max: float = EVERYWHERE) -> Elements:
        """The elements that serve directions up to `theta_max`, made once."""
        if theta_max not in self._clouds:
            self._clouds[theta_max] = self._make(theta_max)
        return self._clouds[theta_max]

    def at(self, theta: Reals, phi: Reals) -> Complexes:
        directions = towards(theta, phi)
        sums = np.empty(directions.shape, dtype=complex)
        levels = np.searchsorted(self._theta_maxima[:-1], np.abs(theta))
        # A few directions do not repay a cloud of middling reach.
        levels[(levels > 0) & (np.bincount(levels)[levels] < 32)] = len(self._theta_maxima) - 1
        for level in np.unique(levels):
            chosen = levels == level
            sums[:, chosen] = self._sums(self.cloud(self._theta_maxima[level]), directions[:, chosen])
        return from_cartesian(sums, theta, phi) * (-1j * self._k / (4 * math.pi))

    def _sums(self, cloud: Elements, directions: Reals) -> Complexes:
        sources, targets = cloud.points.shape[1], directions.shape[1]
        direct_seconds, spreading_seconds = 1e-9 * sources * targets, 1e-3 + 1.2e-6 * (sources + targets)
        if direct_seconds > spreading_seconds:
            waves = self._k * directions
            cells = nufft.grid_cells(cloud.points, waves)
            if cells > MOST_CELLS and direct_seconds > 8 * spreading_seconds:
                return self._in_halves(cloud, directions)
            if cells <= MOST_CELLS and direct_seconds > spreading_seconds + 1.5e-7 * cells:
                return nufft.plane_wave_sums(cloud.points, cloud.currents, waves, self._resolution.tolerance)
        return radiation_sum(self._k, cloud.points, cloud.currents, directions)

    def _in_halves(self, cloud: Elements, directions: Reals) -> Complexes:
        """Two narrower bundles of directions need smaller transforms."""
        order = np.argsort(directions[np.argmax(np.ptp(directions, axis=1))])
        sums = np.empty(directions.shape, dtype=complex)
        for half in np.array_split(order, 2):
            sums[:, half] = self._sums(cloud, directions[:, half])
        return sums

    def cuts(self, phi: Reals, theta: Reals) -> Complexes:
        narrow = len(self._theta_maxima) > 1 and np.abs(theta).max(initial=0) <= self._theta_maxima[-2]
        if narrow or theta.size < 100:
            return super().cuts(phi, theta)
        planes = [round(float(each), 12) for each in np.mod(phi + 1e-13, math.pi)]
        self._transform([plane for plane in dict.fromkeys(planes) if plane not in self._spectra])
        spectra = np.stack([self._spectra[plane] for plane in planes], axis=1)
        # The opposite half-plane is the same cut with theta reversed, and so its series too.
        opposite = np.cos(phi - planes) < 0
        spectra[:, opposite] = np.roll(spectra[:, opposite, ::-1], 1, axis=2)
        field = nufft.fourier_series(spectra.reshape(2 * phi.size, -1), theta, 1e-8)
        x, y, z = self._k * self._centre
        delay = np.outer(x * np.cos(phi) + y * np.sin(phi), np.sin(theta)) + z * np.cos(theta)
        return np.asarray(field.reshape(2, phi.size, theta.size) * np.exp(1j * delay))

    def _transform(self, planes: list[float]) -> None:
        if not planes:
            return
        cloud = self.cloud()
        self._centre = (cloud.points.min(axis=1) + cloud.points.max(axis=1)) / 2
        x, y, z = offsets = self._k * (cloud.points - self._centre[:, None])
        count = fft.next_fast_len(2 * self._resolution.modes(float(norm(offsets).max())) + 4)
        theta = full_turn(count)

        def transform(part: slice) -> None:
            for plane in planes[part]:
                section, tilt = _levelled(x * math.cos(plane) + y * math.sin(plane), z)
                waves = np.array([np.sin(theta + tilt), np.cos(theta + tilt)])
                sums = nufft.plane_wave_sums(section, cloud.currents, waves, self._resolution.tolerance)
                field = from_cartesian(sums, theta, np.asarray(plane)) * (-1j * self._k / (4 * math.pi))
                self._spectra[plane] = fft.fft(field, norm="forward")

        with using_threads(min(thread_count(), math.ceil(ELEMENTS_IN_FLIGHT / z.size))):
            in_chunks(transform, len(planes), 1e-3 + 3e-7 * z.size)


def _levelled(across: Reals, z: Reals) -> tuple[Reals, float]:
    """A section turned to lie flat, since a transform pays for its bounding box; and the tilt that it had."""
    some = slice(None, None, 1 + z.size // 500)
    (wide, skew), (_, tall) = np.cov(across[some], z[some], bias=True)
    tilt = math.atan2(2 * skew, wide - tall) / 2
    cos, sin = math.cos(tilt), math.sin(tilt)
    return np.array([across * cos + z * sin, z * cos - across * sin]), tilt
