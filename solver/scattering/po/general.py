"""Physical optics on any surface, lit by any feed."""

from functools import partial

import numpy as np
from scipy import optimize

from solver import progress
from solver.numerics.dipoles import magnetic_field
from solver.numerics.quadrature import Resolution
from solver.scattering.blockage.shadows import Region
from solver.scattering.incident import feed_field, reflector_field
from solver.scattering.po.budget import aperture_budget
from solver.scattering.po.currents import Elements, IlluminatedSurface
from solver.scattering.po.interpolation import incident_field
from solver.scattering.po.radiation_integral import RadiationIntegral
from solver.scattering.radiation import Radiation
from solver.scattering.sampling import EVERYWHERE, Sampler
from solver.scattering.system import System

NARROW_LOBES = 10


def general_po(system: System, resolution: Resolution, edges: bool) -> Radiation:
    k = system.source.wavenumber
    first = sampler = feed_sampler(system, resolution, False)
    scattered = None
    if system.subreflector:
        with progress.span(0, 0.1):
            lit = IlluminatedSurface(first, incident_field(first))
            scattered = _reflector_field(lit, system.subreflector.inner, EVERYWHERE, edges)
            cloud = scattered.cloud()
        near_field = partial(magnetic_field, k, cloud.points, cloud.currents, tolerance=resolution.tolerance)
        light = reflector_field(k, near_field, system.subreflector)
        sampler = Sampler(system.main, light, resolution, False)
    with progress.span(0.1, 1):
        main = IlluminatedSurface(sampler, incident_field(sampler))
    return Radiation(
        system.source.far_field(),
        scattered,
        _reflector_field(main, system.main_start, _narrow(system), edges),
        shadow_field(system, main, system.shadow) if system.shadow else None,
        shadow_field(system, main, system.strut_shadow) if system.strut_shadow else None,
        system.ka,
        partial(aperture_budget, system, first, main),
    )


def feed_sampler(system: System, resolution: Resolution, symmetric: bool) -> Sampler:
    """For the reflector that the feed lights."""
    source, kinks = system.source, []
    if system.subreflector is None and not system.main.offset:
        # A deep dish reaches behind its feed, and a feed's pattern may stop short at that plane.
        def ahead(radius: float) -> float:
            return float(source.centre[2] - system.main.profile.height(np.asarray(radius)))

        if ahead(system.main.inner) > 0 > ahead(system.main.outer):
            kinks.append(optimize.brentq(ahead, system.main.inner, system.main.outer))
    return Sampler(
        system.subreflector or system.main, feed_field(source), resolution, symmetric, tuple(kinks)
    )


def shadow_field(system: System, main: IlluminatedSurface, region: Region) -> RadiationIntegral:
    def elements(theta_max: float) -> Elements:
        mesh = region.mesh(main.sampler, theta_max)
        cloud = main.elements(mesh)
        return Elements(cloud.points, cloud.currents * (mesh.radial >= system.main_start))

    return RadiationIntegral(system.source.wavenumber, elements, _narrow(system), main.sampler.resolution)


def _narrow(system: System) -> float:
    return NARROW_LOBES * system.lambda_over_d + system.scan


def _reflector_field(lit: IlluminatedSurface, start: float, narrow: float, edges: bool) -> RadiationIntegral:
    sampler = lit.sampler

    def elements(theta_max: float) -> Elements:
        mesh = sampler.annulus(start, sampler.surface.outer, theta_max, edges)
        return lit.elements(mesh, sampler.fringe_band(start) if edges else 0)

    return RadiationIntegral(sampler.light.wavenumber, elements, narrow, sampler.resolution)
