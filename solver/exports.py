"""A result's patterns and geometry as other programs' files. These raise `FormatError`."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any, Literal

import numpy as np

from solver.formats.errors import FormatError
from solver.formats.export import Export, PatternSubject, SolvedField
from solver.formats.geometry import assembly_dxf
from solver.formats.geometry.conic_reflector import ConicReflector
from solver.formats.geometry.horn import Horn
from solver.formats.geometry.legs import Leg
from solver.formats.geometry.reflectors import Drawing, Reflector, RoundReflector
from solver.formats.geometry.sampled_reflector import SampledReflector
from solver.formats.registry import GEOMETRY_WRITERS, HORN_WRITERS, PATTERN_WRITERS
from solver.schema import Antenna, Geometry, Pattern
from solver.schema.horns import MetalHorn
from solver.schema.samples import Cuts

SurfaceName = Literal["main", "subreflector", "feed"]


def export_pattern(
    pattern: Pattern,
    format: str,
    name: str | None,
    result: Mapping[str, Any],
    solve: Callable[[], SolvedField] | None = None,
) -> Export:
    """`result` is the JSON of the result that the pattern belongs to, and `solve` gives its whole field."""
    if solve and not pattern.cuts and (format == "cut" or not (pattern.grid or pattern.directions)):
        pattern = solve().pattern(Cuts())
    return PATTERN_WRITERS[format].write(pattern, replace(_subject(pattern, name or "", result), solve=solve))


def _subject(pattern: Pattern, name: str, result: Mapping[str, Any]) -> PatternSubject:
    if result["kind"] == "horn_design":
        # It has no figures at a pattern's frequency, but its cuts hold the peak.
        return PatternSubject(name, 10 ** (max(each.co_dbi.max() for each in pattern.cuts) / 20) / math.pi)
    [figures] = [each for each in result["frequencies"] if each["frequency_ghz"] == pattern.frequency_ghz]
    # A station's own gain is less its losses, which the pattern does not have.
    figures = figures.get("pattern", figures)
    widths = figures["beamwidth_deg"]["xz"], figures["beamwidth_deg"]["yz"]
    if result["kind"] == "feed":
        # The smallest aperture that has the feed's directivity.
        return PatternSubject(name, 10 ** (figures["directivity_dbi"] / 20) / math.pi, None, widths)
    antenna = Antenna.model_validate(result["antenna"])
    wavelengths = antenna.wavelengths(pattern.frequency_ghz)
    if pattern.source == "antenna":
        return PatternSubject(name, wavelengths, figures["gain_dbi"], widths)
    section = result["geometry"]["subreflector"]
    chord = math.dist(*((section["x_m"][end], section["z_m"][end]) for end in (0, -1)))
    diameter = result["geometry"]["dimensions"].get("subreflector_diameter_m", chord)
    return PatternSubject(name, wavelengths * diameter / antenna.aperture_m())


def export_geometry(
    geometry: Geometry,
    format: str,
    name: str | None,
    surface: SurfaceName | None = None,
    unit: str = "m",
    step_mm: float | None = None,
    horn: MetalHorn | None = None,
) -> Export:
    """Of one reflector, or by default of as much as the format holds."""
    writer, metal = GEOMETRY_WRITERS[format], Horn.of(horn) if horn and not surface else None
    surface = surface or ("main" if writer.one_surface else None)
    reflectors = [each for each in _reflectors(geometry) if surface in (None, each.name)]
    if not reflectors:
        raise FormatError(f"this antenna has no {surface}")
    return writer.write(
        Drawing(name or "", reflectors, geometry.feed, unit, step_mm and step_mm / 1e3, metal)
    )


def export_horn(
    horn: MetalHorn, format: str, name: str | None, unit: str = "m", step_mm: float | None = None
) -> Export:
    """The horn alone, in its own frame."""
    if format not in HORN_WRITERS:
        raise FormatError(f"{format} does not hold a horn: ask for {', '.join(HORN_WRITERS)}")
    return HORN_WRITERS[format](Horn.of(horn), name or "", unit, step_mm and step_mm / 1e3)


def export_assembly(
    geometry: Geometry, name: str | None, legs: Sequence[Leg], horn: MetalHorn | None
) -> Export:
    """The general arrangement, as DXF in millimetres."""
    drawing = Drawing(
        name or "", _reflectors(geometry), geometry.feed, "mm", None, Horn.of(horn) if horn else None
    )
    cut = {"main": geometry.main, "subreflector": geometry.subreflector}
    sections = {name: np.column_stack([each.x_m, each.z_m]) for name, each in cut.items() if each}
    return assembly_dxf.write(drawing, sections, legs)


def legs_of(antenna: Antenna, wall: float | None = None) -> list[Leg]:
    """Its struts, and then its rods. `wall` is that of their tubes, in metres, if it is known."""
    legs = []
    if struts := antenna.struts:
        # The physics is slow to load, and only struts need it, to find their ends.
        from solver.antennas.supports import struts_as_rods
        from solver.antennas.symmetric import SymmetricModel
        from solver.antennas.synthesis import synthesize

        model = synthesize(antenna)
        assert isinstance(model, SymmetricModel)
        assert model.struts
        for number, rod in enumerate(struts_as_rods(model.struts, struts.depth_m), 1):
            legs.append(
                Leg(f"Strut {number}", rod.start, rod.stop, struts.section, rod.width, rod.depth, wall)
            )
    for number, each in enumerate(antenna.rods, 1):
        ends = np.array(each.from_m), np.array(each.to_m)
        legs.append(Leg(f"Rod {number}", *ends, "round", each.diameter_m, wall=wall))
    return legs


def _reflectors(geometry: Geometry) -> list[Reflector]:
    holes = {"main": geometry.dimensions.get("hole_diameter_m", 0) / 2, "subreflector": 0.0}
    if geometry.surfaces:
        return [ConicReflector(each.name, each, hole=holes[each.name]) for each in geometry.surfaces]
    if shaped := geometry.sampled_surfaces:
        feed = geometry.feed.position_m
        return [SampledReflector(each.name, each, feed, hole=holes[each.name]) for each in shaped]
    sections = {"main": geometry.main, "subreflector": geometry.subreflector}
    return [
        RoundReflector(name, each.x_m, each.z_m, hole=holes[name]) for name, each in sections.items() if each
    ]
