"""The antennas among which a design chooses, and what makes one buildable.

Every variable but the diameter is a ratio or an angle, so that each can move without upsetting the others.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar

import numpy as np

from solver.antennas.model import AntennaModel
from solver.antennas.symmetric import SymmetricModel
from solver.jobs.design import supports
from solver.jobs.search.answer import Limit
from solver.jobs.search.free_form import free_form, knots
from solver.schema import DesignRequest
from solver.schema.design import RequiredStruts
from solver.schema.design_result import Family, Supports
from solver.schema.optimization import Constraint
from solver.units import Reals, wavelength_of

Json = dict[str, Any]
Ranges = dict[str, tuple[float, float, float]]
"""The least, the greatest and the first value of each variable."""

KNOTS = 8
"""Of the illumination, from the edge of the central shadow to the rim."""
FAINTEST, BRIGHTEST = 0.03, 1.3
"""Its amplitude at a knot. On the axis it is the faintest, which keeps the beam off the subreflector."""
WIDEST_FLARE_DEG = 28.0
HORN_WALL = {"ideal": 0.3, "as_built": 0.42}
"""Wavelengths at the lowest frequency, round the aperture: quarter-wave slots and the metal behind them."""
RIM_CLEARANCE = 1.0
"""Wavelengths by which a Gregorian's rays pass the far rim of its subreflector."""
STRUT_FOOT = 2 / 3
"""Of the main reflector's radius, as Dijk has it."""
USUAL_RMS = 1 / 50
"""Of the shortest wavelength."""
PANEL = 0.1
"""Of the diameter: the length over which a built surface's errors are alike."""


@dataclass(frozen=True)
class DesignSpace:
    request: DesignRequest
    diameters: tuple[float, float]
    first_diameter: float

    has_shadow: ClassVar[bool] = True
    """Whether the subreflector and its supports stand in the beam."""

    @property
    def family(self) -> Family:
        assert self.request.configuration != "any"
        return self.request.configuration

    @property
    def feed_tilt(self) -> float:
        """How far the feed's axis leans towards -x from that of the sketch's, in radians."""
        return 0.0

    @cached_property
    def _variables(self) -> Ranges:
        return {
            name: (low, high, min(max(first, low), high))
            for name, (low, high, first) in self._ranges().items()
        }

    def _ranges(self) -> Ranges:
        """The first values are a sound antenna by rules of thumb."""
        wanted, diameter = self.request.requirements, self.first_diameter
        least, most = self._subreflector_range(diameter)
        # The subreflector's shadow just covers the horn's.
        subreflector = 1.7 * math.sqrt(diameter * self._longest_wavelength) * (1.2 if wanted.masks else 1)
        subreflector = min(max(subreflector, 1.02 * least), most) / diameter
        size, lag = (10.5, 0.36) if self._is_dark else (7.2 if wanted.masks else 5.8, 0.25)
        sine = math.sqrt(min(self._length_times_lag(size, 90) / lag / self._longest_horn(diameter), 1))
        cone = max(30 if self.request.configuration == "ring_focus" else 17, math.degrees(math.asin(sine)))
        # A paraboloid's depth is a quarter of its diameter times the tangent of half the rim's angle.
        rim = 2 * math.atan(3.8 * (self.request.limits.max_depth_m or diameter) / diameter)
        edges, aims = wanted.edges_ghz(), [*wanted.gains(), *wanted.merits()] or wanted.edges_ghz()
        return {
            "diameter": (*self.diameters, diameter),
            "subreflector": (0.03, 0.4, subreflector),  # its diameter over the main's
            "cone_deg": (7.0, 45.0, cone),  # from the feed to the subreflector's rim
            "horn_size": (
                3.0,
                14.0 if self._is_dark else 11.0,
                size,
            ),  # k a sin(cone), which sets the taper on that rim
            "horn_lag": (0.08, 0.9, lag),  # wavelengths from the aperture's centre to its edge
            "rim_deg": (
                45.0,
                100.0,
                min(81 if self._is_dark else 76, math.degrees(rim)),
            ),  # from the subreflector's rim to the main's
            "shaped_ghz": (
                min(edges),
                max(edges),
                math.sqrt(self._middle_ghz * math.sqrt(min(aims) * max(aims))),
            ),
            "foot": (0.5, 0.99, 0.86) if self._chooses_feet else (STRUT_FOOT,) * 3,  # of the main's radius
        }

    @cached_property
    def _free(self) -> list[str]:
        return [name for name, (low, high, _) in self._variables.items() if high > 1.001 * low]

    @property
    def _log_ranges(self) -> Reals:
        return np.log([self._variables[name] for name in self._free]).T

    def start(self) -> Reals:
        low, high, first = self._log_ranges
        places = knots(KNOTS + 1, 0)[1:]
        amplitudes = 1 - (0.55 if self.request.requirements.masks else 0.4) * places**6
        amplitudes[0] = 0.5 if self.has_shadow else 1
        if self._is_dark:
            amplitudes = np.array([0.15, 0.25, 0.6, 0.95, 0.95, 0.8, 0.55, 0.45])
        return np.append((first - low) / (high - low), (amplitudes - FAINTEST) / (BRIGHTEST - FAINTEST))

    def gentlest(self, x: Reals) -> Reals:
        """The same antenna with a small horn and an even illumination, which is the easiest to shape."""
        gentle = np.append(x[:-KNOTS], np.full(KNOTS, 0.7))
        gentle[self._free.index("horn_size")] = 0.3
        return gentle

    def values(self, x: Reals) -> dict[str, float]:
        """The variables other than the illumination, by name."""
        low, high, _ = self._log_ranges
        chosen = dict(zip(self._free, np.exp(low + x[: low.size] * (high - low)).tolist(), strict=True))
        if "subreflector" in chosen:
            # Its own size is what is chosen, so that its ripple does not follow the diameter too.
            chosen["subreflector"] *= self.first_diameter / chosen.get("diameter", self.first_diameter)
        return {
            name: min(max(_rounded(chosen.get(name, first)), least), most)
            for name, (least, most, first) in self._variables.items()
        }

    def periods_at(self, x: Reals) -> Reals:
        """The figures ripple with each wavelength of the subreflector's diameter, and of twice its depth."""
        (low, high, _), values = self._log_ranges, self.values(x)
        across, rim = values["subreflector"] * values["diameter"], math.radians(values["rim_deg"])
        lengths = {"subreflector": across, "rim_deg": across * rim / (1 + math.cos(rim))}
        periods = [math.log1p(self._wavelength / lengths.get(name, math.inf)) for name in self._free]
        return np.append(periods / (high - low), np.zeros(KNOTS))

    def leash(self, reach: float) -> Reals:
        """So far for every variable but the diameter, whose effect a draft knows well."""
        return np.append([1 if name == "diameter" else reach for name in self._free], np.full(KNOTS, reach))

    def horn(self, x: Reals) -> tuple[float, float]:
        """The radius of its aperture, and its flare in degrees."""
        values = self.values(x)
        radius = (
            values["horn_size"]
            * self._wavelength
            / (2 * math.pi * math.sin(math.radians(values["cone_deg"])))
        )
        flare_deg = math.degrees(2 * math.atan(values["horn_lag"] * self._wavelength / radius))
        return _rounded(radius), _rounded(min(flare_deg, WIDEST_FLARE_DEG))

    def antenna(self, x: Reals) -> Json:
        """With an ideal horn, and shadows for struts."""
        wanted, values, (horn, flare_deg) = self.request.requirements, self.values(x), self.horn(x)
        rms, correlation = self.surface(values["diameter"])
        return {
            "design_frequency_ghz": _rounded(values["shaped_ghz"], 5)
            if "shaped_ghz" in self._free
            else values["shaped_ghz"],
            "feed": {"type": "corrugated_horn", "aperture_radius_m": horn, "flare_half_angle_deg": flare_deg},
            "optics": self._optics(x)
            | {"diameter_m": values["diameter"], "feed_diameter_m": _rounded(self._body_diameter(horn))},
            "polarization": wanted.polarization,
            "opposite_polarization_band_ghz": wanted.opposite_polarization_band_ghz,
            "surface_rms_mm": rms,
            "surface_correlation_m": correlation,
            "struts": self._struts(values),
            "hub": "metal" if self.family == "ring_focus" else "open",
        }

    def _optics(self, x: Reals) -> Json:
        values = self.values(x)
        diameter, shadow = values["diameter"], values["subreflector"]
        behind = diameter / 2 * shadow / math.tan(math.radians(values["cone_deg"])) - self._height(values)
        return {
            "type": "shaped_dual",
            "configuration": self.request.configuration,
            "subreflector_diameter_m": _rounded(shadow * diameter),
            "feed_half_angle_deg": values["cone_deg"],
            "feed_behind_rim_m": _rounded(behind),
            "illumination": self.illumination(x, shadow),
        }

    def sketch(self, x: Reals) -> Json:
        """The antenna that drafts solve. The limits keep the horn's shadow inside the other."""
        antenna = self.antenna(x)
        return antenna | {"optics": antenna["optics"] | {"feed_diameter_m": 0}, "hub": "open"}

    def supported(self, antenna: Json, model: AntennaModel) -> Supports:
        """Give tubes for supports to an `antenna`, whose `model` has its reflectors."""
        assert isinstance(model, SymmetricModel)
        assert model.struts is not None
        length = math.dist(model.struts.top, model.struts.foot)
        width = (self.struts and self.struts.width_m) or supports.stock(length)
        antenna["struts"] |= {"section": "round", "width_m": width}
        return supports.described(model.struts.count, length, width)

    def illumination(self, x: Reals, shadow: float) -> Json:
        """`shadow` is the share of the radius that is hidden."""
        amplitudes = FAINTEST + (BRIGHTEST - FAINTEST) * x[-KNOTS:]
        if not shadow:
            return free_form(20 * np.log10(amplitudes), 1 / KNOTS + 0.1)
        return free_form(20 * np.log10(np.append(FAINTEST, amplitudes)), shadow)

    def surface(self, diameter: float) -> tuple[float, float | None]:
        """Its rms error in millimetres, and their correlation length."""
        wanted = self.request.requirements
        if self.request.detail == "ideal":
            return wanted.surface_rms_mm, wanted.surface_correlation_m
        usual = _rounded(1000 * USUAL_RMS * wavelength_of(max(wanted.edges_ghz()) * 1e9), 2)
        return wanted.surface_rms_mm or usual, wanted.surface_correlation_m or _rounded(PANEL * diameter)

    def fixed_limits(self, model: AntennaModel) -> list[Limit]:
        """Any more that the `model` of an `antenna` must keep to, and which no variable moves."""
        return []

    def limits(self, model: AntennaModel) -> list[Limit]:
        """What keeps the `model` of a sketch buildable."""
        assert isinstance(model, SymmetricModel)
        assert model.optics.subreflector is not None
        given, diameter, main = self.request.limits, model.diameter, model.optics.main
        built, mouth = model.placement.dimensions(), float(model.placement.aligned().origin[2])
        horn, nearest = built["horn_aperture_radius_m"], float(model.rays.start[1].min())
        least, most = self._subreflector_range(diameter)
        subreflector = model.optics.subreflector
        built |= {
            "room_for_horn_m": 2 * _clear_radius(model, mouth),
            "horn_to_subreflector_m": nearest - mouth,
            "main_depth_m": main.height_at(main.outer) - main.height_at(main.inner),
            "subreflector_vertex_z_m": subreflector.height_at(subreflector.inner),
            "subreflector_diameter_m": 2 * subreflector.outer,
        }
        constraints = [
            Constraint(figure="room_for_horn_m", min=self._body_diameter(horn)),
            Constraint(figure="horn_to_subreflector_m", min=2 * horn),
            Constraint(figure="horn_to_subreflector_m", max=nearest),
            Constraint(figure="horn_length_m", max=self._longest_horn(diameter)),
            Constraint(figure="main_depth_m", max=given.max_depth_m or diameter / 4),
            Constraint(figure="subreflector_vertex_z_m", max=given.max_height_m or 0.6 * diameter),
            Constraint(figure="subreflector_diameter_m", min=least),
            Constraint(figure="subreflector_diameter_m", max=most),
        ]
        if self.family == "gregorian":
            built["rim_clearance_m"] = float(model.rim_clearances().min())
            constraints.append(
                Constraint(figure="rim_clearance_m", min=RIM_CLEARANCE * self._longest_wavelength)
            )
        return [(each, built[each.figure]) for each in constraints]

    @property
    def _middle_ghz(self) -> float:
        edges = self.request.requirements.edges_ghz()
        return math.sqrt(min(edges) * max(edges))

    @property
    def _wavelength(self) -> float:
        return wavelength_of(self._middle_ghz * 1e9)

    @property
    def _longest_wavelength(self) -> float:
        return wavelength_of(min(self.request.requirements.edges_ghz()) * 1e9)

    @property
    def struts(self) -> RequiredStruts | None:
        """Those that were asked for, or that a built antenna needs."""
        usual = RequiredStruts(count=4) if self.request.detail == "as_built" else None
        return self.request.requirements.struts or usual

    @property
    def _is_dark(self) -> bool:
        """Whether it starts with little light near the subreflector, whose second bounce a mask would see."""
        is_built = self.request.detail == "as_built"
        return is_built and bool(self.request.requirements.masks) and self.has_shadow

    @property
    def _chooses_feet(self) -> bool:
        return bool(self.request.detail == "as_built" and self.struts and not self.struts.foot_radius_m)

    def _height(self, values: dict[str, float]) -> float:
        """Of the subreflector's rim over the main's. A Gregorian's rays cross the axis."""
        across = 1 + values["subreflector"] * (1 if self.request.configuration == "gregorian" else -1)
        return values["diameter"] / 2 * across / math.tan(math.radians(values["rim_deg"]))

    def _struts(self, values: dict[str, float]) -> Json | None:
        if (struts := self.struts) is None:
            return None
        radius, first = values["diameter"] / 2, struts.first_phi_deg
        foot = struts.foot_radius_m or _rounded(values["foot"] * radius)
        depth = radius / 2 * math.tan(math.radians(values["rim_deg"]) / 2) * (1 - (foot / radius) ** 2)
        length = math.hypot(foot - values["subreflector"] * radius, self._height(values) + depth)
        if not first and self.request.detail == "as_built":
            first = supports.clear_of_the_arc(struts.count, self.request.requirements.masks)
        width = struts.width_m or _rounded(supports.thinnest(length))
        return {"count": struts.count, "width_m": width, "foot_radius_m": foot, "first_phi_deg": first}

    def _body_diameter(self, horn_radius: float) -> float:
        return 2 * (horn_radius + HORN_WALL[self.request.detail] * self._longest_wavelength)

    def _length_times_lag(self, size: float, cone_deg: float) -> float:
        """Of a horn of this `horn_size`, with a twelfth to spare."""
        return 0.01375 * size**2 * self._wavelength / math.sin(math.radians(cone_deg)) ** 2

    def _longest_horn(self, diameter: float) -> float:
        return self.request.limits.max_horn_length_m or min(diameter / 5, 50 * self._wavelength)

    def _subreflector_range(self, diameter: float) -> tuple[float, float]:
        most = self.request.limits.max_subreflector_diameter_m or 0.251 * diameter
        usual = min(10 * self._longest_wavelength, 0.15 * diameter, 0.8 * most)
        return self.request.limits.min_subreflector_diameter_m or usual, most


def _clear_radius(model: SymmetricModel, z: float) -> float:
    """How near the axis, in the plane z, come the rays that land outside the subreflector's shadow."""
    (start_x, start_z), (landing_x, landing_z) = model.rays.start, model.rays.landing
    passing = start_x + (landing_x - start_x) * (z - start_z) / np.minimum(landing_z - start_z, -1e-9)
    shadow = float(np.abs(start_x).max())
    crossing = (landing_x > shadow) & (landing_z < z)
    return float(passing.min(initial=np.interp(shadow, landing_x, passing), where=crossing))


def _rounded(value: float, digits: int = 6) -> float:
    return float(f"{value:.{digits}g}")
