"""Antennas whose reflectors are bodies of revolution."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

import numpy as np
from scipy.integrate import cumulative_trapezoid

from solver.antennas.feeds.limits import least_radius
from solver.antennas.geometry import DRAWN_RAYS, PROFILE_POINTS, aperture_samples, drawn_ray
from solver.antennas.horn_clearance import closeness_notices, require_clear_of_horn
from solver.antennas.placement import FeedPlacement
from solver.antennas.reflector import ReflectorModel, enclosed_share
from solver.antennas.supports import struts_as_rods
from solver.errors import DesignError, pointing_at
from solver.feeds.profiled_horn import ProfiledHorn
from solver.feeds.source import Source, axes_at
from solver.optics.raytrace import Trace, trace
from solver.optics.shaping import require_clear_of_feed
from solver.optics.surfaces import Dish, Profile, Surface
from solver.optics.survey import closed
from solver.optics.symmetric import SymmetricOptics, best_fit_paraboloid
from solver.patterns.polarization import JONES
from solver.scattering.blockage.shadows import Annulus, Spokes
from solver.scattering.blockage.struts import Struts
from solver.scattering.radiation import Role
from solver.scattering.rods.rod import Rod
from solver.scattering.system import Shadow
from solver.schema import Antenna, Geometry
from solver.schema.geometry import ProfileSamples
from solver.schema.job import Notice
from solver.station.strut_cones import StrutCones, strut_cones
from solver.units import Reals, wavenumber_of


class SymmetricModel(ReflectorModel):
    """Any family whose reflectors are bodies of revolution, with the feed on their axis."""

    rays_may_cross = False
    """True for surveyed surfaces, which may fold rays over their neighbours or reverse their order."""

    def __init__(
        self,
        antenna: Antenna,
        optics: SymmetricOptics,
        placement: FeedPlacement | None = None,
        rays: Trace | None = None,
    ) -> None:
        """`placement` is the feed that the optics were shaped for, if any. It is moved to their focus.

        `rays` are taken on trust, in place of traced ones.
        """
        axes = axes_at(0, looks_back=optics.subreflector is None)
        placement = placement or FeedPlacement(antenna, optics.cone, axes)
        super().__init__(antenna, replace(placement, position=np.array([0, 0, optics.feed_z])))
        self.optics = optics
        self._require_clear(self.placement.aligned())
        if any(antenna.feed_offset_m):
            with pointing_at("/antenna/feed_offset_m"):
                self._require_clear(self.placement.displaced())
        self.rays = rays or trace(optics, self.placement.aligned(), self.rays_may_cross)
        if max(self.shadow_radius, antenna.hole_diameter_m / 2) > 0.95 * optics.main.outer:
            raise DesignError("the hole, or the shadow of the feed or subreflector, leaves no aperture")

    def _require_clear(self, source: Source) -> None:
        first = self.optics.first
        heights = first.height(np.linspace(first.inner, first.outer, 33))
        if self.optics.subreflector and isinstance(source.feed, ProfiledHorn):
            require_clear_of_horn(source, source.feed, first)
        elif self.optics.subreflector:
            require_clear_of_feed(source, heights)
        elif (min(source.origin[2], source.centre[2]) - heights[0]) * source.wavenumber < math.pi:
            raise DesignError(
                "the feed comes within half a wavelength of the reflector, or lies behind it: lengthen "
                "focal_length_m, or use a shorter feed"
            )

    @property
    def main(self) -> Surface:
        return Dish(self.optics.main, self.optics.main.inner, self.optics.main.outer, 1)

    @property
    def subreflector(self) -> Surface | None:
        profile = self.optics.subreflector
        return Dish(profile, profile.inner, profile.outer, -1) if profile else None

    @property
    def subreflector_in_beam(self) -> bool:
        return self.optics.subreflector is not None

    @property
    def spillover_theta(self) -> float:
        main, (x, z) = self.optics.main, self.rays.start[:, -1]
        return math.atan2(main.outer - x, main.height_at(main.outer) - z)

    @property
    def share_in_hole(self) -> float:
        return enclosed_share(self.rays.landing[0], self.rays.power, self._opening)

    @property
    def has_open_middle(self) -> bool:
        unasked = self.spec.hub == "open" and self.spec.hole_diameter_m / 2 < self.optics.main.inner
        return unasked and self.optics.is_ring_focus

    @property
    def subreflector_diameter(self) -> float | None:
        return 2 * self.optics.subreflector.outer if self.optics.subreflector else None

    def feed_shadow(self, body_radius: float) -> float:
        """The radius of the shadow that a feed body casts on the main reflector."""
        if not body_radius or self.optics.subreflector is None:
            return body_radius
        clearance = self.rays.radius_at(float(self.placement.aligned().origin[2])) - body_radius
        if not (stopped := np.flatnonzero(clearance < 0)).size:
            return body_radius
        last = slice(stopped[-1], stopped[-1] + 2)
        return max(body_radius, float(np.interp(0, clearance[last], self.rays.landing[0, last])))

    @cached_property
    def shadow_radius(self) -> float:
        """The radius of the central shadow: the subreflector's, or the feed's if that is larger."""
        return max((self.subreflector_diameter or 0) / 2, self.feed_shadow(self.feed_radius))

    def rim_clearances(self) -> Reals:
        """How far each ray that crosses the axis passes under the far rim of the subreflector; else inf."""
        (x, z), (run, rise) = self.rays.start, self.rays.landing - self.rays.start
        if (profile := self.optics.subreflector) is None:
            return np.full(x.size, np.inf)
        slope = rise / np.maximum(run, 1e-12)
        under = (profile.height_at(profile.outer) - z - slope * (profile.outer - x)) / np.hypot(1, slope)
        return np.where((x < 0) & (run > 0), under, np.inf)

    @cached_property
    def struts(self) -> Struts | None:
        """Where the struts run; None without any."""
        spec, main = self.spec.struts, self.optics.main
        if spec is None:
            return None
        if self.optics.subreflector:
            rim = self.optics.subreflector.outer
            top = rim, self.optics.subreflector.height_at(rim)
        else:
            body = max(self.feed_radius, self.placement.aligned().feed.aperture_radius, 2 * spec.width_m)
            top = body, self.optics.feed_z
        if spec.top_radius_m is not None:
            if self.optics.subreflector and spec.top_radius_m < 0.999 * top[0]:
                raise DesignError(
                    f"a top_radius_m of {spec.top_radius_m:g} takes the struts through the subreflector: "
                    f"make it at least {top[0]:.4g}, or give legs that meet behind it as rods",
                    "/antenna/struts/top_radius_m",
                )
            top = spec.top_radius_m, top[1]
        if not max(top[0], main.inner) < spec.foot_radius_m <= main.outer * (1 + 1e-9):
            raise DesignError(
                f"foot_radius_m ({spec.foot_radius_m:g}) must lie outside the struts' upper ends "
                f"({max(top[0], main.inner):.4g}) and no further out than the rim ({main.outer:g})",
                "/antenna/struts/foot_radius_m",
            )
        foot = spec.foot_radius_m, main.height_at(min(spec.foot_radius_m, main.outer))
        return Struts(spec.count, spec.width_m, math.radians(spec.first_phi_deg), top, foot)

    @cached_property
    def strut_shadow(self) -> Spokes | None:
        """The struts' geometric shadows; None without struts."""
        top = self.spec.struts.top_radius_m if self.spec.struts else None
        start = max(self.shadow_radius, self._opening, top or 0)
        return self.struts.shadow(self.rays, start, self.optics.main.outer) if self.struts else None

    def rods(self) -> tuple[Rod, ...]:
        spec = self.spec.struts
        own = struts_as_rods(self.struts, spec.depth_m) if self.struts and spec and spec.section else []
        return (*own, *super().rods())

    def shadows(self) -> list[Shadow]:
        spokes = None if self.spec.struts and self.spec.struts.section else self.strut_shadow
        found = [Shadow("struts", Role.STRUTS, spokes)] if spokes else []
        if self.shadow_radius > self._opening * (1 + 1e-9):
            found.insert(0, Shadow("blockage", Role.BLOCKAGE, Annulus(self._opening, self.shadow_radius)))
        return found

    def strut_cones(self, frequency_ghz: float) -> StrutCones | None:
        if self.strut_shadow is None:
            return None
        radius, power = self.rays.landing[0], self.rays.power
        wavenumber, jones = (
            wavenumber_of(frequency_ghz * 1e9),
            JONES[self.spec.polarization_at(frequency_ghz)],
        )
        return strut_cones(
            self.strut_shadow, self.optics.main, lambda at: np.interp(at, radius, power), wavenumber, jones
        )

    def geometry(self) -> Geometry:
        rays, subreflector = self.rays, self.optics.subreflector
        phase_deg = np.degrees(-self.placement.aligned().wavenumber * rays.path)
        return Geometry(
            main=_profile_samples(closed(self.optics.main) if self.spec.hub == "metal" else self.optics.main),
            subreflector=_profile_samples(subreflector) if subreflector else None,
            feed=self.feed_placement(),
            aperture=aperture_samples(rays.landing[0], rays.power, phase_deg),
            surface_map=self.map_samples(),
            rays=self._drawn_rays(),
            supports=self.drawn_supports(),
            dimensions=self.dimensions(),
        )

    def _drawn_rays(self) -> list[ProfileSamples]:
        rays, feed_z = self.rays, self.optics.feed_z
        top = max(rays.start[1].max(), rays.landing[1].max()) + 0.05 * self.diameter
        drawn = []
        for index in np.linspace(0, rays.power.size - 1, DRAWN_RAYS + 1).astype(int)[1:]:
            bounces = [rays.start[:, index]] if self.optics.subreflector else []
            landing = rays.landing[:, index]
            drawn.append(drawn_ray((0, feed_z), *bounces, landing, (landing[0], top)))
        return drawn

    def dimensions(self) -> dict[str, float]:
        main, subreflector = self.optics.main, self.optics.subreflector
        ring = main.inner if self.optics.is_ring_focus else 0.0
        focal_length, vertex, residuals = best_fit_paraboloid(main, ring)
        found = {
            "diameter_m": self.diameter,
            "main_depth_m": main.height_at(main.outer) - main.height_at(main.inner),
            "feed_half_angle_deg": math.degrees(self.optics.cone),
            **self.placement.dimensions(),
            "best_fit_focal_length_m": focal_length,
            "best_fit_vertex_z_m": vertex,
            "best_fit_rms_m": float(np.std(residuals)),
            "best_fit_max_deviation_m": float(np.abs(residuals).max()),
            "path_error_m": float(np.ptp(self.rays.path)),
            "shadow_diameter_m": 2 * self.shadow_radius,
            "hole_diameter_m": self.spec.hole_diameter_m,
        }
        if subreflector:
            vertex_z = subreflector.height_at(subreflector.inner)
            found |= {
                "subreflector_diameter_m": 2 * subreflector.outer,
                "subreflector_depth_m": abs(subreflector.height_at(subreflector.outer) - vertex_z),
                "subreflector_vertex_z_m": vertex_z,
                "feed_to_subreflector_m": vertex_z - self.optics.feed_z,
                "feed_shadow_diameter_m": 2 * self.feed_shadow(self.body_radius),
            }
        if ring:
            found["best_fit_vertex_radius_m"] = ring
        if self.strut_shadow:
            found["strut_shadow_fraction"] = self.strut_shadow.area() / self.area
        return found | self.optics.dimensions | self.map_dimensions()

    def notices(self) -> list[Notice]:
        found = list(self._feed_shadow_notices())
        unplaced = self.spec.struts and self.spec.struts.top_radius_m is None
        if unplaced and not self.optics.subreflector and not self.feed_radius:
            message = (
                "The struts' shadow depends strongly on how far from the axis they meet the feed, which was "
                "taken to be the feed's aperture radius or twice their width. Give feed_diameter_m to set it."
            )
            found.append(Notice(code="strut_attachment", message=message))
        return found

    def notices_at(self, frequency_ghz: float) -> list[Notice]:
        found = super().notices_at(frequency_ghz)
        if self.optics.subreflector:
            source = self.placement.source(frequency_ghz)
            found += closeness_notices(source, self.optics.subreflector, self.optics.is_ring_focus)
            found += self._interception_notices()
        return found

    def _interception_notices(self) -> Iterator[Notice]:
        radius = self.rays.landing[0]
        power = self.rays.power * radius
        share = np.trapezoid(power * (self.rim_clearances() < 0), radius) / np.trapezoid(power, radius)
        if share > 0.001:
            message = (
                f"Rays with {share:.1%} of the power cross the axis and strike the subreflector again. "
                "Physical optics lets them through, so it overstates the gain and misses their sidelobes. "
                "Use a shallower main reflector or a narrower feed_half_angle_deg, or solve by full_wave."
            )
            yield Notice(code="subreflector_in_rays", message=message)

    def _feed_shadow_notices(self) -> Iterator[Notice]:
        bodiless = self.optics.subreflector and not self.body_radius
        least = least_radius(self.placement.aligned()) if bodiless else 0
        shadow = self.feed_shadow(self.body_radius or least)
        covered = max((self.subreflector_diameter or 0) / 2, self.spec.hole_diameter_m / 2)
        radius = self.rays.landing[0]
        enclosed = cumulative_trapezoid(np.sqrt(self.rays.power) * radius, radius, initial=0)
        before, after = enclosed[-1] - np.interp([covered, shadow], radius, enclosed)
        loss_db = 20 * math.log10(before / max(after, 1e-9 * before))
        if self.optics.subreflector and shadow > covered * 1.001:
            whose = f"A horn with this beam is over {2 * least:.3g} m wide, so its" if least else "The feed's"
            fact = f"{whose} shadow ({2 * shadow:.3g} m across) is larger than the subreflector's"
        elif not self.optics.subreflector and not self.feed_radius and loss_db > 0.02:
            fact = f"The feed casts a shadow {2 * shadow:.3g} m across"
        else:
            return
        counted = "This is counted" if self.feed_radius else "Give feed_diameter_m to have it counted"
        yield Notice(code="feed_shadow", message=f"{fact}, which costs about {loss_db:.2f} dB. {counted}.")


def _profile_samples(profile: Profile) -> ProfileSamples:
    x = np.linspace(profile.inner, profile.outer, PROFILE_POINTS)
    return ProfileSamples(x_m=np.round(x, 10), z_m=np.round(profile.height(x), 10) + 0.0)
