"""What all families share whose feed stands apart from the reflectors."""

import math
from abc import abstractmethod
from copy import copy
from dataclasses import replace
from typing import Self

import numpy as np
from scipy.integrate import cumulative_trapezoid

from solver import progress
from solver.antennas.as_built import dented, map_deflection, map_samples, misaligned, with_hub
from solver.antennas.geometry import vector
from solver.antennas.methods import METHODS
from solver.antennas.model import AntennaModel
from solver.antennas.placement import FeedPlacement
from solver.antennas.proportions import proportion_notices
from solver.antennas.supports import given_rods, require_clear_of_feed_cone, rod_notices
from solver.numerics.vectors import norm
from solver.optics.alignment import DualRays, deflection
from solver.optics.displaced import Dented
from solver.optics.surfaces import Surface
from solver.scattering.blockage.shadows import Annulus
from solver.scattering.radiation import Radiation, Role
from solver.scattering.rods.rod import Rod
from solver.scattering.system import HUB, Shadow, System
from solver.schema import Antenna
from solver.schema import geometry as shapes
from solver.schema.antenna import SolverModel
from solver.schema.job import Notice
from solver.units import Reals, db, wavelength_of

FEWEST_WAVELENGTHS = 10
POOR_TAPERS_DB = (-25, -6)


class ReflectorModel(AntennaModel):
    """A feed that lights one or two reflectors."""

    is_shaped = False
    """Whether the reflectors even out the feed's taper, so that a steep one does no harm."""

    def __init__(self, antenna: Antenna, placement: FeedPlacement) -> None:
        self.spec, self.placement = antenna, placement
        self._tapers: dict[float, float] = {}
        self.built_subreflector: Surface | None = None
        """With its misalignment. `subreflector` is the design's."""
        self._dented: Dented | None = None
        self._deflection = 0.0

    def assemble(self) -> None:
        """Put the request's errors into the reflectors. Raises `DesignError` for those that cannot be."""
        if self.spec.surface_map and not self._dented:
            self._dented = dented(self._closed_main, self.spec.surface_map, self._opening)
        self.built_subreflector = self.subreflector
        self._deflection = map_deflection(self._dented) if self._dented else 0.0
        if self.subreflector and (error := self.spec.subreflector_misalignment).moves():
            source = self.placement.source(self.spec.design_frequency_ghz)
            self.built_subreflector = misaligned(self.subreflector, error, source)
            both = self.built_subreflector, self.subreflector
            self._deflection += deflection(*(DualRays(source, each, self.main).wavefront() for each in both))

    @property
    def built_main(self) -> Surface:
        """With its `surface_map`, and any hub. `main` is the design's."""
        return self._dented or self._closed_main

    @property
    def _closed_main(self) -> Surface:
        return with_hub(self.main) if self.spec.hub != "open" else self.main

    @property
    def _opening(self) -> float:
        """The radius at which the main reflector's metal begins."""
        return max(self.spec.hole_diameter_m / 2, 0.0 if self.spec.hub == "metal" else self.main.inner)

    def map_samples(self) -> shapes.SurfaceSamples | None:
        """Its `surface_map`, as a geometry gives it."""
        return map_samples(self._dented) if self._dented else None

    def map_dimensions(self) -> dict[str, float]:
        """Likewise."""
        return {"surface_map_rms_m": self._dented.dz.rms} if self._dented else {}

    def adjusted(self, **changes: object) -> Self:
        """The same design, with other values for where its feed and its subreflector stand."""
        other = copy(self)
        other.spec = self.spec.model_copy(update=changes)
        other.placement, other._tapers = replace(self.placement, antenna=other.spec), {}
        other.assemble()
        return other

    @property
    @abstractmethod
    def main(self) -> Surface:
        """The main reflector, hole and all."""

    @property
    @abstractmethod
    def subreflector(self) -> Surface | None:
        """The subreflector; None if the feed lights the main reflector."""

    @abstractmethod
    def shadows(self) -> list[Shadow]:
        """The parts of the main reflector that the subreflector, the feed and the supports hide."""

    def rods(self) -> tuple[Rod, ...]:
        """The supports that carry currents."""
        return tuple(given_rods(self.spec))

    def drawn_supports(self) -> list[shapes.ProfileSamples]:
        """The same, as a geometry gives them."""
        ends = (np.column_stack([rod.start, rod.stop]) for rod in self.rods())
        return [shapes.ProfileSamples(x_m=x, z_m=z) for x, _, z in ends]

    @property
    def first_reflector(self) -> Surface:
        """The one that the feed lights."""
        return self.subreflector or self.main

    @property
    def diameter(self) -> float:
        return self.main.diameter

    def width(self, phi: float) -> float:
        return self.main.aperture.width(phi)

    @property
    def area(self) -> float:
        return self.main.aperture_area

    @property
    def feed_radius(self) -> float:
        """The radius of the feed's body whose shadow is counted; 0 if none is."""
        given = float(getattr(self.spec.optics, "feed_diameter_m", 0)) / 2
        return max(given, self.placement.aligned().feed.body_radius)

    @property
    def body_radius(self) -> float:
        """The same, or else the radius of the feed's aperture, which no body can be inside."""
        return self.feed_radius or self.placement.aligned().feed.aperture_radius

    @property
    def scan(self) -> float:
        """From the equivalent paraboloid, with a margin for what shaping adds."""
        offset, axis = np.array(self.spec.feed_offset_m), self.placement.axes[:, 2]
        axial = float(offset @ axis)
        lateral = float(np.linalg.norm(offset - axial * axis))
        rim = self.main.aperture
        focal_length = math.sqrt(rim.half_x * rim.half_y) / (2 * math.tan(self.placement.cone / 2))
        by_feed = (lateral + abs(axial) * math.sin(self.placement.cone)) / focal_length
        return min(1.5 * (by_feed + self._deflection), 1.0)

    def system(self, frequency_ghz: float, shadowed: bool) -> System:
        """The antenna at one frequency, as the methods of solution take it."""
        source, shadows = self.placement.source(frequency_ghz), tuple(self.shadows() if shadowed else ())
        if self.spec.rods and self.subreflector:
            require_clear_of_feed_cone(self.placement.aligned(), self.subreflector, given_rods(self.spec))
        reflectors, hole = (self.built_main, self.built_subreflector), self.spec.hole_diameter_m / 2
        if self.spec.hub == "absorbing" and self._opening:
            hole, shadows = 0.0, (Shadow(HUB, Role.BLOCKAGE, Annulus(0.0, self._opening)), *shadows)
        return System(source, *reflectors, hole, shadows, self.scan, self.rods())

    def radiate(self, frequency_ghz: float, model: SolverModel, checked: bool = True) -> Radiation:
        # Building a horn reports progress of its own, which must not use up the solver's share.
        with progress.span(0, 0):
            system = self.system(frequency_ghz, model.blockage == "shadow")
        radiation = METHODS[model.method].radiate(system, 10 ** (model.accuracy_db / 20), checked=checked)
        if radiation.reflection is None:
            return replace(radiation, reflection=system.source.feed.reflection)
        return radiation

    @property
    def _tapered(self) -> Surface:
        """The part of the first reflector, as built, whose rays fill the aperture."""
        return self.built_subreflector or self.main

    def edge_taper_db(self, frequency_ghz: float) -> float:
        if frequency_ghz not in self._tapers:
            source, surface = self.placement.source(frequency_ghz), self._tapered
            radial = np.append(np.full(12, surface.outer), np.linspace(surface.inner, surface.outer, 12))
            azimuth = (np.arange(24) + 0.5) * (math.pi / 6)
            offsets = surface.patch(radial, azimuth).points - source.centre[:, None]
            offsets = np.column_stack([offsets, source.axes[:, 2] * norm(offsets[:, 12])])
            intensity = norm(source.flux(offsets + source.centre[:, None])) * norm(offsets) ** 2
            self._tapers[frequency_ghz] = db(float(intensity[:12].mean() / intensity.max()))
        return self._tapers[frequency_ghz]

    def feed_placement(self) -> shapes.FeedPlacement:
        """Where the feed stands at the design frequency, misalignment included, as a result gives it."""
        source = self.placement.displaced()
        return shapes.FeedPlacement(
            position_m=vector(source.centre),
            axis=vector(source.axes[:, 2]),
            aperture_m=vector(source.origin),
            aperture_radius_m=source.feed.aperture_radius,
        )

    def notices_at(self, frequency_ghz: float) -> list[Notice]:
        source, surface = self.placement.source(frequency_ghz), self.first_reflector
        middle = surface.patch(np.array([surface.inner]), np.zeros(1)).points[:, 0]
        distance, wavelength = float(norm(middle - source.centre)), wavelength_of(frequency_ghz * 1e9)
        found = self.placement.notices_at(frequency_ghz, distance)
        found += proportion_notices(self.main, self.subreflector_in_beam * (self.subreflector_diameter or 0))
        found += rod_notices(self.rods(), frequency_ghz, wavelength)
        for part, diameter in (("subreflector", self.subreflector_diameter), ("reflector", self.diameter)):
            if diameter and round(diameter / wavelength, 1) < FEWEST_WAVELENGTHS:
                message = (
                    f"At {frequency_ghz:g} GHz the {part} is only {diameter / wavelength:.1f} wavelengths "
                    f"across. Below about {FEWEST_WAVELENGTHS}, diffraction costs gain and physical optics "
                    "is less sure."
                )
                found.append(Notice(code=f"small_{part}", message=message))
        taper = self.edge_taper_db(frequency_ghz)
        if taper > POOR_TAPERS_DB[1]:
            harm = "much of its power spills past. Use a narrower feed beam"
        elif taper < POOR_TAPERS_DB[0] and not self.is_shaped:
            harm = "the outer part of the aperture is wasted. Use a wider feed beam"
        else:
            return found
        message = (
            f"At {frequency_ghz:g} GHz the feed is at {taper:.1f} dB on the rim that it lights, so {harm}."
        )
        return [*found, Notice(code="edge_taper", message=message)]


def enclosed_share(radius: Reals, density: Reals, within: float) -> float:
    """The share of a round aperture's power inside the radius `within`, from its density along a radius."""
    enclosed = cumulative_trapezoid(density * radius, radius, initial=0)
    return float(np.interp(within, radius, enclosed) / enclosed[-1])
