"""Physical optics on any surface, lit by any feed."""

from functools import partial

from scipy import optimize

from solver import progress
from solver.numerics.dipoles import magnetic_field
from solver.numerics.quadrature import Resolution
from solver.patterns.farfield import FarField
from solver.scattering.blockage.shadows import Region
from solver.scattering.incident import from_feed, from_reflector
from solver.scattering.po.budget import aperture_budget
from solver.scattering.po.currents import Elements, IlluminatedSurface
from solver.scattering.po.interpolation import on_surface
from solver.scattering.po.radiation_integral import RadiationIntegral
from solver.scattering.radiation import Radiation
from solver.scattering.sampling import EVERYWHERE, Sampler
from solver.scattering.system import System

NARROW_LOBES = 10


def general_po(system: System, resolution: Resolution, edges: bool) -> Radiation:
    """The far field on one mesh, from clouds of current elements. `edges` adds the fringe currents."""
    k = system.source.wavenumber
    first = sampler = feed_sampler(system, resolution, False)
    scattered: list[FarField] = []
    if surface := system.subreflector:
        with progress.span(0, 0.1):
            field = _far_field(IlluminatedSurface(first, on_surface(first)), surface.inner, EVERYWHERE, edges)
            cloud = field.cloud()
        scattered.append(field)
        near_field = partial(magnetic_field, k, cloud.points, cloud.currents, tolerance=resolution.tolerance)
        sampler = Sampler(system.main, from_reflector(k, near_field, surface), resolution, False)
    with progress.span(0.1, 1):
        main = IlluminatedSurface(sampler, on_surface(sampler))
    contributions = system.contributions(
        system.source.far_field(),
        [_far_field(main, system.main_start, _narrow(system), edges), *scattered],
        [shadow_field(system, main, each.region) for each in system.shadows],
    )
    return Radiation(contributions, system.ka, partial(aperture_budget, system, first, main))


def feed_sampler(system: System, resolution: Resolution, symmetric: bool) -> Sampler:
    """The sampler of the reflector that the feed lights."""
    source, main, kinks = system.source, system.main, []
    if system.subreflector is None and (profile := main.generatrix):
        # A deep dish reaches behind its feed, and a feed's pattern may stop short at that plane.
        def ahead(radius: float) -> float:
            return float(source.centre[2] - profile.height_at(radius))

        if ahead(main.inner) > 0 > ahead(main.outer):
            kinks.append(optimize.brentq(ahead, main.inner, main.outer))
    return Sampler(system.reflectors[-1], from_feed(source), resolution, symmetric, tuple(kinks))


def shadow_field(system: System, main: IlluminatedSurface, region: Region) -> RadiationIntegral:
    """The far field of the main reflector's PO currents within `region`."""

    def elements(theta_max: float) -> Elements:
        mesh = region.mesh(main.sampler, theta_max)
        cloud = main.elements(mesh)
        return Elements(cloud.points, cloud.currents * (mesh.radial >= system.main_start))

    return RadiationIntegral(system.source.wavenumber, elements, _narrow(system), main.sampler.resolution)


def _narrow(system: System) -> float:
    return NARROW_LOBES * system.lambda_over_d + system.scan


def _far_field(lit: IlluminatedSurface, start: float, narrow: float, edges: bool) -> RadiationIntegral:
    sampler = lit.sampler

    def elements(theta_max: float) -> Elements:
        mesh = sampler.annulus(start, sampler.surface.outer, theta_max, edges)
        return lit.elements(mesh, sampler.fringe_band(start) if edges else 0)

    return RadiationIntegral(sampler.incident.wavenumber, elements, narrow, sampler.resolution)
