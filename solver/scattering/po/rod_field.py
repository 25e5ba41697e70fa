"""What rods add to an antenna's field: their own currents', and that of those they induce on the main."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property, partial

import numpy as np

from solver.numerics.quadrature import Resolution
from solver.patterns.farfield import Centre, FarField, superposed
from solver.patterns.polarization import Jones, component
from solver.patterns.series import Enclosure, SphereSeries
from solver.scattering.po.currents import Elements
from solver.scattering.po.rod_lighting import Lighting, ramp
from solver.scattering.po.rod_shade import Shade
from solver.scattering.radiation import Budget, Contribution, Radiation, Role
from solver.scattering.rods.pattern import RodPattern
from solver.scattering.rods.rod import Rod
from solver.scattering.rods.wheel import BOTH, Wheel, WheelField
from solver.units import Complexes, Reals

RESOLUTION = Resolution(digits=2)
"""The model of a rod is good to a few percent of its own field at best, so a finer mesh would buy nothing."""
FOOT = math.pi / 2
"""Radians above the main reflector over which a rod's current is faded out: no mesh resolves one closer."""


def with_rods(
    radiation: Radiation, lighting: Lighting, ports: Callable[[Jones], Lighting] | None
) -> Radiation:
    """The same antenna with its system's rods in place. Nothing is computed until their field is read.

    A body of revolution gives its lighting for any polarisation as `ports`, so that one strut tells all.
    """
    system = lighting.system
    added = Contribution("rods", Role.RODS, _Later(partial(_field_of_rods, lighting, ports)))
    whole = replace(radiation, contributions=(*radiation.contributions, added))

    def budget(theta: float, phi: float) -> Budget:
        peak, found = (np.array([theta]), np.array([phi])), radiation.budget(theta, phi)
        after, before = (
            component(each.field().at(*peak), system.source.jones) for each in (whole, radiation)
        )
        return replace(found, struts=found.struts * float(abs(after[0] / before[0])) ** 2)

    def cones() -> Reals:
        return np.hstack([rod.cone(lighting.beam[:, 0], 120) for rod in system.rods])

    return replace(whole, budget=budget, cones=cones)


def _field_of_rods(lighting: Lighting, ports: Callable[[Jones], Lighting] | None) -> FarField:
    system = lighting.system
    k, rods, wheel = system.source.wavenumber, system.rods, None
    if ports and (wheel := Wheel.of(rods, system.source.jones)):
        rods, lighting = (wheel.spoke,), ports(BOTH)
    solved = [(rod, *rod_currents(rod, lighting)) for rod in rods]
    own = superposed(*(RodPattern(rod, k, shares, currents) for rod, shares, currents in solved))
    elements = Elements(
        np.hstack([rod.surface(k, shares).reshape(3, -1) for rod, shares, _ in solved]),
        np.hstack([currents.reshape(3, -1) for *_, currents in solved]),
    )
    shade = Shade(system, elements, wheel, RESOLUTION).far_field()
    enclosure = system.holding_rods(Enclosure.of(k * system.main.outline.reshape(3, -1)))
    return SphereSeries(superposed(WheelField(wheel, own) if wheel else own, shade), enclosure, RESOLUTION)


def rod_currents(rod: Rod, lighting: Lighting) -> tuple[Reals, Complexes]:
    """Shares of the way along it, and the elements (3, n, m) round each, under all of its waves."""
    k = lighting.system.source.wavenumber
    shares, weights = RESOLUTION.rule(0, 1, 2 * k * rod.length)
    free = (lighting.height(rod.axis(np.array([0.0, 1]))) > rod.reach + FOOT / k).tolist()
    currents = sum(rod.currents(k, shares, wave, free) for wave in lighting.waves(rod, rod.axis(shares)))
    heights = lighting.height(rod.surface(k, shares).reshape(3, -1)).reshape(shares.size, -1)
    return shares, currents * (rod.length * weights[:, None] * ramp(k * heights / FOOT))


class _Later(FarField):
    """A field that is made when it is first read, which on the coarser of two meshes is never."""

    def __init__(self, make: Callable[[], FarField]) -> None:
        self._make = make

    @cached_property
    def _field(self) -> FarField:
        return self._make()

    @property
    def cost(self) -> float:
        return self._field.cost

    def at(self, theta: Reals, phi: Reals) -> Complexes:
        return self._field.at(theta, phi)

    def cuts(self, phi: Reals, theta: Reals) -> Complexes:
        return self._field.cuts(phi, theta)

    def cones(self, theta: Reals, count: int, centre: Centre) -> Complexes:
        return self._field.cones(theta, count, centre)

    def spectra(self, theta: Reals, orders: int, centre: Centre) -> Complexes:
        return self._field.spectra(theta, orders, centre)
