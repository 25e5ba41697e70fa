"""Flat ground, which emits what it does not reflect (Dijk 4.23, with no loss between ground and antenna)."""

import math
from dataclasses import dataclass

import numpy as np

from solver.units import Reals

VACUUM_PERMITTIVITY = 8.8541878e-12


@dataclass(frozen=True)
class Ground:
    """The ground round the antenna, at its physical `temperature`."""

    temperature: float
    reflectivity: float = 0.0
    """The share of power reflected, alike at all angles and in both polarisations. 0 is black."""
    permittivity: complex | None = None
    """The relative permittivity of smooth ground, whose Fresnel coefficients replace `reflectivity`."""

    @property
    def polarizes(self) -> bool:
        """Whether it reflects vertical and horizontal polarisation differently."""
        return self.permittivity is not None

    def reflectivities(self, depression: Reals) -> tuple[Reals, Reals]:
        """The shares of power reflected in vertical and in horizontal polarisation (Fresnel).

        Each has the shape of `depression`, the angle below the horizon.
        """
        if self.permittivity is None:
            alike = np.full_like(depression, self.reflectivity)
            return alike, alike
        sin = np.sin(depression)
        refracted = np.sqrt(self.permittivity - 1 + sin**2)
        vertical = (self.permittivity * sin - refracted) / (self.permittivity * sin + refracted)
        return np.abs(vertical) ** 2, np.abs((sin - refracted) / (sin + refracted)) ** 2


def complex_permittivity(relative: float, conductivity: float, frequency: float) -> complex:
    """The complex relative permittivity, `relative` - j sigma / (omega epsilon_0), with sigma in S/m."""
    return complex(relative, -conductivity / (2 * math.pi * frequency * VACUUM_PERMITTIVITY))
