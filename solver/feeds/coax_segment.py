"""The open waveguide whose section is a segment of a coaxial line's (van 't Klooster 1978, chapter 4)."""

import math
from dataclasses import dataclass

import numpy as np

from solver.feeds.aperture import RESOLUTION, ApertureCurrents, ApertureFeed, product_rule
from solver.feeds.flare import longest_chord
from solver.feeds.modes import Mode, by_cutoff, guide_admittance, port_shares
from solver.feeds.sector import LOWEST_MODES, PORT_MODES, Sector, SectorMode
from solver.numerics.vectors import Z_AXIS
from solver.patterns.polarization import Jones
from solver.units import Reals


@dataclass(frozen=True)
class CoaxSegment(ApertureFeed):
    """An open guide whose walls are those of a cylindrical `sector`. The x port is TE11, and the y port TE01.

    The origin is midway between the walls, and the cylinders' axis lies on its +x side.
    """

    wavenumber: float
    sector: Sector

    def _points(self, radius: Reals, phi: Reals) -> Reals:
        return np.array([self.sector.middle - radius * np.cos(phi), -radius * np.sin(phi), 0 * radius])

    def _rim(self) -> Reals:
        return self._points(*self.sector.wall(32))

    @property
    def aperture_radius(self) -> float:
        return float(np.linalg.norm(self._rim(), axis=0).max())

    @property
    def width(self) -> float:
        return longest_chord(self._rim())

    def modes(self, jones: Jones) -> list[Mode]:
        shares = dict(zip(PORT_MODES, port_shares(jones), strict=True))
        modes = []
        for name in LOWEST_MODES:
            mode = SectorMode(self.sector, name)
            cutoff = math.sqrt(mode.eigenvalue)
            beta = guide_admittance(cutoff, self.wavenumber) if cutoff < self.wavenumber else None
            modes.append(Mode(name, cutoff, shares.get(name, 0), mode.mu, beta=beta))
        return by_cutoff(modes)

    def currents(self, jones: Jones) -> ApertureCurrents:
        k, sector = self.wavenumber, self.sector
        mode = SectorMode(sector, PORT_MODES[0 if jones[0] else 1])
        # The field steepens towards a thin inner wall.
        steepness = 4 * math.sqrt(sector.outer / sector.inner)
        across = k * (sector.outer - sector.inner) + steepness + math.pi
        around = 2 * sector.half_angle * (k * sector.outer + 2) + math.pi
        radius, phi, weights = product_rule(
            RESOLUTION.rule(sector.inner, sector.outer, across),
            RESOLUTION.rule(-sector.half_angle, sector.half_angle, around),
        )
        radial, azimuthal = mode.field(radius, phi) * (radius * weights)
        cos, sin = np.cos(phi), np.sin(phi)
        field = np.array([radial * cos - azimuthal * sin, radial * sin + azimuthal * cos, 0 * phi], complex)
        admittance = guide_admittance(math.sqrt(mode.eigenvalue), k)
        return ApertureCurrents.across(self._points(radius, phi), Z_AXIS, field, admittance * field)
