"""The Monge-Ampere equation that shapes a dual offset reflector.

The unknown is the subreflector: its distance from the feed is a conic's times exp(w), over the disc of the
feed's directions in stereographic projection. w and its gradient give each ray's way on (Snell's law, with
the feed's own wavefront), and equal path gives the point where it meets the main reflector. Snell's law there
follows, as Malus showed, so both surfaces exist and the aperture is in phase for any w. What remains is that

    each tube of rays carries the power that the law asks for: law(x, y) d(x, y) = c * flux, and
    the rays of the cone's edge land on the rim.

w is a series of Zernike polynomials, and the equations are projected on them (Galerkin). The
feed's axis meets the subreflector as far away as it did, and the path keeps its length. Shaping turns the
polarisation a little, oppositely on the two sides of y = 0; the feed and the subreflector may turn together
about the phase centre until that no longer radiates.
"""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.polynomial import Chebyshev

from solver.errors import DesignError
from solver.feeds.source import Source
from solver.numerics.quadrature import gauss
from solver.numerics.vectors import Z_AXIS, angles_of, cross, dot, norm, reflected, unit
from solver.numerics.zernike import EvenZernikes, even_zernikes
from solver.optics.illumination import Law
from solver.optics.offset import OffsetOptics
from solver.optics.rims import Superellipse
from solver.optics.shaping import FAINTEST_DB
from solver.patterns.polarization import component, from_cartesian
from solver.units import Reals, db

DEGREE, LAW_DEGREE = 32, 16
"""Of the polynomials for w, and for the law against the square of the radius."""
_MIRROR = np.array([[1.0], [-1], [1]])
_TINY = 1e-30
"""The imaginary step that differentiates an analytic function."""


@dataclass(frozen=True)
class FeedOnNodes:
    """The feed's field on the subreflector, at the nodes."""

    level: Reals
    """The logarithm of the power through unit area of the disc."""
    delay: Reals
    """The coefficients of the path, in metres, by which it lags a spherical wave from the phase centre."""


@dataclass(frozen=True)
class _Rays:
    """From the subreflector to the main."""

    landing: Reals
    """In the antenna's frame. The two directions are in the feed's."""
    normal: Reals
    leaving: Reals
    length: Reals


class ShapingEquation:
    """The unknowns are the coefficients of w, then log(c), then the angle by which the feed turns to +x."""

    def __init__(self, start: OffsetOptics, rim: Superellipse, law: Law, may_turn: bool) -> None:
        cap = start.subreflector
        assert cap is not None
        self.start, self.may_turn, self.cap = start, may_turn, cap
        self.law, self.level = law, _smoothed(law)
        self.paraboloid = replace(start.main, aspect=rim.half_y / rim.half_x, exponent=rim.exponent)
        self.rim = self.paraboloid.aperture
        self.basis: EvenZernikes = even_zernikes(DEGREE, _orders(rim))
        self.scale = math.tan(start.cone / 2)
        self.aim = math.atan2(start.feed_axes[0, 2], start.feed_axes[2, 2])
        self.eccentric = cap.conic.eccentricity * cap.conic.axis @ start.feed_axes
        first = cap.patch(np.zeros(1), np.zeros(1)).points[:, 0]
        # From the focus on, every ray of the paraboloid has the same path.
        to_focus = float(norm(first - start.focus)) * (1 if cap.conic.eccentricity < 1 else -1)
        self.path = float(norm(first - start.feed_position)) + to_focus + start.focal_length
        """From the phase centre to any aperture plane, less that plane's z."""

    def distance(self, a: Reals, b: Reals, swell: Reals) -> tuple[Reals, Reals]:
        """The directions (3, ...) at points of the disc, and the subreflector's distance along them."""
        a, b = self.scale * a, self.scale * b
        direction = np.array([2 * a, 2 * b, 1 - a * a - b * b]) / (1 + a * a + b * b)
        closing = 1 - dot(self.eccentric, direction)
        return direction, self.cap.conic.semi_latus_rectum * np.exp(swell) / closing

    def distances(self, unknowns: Reals) -> Reals:
        """The subreflector's, at the nodes."""
        a, b = self.basis.points
        return self.distance(a, b, self.basis.tables[0] @ unknowns[:-2])[1]

    def ludwig_axes(self, a: Reals, b: Reals) -> tuple[Reals, Reals, Reals]:
        """The unit vectors (3, ...) along a and b, and the radians for a unit step of either."""
        a, b = self.scale * a, self.scale * b
        size = 1 + a * a + b * b
        along_a = np.array([size - 2 * a * a, -2 * a * b, -2 * a]) / size
        along_b = np.array([-2 * a * b, size - 2 * b * b, -2 * b]) / size
        return along_a, along_b, 2 * self.scale / size

    def outward(self, a: Reals, b: Reals, swell: Reals) -> Reals:
        """The subreflector's normal away from the feed, with a component of 1 along the ray."""
        direction, _ = self.distance(a, b, swell[0])
        along_a, along_b, step = self.ludwig_axes(a, b)
        closing = 1 - dot(self.eccentric, direction)
        rise_a = swell[1] / step + dot(self.eccentric, along_a) / closing
        rise_b = swell[2] / step + dot(self.eccentric, along_b) / closing
        return np.asarray(direction - rise_a * along_a - rise_b * along_b)

    def rays(self, a: Reals, b: Reals, swell: Reals, delay: Reals, turn: Reals | float) -> _Rays:
        """`swell` and `delay` hold values and their derivatives by a and b. All is analytic in them."""
        direction, distance = self.distance(a, b, swell[0])
        along_a, along_b, step = self.ludwig_axes(a, b)
        normal = unit(self.outward(a, b, swell))
        arriving = direction + (delay[1] * along_a + delay[2] * along_b) / (step * distance)
        tangential = arriving - dot(arriving, normal) * normal
        leaving = tangential - np.sqrt(1 - dot(tangential, tangential)) * normal
        cos, sin = np.cos(self.aim + turn), np.sin(self.aim + turn)
        height = self.start.feed_position[2] + distance * (direction[2] * cos - direction[0] * sin)
        length = (self.path - distance - delay[0] + height) / (1 - leaving[2] * cos + leaving[0] * sin)
        x, y, z = distance * direction + length * leaving
        x0, _, z0 = self.start.feed_position
        return _Rays(np.array([x0 + x * cos + z * sin, y, z0 + z * cos - x * sin]), normal, leaving, length)

    def spreading(
        self, a: Reals, b: Reals, swell: Reals, delay: Reals, turn: Reals | float
    ) -> tuple[_Rays, Reals]:
        """The rays, and d(x, y) / d(a, b), shape (2, 2, ...). This needs second derivatives as well."""
        step: Any = 1j * _TINY
        by_a, by_b = (
            self.rays(
                a + d_a, b + d_b, swell[:3] + step * swell[rates], delay[:3] + step * delay[rates], turn
            )
            for d_a, d_b, rates in ((step, 0 * step, [1, 3, 4]), (0 * step, step, [2, 4, 5]))
        )
        rays = _Rays(by_a.landing.real, by_a.normal.real, by_a.leaving.real, by_a.length.real)
        return rays, np.stack([by_a.landing[:2].imag, by_b.landing[:2].imag], axis=1) / _TINY

    def _pointwise(self, swell: Reals, turn: Reals, feed: FeedOnNodes) -> Reals:
        """For cases of `swell` (6, cases, nodes): the error in log power, the fraction of the rim at which
        each ray lands, and what it adds to the first cross-polar lobe. NaN where rays have crossed."""
        a, b = np.broadcast_to(self.basis.points[:, None], (2, *swell.shape[1:]))
        rays, ((xa, xb), (ya, yb)) = self.spreading(
            a, b, swell, (self.basis.tables @ feed.delay)[:, None], turn
        )
        area = (xa * yb - xb * ya) / self.rim.half_x**2
        # A Gregorian turns the picture over, and a Cassegrain does not. Both keep its handedness.
        upright = (xa + yb) * (self.cap.conic.eccentricity - 1) > 0
        fraction = self.rim.coordinates(*rays.landing[:2])[0] / self.rim.half_x
        power = np.log(np.where(upright & (rays.length > 0), area, np.nan)) + self.level(
            np.fmin(fraction, 1) ** 2
        )
        up = np.array(np.broadcast_arrays(-np.sin(self.aim + turn), 0, np.cos(self.aim + turn)))
        field = reflected(reflected(self.ludwig_axes(a, b)[0], rays.normal), unit(up - rays.leaving))
        lobe = field[1] * np.sqrt(area * np.exp(feed.level)) * np.sin(2 * rays.landing[1] / self.rim.half_y)
        return np.array([power - feed.level, fraction, lobe])

    def _equations(self, power: Reals, fraction: Reals, lobe: Reals) -> Reals:
        """Galerkin's projections, along the first axis. Each order's highest degree gives way to the rim."""
        basis = self.basis
        on_rim = np.cos(np.outer(np.arange(basis.m[-1] + 1), basis.spokes)) / basis.spokes.size
        inside = basis.analysis[basis.n < DEGREE - 1] @ power
        return np.concatenate([inside, on_rim @ fraction[-basis.spokes.size :], basis.weights[None] @ lobe])

    def residual(self, unknowns: Reals, feed: FeedOnNodes) -> Reals:
        """What is left of each equation; the last holds the distance along the feed's axis."""
        swell = (self.basis.tables @ unknowns[:-2])[:, None]
        power, fraction, lobe = self._pointwise(swell, unknowns[-1:, None], feed)[:, 0]
        found = self._equations(power - unknowns[-2], fraction - 1, lobe)
        if not self.may_turn:
            found[-1] = unknowns[-1]
        return np.append(found, self.basis.at_centre @ unknowns[:-2])

    def jacobian(self, unknowns: Reals, feed: FeedOnNodes) -> Reals:
        """Each node depends on only w, its five derivatives and the turn, so seven differences give it."""
        tables, steps = self.basis.tables, 1e-8 * np.eye(7, 8, 1)[:, :, None]
        cases = self._pointwise((tables @ unknowns[:-2])[:, None] + steps[:6], unknowns[-1] + steps[6], feed)
        slopes = (cases[:, 1:] - cases[:, :1]) / 1e-8
        columns = np.zeros((3, tables.shape[1], unknowns.size))
        columns[:, :, :-2] = (slopes[:, :6].transpose(2, 0, 1) @ tables.transpose(1, 0, 2)).transpose(1, 0, 2)
        columns[0, :, -2], columns[:, :, -1] = -1, slopes[:, 6]
        found = self._equations(*columns)
        if not self.may_turn:
            found[-1] = np.arange(unknowns.size) == unknowns.size - 1
        return np.vstack([found, np.append(self.basis.at_centre, [0, 0])])

    def feed_on(self, unknowns: Reals, source: Source) -> FeedOnNodes:
        """The mean of the field at each node and at its mirror image. Raises `DesignError` for a null."""
        basis, (a, b) = self.basis, self.basis.points
        swell: Reals = basis.tables[:3] @ unknowns[:-2]
        direction, distance = self.distance(a, b, swell[0])
        _require_clear_of_feed(source, direction * distance)
        area = self.outward(a, b, swell) * (distance * self.ludwig_axes(a, b)[2]) ** 2
        direction, area = (np.hstack([each, each * _MIRROR]) for each in (direction, area))
        points = direction * np.tile(distance, 2) + source.centre_z * Z_AXIS
        electric, magnetic = source.feed.near_field(points, source.ports)
        flux = dot(cross(electric, magnetic.conj()).real, area).reshape(2, -1).mean(axis=0)
        co = component(from_cartesian(electric, *angles_of(direction)), source.ports).reshape(2, -1)
        co = co.mean(axis=0) * np.exp(1j * source.wavenumber * distance)
        phase = np.unwrap(np.angle(co / co[0]).reshape(basis.rings.size, -1), axis=0)
        faint = (flux <= flux.max() * 10 ** (FAINTEST_DB / 10)).reshape(phase.shape)
        faint[2:] |= np.abs(np.diff(phase, 2, axis=0)) > 1
        if faint.any():
            at = int(np.argmax(faint))
            raise DesignError(
                f"the feed's field dies away ({db(max(flux[at], 0) / flux.max()):.0f} dB) at "
                f"{math.degrees(math.acos(direction[2, at])):.3g} degrees, inside the "
                f"{math.degrees(self.start.cone):.3g} degrees of the subreflector, so there is no power to "
                "shape: use a wider feed beam, or narrow the cone with an eccentricity nearer 1",
                "/eccentricity",
            )
        delay = basis.analysis @ (-phase.ravel() / source.wavenumber)
        delay[0] -= basis.at_centre @ delay
        return FeedOnNodes(np.log(flux / (basis.weights @ flux)), delay)


def _require_clear_of_feed(source: Source, points: Reals) -> None:
    """`points` (3, n) of the subreflector are in the feed's frame, from its phase centre."""
    gap = float(points[2].min()) + source.centre_z
    if source.feed.aperture_radius and gap * source.wavenumber < math.pi:
        raise DesignError(
            f"the feed's aperture is {-source.centre_z:.3g} m ahead of its phase centre, which puts it "
            f"{abs(gap):.3g} m {'beyond' if gap < 0 else 'from'} the subreflector: use a shorter feed or a "
            "longer interfocal_distance_m",
            "/interfocal_distance_m",
        )


def _smoothed(law: Law) -> Chebyshev:
    """The law's logarithm against the square of the radius, without detail that the series cannot follow."""
    squares = gauss(0, 1, 200)[0]
    return Chebyshev.fit(squares, np.log(law(np.sqrt(squares))), LAW_DEGREE, domain=[0, 1])


def _orders(rim: Superellipse) -> int:
    """How many azimuthal orders the subreflector needs to fill this rim."""
    return 10 if rim.is_round else 16 if rim.exponent == 2 else 28
