"""Offset antennas, single and dual."""

import math
from dataclasses import replace
from functools import cached_property

import numpy as np

from solver.antennas import geometry
from solver.antennas.geometry import DRAWN_RAYS, MAP_RINGS, MAP_SPOKES, PROFILE_POINTS
from solver.antennas.placement import FeedPlacement
from solver.antennas.reflector import ReflectorModel, enclosed_share
from solver.errors import DesignError
from solver.numerics.vectors import dot, full_turn, norm, unit
from solver.optics.displaced import Moved
from solver.optics.offset import OffsetOptics
from solver.optics.offset_rays import OffsetRays, distance_outside_rays, trace_offset
from solver.optics.rims import Silhouette, Superellipse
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
        axes, position = optics.feed_axes, optics.feed_position
        super().__init__(antenna, placement or FeedPlacement(antenna, optics.mean_cone, axes, position))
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
        return self.optics.subreflector.rim(4096).points if self.optics.subreflector else None

    @property
    def subreflector_diameter(self) -> float | None:
        """The lesser of its rim's length and width."""
        return None if self._subreflector_rim is None else min(_length_and_width(self._subreflector_rim))

    @property
    def _tapered(self) -> Surface:
        built, own = self.built_subreflector, self.optics.unextended
        if own and isinstance(built, Moved):
            return replace(built, design=own)
        return own or super()._tapered

    def _outlines(self, feed_radius: float) -> dict[str, Superellipse]:
        """Of what may stand in the beam, seen along the boresight."""
        outlines: dict[str, Superellipse] = {}
        if (rim := self._subreflector_rim) is not None:
            # A conic is cut to the main's outline, but a shaped subreflector fills a round cone.
            exponent = 2.0 if self.is_shaped else self.main.aperture.exponent
            outlines["subreflector"] = Silhouette.of(rim[:2], exponent)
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
        if self.spec.optics.is_on_axis():
            return self._feed_shadow_notices()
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

    def _feed_shadow_notices(self) -> list[Notice]:
        if self.feed_radius or not self.body_radius:
            return []
        message = (
            f"The feed casts a shadow {2 * self.body_radius:.3g} m across. Give feed_diameter_m to have it "
            "counted."
        )
        return [Notice(code="feed_shadow", message=message)]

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
            dimensions = {"diameter_m": 0.0, "width_m": 2 * aperture.half_y} | dimensions
            dimensions["aperture_area_m2"] = aperture.area
            dimensions["feed_half_angle_yz_deg"] = math.degrees(self._half_angle_across())
        for name, surface in (("main", optics.main), ("subreflector", optics.subreflector)):
            if surface:
                sizes = _length_and_width(surface.rim(RIM_POINTS).points)
                dimensions[f"{name}_rim_length_m"], dimensions[f"{name}_rim_width_m"] = sizes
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
            supports=self.drawn_supports(),
            dimensions=dimensions | optics.dimensions | self.map_dimensions(),
        )

    def _half_angle_across(self) -> float:
        """The most that a ray from the feed to the aperture's rim leans out of the plane y = 0."""
        rim = (self.optics.unextended or self.first_reflector).rim(RIM_POINTS).points
        return math.asin(float(unit(rim - self.optics.feed_position[:, None])[1].max()))

    def _surfaces(self) -> list[ConicSurface]:
        optics = self.optics
        surfaces = [geometry.main_paraboloid(optics.focus, _rim_points(optics.main))]
        if cap := optics.subreflector:
            surfaces.append(
                ConicSurface(
                    name="subreflector",
                    focus_m=geometry.vector(cap.conic.focus),
                    axis=geometry.vector(cap.conic.axis),
                    eccentricity=cap.conic.eccentricity,
                    semi_latus_rectum_m=cap.conic.semi_latus_rectum,
                    rim_m=np.round(_rim_points(cap).T, 10),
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


def _length_and_width(rim: Reals) -> tuple[float, float]:
    """Of a rim (3, n): its chord in the plane y = 0, and its size along y."""
    return float(norm(rim[:, 0] - rim[:, rim.shape[1] // 2])), float(np.ptp(rim[1]))


def _rim_points(surface: Surface) -> Reals:
    """Shape (3, n), close enough for a spline to follow any corners."""
    return surface.rim(4 * RIM_POINTS if surface.detail[1] else RIM_POINTS).points


def _across(surface: Surface, count: int) -> tuple[Reals, Reals]:
    """Radial and azimuth coordinates from rim to rim in the plane y = 0."""
    signed = np.linspace(-1, 1, count)
    return np.maximum(np.abs(signed), 1e-9) * surface.outer, np.where(signed < 0, math.pi, 0)


def _section(surface: Surface) -> ProfileSamples:
    x, _, z = surface.patch(*_across(surface, PROFILE_POINTS)).points
    return ProfileSamples(x_m=np.round(x, 10), z_m=np.round(z, 10))
