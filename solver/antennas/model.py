"""What every family of optics must answer. No answer has a default, so a family can forget nothing."""

from abc import ABC, abstractmethod

from solver.scattering.radiation import Radiation
from solver.schema import Antenna, Geometry
from solver.schema.antenna import SolverModel
from solver.schema.job import Notice
from solver.station.strut_cones import StrutCones


class AntennaModel(ABC):
    """A synthesised antenna, in its own frame: z is the boresight, and lengths are in metres."""

    spec: Antenna
    """The request's antenna, as it can be posted again."""

    @property
    @abstractmethod
    def diameter(self) -> float:
        """The aperture's greatest width, which sets that of the finest lobes."""

    @abstractmethod
    def width(self, phi: float) -> float:
        """The aperture's size in the plane at `phi` radians, which masks go by."""

    @property
    @abstractmethod
    def area(self) -> float:
        """The aperture's area, to which efficiencies refer."""

    @property
    @abstractmethod
    def subreflector_diameter(self) -> float | None:
        """The subreflector's least width; None if there is none."""

    @property
    @abstractmethod
    def scan(self) -> float:
        """How far from the boresight the beam may lie, in radians."""

    @property
    @abstractmethod
    def subreflector_in_beam(self) -> bool:
        """Whether waves can bounce again between the reflectors, which physical optics leaves out."""

    @property
    @abstractmethod
    def spillover_theta(self) -> float | None:
        """The theta, in radians, of the rays that graze the main rim; None if they share no one angle.

        Masks that allow for spillover take their range from it. With None, the request must give the range.
        """

    @property
    @abstractmethod
    def share_in_hole(self) -> float:
        """The share of the main reflector's light that falls through its hole, and so sees the ground."""

    @property
    def has_open_middle(self) -> bool:
        """Whether it is a ring focus with nothing inside the main's inner edge, which rays do not see."""
        return False

    @abstractmethod
    def strut_cones(self, frequency_ghz: float) -> StrutCones | None:
        """Where its supports scatter the beam, for the noise; None only if it has none."""

    @abstractmethod
    def geometry(self) -> Geometry:
        """Its surfaces, rays and dimensions, as a result gives them."""

    def dimensions(self) -> dict[str, float]:
        """The sizes that its geometry reports, which a family may know without drawing the rest."""
        return self.geometry().dimensions

    @abstractmethod
    def radiate(self, frequency_ghz: float, model: SolverModel, checked: bool = True) -> Radiation:
        """Its far field. Unless `checked`, a method may take its accuracy on trust, and estimate no error."""

    @abstractmethod
    def edge_taper_db(self, frequency_ghz: float) -> float:
        """The feed's level at the first reflector's rim, relative to its peak and averaged round the rim."""

    @abstractmethod
    def notices(self) -> list[Notice]:
        """Warnings about the antenna as a whole."""

    @abstractmethod
    def notices_at(self, frequency_ghz: float) -> list[Notice]:
        """Warnings about its use at one frequency."""
