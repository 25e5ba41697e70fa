"""Integrals over pairs of elements that coincide or come close, where the ring kernel has a logarithmic peak.

The basis is smooth, so it is interpolated from its Gauss nodes onto rules that crowd towards the peak. What
comes back stands in for the kernel's values at those nodes.
"""

from itertools import pairwise

import numpy as np
from numpy.polynomial.legendre import legvander

from solver.numerics.quadrature import Rule, gauss, joined
from solver.scattering.fullwave.basis import Basis
from solver.scattering.fullwave.green import RingGreen
from solver.units import Reals

CLOSE = 0.4
"""Elements are close when the gap between them is less than this share of the longer one."""


def _graded(count: int, stop: float, power: int) -> Rule:
    """On (0, stop), crowded towards 0."""
    nodes, weights = gauss(0, 1, count)
    return stop * nodes**power, stop * power * nodes ** (power - 1) * weights


def _interpolation(basis: Basis, u: Reals) -> Reals:
    """Each Lagrange polynomial of the Gauss nodes at `u`, over that node's weight: shape (n, nodes)."""
    nodes = basis.rule[0]
    at_nodes, at_u = np.split(legvander(2 * np.append(nodes, u) - 1, nodes.size - 1), [nodes.size])
    return np.asarray(at_u @ (at_nodes * (2 * np.arange(nodes.size) + 1)).T)


def _nearest(basis: Basis, element: int, points: Reals) -> Reals:
    """The u at which an element comes nearest to each of `points` (2, n), by a fine polygon through it."""
    u = np.sin(np.linspace(0, np.pi / 2, 129)) ** 2
    vertices, targets = (rho + 1j * z for rho, z in (basis.points_on(element, u), points))
    offsets, sides = targets[:, None] - vertices[:-1], np.diff(vertices)
    shares = np.clip((offsets / sides).real, 0, 1)
    side = np.abs(offsets - shares * sides).argmin(axis=1)
    return np.asarray(u[side] + np.diff(u)[side] * shares[np.arange(side.size), side])


class SingularPairs:
    """Stand-ins for `RingGreen` between the Gauss nodes of two elements, in 1/m.

    Each has the shape (m = 0 to 2, re and im, nodes of the element, nodes of the other one).
    """

    def __init__(self, basis: Basis, green: RingGreen) -> None:
        self._basis, self._green = basis, green
        count = basis.rule[0].size
        peaked, weights = joined([_graded(count * 3 // 4, 0.12, 5), gauss(0.12, 1, count)])
        self._starts, self._stops = basis.points_at(peaked), basis.points_at(1 - peaked)
        self._at_starts = _interpolation(basis, peaked) * weights[:, None]
        self._at_stops = _interpolation(basis, 1 - peaked) * weights[:, None]

        # Duffy's map of the triangle u' < u. The peak is sharper still in the corner at a rim or a tip.
        corner, corner_weights = _graded(count // 2, 0.05, 3)
        u, u_weights = joined(
            [(corner, corner_weights), gauss(0.05, 0.95, count + 4), (1 - corner, corner_weights)]
        )
        below = np.outer(u, 1 - peaked).ravel()
        self._upper, self._lower = basis.points_at(u), basis.points_at(below)
        self._at_upper = _interpolation(basis, u) * (u * u_weights)[:, None]
        self._at_lower = _interpolation(basis, below).reshape(u.size, peaked.size, -1) * weights[:, None]

        self._rules = (u, u_weights), joined([_graded(2 * count, 0.12, 4), gauss(0.12, 1, count)])
        rho, z = basis.points_at(np.linspace(0, 1, 9))
        self._outlines = rho + 1j * z
        self._lengths = np.abs(self._outlines[:, -1] - self._outlines[:, 0])

    def close_to(self, element: int) -> dict[int, Reals]:
        """The stand-ins with each earlier element that is too close for the Gauss nodes, and with itself.

        The last is only half of that integral: the half in which the second point comes before the first.
        """
        distances = np.abs(self._outlines[element, :, None] - self._outlines[:element, None])
        gaps, longer = distances.min(axis=(1, 2)), np.maximum(self._lengths[:element], self._lengths[element])
        first = self._basis.firsts[self._basis.firsts <= element][-1]
        upper, lower = self._upper[:, element], self._lower[:, element]
        close = {element: self._nested(upper, self._at_upper, lower, self._at_lower)}
        for earlier in np.flatnonzero(gaps < CLOSE * longer).tolist():
            in_line = earlier >= first and gaps[earlier] == distances[earlier, 0, -1]
            close[earlier] = (self._in_line if in_line else self._alongside)(element, earlier)
        return close

    def _in_line(self, element: int, earlier: int) -> Reals:
        """For elements of one smooth curve, where the only peak is between a start and a stop."""
        count = len(self._at_starts)
        values = self._green(
            np.repeat(self._starts[:, element], count, axis=1), np.tile(self._stops[:, earlier], count)
        )
        return np.asarray(self._at_starts.T @ values.reshape(3, 2, count, count) @ self._at_stops)

    def _alongside(self, element: int, other: int) -> Reals:
        """For elements at any angle, where the peak may be a ridge, as it is across a thin wall.

        The outer integral is cut opposite the other's ends. The inner one runs both ways from the point that
        is nearest to each outer node, on a denser rule since the peak may be narrow but finite. Rounding
        drops the panels that would be too short to matter.
        """
        basis, ((outer, outer_weights), (inner, inner_weights)) = self._basis, self._rules
        cuts = np.union1d([0, 1], _nearest(basis, element, basis.points_on(other, np.array([0, 1]))).round(4))
        u, weights = joined([(a + (b - a) * outer, (b - a) * outer_weights) for a, b in pairwise(cuts)])
        peaks = _nearest(basis, other, basis.points_on(element, u)).round(6)
        ends, rows = np.nonzero([peaks > 0, peaks < 1])
        widths = ends - peaks[rows]
        v = (peaks[rows, None] + np.outer(widths, inner)).ravel()
        at_u = _interpolation(basis, u[rows]) * (weights[rows] * np.abs(widths))[:, None]
        at_v = _interpolation(basis, v).reshape(rows.size, inner.size, -1) * inner_weights[:, None]
        return self._nested(basis.points_on(element, u[rows]), at_u, basis.points_on(other, v), at_v)

    def _nested(self, outer: Reals, at_outer: Reals, inner: Reals, at_inner: Reals) -> Reals:
        """A double integral in which each outer point has inner points of its own."""
        rows, columns, nodes = at_inner.shape
        values = self._green(np.repeat(outer, columns, axis=1), inner)
        sums = values.reshape(6, rows, columns).transpose(1, 0, 2) @ at_inner
        return np.asarray(at_outer.T @ sums.transpose(1, 0, 2)).reshape(3, 2, nodes, nodes)
