"""What a mask is: the rules that it lays on one antenna at one frequency."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from solver.patterns.masks.envelope import Envelope, Level

Component = Literal["co", "cross"]
Plane = Literal["any", "tangent", "perpendicular", "own"]
"""Relative to the geostationary arc; or `own`, for one plane with the limit for the aperture's size in it."""


@dataclass(frozen=True)
class Allowance:
    """From `start` to `stop` degrees, a `share` of what is counted may be up to `excess_db` too high."""

    counts: Literal["angle", "peaks", "spillover"]
    """Degrees of angle, or sidelobe peaks; or `spillover`, for a region that may be over throughout.

    What lies in a spillover region is not charged to any other allowance.
    """
    start: float
    stop: float
    excess_db: float
    share: float = 1.0
    pooled: bool = False
    """Whether the two sides of the beam are counted together."""
    of_remainder: bool = False
    """Whether the share is of the range less the spillover region."""


@dataclass(frozen=True)
class MaskRule:
    """An `envelope` on one `component` of the gain, the `plane` in which it holds, and its exceptions."""

    envelope: Envelope
    component: Component = "co"
    plane: Plane = "any"
    allowances: tuple[Allowance, ...] = ()
    """Where two overlap, the first holds."""
    main_lobe: float = 0.0
    """The angle up to which the envelope describes the main lobe, and is judged only on request."""
    across_arc: Level | None = None
    """The dB added across the arc; a plane at t from the arc gets sin^2 t of it."""
    strip: float = 0.0
    """The degrees to each side of the arc's plane in which it holds too. Shares are counted in that plane."""


@dataclass(frozen=True)
class Station:
    """What a mask may depend on: the antenna at one frequency, and how it is used."""

    frequency: float
    """In hertz."""
    d_over_lambda: float
    """The aperture's diameter in wavelengths, D / lambda."""
    gain_dbi: float
    """The co-polar gain at the peak."""
    beamwidth_deg: float | None
    """The full width at half power; None if the beam has none."""
    spillover_deg: tuple[float, float] | None = None
    """The off-axis angles between which the main reflector's spillover lies, if known."""
    knows_arc: bool = False
    """Whether the plane of the geostationary arc is given."""
    receiving: bool = False
    """Whether the antenna receives, for which some envelopes start at another angle."""
    analog: bool = False
    """Whether the signal is analog, for which 25.218 has tables of its own."""
    any_band: bool = False
    """Whether to use a mask's curve even outside its band."""
    ka_downlink_table: str | None = None
    """Which table of 25.209 is to hold for a Ka-band station's downlink: `ka` or `other_bands`."""
    discrimination_db: float = math.inf
    """The lowest ratio of co- to cross-polar gain within the beam's 1 dB contour."""
    density_4khz: float | None = None
    """The input power density in dBW per 4 kHz."""
    density_mhz: float | None = None
    """The input power density in dBW per MHz."""
    size_in: Callable[[float], float] | None = None
    """Of an aperture that is not round: its size in wavelengths in the plane at a phi, in degrees."""


@dataclass(frozen=True)
class Density:
    """The input power density at which a limit on EIRP density has been turned into one on gain."""

    dbw: float
    per_mhz: bool
    """True if `dbw` is per MHz, and false if it is per 4 kHz."""


@dataclass(frozen=True)
class MaskRules:
    """All the rules that one mask lays on one station."""

    rules: tuple[MaskRule, ...]
    variant: str | None = None
    """Which of a mask's tables this is."""
    density: Density | None = None
    """The input power density that the envelopes assume, if the mask limits EIRP density."""
    other_reading: str | None = None
    """If the text would bear another table and the request chose none: a sentence that says so."""


class NotApplicableError(Exception):
    """The mask says nothing of this antenna at this frequency. The message says why."""


@dataclass(frozen=True)
class Mask:
    """A named mask of the catalogue, with where it comes from and how far it has been checked."""

    name: str
    title: str
    source: str
    """The regulation or recommendation that defines it."""
    scope: str
    """The frequencies and sizes that it covers, in words."""
    rules: Callable[[Station], MaskRules]
    """Gives its rules for a station, or raises `NotApplicableError`."""
    checked_against: str
    """The texts or the other implementations with which it has been compared."""
    unchecked: tuple[str, ...] = ()
    """Whatever has not been compared with the official text."""
    options: tuple[str, ...] = ()
    """The names of the request's options that it reads."""
    components: tuple[Component, ...] = ("co",)
    """The components of the gain that it limits."""


def require_band(station: Station, *bands_ghz: tuple[float, float]) -> None:
    """Raise `NotApplicableError` for a frequency outside the bands, unless the station has `any_band`."""
    if not (station.any_band or within(station, *bands_ghz)):
        raise NotApplicableError(
            f"it covers {in_words(*bands_ghz)}; set any_band to use its curve all the same"
        )


def in_words(*bands_ghz: tuple[float, float]) -> str:
    """Such as `2 to 3, 4 to 5 and 6 to 7 GHz`."""
    *others, last = (f"{low:g} to {high:g}" for low, high in bands_ghz)
    return f"{', '.join(others)} and {last} GHz" if others else f"{last} GHz"


def require_size(station: Station, wavelengths: float) -> None:
    """Raise `NotApplicableError` for an aperture less than so many `wavelengths` across."""
    if station.d_over_lambda < wavelengths:
        raise NotApplicableError(
            f"it covers antennas of at least {wavelengths:g} wavelengths, and this one has "
            f"{station.d_over_lambda:.4g}"
        )


def within(station: Station, *bands_ghz: tuple[float, float]) -> bool:
    """Whether the station's frequency lies in any of the bands, whose edges are in GHz and are included."""
    return any(low <= round(station.frequency / 1e9, 9) <= high for low, high in bands_ghz)
