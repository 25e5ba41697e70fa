"""Physical optics on bodies of revolution: one meridian of currents, and sums over rings."""

from dataclasses import replace
from functools import partial

import numpy as np

from solver import progress
from solver.numerics.quadrature import Resolution
from solver.patterns.farfield import FarField
from solver.scattering.blockage.shadows import Annulus, Region
from solver.scattering.incident import reflector_field
from solver.scattering.po.budget import aperture_budget
from solver.scattering.po.currents import IlluminatedSurface
from solver.scattering.po.general import feed_sampler, shadow_field
from solver.scattering.po.interpolation import incident_field, spun, to_cylindrical, to_diagonal
from solver.scattering.po.ring_coupling import ring_field
from solver.scattering.po.rings import RingCurrents
from solver.scattering.radiation import Radiation
from solver.scattering.sampling import Sampler
from solver.scattering.system import System
from solver.units import Complexes, Reals


def symmetric_po(system: System, resolution: Resolution, edges: bool) -> Radiation:
    jones = system.source.jones
    first = sampler = feed_sampler(replace(system, source=system.source.x_polarized()), resolution, True)
    scattered = None
    if system.subreflector:
        surface = system.subreflector
        rings = _rings(IlluminatedSurface(first, incident_field(first)), surface.inner, surface.outer, edges)
        scattered = rings.far_field(jones)

        def near_field(points: Reals) -> Complexes:
            return to_diagonal(ring_field(rings, np.hypot(points[0], points[1]), points[2], resolution))

        sampler = Sampler(
            system.main, reflector_field(rings.wavenumber, near_field, surface), resolution, True
        )
    with progress.span(0.1, 0.9):
        meridian = IlluminatedSurface(sampler, incident_field(sampler))
    all_round = IlluminatedSurface(sampler, spun(meridian.incident, jones))

    def field_of(region: Region) -> FarField:
        if isinstance(region, Annulus):
            return _rings(meridian, region.start, region.stop, False).far_field(jones)
        return shadow_field(system, all_round, region)

    return Radiation(
        system.source.far_field(),
        scattered,
        _rings(meridian, system.main_start, system.main.outer, edges).far_field(jones),
        field_of(system.shadow) if system.shadow else None,
        field_of(system.strut_shadow) if system.strut_shadow else None,
        system.ka,
        partial(aperture_budget, system, first, all_round),
    )


def _rings(lit: IlluminatedSurface, start: float, stop: float, edges: bool) -> RingCurrents:
    mesh = lit.sampler.meridian(start, stop, edges)
    elements = lit.elements(mesh, lit.sampler.fringe_band(start) if edges else 0)
    return RingCurrents(
        lit.sampler.light.wavenumber, mesh.radial, elements.points[2], to_cylindrical(elements.currents)
    )
