"""A feed in its place in an antenna."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from solver.feeds.base import Feed, PointSource, SymmetricFeed
from solver.numerics.quadrature import Resolution
from solver.numerics.vectors import angles_of, cross, norm, towards
from solver.patterns.farfield import Centre, FarField, SymmetricField
from solver.patterns.polarization import Jones, X, component, from_cartesian
from solver.patterns.series import Enclosure, SphereSeries
from solver.units import Complexes, Reals

DIAGONAL = math.pi / 4
"""The half-plane in which the cos(phi) and sin(phi) parts of a first-order field can both be read."""
SWEEP = Resolution(digits=3.5)


def axes_at(tilt: float, looks_back: bool) -> Reals:
    """A feed's axes in the antenna's frame, as the columns of a rotation (3, 3).

    Its z is turned by `tilt` towards +x: from +z or, if it looks back, from -z. One that looks back has its y
    reversed, so that its x is the antenna's when there is no tilt.
    """
    sign, cos, sin = -1 if looks_back else 1, math.cos(tilt), math.sin(tilt)
    return np.array([[cos, 0, sin], [0, sign, 0], [-sign * sin, 0, sign * cos]])


@dataclass(frozen=True)
class Source:
    """A feed, its position and its excitation. Points and fields are in the antenna's frame."""

    feed: Feed
    origin: Reals
    """Where the feed's own origin lies, shape (3,)."""
    axes: Reals
    """The feed's x, y and z as columns, shape (3, 3)."""
    centre_z: float
    """The z of the phase centre in the feed's own frame: negative if it lies behind the aperture."""
    jones: Jones
    """The polarisation of the beam that the antenna is to radiate."""

    @property
    def wavenumber(self) -> float:
        """The feed's k, in radians a metre."""
        return self.feed.wavenumber

    @property
    def centre(self) -> Reals:
        """The phase centre, shape (3,)."""
        return self.origin + self.centre_z * self.axes[:, 2]

    @property
    def symmetric(self) -> bool:
        """Whether the feed is a body of revolution that lies on the antenna's axis and points along it."""
        on_axis = not (self.origin[0] or self.origin[1] or self.axes[0, 2] or self.axes[1, 2])
        return on_axis and self.feed.symmetric

    @property
    def ports(self) -> Jones:
        """The weights of the feed's own ports. One that looks back has y reversed, and so the other hand."""
        return self.jones[0], self.jones[1] * math.copysign(1, self.axes[1, 1])

    def x_polarized(self) -> "Source":
        """The same source, driven for x polarisation."""
        return replace(self, jones=X)

    def near_field(self, points: Reals) -> tuple[Complexes, Complexes]:
        """E and H, each (3, n), at points (3, n)."""
        local = _rotated(self.axes.T, points - self.origin[:, None])
        electric, magnetic = self.feed.near_field(local, self.ports)
        return _rotated(self.axes, electric), _rotated(self.axes, magnetic)

    def flux(self, points: Reals) -> Reals:
        """The Poynting vector Re(E x H*) (3, n) at points (3, n). Its integral round the feed is 4 pi."""
        electric, magnetic = self.near_field(points)
        return cross(electric, magnetic.conj()).real

    def radiated(self, theta: Reals, phi: Reals) -> Complexes:
        """The far field's Ludwig-3 components (2, n), with the phase referred to the antenna's origin."""
        directions = towards(theta, phi)
        own = self.feed.far_field(_rotated(self.axes.T, directions), self.ports)
        delay = np.exp(1j * self.wavenumber * np.einsum("i,in", self.origin, directions))
        return np.asarray(from_cartesian(_rotated(self.axes, own), theta, phi) * delay)

    def far_field(self) -> FarField:
        """The field of `radiated`, held as E and H planes if the source is symmetric."""
        if not self.symmetric:
            return _SweptSourceField(self)
        x_port, feed = self.x_polarized(), self.feed.feed if isinstance(self.feed, PointSource) else self.feed

        def planes(theta: Reals) -> Complexes:
            if isinstance(feed, SymmetricFeed):
                forwards = self.axes[2, 2] > 0
                own = feed.planes(theta) if forwards else feed.planes(math.pi - theta) * [[-1], [1]]
                return np.asarray(own * np.exp(1j * self.wavenumber * self.origin[2] * np.cos(theta)))
            co, cross_polar = x_port.radiated(theta, np.asarray(DIAGONAL))
            return np.array([co + cross_polar, co - cross_polar])

        return SymmetricField(planes, self.jones)

    def meridian(self, rho: Reals, z: Reals) -> tuple[Complexes, Reals]:
        """The co-polar E (n,) and the flux (2, n) along rho and z, each averaged round n rings.

        The source must lie on the axis. The phase of a spherical wave from its phase centre is taken out of
        E.
        """
        source = self.x_polarized() if self.symmetric else self
        phi = np.array([DIAGONAL]) if self.symmetric else np.arange(8) * (math.pi / 4)
        cos, sin = np.cos(phi)[:, None], np.sin(phi)[:, None]
        points = np.array(np.broadcast_arrays(rho * cos, rho * sin, z)).reshape(3, -1)
        electric, magnetic = source.near_field(points)
        offsets = self.axes.T @ (points - self.centre[:, None])
        field = from_cartesian(self.axes.T @ electric, *angles_of(offsets))
        co = component(field, source.ports) * np.exp(1j * self.wavenumber * norm(offsets))
        flux = cross(electric, magnetic.conj()).real.reshape(3, phi.size, -1)
        outwards = (flux[0] * cos + flux[1] * sin).mean(axis=0)
        return co.reshape(phi.size, -1).mean(axis=0), np.array([outwards, flux[2].mean(axis=0)])

    def near_phase_centre(self, cone: float, distance: float) -> float:
        """The z, in the feed's frame, about which its wavefront is most nearly a sphere at `distance`.

        The source must lie on the axis. The fit is by least squares over the solid angle of `cone`.
        """
        cos, source = np.cos(cone * np.sqrt((np.arange(24) + 0.5) / 24)), self
        for _ in range(3):
            co = source.meridian(distance * np.sqrt(1 - cos**2), source.centre[2] + distance * cos)[0]
            ahead = np.polyfit(cos, np.unwrap(np.angle(co)), 1)[0] / self.wavenumber
            source = replace(source, centre_z=source.centre_z + float(ahead))
        return source.centre_z


def _rotated(rotation: Reals, vectors: np.ndarray) -> np.ndarray:
    # Not a matrix product: BLAS would start threads of its own, which then spin against the kernels.
    return np.asarray(sum(rotation[:, axis, None] * vectors[axis] for axis in range(3)))


@dataclass(frozen=True)
class _SourceField(FarField):
    source: Source

    def at(self, theta: Reals, phi: Reals) -> Complexes:
        return self.source.radiated(theta, phi)


class _SweptSourceField(_SourceField):
    """Whole cones come from a series of its own, which is short, but smooths any kink in the pattern."""

    @property
    def highest_order(self) -> float:
        source = self.source
        aside = source.wavenumber * math.hypot(*source.origin[:2])
        is_round = source.feed.symmetric and not (source.axes[0, 2] or source.axes[1, 2])
        return SWEEP.modes(aside + (0 if is_round else self._ka)) + 2

    @property
    def _ka(self) -> float:
        return 2 * self.source.feed.ka + 40

    @cached_property
    def _series(self) -> SphereSeries:
        x, y, z = (self.source.wavenumber * self.source.origin).tolist()
        return SphereSeries(_SourceField(self.source), Enclosure((x, y, z), self._ka, self._ka), SWEEP)

    def cones(self, theta: Reals, count: int, centre: Centre) -> Complexes:
        return self._series.cones(theta, count, centre)
