"""Physical optics on bodies of revolution: one meridian of currents, and sums over rings."""

from dataclasses import replace
from functools import partial

import numpy as np

from solver import progress
from solver.numerics.quadrature import Resolution
from solver.optics.surfaces import Surface
from solver.patterns.farfield import FarField
from solver.patterns.polarization import Jones
from solver.scattering.blockage.shadows import Annulus, Region
from solver.scattering.incident import from_reflector
from solver.scattering.po.budget import aperture_budget
from solver.scattering.po.currents import IlluminatedSurface
from solver.scattering.po.far_fields import shadow_field
from solver.scattering.po.general import feed_sampler
from solver.scattering.po.interpolation import on_surface, spun, to_cylindrical, to_diagonal, turned
from solver.scattering.po.ring_coupling import ring_field
from solver.scattering.po.rings import RingCurrents
from solver.scattering.po.rod_field import RESOLUTION, with_rods
from solver.scattering.po.rod_lighting import Lighting
from solver.scattering.radiation import Radiation
from solver.scattering.sampling import Sampler
from solver.scattering.system import System
from solver.units import Complexes, Reals


def symmetric_po(system: System, resolution: Resolution, edges: bool) -> Radiation:
    """The far field of a symmetric system on one mesh. `edges` adds the fringe currents."""
    jones = system.source.jones
    first = sampler = feed_sampler(replace(system, source=system.source.x_polarized()), resolution, True)
    scattered, rings = [], None
    if surface := system.subreflector:
        rings = _rings(IlluminatedSurface(first, on_surface(first)), surface.inner, surface.outer, edges)
        scattered.append(rings.far_field(jones))
        sampler = _lit_by(rings, surface, system.main, resolution)
    with progress.span(0.1, 0.9):
        meridian = IlluminatedSurface(sampler, on_surface(sampler))
    all_round = IlluminatedSurface(sampler, spun(meridian.magnetic, jones))

    def field_of(region: Region) -> FarField:
        if isinstance(region, Annulus):
            return _rings(meridian, region.start, region.stop, False).far_field(jones)
        return shadow_field(system, all_round, region)

    main = _rings(meridian, system.main_start, system.main.outer, edges)
    contributions = system.contributions(
        system.source.far_field(),
        [main.far_field(jones), *scattered],
        [field_of(each.region) for each in system.shadows],
    )
    budget = partial(aperture_budget, system, first, all_round)
    again = partial(_second_bounce, system, main) if surface else None
    radiation = Radiation(contributions, system.ka, budget, lambda: system.enclosure, second_bounce=again)

    def lighting(port: Jones) -> Lighting:
        driven = replace(system, source=replace(system.source, jones=port))
        lit = IlluminatedSurface(sampler, spun(meridian.magnetic, port))
        return Lighting(driven, lit, partial(_all_round, rings, port) if rings else None)

    return with_rods(radiation, lighting(jones), lighting) if system.rods else radiation


def _lit_by(rings: RingCurrents, carrier: Surface, surface: Surface, resolution: Resolution) -> Sampler:
    """A `surface` under the field of currents that flow on `carrier`."""

    def near_field(points: Reals) -> Complexes:
        return to_diagonal(ring_field(rings, np.hypot(points[0], points[1]), points[2], resolution))

    return Sampler(surface, from_reflector(rings.wavenumber, near_field, carrier), resolution, True)


def _second_bounce(system: System, rings: RingCurrents) -> FarField:
    """The main reflector's field under what its own `rings` send to the subreflector."""
    main, subreflector = system.reflectors
    # What the rim diffracts would only ripple it, so the outer rings fade away.
    outwards = (rings.rho - subreflector.outer) / (main.outer - subreflector.outer)
    rings = replace(
        rings, currents=rings.currents * np.sin(np.pi / 2 * np.clip(1.5 - 2 * outwards, 0, 1)) ** 2
    )
    for carrier, surface, start in (
        (main, subreflector, subreflector.inner),
        (subreflector, main, system.main_start),
    ):
        sampler = _lit_by(rings, carrier, surface, Resolution(digits=2))
        rings = _rings(IlluminatedSurface(sampler, on_surface(sampler)), start, surface.outer, False)
    return rings.far_field(system.source.jones)


def _all_round(rings: RingCurrents, jones: Jones, points: Reals) -> Complexes:
    """Their H at any points (3, n). Those close to the rings need more samples, and are kept apart."""
    rho, z, field = np.hypot(points[0], points[1]), points[2], np.empty(points.shape, dtype=complex)
    gap = np.hypot(rho[:, None] - rings.rho[::4], z[:, None] - rings.z[::4]).min(axis=1)
    groups = np.searchsorted(rings.rho.max() * np.array([0.1, 0.5]), gap)
    for chosen in (groups == each for each in np.unique(groups)):
        field[:, chosen] = ring_field(rings, rho[chosen], z[chosen], RESOLUTION)
    return turned(field, np.arctan2(points[1], points[0]), jones)


def _rings(lit: IlluminatedSurface, start: float, stop: float, edges: bool) -> RingCurrents:
    mesh = lit.sampler.meridian(start, stop, edges)
    elements = lit.elements(mesh, lit.sampler.fringe_band(start) if edges else 0)
    currents = to_cylindrical(elements.currents)
    return RingCurrents(lit.sampler.incident.wavenumber, mesh.radial, elements.points[2], currents)
