"""A whole antenna, and how it is to be modelled."""

import math
from typing import Annotated, Literal, Self, cast

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from solver.patterns.polarization import ORTHOGONAL
from solver.schema.as_built import Misalignment, SurfaceMap
from solver.schema.base import (
    Coordinate,
    Frequency,
    Length,
    LengthOrZero,
    Model,
    Polarization,
    Real,
    refuse,
    refuse_millimetres,
)
from solver.schema.cost import Cost, Engine, Shape, job_cost, solving_cost
from solver.schema.feeds import Feed, HornFeed, require_size
from solver.schema.horn_reflector import HornReflector, require_horn
from solver.schema.optics import ClassicalDual, OffsetDual, Paraboloid, RingFocus, RoundOptics, ShapedDual
from solver.schema.shaped_offset import ShapedOffsetDual
from solver.schema.supports import THICKEST_WAVELENGTHS, Rod
from solver.schema.supports import Struts as Struts
from solver.schema.surveyed import RetrofitDual, TabulatedDual
from solver.units import wavelength_of

SMALLEST_DISH_WAVELENGTHS = 1
LONGEST_OPTICS_DIAMETERS = 50
_USUAL_SUBREFLECTOR, _USUAL_CONE_DEG = 0.2, 16
"""Of the diameter, and from the feed, for the cost of optics that do not state them."""

Optics = Annotated[
    Paraboloid
    | ClassicalDual
    | RingFocus
    | ShapedDual
    | OffsetDual
    | ShapedOffsetDual
    | HornReflector
    | RetrofitDual
    | TabulatedDual,
    Field(discriminator="type"),
]
"""Every family. The module of `solver.antennas.families` that is named after a type holds its physics."""


def _ascending(band: tuple[float, float]) -> tuple[float, float]:
    if band[1] < band[0]:
        refuse(f"a band is [lowest, highest]: write [{band[1]:g}, {band[0]:g}]")
    return band


Band = Annotated[tuple[Frequency, Frequency], AfterValidator(_ascending)]


def _positive_isolation(value: object) -> object:
    if isinstance(value, int | float) and -100 <= value < 0:
        refuse(f"an isolation is how far the leak lies below the signal, so is positive: write {-value:g}")
    return value


class Antenna(Model):
    design_frequency_ghz: Frequency
    """The reflectors are shaped and the feed is placed for this frequency. Both then stay as they are."""
    feed: Feed
    optics: Optics
    polarization: Polarization = "x"
    """Of the radiated beam. Each reflection reverses the hand, so a single reflector's feed has the other
    one."""
    opposite_polarization_band_ghz: Band | None = None
    """`[lowest, highest]`, such as the transmit band: there the feed's other port is used, y for x and lhcp
    for rhcp."""
    port_isolation_db: Annotated[Real, Field(ge=15, le=100), BeforeValidator(_positive_isolation)] | None = (
        None
    )
    """Of the polariser and the orthomode junction. The cross-polar figures then count their leak, at its
    worst phase. By default the ports are ideal. Gain, sampled patterns and cross-polar envelopes never
    have the leak."""
    hole_diameter_m: LengthOrZero = 0
    """A central hole in the main reflector."""
    hub: Literal["open", "absorbing", "metal"] = "open"
    """What is behind the hole. An absorbing hub lets nothing through, and is as warm as the ground. A
    metal one is a plate that carries the main reflector in from its own inner edge to `hole_diameter_m`.
    Either needs a body of revolution."""
    surface_rms_mm: Annotated[Real, Field(ge=0, le=100)] = 0
    """The rms of half the path error of all reflectors together, for Ruze's loss. At most a sixth of a
    wavelength."""
    surface_correlation_m: Length | None = None
    """Ruze's c, for errors correlated as exp(-(distance / c)^2). With it, the mean power that they scatter
    is part of the co-polar pattern, the masks and the noise. At most the dish's radius, and rough below a
    wavelength."""
    struts: Struts | None = None
    """Not on offset optics, nor with a `rim`."""
    rods: Annotated[tuple[Rod, ...], Field(max_length=32)] = ()
    """They carry currents, whatever `model.blockage` is. None may pass between the feed and the
    subreflector."""
    feed_offset_m: tuple[Coordinate, Coordinate, Coordinate] = (0, 0, 0)
    """`[x, y, z]` by which the feed is moved after the design is made. z defocuses, and x and y scan."""
    subreflector_misalignment: Misalignment = Misalignment()
    """Of a dual reflector."""
    surface_map: SurfaceMap | None = None
    """How the main reflector departs from the design."""

    @model_validator(mode="after")
    def _feed_suits_the_optics(self) -> Self:
        if isinstance(self.optics, HornReflector):
            misfits = {"hole_diameter_m": self.hole_diameter_m, "feed_offset_m": any(self.feed_offset_m)}
            require_horn(self.feed, misfits)
            if self.surface_map:
                refuse("a horn reflector is solved by its aperture, so takes no surface_map", "surface_map")
        else:
            require_size(self.feed)
        return self

    @model_validator(mode="after")
    def _is_a_reflector(self) -> Self:
        diameter = self.aperture_m()
        if self.hole_diameter_m >= diameter:
            refuse(
                f"hole_diameter_m ({self.hole_diameter_m:g}) must be smaller than the dish ({diameter:g})",
                "hole_diameter_m",
            )
        if self.hole_diameter_m and not self.optics.is_round():
            refuse(
                "a hole is modelled only in a round aperture: leave out the hole or the rim",
                "hole_diameter_m",
            )
        if math.hypot(*self.feed_offset_m) > diameter / 2:
            refuse(
                f"the feed may be moved by at most the dish's radius ({diameter / 2:g} m)", "feed_offset_m"
            )
        self.require_wavelengths(self.design_frequency_ghz, "design_frequency_ghz")
        if isinstance(self.optics, RoundOptics):
            refuse_millimetres(self.optics, diameter, LONGEST_OPTICS_DIAMETERS, "optics")
        if not isinstance(self.optics, HornReflector) and self.feed.rough_width_m() > 2 * diameter:
            refuse_millimetres(self.feed, diameter, 1, "feed")
        return self

    @model_validator(mode="after")
    def _struts_fit(self) -> Self:
        if self.struts is None:
            return self
        if not self.optics.is_symmetric():
            refuse(
                "struts are modelled only on reflectors that are bodies of revolution: give them as rods",
                "struts",
            )
        if self.struts.count * self.struts.width_m > self.struts.foot_radius_m * math.pi:
            refuse(
                f"{self.struts.count} struts {self.struts.width_m:g} m wide would cover most of the dish: "
                "widths are in metres",
                "struts/width_m",
            )
        return self

    @model_validator(mode="after")
    def _errors_fit(self) -> Self:
        if self.subreflector_misalignment.moves() and isinstance(self.optics, Paraboloid | HornReflector):
            refuse(
                f"a {self.optics.type} has no subreflector, so subreflector_misalignment does not apply",
                "subreflector_misalignment",
            )
        if (length := self.surface_correlation_m or 0) > self.aperture_m() / 2:
            refuse(
                f"errors that are alike over {length:g} m are not random on a dish of "
                f"{self.aperture_m():.4g} m: surface_correlation_m is in metres, and errors wider than the "
                "radius need a surface_map",
                "surface_correlation_m",
            )
        if self.hub != "open" and not self.optics.is_symmetric():
            refuse(f"hub {self.hub} is modelled only on reflectors that are bodies of revolution", "hub")
        return self

    @model_validator(mode="after")
    def _rods_fit(self) -> Self:
        if self.rods and isinstance(self.optics, HornReflector):
            refuse("a horn reflector is one closed piece, so rods do not apply to it", "rods")
        farthest = 3 * self.aperture_m() + 2 * self.optics.length_m("focal_length_m")
        for index, rod in enumerate(self.rods):
            for name, end in (("from_m", rod.from_m), ("to_m", rod.to_m)):
                if math.hypot(*end) > farthest:
                    refuse(
                        f"this end lies {math.hypot(*end):.4g} m from the origin, far outside the antenna: "
                        "coordinates are in metres",
                        f"rods/{index}/{name}",
                    )
        return self

    def rod_sizes_m(self) -> list[tuple[float, float]]:
        """The rough length and the girth of each strut or rod that carries currents."""
        sizes = [(math.dist(each.from_m, each.to_m), math.pi * each.diameter_m) for each in self.rods]
        if (struts := self.struts) and struts.section:
            girth = 2 * (struts.width_m + struts.depth_m) if struts.depth_m else math.pi * struts.width_m
            sizes += [(math.hypot(struts.foot_radius_m, self.aperture_m() / 4), girth)] * struts.count
        return sizes

    def polarization_at(self, frequency_ghz: float) -> Polarization:
        """Of the beam at this frequency."""
        band = self.opposite_polarization_band_ghz
        if band and band[0] <= frequency_ghz <= band[1]:
            return cast(Polarization, ORTHOGONAL[self.polarization])
        return self.polarization

    def scatters(self) -> bool:
        """Whether its pattern holds the power that its random errors scatter."""
        return bool(self.surface_rms_mm and self.surface_correlation_m)

    def port_leak(self) -> float:
        """The amplitude in the other port, over that in the driven one."""
        return 10 ** (-self.port_isolation_db / 20) if self.port_isolation_db else 0.0

    def aperture_m(self) -> float:
        """The aperture's diameter, or a fair estimate of it."""
        if isinstance(self.optics, HornReflector) and isinstance(self.feed, HornFeed):
            return self.optics.aperture_m(self.feed.widest_half_angle_deg())
        return self.optics.aperture_m()

    def wavelengths(self, frequency_ghz: float) -> float:
        """The aperture's diameter in wavelengths."""
        return self.aperture_m() / wavelength_of(frequency_ghz * 1e9)

    def require_wavelengths(self, frequency_ghz: float, field: str) -> None:
        if (size := self.wavelengths(frequency_ghz)) < SMALLEST_DISH_WAVELENGTHS:
            refuse(
                f"at {frequency_ghz:g} GHz the dish is {size:.2g} wavelengths across, too small to act as a "
                "reflector: check that the frequency is in gigahertz and the diameter in metres",
                field,
            )
        if self.surface_rms_mm / 1000 > wavelength_of(frequency_ghz * 1e9) / 6:
            refuse(
                f"at {frequency_ghz:g} GHz a surface_rms_mm of {self.surface_rms_mm:g} is over a sixth of a "
                "wavelength, which leaves no beam for Ruze's formula to describe: it is in millimetres",
                "surface_rms_mm" if field == "design_frequency_ghz" else field,
            )
        girth = max((girth for _, girth in self.rod_sizes_m()), default=0)
        if girth > math.pi * THICKEST_WAVELENGTHS * wavelength_of(frequency_ghz * 1e9):
            refuse(
                f"at {frequency_ghz:g} GHz a strut or rod is over {THICKEST_WAVELENGTHS} wavelengths thick, "
                "too many to find its currents: so wide a strut is a shadow, with no section",
                ("rods" if self.rods else "struts/section") if field == "design_frequency_ghz" else field,
            )

    def size_pointer(self) -> str:
        """To the field that sets the diameter, from the top of a request."""
        return "/antenna/optics" + "/diameter_m" * ("diameter_m" in type(self.optics).model_fields)

    def synthesis_cost(self) -> Cost:
        shaped = isinstance(self.optics, ShapedDual | RetrofitDual | TabulatedDual)
        sized = getattr(self.feed, "edge_taper_db", None) is not None
        cost = job_cost(self.size_pointer(), shaped=shaped, sized=sized)
        if isinstance(self.optics, ShapedOffsetDual):
            # Each trial of a horn's size shapes the reflectors anew.
            shapings = (1 if self.optics.is_round() else 2.5) * (4 if sized else 1)
            cost += Cost.of(self.size_pointer(), offset_optics=shapings)
        return cost

    def is_symmetric(self) -> bool:
        """Whether two planes of its pattern tell all, as those of a smooth body of revolution do."""
        return not self.scatters() and self.has_symmetric_currents() and self.struts is None and not self.rods

    def has_symmetric_currents(self) -> bool:
        """Whether it is one apart from its struts and rods."""
        in_line = not any(self.feed_offset_m[:2]) and self.subreflector_misalignment.is_axial()
        return self.optics.is_symmetric() and self.feed.is_round() and in_line and not self.surface_map


class SolverModel(Model):
    """How the field is computed."""

    method: Literal["po", "po_ptd", "full_wave"] = "po_ptd"
    """Physical optics, alone or with the fringe currents of the rims; or the method of moments."""
    blockage: Literal["shadow", "none"] = "shadow"
    """`none` leaves out the shadows of subreflector, feed and struts. Whatever carries currents stays."""
    accuracy_db: Annotated[Real, Field(ge=-140, le=-20)] = -80
    """The numerical error allowed in the field, relative to the peak. -80 leaves a sidelobe at -50 dB good
    to 0.3 dB."""

    def is_full_wave(self) -> bool:
        """Whether it solves a matrix, and so has the cost and the limits in `solver.schema.full_wave`."""
        return self.method == "full_wave"

    def seconds(self, antenna: Antenna, frequency_ghz: float) -> float:
        """A rough time on one core for one frequency."""
        return solving_cost(self.shape(antenna, frequency_ghz)).total("seconds")

    def shape(self, antenna: Antenna, frequency_ghz: float) -> Shape:
        """What sets the cost of one frequency."""
        optics, feed, wavelength = antenna.optics, antenna.feed, wavelength_of(frequency_ghz * 1e9)
        size = antenna.wavelengths(frequency_ghz)
        subreflector = optics.length_m("subreflector_diameter_m") / wavelength
        if not subreflector and not isinstance(optics, Paraboloid | HornReflector):
            extension_deg = getattr(optics, "subreflector_extension_deg", 0)
            subreflector = _USUAL_SUBREFLECTOR * size * math.sqrt(1 + extension_deg / _USUAL_CONE_DEG)
        struts, rods = antenna.struts, antenna.rod_sizes_m()
        shadows = struts.count if struts and not struts.section and self.blockage == "shadow" else 0
        alike = antenna.has_symmetric_currents() and not antenna.rods
        return Shape(
            self._engine(antenna),
            size,
            antenna.size_pointer(),
            subreflector,
            0 if feed.is_point_source() else feed.rough_width_m() / wavelength,
            shadows,
            self.accuracy_db,
            feed.cost(wavelength, "/antenna/feed"),
            map_detail=antenna.surface_map.detail() if antenna.surface_map else 0,
            # A thin rod still takes a few elements round it.
            rod_surface=sum(
                length * (girth / wavelength + 1) / wavelength
                for length, girth in rods[: 1 if alike else None]
            ),
            box_girth=rods[-1][1] / wavelength if struts and struts.section == "rectangular" else 0,
            misaligned=antenna.subreflector_misalignment.moves(),
            rimmed=not optics.is_round(),
        )

    def _engine(self, antenna: Antenna) -> Engine:
        if self.is_full_wave():
            return "full_wave"
        if isinstance(antenna.optics, HornReflector):
            return "horn_reflector"
        if antenna.optics.is_symmetric():
            return "rings" if antenna.has_symmetric_currents() else "displaced"
        return "offset" if isinstance(antenna.optics, Paraboloid) else "offset_dual"
