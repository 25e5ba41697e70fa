"""A feed known by samples of its far field: a Fourier series in phi, and a cubic spline in theta."""

import math
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from scipy.interpolate import CubicSpline

from solver.errors import DesignError
from solver.feeds.base import Feed, spherical_wave
from solver.feeds.spherical_waves import SphericalWaves
from solver.numerics.quadrature import gauss
from solver.numerics.vectors import angles_of, power_of
from solver.patterns.polarization import JONES, Jones, X, component, to_cartesian
from solver.units import Complexes, Reals

FAINT_EDGE = 1e-4
"""A table whose last ring has less than this share of its peak power is as good as whole."""
_TERMS_AT_ONCE = 1 << 18
_QUARTER_TURN = np.array([[0, -1], [1, 0]])


@dataclass(frozen=True)
class Harmonics:
    """A sampled far field as a Fourier series in phi, to any scale."""

    theta: Reals
    """The table's polar angles, ascending."""
    orders: np.ndarray
    """The azimuthal orders, ascending and symmetric about 0."""
    terms: Complexes
    """Ludwig-3 components (2, orders, theta), each to be multiplied by exp(j order phi)."""
    polarization: str
    """The excitation for which the samples were taken, as a key of `JONES`."""
    symmetric: bool = False
    """Whether the feed is a body of revolution with first-order fields."""

    @staticmethod
    def of_planes(theta: Reals, planes: Complexes) -> "Harmonics":
        """The series of a body of revolution, from the co-polar E and H planes (2, theta) of its x port."""
        mean, quarter = (planes[0] + planes[1]) / 2, (planes[0] - planes[1]) / 4
        terms = np.array([[quarter, mean, quarter], [1j * quarter, 0 * mean, -1j * quarter]])
        return Harmonics(theta, np.array([-2, 0, 2]), terms, "x", symmetric=True)

    @staticmethod
    def of_cuts(theta: Reals, first_phi: float, cuts: Complexes, polarization: str) -> "Harmonics":
        """The series through Ludwig-3 cuts (2, half-planes, theta), in equal steps round from `first_phi`."""
        count = cuts.shape[1]
        orders = np.arange(-(count // 2), count // 2 + 1)
        # With an even count the two highest orders are one term, which they share.
        weights = np.where(2 * np.abs(orders) == count, 0.5, 1) * np.exp(-1j * orders * first_phi) / count
        return Harmonics(theta, orders, np.fft.fft(cuts, axis=1)[:, orders] * weights[:, None], polarization)

    def excited(self, jones: Jones) -> Complexes:
        """The terms (2, orders, theta) for any excitation.

        The port that the samples lack is the same feed turned by 90 degrees if it is linear, and its mirror
        image if it is circular. For a body of revolution that is exact.
        """
        own = np.array(JONES[self.polarization])
        if self.polarization in ("x", "y"):
            other = _QUARTER_TURN @ own
            image = np.array([-self.terms[1], self.terms[0]]) * ((-1j) ** self.orders)[:, None]
        else:
            other, image = own.conj(), np.array([self.terms[0, ::-1], -self.terms[1, ::-1]])
        return np.asarray(np.vdot(own, jones) * self.terms + np.vdot(other, jones) * image)

    @cached_property
    def centre_kz(self) -> float:
        """k z, in radians, of the point on the axis that the main beam's wavefront curves about."""
        co = component(self.terms[:, self.orders.size // 2], JONES[self.polarization])
        weak = np.flatnonzero(np.abs(co) < np.abs(co).max() * 0.3)
        beam = max(3, weak[0] if weak.size else co.size)
        steps, rates = co[1:beam] * np.conj(co[: beam - 1]), np.diff(np.cos(self.theta[:beam]))
        weights = np.abs(steps) * rates
        return float(np.sum(weights * np.angle(steps)) / max(np.sum(weights * rates), 1e-300))

    @cached_property
    def reference(self) -> float:
        """k z, in radians, of the point between the origin and `centre_kz` where the samples are smoothest.

        The phase is referred to this point before the samples are interpolated.
        """

        def roughness(kz: float) -> float:
            samples = self.terms * np.exp(-1j * kz * np.cos(self.theta))
            return float(np.sum(np.abs(np.diff(samples, 4)) ** 2))

        return min((share * self.centre_kz for share in (0, 0.25, 0.5, 0.75, 1)), key=roughness)


@dataclass(frozen=True)
class _Port:
    """One excitation, with unit power and its phase referred to the harmonics' `reference`."""

    orders: np.ndarray
    spline: CubicSpline
    theta_max: float

    def __call__(self, theta: Reals, phi: Reals) -> Complexes:
        """Cartesian components."""
        out = np.zeros((2, theta.size), dtype=complex)
        inside = np.flatnonzero(theta <= self.theta_max + 1e-9)
        for part in np.array_split(inside, inside.size * self.orders.size // _TERMS_AT_ONCE + 1):
            turns = np.exp(1j * np.outer(phi[part], self.orders))
            out[:, part] = np.einsum("ncm,nm->cn", self.spline(theta[part]), turns)
        return to_cartesian(out, theta, phi)


def _port(harmonics: Harmonics, jones: Jones) -> _Port:
    theta = harmonics.theta
    values = np.moveaxis(harmonics.excited(jones) * np.exp(-1j * harmonics.reference * np.cos(theta)), 2, 0)
    # Each order is even or odd about both poles, which carries the spline through them.
    parity = (-1.0) ** harmonics.orders
    before = np.flatnonzero(theta > 1e-9)[:8][::-1]
    whole = math.pi - theta[-1] <= 1.01 * (theta[-1] - theta[-2])
    after = np.flatnonzero(theta < math.pi - 1e-9)[::-1][: 8 * whole]
    spline = CubicSpline(
        np.concatenate([-theta[before], theta, 2 * math.pi - theta[after]]),
        np.concatenate([values[before] * parity, values, values[after] * parity]),
    )
    theta_max = math.pi if whole else float(theta[-1])
    edges = np.unique([0, *theta, theta_max])
    nodes, weights = gauss(0, 1, 4)
    angles = (edges[:-1, None] + np.diff(edges)[:, None] * nodes).ravel()
    rings = np.sum(np.abs(spline(angles)) ** 2, axis=(1, 2)) * np.sin(angles)
    power = np.sum(rings * np.outer(np.diff(edges), weights).ravel()) / 2
    spline.c *= math.sqrt((abs(jones[0]) ** 2 + abs(jones[1]) ** 2) / power)
    return _Port(harmonics.orders, spline, theta_max)


@dataclass(frozen=True)
class Tabulated(Feed):
    """A feed with the same pattern at every frequency about its phase centre, which stays at z = `centre`."""

    wavenumber: float
    harmonics: Harmonics
    centre: float
    expanded: bool = False
    """True if its near field comes from spherical waves; false if it is that of a point source."""
    _ports: dict[Jones, _Port] = field(default_factory=dict, repr=False, compare=False)
    _waves: dict[Jones, SphericalWaves] = field(default_factory=dict, repr=False, compare=False)

    @property
    def symmetric(self) -> bool:
        return self.harmonics.symmetric

    @property
    def theta_max(self) -> float:
        """The largest theta at which it radiates: where its table stops, or pi if the table is whole."""
        return self._excited(JONES[self.harmonics.polarization]).theta_max

    @property
    def _reference(self) -> float:
        return self.centre + (self.harmonics.reference - self.harmonics.centre_kz) / self.wavenumber

    @cached_property
    def bandwidth(self) -> int:
        """The highest order, in theta or phi, that the pattern needs about its reference point."""
        port, count = self._excited(JONES[self.harmonics.polarization]), 2 * self.harmonics.theta.size
        theta = (np.arange(count) + 0.5) * port.theta_max / count
        # The window keeps the ends, where the table stops or Ludwig's components wind, out of the spectrum.
        half = port.spline(theta) * (np.cos(math.pi / 2 * theta / port.theta_max) ** 2)[:, None, None]
        spectrum = np.abs(np.fft.fft(np.concatenate([half[::-1] * (-1.0) ** port.orders, half]), axis=0)) ** 2
        rates = np.abs(np.fft.fftfreq(2 * count, 1 / (2 * count))) * math.pi / port.theta_max
        orders = np.maximum(rates[:, None], np.abs(port.orders)).astype(int)
        beyond = np.cumsum(np.bincount(orders.ravel(), spectrum.sum(axis=1).ravel())[::-1])
        return int(np.count_nonzero(beyond > 1e-6 * beyond[-1]))

    @property
    def ka(self) -> float:
        """The ka that the pattern implies: its `bandwidth`, plus k times its reference point's offset."""
        return self.bandwidth + self.wavenumber * abs(self._reference)

    def _excited(self, jones: Jones) -> _Port:
        if jones not in self._ports:
            self._ports[jones] = _port(self.harmonics, jones)
        return self._ports[jones]

    def far_field(self, directions: Reals, jones: Jones) -> Complexes:
        flat = directions.reshape(3, -1)
        delay = np.exp(1j * self.wavenumber * self._reference * flat[2])
        return np.asarray(self._excited(jones)(*angles_of(flat)) * delay).reshape(directions.shape)

    def near_field(self, points: Reals, jones: Jones) -> tuple[Complexes, Complexes]:
        if not self.expanded:
            return spherical_wave(self, self.centre, points, jones)
        if jones not in self._waves:
            port = self._excited(jones)
            self._waves[jones] = SphericalWaves.of(port, 2 * self.bandwidth + 10, int(port.orders[-1]) + 2)
        offsets = points - np.array([[0], [0], [self._reference]])
        electric, magnetic = self._waves[jones].fields(self.wavenumber * offsets)
        return self.wavenumber * electric, self.wavenumber * magnetic

    def phase_centre(self, cone: float, jones: Jones = X) -> float:
        """As for any feed, but raises `DesignError` if the table stops short of `cone`."""
        if cone > self.theta_max + 1e-6 and self.stops_short:
            raise DesignError(
                f"the feed's table stops at {math.degrees(self.theta_max):.4g} degrees, but the reflector "
                f"reaches {math.degrees(cone):.4g}: import a pattern that covers the reflector, or narrow "
                "the optics"
            )
        return super().phase_centre(min(cone, self.theta_max), jones)

    @property
    def stops_short(self) -> bool:
        """Whether the table ends before theta = pi, at a level too high to neglect."""
        return self.theta_max < math.pi and self.edge_level > FAINT_EDGE

    @property
    def edge_level(self) -> float:
        """The mean power round the table's last ring, as a ratio to that of its brightest ring."""
        rings = power_of(self.harmonics.terms).sum(axis=0)
        return float(rings[-1] / rings.max())
