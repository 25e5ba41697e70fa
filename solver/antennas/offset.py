"""Offset antennas, single and dual."""

import math
from functools import cached_property

import numpy as np

from solver.antennas import geometry
from solver.antennas.geometry import DRAWN_RAYS, MAP_RINGS, MAP_SPOKES, PROFILE_POINTS
from solver.antennas.placement import FeedPlacement
from solver.antennas.reflector import ReflectorModel, enclosed_share
from solver.errors import DesignError
from solver.numerics.vectors import dot, full_turn, norm
from solver.optics.offset import OffsetOptics
from solver.optics.offset_rays import OffsetRays, distance_outside_rays, trace_offset
from solver.optics.rims import Superellipse
from solver.optics.surfaces import Surface
from solver.patterns.polarization import co_and_cross
from solver.scattering.blockage.shadows import Overlap
from solver.scattering.radiation import Role
from solver.scattering.system import Shadow
from solver.schema import Antenna, Geometry
from solver.schema.geometry import ApertureMap, ApertureSamples, ConicSurface, ProfileSamples
from solver.schema.job import Notice
from solver.units import Reals, db

RIM_POINTS = 180


class OffsetModel(ReflectorModel):
    """Any family with an offset paraboloid, and with y = 0 as its plane of symmetry."""

    subreflector_in_beam = False
    """One that strays into the beam sends nothing back to the main reflector, and gets its own warning."""
    spillover_theta = None

    def __init__(
        self, antenna: Antenna, optics: OffsetOptics, placement: FeedPlacement | None = None
    ) -> None:
        placement = placement or FeedPlacement(antenna, optics.cone, optics.feed_axes, optics.feed_position)
        super().__init__(antenna, placement)
        self.optics = optics
        source = self.placement.source(antenna.design_frequency_ghz)
        patch = self.first_reflector.patch(*_across(self.first_reflector, 33))
        for point in (source.origin, source.centre):
            if dot(point[:, None] - patch.points, patch.normals).min() * source.wavenumber < math.pi:
                raise DesignError(
                    "the feed comes within half a wavelength of the reflector that it lights, or lies behind "
                    "it: use a shorter feed, or move the two apart"
                )

    @property
    def main(self) -> Surface:
        return self.optics.main

    @property
    def subreflector(self) -> Surface | None:
        return self.optics.subreflector

    @property
    def share_in_hole(self) -> float:
        """From the section of the aperture field, with its two halves averaged."""
        if not self.spec.hole_diameter_m:
            return 0.0
        section, radius = self._aperture_section(), np.linspace(0, self.main.outer, PROFILE_POINTS)
        power = np.interp([radius, -radius], section.radius_m, 10 ** (section.power_db / 10)).mean(axis=0)
        return enclosed_share(radius, power, self.spec.hole_diameter_m / 2)

    def strut_cones(self, frequency_ghz: float) -> None:
        """The schema refuses struts."""

    @cached_property
    def _subreflector_rim(self) -> Reals | None:
        return self.optics.subreflector.rim(RIM_POINTS).points if self.optics.subreflector else None

    @property
    def subreflector_diameter(self) -> float | None:
        """The shorter axis of its elliptical rim."""
        return None if self._subreflector_rim is None else float(np.ptp(self._subreflector_rim[1]))

    def _outlines(self, feed_radius: float) -> dict[str, Superellipse]:
        """Of what may stand in the beam, seen along the boresight."""
        outlines = {}
        if (rim := self._subreflector_rim) is not None:
            middle = float(rim[0].min() + rim[0].max()) / 2
            half_x, half_y = (np.ptp(rim[:2], axis=1) / 2).tolist()
            # A conic is cut to the main's outline, but a shaped subreflector fills a round cone.
            exponent = 2.0 if self.is_shaped else self.main.aperture.exponent
            outlines["subreflector"] = Superellipse(middle, half_x, half_y, exponent)
        x, _, z = self.placement.aligned().origin
        if z > self.optics.main.profile.height_at(abs(x)):
            radius = max(feed_radius, 1e-9)
            outlines["feed"] = Superellipse(
                float(x), radius * max(abs(self.placement.axes[2, 2]), 0.1), radius
            )
        return outlines

    def _clearances(self) -> dict[str, float]:
        """From the edge of the beam; negative for what stands in it."""
        main, body = self.optics.main, self.body_radius
        found = {
            part: abs(outline.centre - main.offset) - outline.half_x - main.outer
            for part, outline in self._outlines(body).items()
        }
        if self.optics.subreflector:
            found["feed_to_rays"] = (
                distance_outside_rays(self._rays_across(2), self.placement.aligned().origin) - body
            )
        return found

    def shadows(self) -> list[Shadow]:
        main, outlines = self.optics.main, self._outlines(self.feed_radius)
        if not self.feed_radius:
            outlines.pop("feed", None)
        region = Overlap(main.aperture, tuple(outlines.values()))
        return [Shadow("blockage", Role.BLOCKAGE, region)] if outlines and region.spans() else []

    def notices(self) -> list[Notice]:
        found = []
        for part, clearance in self._clearances().items():
            if clearance >= 0:
                continue
            if part == "feed_to_rays":
                where = "feed stands {} m inside the rays from the subreflector to the main reflector"
                counted = "That shadow is not counted"
            else:
                where = part + " stands {} m inside the beam"
                known = part == "subreflector" or self.feed_radius
                counted = (
                    "Its shadow is counted" if known else "Give feed_diameter_m to have its shadow counted"
                )
            message = f"The {where.format(f'{-clearance:.3g}')}. {counted}. More offset would clear it."
            found.append(Notice(code="beam_blocked", message=message))
        return found

    def geometry(self) -> Geometry:
        optics = self.optics
        aperture_map, cross_polar_db, path_error = self._aperture_map()
        dimensions = {
            "diameter_m": 2 * optics.main.outer,
            "focal_length_m": optics.focal_length,
            "aperture_center_x_m": optics.main.offset,
            "hole_diameter_m": self.spec.hole_diameter_m,
            "feed_half_angle_deg": math.degrees(optics.cone),
            **self.placement.dimensions(),
            "ray_cross_polar_db": cross_polar_db,
            "path_error_m": path_error,
        }
        if not (aperture := self.main.aperture).is_round:
            dimensions |= {"width_m": 2 * aperture.half_y, "aperture_area_m2": aperture.area}
        for name, surface in (("main", optics.main), ("subreflector", optics.subreflector)):
            if surface:
                rim = surface.rim(RIM_POINTS).points
                dimensions[f"{name}_rim_length_m"] = float(norm(rim[:, 0] - rim[:, RIM_POINTS // 2]))
                dimensions[f"{name}_rim_width_m"] = float(np.ptp(rim[1]))
        dimensions |= {f"{part}_clearance_m": value for part, value in self._clearances().items()}
        return Geometry(
            main=_section(optics.main),
            subreflector=_section(optics.subreflector) if optics.subreflector else None,
            surfaces=self._surfaces(),
            feed=self.feed_placement(),
            aperture=self._aperture_section(),
            aperture_map=aperture_map,
            surface_map=self.map_samples(),
            rays=self._drawn_rays(),
            dimensions=dimensions | optics.dimensions | self.map_dimensions(),
        )

    def _surfaces(self) -> list[ConicSurface]:
        optics = self.optics
        surfaces = [geometry.main_paraboloid(optics.focus, optics.main.rim(RIM_POINTS).points)]
        if cap := optics.subreflector:
            surfaces.append(
                ConicSurface(
                    name="subreflector",
                    focus_m=geometry.vector(cap.conic.focus),
                    axis=geometry.vector(cap.conic.axis),
                    eccentricity=cap.conic.eccentricity,
                    semi_latus_rectum_m=cap.conic.semi_latus_rectum,
                    rim_m=np.round(cap.rim(RIM_POINTS).points.T, 10),
                )
            )
        return surfaces

    def trace(self, fraction: Reals, azimuth: Reals) -> OffsetRays:
        """The design's rays through the first reflector, `fraction` of the way out at each `azimuth`."""
        return trace_offset(self.optics, self.placement.aligned(), fraction, azimuth)

    def _rays_across(self, count: int) -> OffsetRays:
        surface = self.first_reflector
        radial, azimuth = _across(surface, count)
        return self.trace(radial / surface.outer, azimuth)

    def _aperture_section(self) -> ApertureSamples:
        rays = self._rays_across(201)
        order = np.argsort(rays.landing[0])
        co = co_and_cross(rays.field[:, order], self.spec.polarization)[0]
        peak = int(np.argmax(np.abs(co)))
        radius, phase = rays.landing[0, order] - self.optics.main.offset, np.unwrap(np.angle(co))
        return geometry.aperture_samples(radius, np.abs(co / co[peak]) ** 2, np.degrees(phase - phase[peak]))

    def _aperture_map(self) -> tuple[ApertureMap, float, float]:
        """The map, its highest cross-polar level, and the spread of the rays' paths."""
        azimuth, fraction = np.meshgrid(full_turn(MAP_SPOKES), np.linspace(0, 1, MAP_RINGS))
        rays = self.trace(fraction.ravel(), azimuth.ravel())
        co, cross = (np.abs(part) ** 2 for part in co_and_cross(rays.field, self.spec.polarization))
        samples = geometry.aperture_map(rays.landing, co, cross)
        return samples, db(float(cross.max() / co.max())), float(np.ptp(rays.path))

    def _drawn_rays(self) -> list[ProfileSamples]:
        rays = self._rays_across(DRAWN_RAYS)
        top = max(rays.first[2].max(), rays.landing[2].max(), self.optics.focal_length) + 0.05 * self.diameter
        drawn = []
        for first, landing in zip(rays.first[::2].T, rays.landing[::2].T, strict=True):
            bounces = [first, landing] if self.optics.subreflector else [landing]
            drawn.append(geometry.drawn_ray(self.optics.feed_position[::2], *bounces, (landing[0], top)))
        return drawn


def _across(surface: Surface, count: int) -> tuple[Reals, Reals]:
    """Radial and azimuth coordinates from rim to rim in the plane y = 0."""
    signed = np.linspace(-1, 1, count)
    return np.maximum(np.abs(signed), 1e-9) * surface.outer, np.where(signed < 0, math.pi, 0)


def _section(surface: Surface) -> ProfileSamples:
    x, _, z = surface.patch(*_across(surface, PROFILE_POINTS)).points
    return ProfileSamples(x_m=np.round(x, 10), z_m=np.round(z, 10))
