"""A field as samples in planes through its own peak, and what can be read back from such samples.

The samples lie a little closer than Nyquist's spacing, so Fourier interpolation gives all that lies between.
"""

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import Self

import numpy as np
from scipy import fft, special

from solver.jobs.montecarlo.cases import Field, Judged
from solver.patterns.beam import Direction, about
from solver.patterns.diffuse import RuzeScatter
from solver.patterns.farfield import Centre, FarField, advance
from solver.patterns.masks.allowances import usage
from solver.patterns.masks.checks import Check, Nodes, nodes_of
from solver.patterns.masks.excess import Excess, lobe_tops
from solver.patterns.masks.planes import FAN_DEG, PLANES
from solver.patterns.masks.scan import PADDING, SAMPLES_PER_LOBE, Radiator, Scan, interpolated, lagrange
from solver.patterns.polarization import JONES, ORTHOGONAL, co_and_cross
from solver.units import Complexes, Reals, decibels

OVERSAMPLING = 1.25
NEAR = 30
"""The samples on each side of the peak that lie exactly in its planes. The others are read from cuts through
the axis, as a mask's own scan reads them."""
FADE = 14
"""The samples over which one kind gives way to the other, or to nothing."""


@dataclass(frozen=True)
class Planes:
    """The samples lie in each plane `phi`, at `step` times the whole numbers from -`half` to `half`."""

    phi: Reals
    step: float
    half: int
    factor: int
    """How many times more finely they are read back."""
    centre: Centre
    polarization: str

    @classmethod
    def suiting(cls, nominal: Field) -> Self:
        """Those in which its masks count their allowances, and those through its worst lobes."""
        radiator, enclosure = nominal.beam.radiator, nominal.solution.radiation.enclosure()
        whole = fft.next_fast_len(math.ceil(OVERSAMPLING * (enclosure.ka + 20)))
        stop = max((each.check.rule.envelope.stop for each in nominal.judged), default=0)
        half = fft.next_fast_len(max(NEAR, math.ceil(whole * stop / 180) + FADE + PADDING))
        phi = [_counted(radiator.ridges * bool(nominal.judged))]
        phi += [np.append(_through(each), each.check.plane or 0) for each in nominal.judged]
        factor = fft.next_fast_len(math.ceil(math.pi * SAMPLES_PER_LOBE / radiator.lambda_over_d / whole))
        planes = _tidy(np.concatenate(phi))
        return cls(planes, math.pi / whole, min(half, whole), factor, enclosure.centre, radiator.polarization)

    @cached_property
    def theta(self) -> Reals:
        return self.step * np.arange(-self.half, self.half)

    @property
    def near(self) -> slice:
        """The samples about the peak."""
        return slice(max(self.half - NEAR, 0), self.half + NEAR)

    @cached_property
    def nearness(self) -> Reals:
        """A weight for each of those, which fades at their ends."""
        return _fading(self.theta[self.near].size)

    def close_to(self, source: FarField, peak: Direction) -> Complexes:
        """The co- and cross-polar field (2, planes, angles) at the `near` samples."""
        u, v = (np.outer(part(self.phi), self.theta[self.near]) for part in (np.cos, np.sin))
        theta, phi = about(peak, u.ravel(), v.ravel())
        samples = source.at(theta, phi) * np.exp(-1j * advance(self.centre, theta, phi))
        parts: np.ndarray = np.array(co_and_cross(samples, self.polarization), np.complex64)
        return parts.reshape(2, *u.shape)

    def all_of(self, source: FarField, peak: Direction) -> Complexes:
        """The same at all samples."""
        if self.half <= NEAR:
            return self.close_to(source, peak)
        cuts = source.cuts(self.phi, self.theta) * np.exp(
            -1j * advance(self.centre, self.theta, self.phi[:, None])
        )
        samples = np.array(co_and_cross(cuts, self.polarization), np.complex64) * self._ends
        along = peak[0] * np.cos(peak[1] - self.phi) / self.step
        turns = np.exp(2j * math.pi * np.outer(along, fft.fftfreq(self.theta.size))).astype(np.complex64)
        samples = fft.ifft(fft.fft(samples) * turns)
        samples[..., self.near] += self.nearness * (self.close_to(source, peak) - samples[..., self.near])
        return np.asarray(samples)

    @cached_property
    def _ends(self) -> Reals:
        is_periodic = math.isclose(self.half * self.step, math.pi)
        return np.ones(self.theta.size, np.float32) if is_periodic else _fading(self.theta.size)

    def finely(self, samples: Complexes) -> Complexes:
        """Samples (..., angles), `factor` times closer. The peak comes first, and negative angles last."""
        series = fft.fft(
            fft.ifftshift(samples * self._ends if self.half <= NEAR else samples, -1), norm="forward"
        )
        padded = np.zeros((*samples.shape[:-1], self.factor * self.theta.size), np.complex64)
        padded[..., : self.half], padded[..., -self.half :] = (
            series[..., : self.half],
            series[..., self.half :],
        )
        return np.asarray(fft.ifft(padded, norm="forward", overwrite_x=True))

    def nearest(self, phi: Reals) -> np.ndarray:
        """The index of the plane that is nearest to each azimuth."""
        return np.asarray(np.abs(np.sin(phi[:, None] - self.phi)).argmin(axis=1))


def _fading(count: int) -> Reals:
    inwards = np.minimum(np.arange(count), count - np.arange(count))
    return np.asarray((1 + special.erf(6 * (inwards / FADE - 0.5))) / 2, np.float32)


def _tidy(planes: Reals) -> Reals:
    return np.unique(np.round(np.mod(planes + 1e-12, math.pi), 10))


def _counted(ridges: tuple[float, ...]) -> Reals:
    fans = np.add.outer(ridges, np.radians([0, *FAN_DEG, *np.negative(FAN_DEG)]))
    return np.append(np.arange(PLANES) * (math.pi / PLANES), fans)


def _through(judged: Judged) -> Reals:
    """The azimuths of the worst lobes under each allowance, and under none."""
    lobes, zones = judged.worst.lobes, judged.nodes.allowance[judged.worst.lobes.node]
    azimuths = judged.check.confined(lobes.theta_deg, lobes.azimuth)
    return np.concatenate(
        [azimuths[zones == z][np.argsort(lobes.excess[zones == z])[-2:]] for z in set(zones)]
    )


@dataclass(frozen=True)
class SampledField(FarField):
    """A field about its own peak, from what `Planes.finely` gives. Between planes it is the nearest one's."""

    planes: Planes
    fine: Complexes

    def at(self, theta: Reals, phi: Reals) -> Complexes:
        planes, size = self.planes, self.fine.shape[-1]
        rows = planes.nearest(phi)
        places = theta * np.sign(np.cos(phi - planes.phi[rows])) * (planes.factor / planes.step)
        first, weights = lagrange(np.clip(places, -size / 2, size / 2) + size)
        columns = (first.astype(np.intp) + np.arange(6)[:, None]) % size
        parts = (self.fine[:, rows, columns] * weights).sum(axis=1)
        jones = np.array([JONES[planes.polarization], JONES[ORTHOGONAL[planes.polarization]]])
        return np.asarray(np.einsum("pc,pn->cn", jones, parts))


@dataclass(frozen=True)
class _Known(Radiator):
    """A radiator whose cuts are at hand."""

    planes: Planes = field(kw_only=True)
    gain: Reals = field(kw_only=True)

    def cuts(self, phi: Reals, step: float, first: int, stop: int, sides: int) -> Reals:
        columns = np.array([[1], [-1]]) * np.arange(first, stop)
        return np.asarray(self.gain[:, self.planes.nearest(phi)].take(columns, axis=-1, mode="wrap"))


class PlaneJudge:
    """Judges sampled fields by a mask's own rules. It looks for the worst lobe in their planes alone."""

    def __init__(self, planes: Planes, nominal: Field) -> None:
        self._planes, self._nominal = planes, nominal
        envelopes = [each.check.rule.envelope for each in nominal.judged]
        self._stop = math.radians(max((each.stop for each in envelopes), default=0))
        self._step = planes.step / planes.factor
        self._theta = self._step * np.arange(-PADDING, math.ceil(self._stop / self._step) + PADDING + 2)
        self._weights = [self._weights_of(each.check) for each in nominal.judged]
        ridges = nominal.beam.radiator.ridges
        self._counted = [
            planes.phi[np.unique(planes.nearest(np.append(_counted(ridges), _through(each))))]
            if each.check.plane is None
            else planes.phi[planes.nearest(np.array([each.check.plane]))]
            for each in nominal.judged
        ]

    def _weights_of(self, check: Check) -> tuple[np.ndarray, Reals | None]:
        """The planes that it judges, and what share of the gain counts at each angle of those."""
        phi = self._planes.phi[:, None]
        if check.plane is not None and not check.rule.strip:
            return self._planes.nearest(np.array([check.plane])), None
        relief = check.relief(np.degrees(np.abs(self._theta)), phi)
        return np.arange(phi.size), np.asarray(10 ** (-relief / 10), np.float32) if np.any(relief) else None

    def _highest(self, check: Check, nodes: Nodes, gain: Reals) -> Reals:
        """At each node, the most dBi that it judges of `gain` (planes, angles)."""
        theta = np.minimum(np.radians(nodes.theta_deg), self._stop)
        places = theta / self._step + PADDING
        if check.arc is None or not check.rule.strip:
            return decibels(interpolated(gain.max(axis=0).astype(float)[None], places)[0])
        sines, level = np.sin(theta), np.zeros(theta.size)
        for row, aside in zip(gain, np.abs(np.sin(self._planes.phi - check.arc)), strict=True):
            inside = np.flatnonzero(sines * aside <= math.sin(math.radians(check.rule.strip)))
            level[inside] = np.maximum(
                level[inside], interpolated(row.astype(float)[None], places[inside])[0]
            )
        return decibels(level)

    def judge(
        self, sampled: SampledField, gain: Reals, scatter: RuzeScatter | None, checks: list[Check]
    ) -> list[tuple[float, float, Nodes, Reals]]:
        """The headroom, the least margin, the nodes and the highest dBi there, for each of `checks`.

        They are the nominal's, as they now stand. `gain` is that of the samples; `scatter` is added to it.
        """
        if not checks:
            return []
        planes, extent = self._planes, 1 / (SAMPLES_PER_LOBE * self._step) - 4
        if scatter:
            gain[0] += scatter.gain(self._step * fft.fftfreq(gain.shape[-1], 1 / gain.shape[-1]), np.zeros(1))
        radiator = _Known(sampled, planes.polarization, extent, planes=planes, gain=gain)
        scan, found = Scan(radiator, 0, self._stop, np.empty(0)), []
        columns = np.rint(self._theta / self._step).astype(np.intp)
        for check, (rows, weights), counted in zip(checks, self._weights, self._counted, strict=True):
            own = gain[int(check.rule.component == "cross")]
            own = own[rows] if rows.size < len(own) else own
            both = np.maximum(own.take(columns, 1, mode="wrap"), own.take(-columns, 1, mode="wrap"))
            nodes = nodes_of(check.rule, self._nominal.beam.radiator.lambda_over_d_deg)
            level = self._highest(check, nodes, both if weights is None else both * weights)
            excess = level - nodes.limit
            at, crests = lobe_tops(excess, nodes)
            excess[at] = crests
            headroom = -float(excess.max(initial=-math.inf, where=nodes.allowance < 0))
            windows = [(each, nodes.allowance == i) for i, each in enumerate(check.rule.allowances)]
            if windows := [pair for pair in windows if pair[1].any()]:
                in_planes = Excess(scan, check.rule.component, counted, nodes)
                for allowance, inside in windows:
                    used = usage(allowance, nodes, inside, in_planes, float(excess[inside].max()))
                    headroom = min(headroom, used.headroom_db)
            found.append((headroom, -float(excess.max()), nodes, level))
        return found
