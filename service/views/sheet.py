"""The data sheet of a job: headline figures, tables and plots, ready to draw."""

from typing import Annotated, Any, Literal

from pydantic import Field, WithJsonSchema

from solver.schema.base import Model, Samples
from solver.schema.job import Notice

Section = Literal["Study", "Pattern", "Compliance", "Station", "Figures", "Geometry", "Accuracy", "Inputs"]
Tone = Literal["good", "bad", "neutral", "total"]
Window = tuple[float, float]

_GAPPED: dict[str, Any] = {"type": "array", "items": {"type": ["number", "null"]}}
Gapped = Annotated[Samples, WithJsonSchema(_GAPPED)]
"""Samples among which NaN, or null in JSON, stands for no value."""
GappedRows = Annotated[Samples, WithJsonSchema({"type": "array", "items": _GAPPED})]

# Cool colours only: the page draws a second job in warm ones, and red means a fault.
COLORS = ("#1f5fbf", "#0f9488", "#8250c8", "#38a3dc", "#5b8f22", "#1b3260", "#b25fb0", "#6b7f95")
INK, GRAY, FAULT, CAUTION = "#1c2633", "#8794a5", "#d1242f", "#d98a00"


def color(index: int) -> str:
    return COLORS[index % len(COLORS)]


class Axis(Model):
    label: str
    range: Window | None = None
    """What to show at first; by default, everything."""
    log: bool = False
    categories: list[str] | None = None
    """Names for the values 0, 1, 2 and so on."""


class Series(Model):
    label: str
    x: Gapped
    y: Gapped
    """A null leaves a gap."""
    color: str = COLORS[0]
    mark: Literal["line", "line_points", "points", "cross", "area", "bars"] = "line"
    """Areas are stacked in their order. Bars run along x."""
    width: float = 1.5
    dash: Literal["solid", "dash", "dot", "dashdot"] = "solid"
    opacity: float = 1
    role: Literal["data", "limit", "guide"] = "data"
    """A guide has no values worth reading."""


class Band(Model):
    """A stretch of the x axis to which attention is drawn."""

    start: float
    stop: float
    color: str


class Contours(Model):
    label: str
    x: Samples
    y: Samples
    z: GappedRows
    """One row for each y; null where there is no value."""
    lowest: float
    highest: float
    step: float


class Plot(Model):
    name: str
    title: str
    section: Section
    caption: str = ""
    frequency_ghz: float | None = None
    """Null for a plot that is the same at all of the job's frequencies."""
    x: Axis
    y: Axis
    series: list[Series] = Field(default_factory=list)
    """Those that share a label share an entry in the legend."""
    bands: list[Band] = Field(default_factory=list)
    contours: Contours | None = None
    to_scale: bool = False
    wide: bool = False
    thinned: bool = False
    """Whether samples were left out. Every peak and null is kept; a narrower `from` and `to` gives more."""


class Row(Model):
    cells: list[str]
    tone: Tone | None = None


class Table(Model):
    title: str
    section: Section
    columns: list[str]
    rows: list[Row]
    caption: str = ""
    labeled: bool = False
    """Whether each row is one quantity, named by its first cell."""
    key_columns: int = 1
    """How many columns on the left tell the rows apart. A table that is cut to fit repeats them."""


class Headline(Model):
    label: str
    text: str
    unit: str = ""
    tone: Tone | None = None
    basis: str = ""
    """Where the figure holds, such as `at 14.25 GHz`."""


class Sheet(Model):
    title: str
    kind: str
    solver_version: str
    frequencies_ghz: list[float]
    frequency_ghz: float | None
    """Of the headlines."""
    failing_ghz: float | None = None
    """At which a mask fails by the most, if any fails."""
    over_bands: bool = False
    """Whether the headlines hold over whole bands, so that the frequencies are only those of the patterns."""
    sections: list[Section]
    """Those that hold something, in order."""
    headlines: list[Headline]
    plots: list[Plot]
    tables: list[Table]
    warnings: list[Notice]
    hints: list[str]
    """What the request could add, to show more."""
