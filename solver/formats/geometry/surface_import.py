"""A survey of a main reflector, as a request's `surface_map`.

A paraboloid is fitted by least squares of the half path, with the same weight for each point. An outlier is
over six robust standard deviations off it while its neighbours share under a fifth of that, or is off by over
2% of the diameter. So a dent that spans several points is kept.
"""

import math
from dataclasses import replace

import numpy as np

from solver.formats.errors import FormatError
from solver.formats.geometry.best_fit import GROSS, Paraboloid, best_fit, central, half_path, spread, strays
from solver.formats.geometry.point_table import Survey
from solver.schema.as_built import FEWEST_POINTS, MOST_POINTS, SurfaceMap
from solver.schema.base import LARGEST_LENGTH_M
from solver.schema.imports import ImportedSurface, Outlier, SurfaceSummary
from solver.schema.job import Notice
from solver.units import Reals

MOST_NAMED = 200
FLAT = 0.005
"""Heights that spread by less than this share of the width are departures: a dish of f/D 3 has more."""
OFFSET = 0.15
"""Of the diameter: how far from the axis the points' middle lies on an offset dish."""


def imported_surface(
    format: str, surveys: list[Survey], number: int | None, focal_length: float | None
) -> ImportedSurface:
    """`focal_length`, in metres, is held in the fit if it is given."""
    survey = surveys[(number or 1) - 1]
    points, notices = survey.points, list(survey.notices)
    if number is None and len(surveys) > 1:
        message = f"The file holds {len(surveys)} surveys. This is the first; choose another by its set."
        notices.append(Notice(code="first_set", message=message))
    _require_a_surface(points)
    fit, near = None, points[central(points)]
    width = float(np.ptp(near[:, :2], axis=0).max())
    if survey.is_departure or spread(near[:, 2]) < FLAT * width:
        local, left_out = _departures(survey, notices), strays(points)
    else:
        fit, left_out = best_fit(points, focal_length)
        fit = _towards_the_aperture(fit, points[~left_out])
        local, focal_length = fit.local(points), fit.focal_length
    kept = local[~left_out]
    _require_a_dish(kept, len(points))
    centre, diameter = _outline(kept)
    outliers = _outliers(survey, local, left_out, notices)
    errors = half_path(kept, focal_length) if focal_length else None
    x, y, dz = _thinned(kept, notices).T
    summary = SurfaceSummary(
        sets=len(surveys),
        set=number or 1,
        points=len(kept),
        unit=survey.unit,
        diameter_m=round(diameter, 6),
        offset_m=round(float(np.hypot(*centre)), 6),
        focal_length_m=focal_length and round(focal_length, 7),
        vertex_m=fit and _listed(fit.vertex, 7),
        axis=fit and _listed(fit.axes[2], 8),
        x_axis=fit and _listed(fit.axes[0], 8),
        rms_mm=round(1000 * float(kept[:, 2].std()), 4),
        half_path_rms_mm=None if errors is None else round(1000 * float(errors.std()), 4),
        largest_departure_mm=round(1000 * float(np.abs(kept[:, 2]).max()), 4),
        outlier_count=int(left_out.sum()),
        outliers=outliers,
        columns=survey.columns,
    )
    found = SurfaceMap(x_m=_listed(x, 6), y_m=_listed(y, 6), dz_mm=_listed(1000 * dz, 4))
    return ImportedSurface(surface_map=found, format=format, summary=summary, warnings=notices)


def _listed(values: Reals, digits: int) -> list[float]:
    return list((values.round(digits) + 0.0).tolist())


def _require_a_surface(points: Reals) -> None:
    if (count := len(np.unique(points, axis=0))) < FEWEST_POINTS:
        raise FormatError(f"a surface needs at least {FEWEST_POINTS} points, and the file has {count}")
    near = points[central(points)]
    sizes = np.linalg.svd(near - near.mean(axis=0), compute_uv=False)
    if len(near) < FEWEST_POINTS or sizes[1] <= 0.3 * sizes[0]:
        raise FormatError(
            "the points do not spread over a dish. If they lie along one section, import that as a profile; "
            "if not, check the columns and their units"
        )


def _departures(survey: Survey, notices: list[Notice]) -> Reals:
    """A holography map, which is already in the aperture's frame and without the paraboloid."""
    if not survey.height_has_unit:
        column = survey.columns[2].column
        raise FormatError(
            f"column {column} holds departures and states no unit, though x does: give it with the option "
            f"columns, as in columns={column}:dz_mm"
        )
    message = (
        "The third column was read as the departure along +z, towards the focus, and no paraboloid was "
        "fitted. If it is measured along the normal, or is a path error, convert it first."
    )
    notices.append(Notice(code="read_as_departures", message=message))
    return survey.points


def _require_a_dish(kept: Reals, count: int) -> None:
    if len(kept) < max(FEWEST_POINTS, 0.7 * count) or kept[:, 2].std() > GROSS * _outline(kept)[1] / 4:
        raise FormatError(
            "the points lie on no one paraboloid: check the columns, their units and any focal_length_m, and "
            "keep only the targets on the main reflector"
        )
    if np.abs(kept[:, :2]).max() > LARGEST_LENGTH_M / 2 or np.abs(kept[:, 2]).max() > 10:
        raise FormatError(
            f"as they were read, points lie {np.abs(kept).max():.4g} m from the vertex: check the unit"
        )


def _outline(local: Reals) -> tuple[Reals, float]:
    """The centre (2,) and the diameter of the circle that best fits the outermost points all round."""
    turn = np.arange(72) * (math.pi / 36)
    ways = np.array([np.cos(turn), np.sin(turn)])
    reach = np.array([(local[:, :2] @ way).max() for way in ways.T])
    centre = 2 * (ways * reach).mean(axis=1)
    return centre, 2 * float(np.linalg.norm(local[:, :2] - centre, axis=1).max())


def _towards_the_aperture(fit: Paraboloid, points: Reals) -> Paraboloid:
    """An offset dish's x runs from its parent's axis to its own centre."""
    centre, diameter = _outline(fit.local(points))
    if (offset := float(np.hypot(*centre))) < OFFSET * diameter:
        return fit
    x = centre / offset @ fit.axes[:2]
    return replace(fit, axes=np.array([x, np.cross(fit.axes[2], x), fit.axes[2]]))


def _outliers(survey: Survey, local: Reals, left_out: np.ndarray, notices: list[Notice]) -> list[Outlier]:
    rows = sorted(np.flatnonzero(left_out).tolist(), key=lambda row: -abs(local[row, 2]))
    found = [
        Outlier(name=survey.names[row][:200], line=survey.lines[row], dz_mm=round(1000 * local[row, 2], 4))
        for row in rows[:MOST_NAMED]
    ]
    if found:
        named = [
            f"{each.name} (line {each.line})" if each.name else f"line {each.line}" for each in found[:8]
        ]
        more = f", and {len(rows) - 8} more" * (len(rows) > 8)
        message = f"These points lie far from their neighbours, and were left out: {', '.join(named)}{more}."
        notices.append(Notice(code="outliers", message=message))
    return found


def _thinned(local: Reals, notices: list[Notice]) -> Reals:
    """Averaged over square cells, if there are more than a request takes."""
    if len(local) <= MOST_POINTS:
        return local
    cell = float(np.ptp(local[:, :2], axis=0).max()) / 72
    while True:
        across, up = np.floor((local[:, :2] - local[:, :2].min(axis=0)) / cell).astype(int).T
        cells, owner, counts = np.unique(across * 1000 + up, return_inverse=True, return_counts=True)
        if cells.size <= MOST_POINTS:
            break
        cell *= 1.03
    means = np.column_stack([np.bincount(owner, column) / counts for column in local.T])
    message = (
        f"The map has the means over {cells.size:,} cells {cell:.3g} m wide. That leaves out "
        f"{1000 * np.std(local[:, 2] - means[owner, 2]):.3g} mm rms along z: give it as surface_rms_mm, "
        "unless it is the survey's own noise."
    )
    notices.append(Notice(code="points_averaged", message=message))
    return means
