"""What the result of each kind of job holds. Views ask this, and never guess from a result's keys."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from service.views.sheet import Section
from solver.schema.horn_design import HornRequirements

Json = dict[str, Any]
_BEAM: tuple[Section, ...] = ("Compliance", "Figures", "Accuracy")
_SEARCH: tuple[Section, ...] = ("Study", *_BEAM)


@dataclass(frozen=True)
class Parts:
    """A result's JSON, under the same names for every kind. What a kind does not have is empty."""

    summary: tuple[Section, ...]
    """The sections that a terminal shows."""
    beams: Sequence[Json] = ()
    """At each frequency: an antenna's `Figures`, or with `feed` its `FeedFigures`."""
    stations: Sequence[Json] = ()
    """`StationFigures` at each frequency."""
    analysis: Json | None = None
    """The part of the request, or of the result, that has the `model` by which its antenna was solved."""
    installation: Json | None = None
    """The part of the request that says how the station is installed."""
    is_station: bool = False
    """Whether the headlines are the station's, and not the beam's."""
    feed: Json | None = None
    """The `FeedResult` of a feed with no reflector."""
    horn_design: Json | None = None
    """A `HornDesignResult`. It has patterns at `patterns_ghz`, and no `beams`."""
    patterns_ghz: Sequence[float] = ()
    feed_spec: Json | None = None
    """The `Feed` that was solved, alone or in its antenna."""
    band: Sequence[Json] = ()
    """The match and the cross-polar level at each frequency. They may be more than `beams`."""
    bands_ghz: Sequence[tuple[float, float]] = ()
    """The stretches that those cover, if the request names any."""
    limits: Mapping[str, float] = field(default_factory=dict)
    """The highest that their figures may be, by name."""
    geometry: Json | None = None
    link: Json | None = None
    satellite: Json | None = None
    reference_plane: str | None = None
    search: Json | None = None
    """A `SearchResult`."""
    variables: Sequence[Json] = ()
    """What a search chose for the request's variables."""
    design: Json | None = None
    """A `DesignResult`."""
    points: Sequence[tuple[Json, "Parts"]] = ()
    """Each `SweepPoint`, with its own parts."""
    tolerance: Json | None = None
    """A `ToleranceResult`."""
    inputs: tuple[str, ...] = ()
    """The fields of the request that the result repeats, with whatever the solver chose in them."""


class UnknownKindError(LookupError):
    """A job of a kind that `parts_of` has no case for."""


def _figures_as(kind: str, result: Json) -> Parts:
    """Of a result or a sweep's point whose `frequencies` are those of a job of this kind."""
    entries = result["frequencies"]
    match kind:
        case "pattern":
            return Parts(_BEAM, entries)
        case "station":
            beams = [each["pattern"] for each in entries]
            parts = Parts(("Compliance", "Station"), beams, entries, is_station=True, link=result["link"])
            return replace(parts, satellite=result.get("satellite"))
    raise UnknownKindError(kind)


def parts_of(request: Json, result: Json) -> Parts:
    match kind := result["kind"]:
        case "feed":
            parts = Parts((*_BEAM, "Geometry"), result["frequencies"], feed=result, inputs=("feed",))
            return replace(parts, feed_spec=result["feed"], band=parts.beams)
        case "horn_design":
            wanted = HornRequirements.model_validate(request["requirements"])
            return Parts(
                ("Study", "Figures", "Geometry"),
                horn_design=result,
                patterns_ghz=wanted.pattern_frequencies_ghz(),
                feed_spec=result["feed"],
                band=result["frequencies"],
                bands_ghz=sorted(wanted.bands_ghz),
                limits={"s11_db": wanted.max_s11_db, "cross_polar_db": wanted.max_cross_polar_db},
            )
        case "sweep":
            base = request["base"]["kind"]
            return Parts(("Study",), points=[(each, _figures_as(base, each)) for each in result["points"]])
        case "tolerance":
            return Parts(("Study",), tolerance=result)
        case "synthesis":
            parts = Parts(("Geometry",))
        case "pattern":
            parts = replace(_figures_as(kind, result), analysis=request)
        case "station":
            plane = result["reference_plane"]
            parts = replace(_figures_as(kind, result), reference_plane=plane)
            parts = replace(parts, analysis=request, installation=request)
        case "optimization":
            parts = _figures_as(request["base"]["kind"], result)
            parts = replace(parts, summary=_SEARCH, search=result, variables=result["variables"])
            chosen = {each["pointer"][1:]: each["value"] for each in result["variables"]}
            installation = request["base"] | chosen if parts.stations else None
            parts = replace(parts, analysis=request["base"], installation=installation)
        case "design":
            stations, link = result["station"] or (), result.get("link")
            summary: tuple[Section, ...] = (*_SEARCH, "Station") if link else _SEARCH
            parts = Parts(summary, result["frequencies"], stations, link=link, search=result, design=result)
            analysis = result.get("verification") or request
            parts = replace(parts, analysis=analysis, installation=request["requirements"]["station"])
        case _:
            raise UnknownKindError(kind)
    parts = replace(parts, feed_spec=result["antenna"]["feed"], band=parts.beams)
    return replace(parts, geometry=result["geometry"], inputs=("antenna",))
