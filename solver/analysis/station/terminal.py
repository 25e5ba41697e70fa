"""An installed antenna with its receiver, at one frequency: gain, noise and G/T at any elevation."""

import math
from dataclasses import dataclass

import numpy as np

from solver.analysis.antenna import Analysis
from solver.analysis.station.environment import azimuth_deg_of, horizon_of, sun_of, surroundings_of
from solver.antennas.model import AntennaModel
from solver.patterns.diffuse import MeanField
from solver.scattering.radiation import Role
from solver.schema import receiver as schema
from solver.schema.station import Installation
from solver.station.mispointing import mean_gain_share
from solver.station.noise import Noise, RingPower, antenna_noise
from solver.station.pointing import Mount
from solver.station.power import ring_power
from solver.station.receiver import Loss, Part, Receiver, Stage, loss_parts, receiver_parts
from solver.station.scatter import with_scatter
from solver.station.sun import share_on_disc, sun_noise
from solver.station.terrain import hidden_by
from solver.units import Reals, db, decibels


@dataclass(frozen=True)
class Seen:
    """What a link needs of the noise at each of some pointings, at the feed's flange."""

    antenna_temperature: Reals
    sky: Reals
    """The kelvins of it that come from the sky, which rain changes."""
    sky_share: Reals
    """The share of the antenna's power that ends there."""


@dataclass(frozen=True)
class Reading:
    """Kelvins at the feed's flange, with a row for each elevation."""

    noise: Noise
    sun: Reals
    terrain: Reals
    """The part of the antenna temperature that a level horizon would take away."""
    antenna_temperature: Reals

    def seen(self) -> Seen:
        """Without the paths."""
        return Seen(self.antenna_temperature, self.noise.sky.sum(axis=1), self.noise.sky_share)


class Terminal:
    """Sorts the antenna's power over the sphere once, so that each elevation costs little."""

    def __init__(self, installation: Installation, antenna: AntennaModel, analysis: Analysis) -> None:
        self.solution, self.figures = solution, figures = analysis.solution, analysis.figures
        self.frequency = figures.frequency_ghz * 1e9
        self.surroundings = surroundings_of(installation, self.frequency)
        self.y_factors = installation.y_factors
        self.horizon = horizon_of(installation.site)
        self.azimuth_deg = azimuth_deg_of(installation, self.horizon) if self.horizon else None
        self.mount = Mount(math.radians(installation.up_phi_deg), *solution.beam.peak)
        has_struts = any(solution.radiation.parts(Role.STRUTS))
        cones = antenna.strut_cones(figures.frequency_ghz) if has_struts else None
        polarized = self.surroundings.ground.polarizes
        oblong = antenna.diameter / min(antenna.width(0), antenna.width(math.pi / 2))
        self.power = ring_power(
            solution.radiation,
            solution.budget,
            solution.lambda_over_d,
            self.mount,
            polarized,
            cones,
            bool(self.horizon),
            oblong,
        )
        if isinstance(solution.field, MeanField):
            self.power = with_scatter(self.power, solution.field, oblong * solution.lambda_over_d, self.mount)
        losses = [Loss(each.name, _ratio(-each.loss_db), each.temperature_k) for each in installation.losses]
        self.pointing_loss_db = 0.0
        if rms := math.radians(installation.pointing_rms_deg):
            kept = mean_gain_share(
                solution.field, solution.polarization, solution.beam.peak, solution.lambda_over_d, rms
            )
            losses, self.pointing_loss_db = [Loss("pointing_error", kept, None), *losses], -db(kept)
        self.losses, self.passed = loss_parts(losses)
        self.emitted = sum(part.noise for part in self.losses)
        self.chain = _chain(installation.receiver) if installation.receiver else []
        self.delivered = _transmission(self.chain)
        """The share of what leaves the flange that reaches the reference plane."""
        bels = sum(math.log10(each.transmission) for each in self.losses)
        self.antenna_gain_dbi = figures.gain_dbi + 10 * bels
        self.gain_dbi = self.antenna_gain_dbi + db(self.delivered)
        self._sun = sun_of(installation.sun, self.frequency) if installation.sun else None
        kd = 2 * math.pi / solution.lambda_over_d
        self._on_sun = share_on_disc(solution.field, kd, self.mount, self._sun) if self._sun else 0.0

    def read(self, elevations_deg: Reals, azimuth_deg: float | None = None) -> Reading:
        """The noise with the beam's peak at each of these elevations; by default at the station's azimuth."""
        elevations = np.radians(elevations_deg)
        azimuth = math.radians((self.azimuth_deg or 0) if azimuth_deg is None else azimuth_deg)
        level = self.over_level_ground(elevations)
        terrain = self.over_terrain(np.full_like(elevations, azimuth), elevations, self.power)
        # The two integrals differ by a hair where terrain hides all of a path's sky.
        sky, ground = np.maximum([level.sky + terrain.sky, level.ground + terrain.ground], 0)
        sun = self.from_the_sun(np.full_like(elevations, azimuth), elevations)
        noise = Noise(sky, ground, level.sky_share + terrain.sky_share)
        total = (sky + ground).sum(axis=1) + sun + self.emitted
        return Reading(noise, sun, (terrain.sky + terrain.ground).sum(axis=1), total)

    def over_level_ground(self, elevations: Reals) -> Noise:
        """At the feed's flange, with the beam's peak at each of these elevations in radians."""
        seen = antenna_noise(self.power, self.surroundings, self.mount.axis_elevation(elevations))
        return Noise(seen.sky * self.passed, seen.ground * self.passed, seen.sky_share * self.passed)

    def over_terrain(self, azimuths: Reals, elevations: Reals, power: RingPower) -> Noise:
        """What the terrain adds to that, for the paths of `power`. It takes from the sky."""
        if not self.horizon:
            nothing = np.zeros((elevations.size, len(power.series)))
            return Noise(nothing, nothing, np.zeros_like(elevations))
        axis = self.mount.axis_elevation(elevations)
        hidden = hidden_by(
            self.horizon, power, self.surroundings, self.mount.axis_azimuth(azimuths, axis), axis
        )
        share, warmth = hidden.share * self.passed, self.surroundings.ground.temperature
        return Noise(-hidden.kelvins * self.passed, share * warmth, -share.sum(axis=1))

    def from_the_sun(self, azimuths: Reals, elevations: Reals) -> Reals:
        """Kelvins at the feed's flange, from the request's `sun`."""

        def skyline(aside: Reals) -> Reals:
            return self.horizon.elevation(azimuths + aside) if self.horizon else np.zeros_like(aside)

        if not self._sun:
            return np.zeros_like(elevations)
        return self.passed * sun_noise(self._sun, self._on_sun, self.surroundings.sky, elevations, skyline)

    def system_temperature(self, antenna_temperature: Reals) -> Reals:
        """Kelvins at the reference plane, for kelvins at the feed's flange."""
        return antenna_temperature * self.delivered + sum(part.noise for part in self.chain)

    def g_over_t_dbk(self, antenna_temperature: Reals) -> Reals:
        """G/T in dB/K, for an antenna temperature in kelvins."""
        return self.gain_dbi - decibels(self.system_temperature(antenna_temperature))


def _chain(receiver: schema.Receiver) -> list[Part]:
    """With its noise at the reference plane, and only those losses that come before that plane."""
    parts = receiver_parts(
        Receiver(
            tuple(Stage(each.kelvins(), _ratio(each.gain_db or 0)) for each in receiver.stages),
            receiver.feed_vswr,
            receiver.amplifier_vswr,
            _ratio(-receiver.line_loss_db),
            receiver.line_temperature_k,
            _ratio(-receiver.coupler_db) if receiver.coupler_db else 0.0,
            receiver.tracking_noise_k,
        )
    )
    if receiver.reference_plane == "amplifier":
        return parts
    return [Part(part.name, noise=part.noise / _transmission(parts)) for part in parts]


def _transmission(parts: list[Part]) -> float:
    return math.prod(part.transmission for part in parts)


def _ratio(level_db: float) -> float:
    return math.pow(10, level_db / 10)
