"""The horn between two coaxial cones and two half-planes (van 't Klooster 1978, chapter 5)."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from solver.feeds.aperture import RESOLUTION, ApertureCurrents, ApertureFeed, product_rule
from solver.feeds.flare import Flare, longest_chord, widest_angle
from solver.feeds.modes import Mode, by_cutoff, port_shares, spherical_admittance, spherical_cutoff
from solver.feeds.sector import LOWEST_MODES, PORT_MODES, Sector, SectorMode
from solver.numerics.quadrature import Resolution
from solver.numerics.vectors import Z_AXIS, Vectors, angles_of, towards
from solver.patterns.polarization import Jones
from solver.units import Complexes, Reals


@dataclass(frozen=True)
class BiconicalSegment(Flare):
    """The inside of the horn, whose walls are those of a conical `sector`.

    z runs midway between the walls, and the cones' axis leans from it towards +x.
    """

    sector: Sector
    second_mode: tuple[str, complex] | None = None
    """A higher mode's name, and its complex amplitude over that of the port's mode with its symmetry."""

    def _swap(self, vectors: Vectors) -> Vectors:
        """From the horn's frame to the cones', or back: a half turn about the line between their axes."""
        cos, sin = math.cos(self.sector.middle), math.sin(self.sector.middle)
        x, y, z = vectors
        return np.array([sin * z - cos * x, -y, sin * x + cos * z])

    @cached_property
    def _ports(self) -> list[dict[SectorMode, complex]]:
        ports: list[dict[SectorMode, complex]] = [{SectorMode(self.sector, name): 1} for name in PORT_MODES]
        if self.second_mode:
            name, amplitude = self.second_mode
            second = SectorMode(self.sector, name)
            ports[second.port][second] = amplitude
        norms = [math.hypot(*map(abs, port.values())) for port in ports]
        return [{mode: a / norm for mode, a in port.items()} for port, norm in zip(ports, norms, strict=True)]

    def modes(self, distance: float, jones: Jones) -> list[Mode]:
        shares = {SectorMode(self.sector, name): 0.0 for name in LOWEST_MODES}
        for port, share in zip(self._ports, port_shares(jones), strict=True):
            shares |= {mode: share * abs(amplitude) ** 2 for mode, amplitude in port.items()}
        return by_cutoff(
            [Mode(m.name, spherical_cutoff(m.nu, distance), share, m.mu, m.nu) for m, share in shares.items()]
        )

    def rays(self, phase_rate: float, resolution: Resolution) -> tuple[Reals, Reals]:
        sector = self.sector
        modes = [mode for port in self._ports for mode in port]
        widest = math.sin(min(max(math.pi / 2, sector.inner), sector.outer))
        # The field steepens towards a thin cone.
        steepness = 4 * math.sqrt(widest / min(math.sin(sector.inner), math.sin(sector.outer)))
        across = (phase_rate + max(mode.nu for mode in modes)) * (sector.outer - sector.inner) + steepness
        around = (phase_rate * widest + max(mode.mu for mode in modes) + 2) * 2 * sector.half_angle
        theta, phi, weights = product_rule(
            resolution.rule(sector.inner, sector.outer, across),
            resolution.rule(-sector.half_angle, sector.half_angle, around),
        )
        return self._swap(towards(theta, phi)), weights * np.sin(theta)

    def wall(self, count: int, scale: float = 1.0) -> Reals:
        return self._swap(towards(*self.sector.wall(count, scale)))

    def fields(self, directions: Reals, jones: Jones, kr: float) -> tuple[Complexes, Complexes]:
        """E and H x r, each (3, n) and times the distance, on the wavefront `kr` radians from the apex.

        The phase of the outgoing wave is left out. Each mode has its wave admittance at that distance, and
        together they carry unit power.
        """
        theta, phi = angles_of(self._swap(directions))
        waves = np.zeros((2, 2, theta.size), dtype=complex)
        for weight, port in zip(jones, self._ports, strict=True):
            for mode, amplitude in port.items():
                if weight * amplitude:
                    admittance = spherical_admittance(mode.name, mode.nu, kr)
                    wave = mode.field(theta, phi) * (weight * amplitude / math.sqrt(admittance.real))
                    waves += [wave, admittance * wave]
        # On the horn's axis, theta runs along -x and phi along -y.
        polar = -self._swap(towards(theta + math.pi / 2, phi))
        azimuthal = -self._swap(towards(math.pi / 2, phi + math.pi / 2))
        return waves[0, 0] * polar + waves[0, 1] * azimuthal, waves[1, 0] * polar + waves[1, 1] * azimuthal

    def field(self, directions: Reals, jones: Jones) -> Complexes:
        return self.fields(directions, jones, math.inf)[0]


@dataclass(frozen=True)
class BiconicalSegmentHorn(ApertureFeed):
    """The horn as a feed. It radiates from the wavefront at `length`, whose middle is the origin."""

    wavenumber: float
    length: float
    """From the apex to that wavefront."""
    flare: BiconicalSegment

    @property
    def aperture_radius(self) -> float:
        return self.length * math.sin(min(widest_angle(self.flare), math.pi / 2))

    @property
    def ka(self) -> float:
        return 2 * self.wavenumber * self.length * math.sin(widest_angle(self.flare) / 2)

    @property
    def width(self) -> float:
        return self.length * longest_chord(self.flare.wall(32))

    def modes(self, jones: Jones) -> list[Mode]:
        return self.flare.modes(self.length, jones)

    def currents(self, jones: Jones) -> ApertureCurrents:
        kr = self.wavenumber * self.length
        directions, solid_angles = self.flare.rays(kr, RESOLUTION)
        field, companion = self.flare.fields(directions, jones, kr)
        points = self.length * (directions - Z_AXIS)
        return ApertureCurrents.across(points, directions, field * solid_angles, companion * solid_angles)
