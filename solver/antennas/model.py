"""What every type of optics becomes once it is synthesised."""

import math
from abc import ABC, abstractmethod

import numpy as np

from solver import progress, schema
from solver.antennas.feeds.tabulated import tabulated_notices
from solver.antennas.full_wave import radiate_by_full_wave
from solver.antennas.placement import FeedPlacement
from solver.numerics.vectors import norm
from solver.optics.surfaces import Surface
from solver.scattering.po.refinement import physical_optics
from solver.scattering.radiation import Radiation
from solver.scattering.system import System
from solver.schema import Antenna, Geometry
from solver.schema.antenna import SolverModel
from solver.schema.geometry import Vector
from solver.schema.job import Notice
from solver.units import Reals, db, wavelength_of

FEWEST_WAVELENGTHS = 10
POOR_TAPERS_DB = (-25, -6)


class AntennaModel(ABC):
    antenna: Antenna
    """As it can be posted again."""

    @property
    @abstractmethod
    def diameter(self) -> float:
        """Of the aperture."""

    @property
    def subreflector_diameter(self) -> float | None:
        return None

    @property
    def area(self) -> float:
        """That efficiencies refer to."""
        return math.pi * self.diameter**2 / 4

    @property
    def scan(self) -> float:
        """How far from the boresight the beam may lie."""
        return 0.0

    @abstractmethod
    def geometry(self) -> Geometry: ...

    @abstractmethod
    def radiate(self, frequency_ghz: float, model: SolverModel) -> Radiation: ...

    @abstractmethod
    def edge_taper_db(self, frequency_ghz: float) -> float: ...

    def notices(self) -> list[Notice]:
        """Warnings about the design as a whole."""
        return []

    def notices_at(self, frequency_ghz: float) -> list[Notice]:
        """Warnings about its use at one frequency."""
        return []


class ReflectorModel(AntennaModel):
    """A feed that lights one or two reflectors."""

    is_shaped = False
    """Whether the reflectors even out the feed's taper, so that a steep one does no harm."""

    def __init__(self, antenna: Antenna, placement: FeedPlacement) -> None:
        self.antenna, self.placement = antenna, placement
        self._tapers: dict[float, float] = {}

    @property
    @abstractmethod
    def first_reflector(self) -> Surface: ...

    @abstractmethod
    def system(self, frequency_ghz: float, shadowed: bool) -> System: ...

    @property
    def feed_radius(self) -> float:
        """Of the body whose shadow is counted."""
        return float(getattr(self.antenna.optics, "feed_diameter_m", 0)) / 2

    @property
    def scan(self) -> float:
        """From the equivalent paraboloid, with a margin for what shaping adds."""
        offset, axis = np.array(self.antenna.feed_offset_m), self.placement.axes[:, 2]
        axial = float(offset @ axis)
        lateral = float(np.linalg.norm(offset - axial * axis))
        focal_length = self.diameter / (4 * math.tan(self.placement.cone / 2))
        return min(1.5 * (lateral + abs(axial) * math.sin(self.placement.cone)) / focal_length, 1.0)

    def radiate(self, frequency_ghz: float, model: SolverModel) -> Radiation:
        # Building a horn reports progress of its own, which must not use up the solver's share.
        with progress.span(0, 0):
            system = self.system(frequency_ghz, model.blockage == "shadow")
        if model.method == "full_wave":
            return radiate_by_full_wave(system, model)
        return physical_optics(system, 10 ** (model.accuracy_db / 20), edges=model.method == "po_ptd")

    def edge_taper_db(self, frequency_ghz: float) -> float:
        if frequency_ghz not in self._tapers:
            source, surface = self.placement.source(frequency_ghz), self.first_reflector
            radial = np.append(np.full(12, surface.outer), np.linspace(surface.inner, surface.outer, 12))
            offsets = (
                surface.patch(radial, (np.arange(24) + 0.5) * (math.pi / 6)).points - source.centre[:, None]
            )
            offsets = np.column_stack([offsets, source.axes[:, 2] * norm(offsets[:, 12])])
            intensity = norm(source.flux(offsets + source.centre[:, None])) * norm(offsets) ** 2
            self._tapers[frequency_ghz] = db(float(intensity[:12].mean() / intensity.max()))
        return self._tapers[frequency_ghz]

    def feed_placement(self) -> schema.geometry.FeedPlacement:
        source = self.placement.source(self.antenna.design_frequency_ghz)
        return schema.geometry.FeedPlacement(
            position_m=vector(source.centre),
            axis=vector(source.axes[:, 2]),
            aperture_m=vector(source.origin),
            aperture_radius_m=source.feed.aperture_radius,
        )

    def notices_at(self, frequency_ghz: float) -> list[Notice]:
        source, surface = self.placement.source(frequency_ghz), self.first_reflector
        middle = surface.patch(np.array([surface.inner]), np.zeros(1)).points[:, 0]
        distance, wavelength = float(norm(middle - source.centre)), wavelength_of(frequency_ghz * 1e9)
        found = tabulated_notices(self.antenna.feed, frequency_ghz, source.ports, distance)
        found += self.placement.notices_at(frequency_ghz, distance)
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


def vector(values: Reals) -> Vector:
    x, y, z = (np.round(values, 12) + 0.0).tolist()
    return x, y, z
