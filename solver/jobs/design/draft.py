"""A reading that is quick to take and smooth, for the slopes of a search.

What the feed and the subreflector radiate straight ahead beats with the main reflector's field, once for each
wavelength of path between them. Somewhere in a band the two are in phase, so a draft adds their amplitudes,
and it leaves the direct field out of the gain. It looks along a few planes.
"""

import cmath
import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from solver.analysis.antenna import solution_of
from solver.analysis.mask_rules import Plan, plan_or_reason
from solver.analysis.masked_beam import ridges_of, spillover_of
from solver.antennas.reflector import ReflectorModel
from solver.antennas.symmetric import SymmetricModel
from solver.jobs.design.readings import Needs, Reading, g_over_t_dbk
from solver.jobs.search.ripple import AHEAD
from solver.numerics.quadrature import midpoints
from solver.numerics.vectors import full_turn
from solver.patterns.diffuse import RuzeScatter
from solver.patterns.farfield import FarField
from solver.patterns.masks.bands import drafted_headroom, unlimited
from solver.patterns.masks.checks import Check
from solver.patterns.masks.rules import Station
from solver.patterns.polarization import co_and_cross
from solver.scattering.radiation import Radiation, Role
from solver.scattering.solution import ruze_efficiency
from solver.schema.antenna import SolverModel
from solver.units import Complexes, Reals, db, wavelength_of

STRUT_LOBES = 16
"""The struts' field is drafted over so many lobes. Further out it leaves its plane."""
HORN_REFLECTION = 0.03
"""About that of a designed throat."""
ECHO_SHARE = 0.5
"""The full wave's gain dips across a band by about this share of the amplitudes that bounce back."""


@dataclass(frozen=True)
class Drafter:
    needs: Needs
    model: SolverModel
    diameter: float
    """It sets the angles that are sampled, which must not move with the antenna's own."""
    feed_tilt: float
    """Of the feed that the antenna stands for, towards -x, in radians."""

    def read(self, antenna: ReflectorModel) -> tuple[list[Reading], Reals]:
        """At each end of a band: the reading, and the phase of the direct field against the main's."""
        bare = antenna.adjusted(struts=None)
        readings, turns = zip(
            *(self._read(antenna, bare, each) for each in self.needs.edges_ghz), strict=True
        )
        return list(readings), np.array(turns)

    def _read(
        self, antenna: ReflectorModel, bare: ReflectorModel, frequency_ghz: float
    ) -> tuple[Reading, float]:
        spec, wanted, wavelength = (
            antenna.spec,
            self.needs.request.requirements,
            wavelength_of(frequency_ghz * 1e9),
        )
        station, merit = self.needs.station_at(frequency_ghz), math.nan
        if station:
            solution = solution_of(bare, frequency_ghz, self.model, checked=False)
            radiation = solution.radiation
        else:
            radiation = bare.radiate(frequency_ghz, self.model, checked=False)
        surface, axis = ruze_efficiency(spec.surface_rms_mm / 1000, wavelength), np.zeros(1)
        polarization, beam = (
            spec.polarization_at(frequency_ghz),
            radiation.without(Role.DIRECT).field().at(axis, axis),
        )
        peak = complex(co_and_cross(beam, polarization)[0][0])
        struts = partial(_strut_shadows, antenna, 2 * math.pi / wavelength, peak)
        bounces = self.needs.request.detail == "as_built" and self.model.blockage == "shadow"
        again = radiation.second_bounce() if bounces and radiation.second_bounce else None
        returned = _returned(antenna, frequency_ghz) if again else 0
        echoes = returned * abs(peak) + float(np.linalg.norm(again.at(axis, axis))) if again else 0
        gain_dbi = db(surface * (abs(peak - struts(axis, axis)[0]) - ECHO_SHARE * echoes) ** 2)
        if station:
            merit = g_over_t_dbk(station, bare, frequency_ghz, solution) + gain_dbi - db(solution.beam.gain)
        size = antenna.diameter / wavelength
        seen = Station(frequency_ghz * 1e9, size, gain_dbi, 65 / size, spillover_of(antenna))
        correlation = (spec.surface_correlation_m or 0) / wavelength
        scatter = RuzeScatter(-math.log(surface), correlation, 1.0, (0, 0)) if spec.scatters() else None
        envelope = _Envelope(
            radiation,
            polarization,
            surface,
            scatter,
            ridges_of(antenna),
            struts,
            self.feed_tilt,
            bool(self.feed_tilt) or not spec.optics.is_symmetric(),
            again,
        )
        lobe_deg = math.degrees(wavelength / self.diameter), math.degrees(1 / (size + 4))
        headroom = []
        for mask in wanted.masks_at(self.needs.edges_ghz):
            plan = plan_or_reason(mask, seen)
            checks = plan.checks if isinstance(plan, Plan) else []
            each = (drafted_headroom(check, partial(envelope.gain, check), *lobe_deg) for check in checks)
            headroom.append(np.min([unlimited(), *each], axis=0))
        turn = cmath.phase(np.vdot(beam, radiation.total(Role.DIRECT).at(axis, axis)))
        return Reading(frequency_ghz, gain_dbi, merit, -2 * db(HORN_REFLECTION + returned), headroom), turn


@dataclass(frozen=True)
class _Envelope:
    radiation: Radiation
    polarization: str
    surface: float
    scatter: RuzeScatter | None
    ridges: tuple[float, ...]
    struts: Callable[[Reals, Reals], Complexes]
    feed_tilt: float
    is_lopsided: bool
    second_bounce: FarField | None

    def _ridge_nearest(self, plane: float) -> list[float]:
        """Both its halves, unless the struts are in opposite pairs, which makes those alike."""
        nearest = sorted(self.ridges, key=lambda each: abs(math.sin(each - plane)))[:1]
        return nearest + [each + math.pi for each in nearest if len(self.ridges) % 2]

    def gain(self, check: Check, theta_deg: Reals) -> Reals:
        """In dBi, less any relief, along some of the planes that the check judges: (planes, angles)."""
        cross, theta = check.rule.component == "cross", np.radians(theta_deg)
        principal = [math.pi / 4] if cross else [0, math.pi / 2]
        planes = principal if check.plane is None else [check.plane]
        if check.plane is None or check.rule.strip:
            planes = [*planes, *self._ridge_nearest(check.arc or 0.0)]
        if self.is_lopsided:
            planes += [each + math.pi for each in planes if abs(math.cos(each)) > 0.01]
        azimuth = np.array([check.confined(theta_deg, np.full(theta.size, each)) for each in planes])
        theta = np.broadcast_to(theta, azimuth.shape)

        def part(roles: tuple[Role, ...], where: np.ndarray, theta: Reals = theta) -> np.ndarray:
            values = np.zeros(theta.shape, dtype=complex)
            if where.any() and any(self.radiation.parts(*roles)):
                field = self.radiation.total(*roles).at(theta[where], azimuth[where])
                values[where] = co_and_cross(field, self.polarization)[cross]
            return values

        everywhere, ahead = theta >= 0, np.clip(3 * (1 - theta / AHEAD / 1.5), 0, 1)
        main, direct = part((Role.MAIN,), everywhere), part((Role.DIRECT,), everywhere)
        shadows = part((Role.BLOCKAGE,), ahead > 0) + (0 if cross else self.struts(theta, azimuth))
        spilt = direct
        if tilt := self.feed_tilt:
            from_feed = np.cos(theta) * math.cos(tilt) - np.sin(theta) * np.cos(azimuth) * math.sin(tilt)
            spilt = part((Role.DIRECT,), ahead > 0, np.arccos(from_feed.clip(-1, 1)))
        in_phase = math.sqrt(self.surface) * np.abs(main - shadows) + np.abs(spilt)
        if self.second_bounce:
            near = ahead > 0
            in_phase[near] += np.abs(
                co_and_cross(self.second_bounce.at(theta[near], azimuth[near]), self.polarization)[cross]
            )
        gain = (ahead * in_phase + (1 - ahead) * np.abs(main + direct)) ** 2
        if self.feed_tilt and check.plane is None:
            # An offset dish's rear lobes follow the light on its rim, as only the back lobe does here.
            back = self.radiation.lossless.at(np.array([math.pi]), np.zeros(1))
            gain[theta > math.pi / 2] = np.linalg.norm(back) ** 2
        if self.scatter and not cross:
            gain += self.scatter.gain(theta, azimuth)
        return np.asarray(10 * np.log10(gain + 1e-12) - check.relief(theta_deg, azimuth))


def _strut_shadows(antenna: ReflectorModel, k: float, peak: complex, theta: Reals, phi: Reals) -> Complexes:
    """Their co-polar field near a beam whose own is `peak`: that of thin strips of the aperture."""
    field, fading = (
        np.zeros(theta.shape, dtype=complex),
        4 - 4 * theta * k * antenna.diameter / (2 * math.pi * STRUT_LOBES),
    )
    near = fading > 0
    if not isinstance(antenna, SymmetricModel) or (spokes := antenna.strut_shadow) is None or not near.any():
        return field
    landing, amplitude = antenna.rays.landing[0], np.sqrt(antenna.rays.power)
    start, stop = spokes.breaks[0], spokes.breaks[-1]
    whole = 2 * math.pi * np.trapezoid(amplitude * landing * (landing > start), landing)
    radius, steps = midpoints(start, stop, 3 * STRUT_LOBES)
    half_width = radius * spokes.half_angle(radius)
    weights = 2 * half_width * steps * np.interp(radius, landing, amplitude) / whole
    sine, lag = (
        np.sin(theta[near])[:, None],
        np.outer(np.cos(theta[near]) - 1, antenna.optics.main.height(radius)),
    )
    for azimuth in spokes.first_azimuth + full_turn(spokes.count):
        along, across = (k * sine * each(phi[near, None] - azimuth) for each in (np.cos, np.sin))
        field[near] += (
            np.exp(1j * (along * radius + k * lag)) * np.sinc(across * half_width / math.pi)
        ) @ weights
    return np.asarray(peak * field * fading.clip(0, 1))


def _returned(antenna: ReflectorModel, frequency_ghz: float) -> float:
    """The amplitude that the subreflector sends back into the horn: its reaction, by physical optics."""
    assert isinstance(antenna, SymmetricModel)
    profile = antenna.optics.subreflector
    assert profile is not None
    rho = np.linspace(profile.inner, profile.outer, 97)
    source, z = antenna.placement.source(frequency_ghz), profile.height(rho)
    field, flux = source.meridian(rho, z)
    phase = np.angle(field) - source.wavenumber * np.hypot(rho, z - source.centre[2])
    power = (flux[1] - flux[0] * profile.slope(rho)) * rho
    return float(abs(np.sum(power * np.exp(2j * phase))) / power.sum())
