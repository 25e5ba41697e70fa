"""Gain against angle, with the masks."""

import math
from collections.abc import Iterator

import numpy as np

from service.views import limits
from service.views.kinds import Json
from service.views.sheet import Axis, Plot, Series, Window, color
from service.views.solved_job import SolvedJob
from service.views.verdicts import outcome
from service.views.wording import mask_name
from solver.schema import Pattern
from solver.schema.samples import Cuts, CutSamples
from solver.units import Reals, wavelength_of

_MOST_PLANES = 8
_NEAR_BEAMWIDTHS = 12
_NEAR_FEED_BEAMWIDTHS = 4
_SAMPLES_PER_BEAMWIDTH = 2
_LOBES_IN_SIGHT = 6
_CLOSE_UP_POINTS = 1201
_THETA = "θ from the boresight (°)"
_FROM_PEAK = "Angle from the beam's peak (°)"
_GAIN = "Gain (dBi)"


def beamwidth(figures: Json) -> float:
    """The wider of the two, in degrees."""
    return max(filter(None, figures["beamwidth_deg"].values()), default=90.0)


def _cuts_showing(job: SolvedJob, start: float, stop: float) -> Pattern | None:
    """The job's own if they show every lobe between these angles from the axis; else its antenna's, anew."""
    own = job.pattern()
    own = own if own and own.cuts else None
    if not (job.has_antenna_beam and job.may_solve):
        return own
    if own and not _is_coarse(job, own):
        away = np.abs(own.cuts[0].theta_deg)
        if away.min() <= start + beamwidth(job.beam) and away.max() >= stop:
            return own
    return job.field().pattern(Cuts(phi_deg=[each.phi_deg for each in _shown(own)]) if own else Cuts())


def _is_coarse(job: SolvedJob, pattern: Pattern) -> bool:
    theta = pattern.cuts[0].theta_deg
    return bool(theta.size < 2 or theta[1] - theta[0] > beamwidth(job.beam) / _SAMPLES_PER_BEAMWIDTH)


def near_in(job: SolvedJob) -> Plot | None:
    beamwidths = _NEAR_FEED_BEAMWIDTHS if job.parts.feed else _NEAR_BEAMWIDTHS
    off_axis = job.beam["peak"]["theta_deg"]
    theta_max = beamwidths * beamwidth(job.beam) + off_axis
    if theta_max > 150 or not (pattern := _cuts_showing(job, off_axis, off_axis + beamwidth(job.beam))):
        return None
    theta = pattern.cuts[0].theta_deg
    mirrored = pattern.symmetric and theta[0] == 0
    start, stop = max(-theta[-1] if mirrored else theta[0], -theta_max), min(theta[-1], theta_max)
    if start >= stop:
        return None
    return _cuts(job, pattern, "near-in", "Near-in pattern", (start, stop), 60, mirrored)


def wide(job: SolvedJob) -> Plot | None:
    """The job's cuts as they were asked for, if it has any."""
    own = job.pattern()
    if not (pattern := own if own and own.cuts else _cuts_showing(job, 0, 180)):
        return None
    depth = max(_highest(pattern) + 35, 60) if job.has_antenna_beam else 60
    title = "Wide-angle pattern" if job.has_antenna_beam else "Feed pattern"
    return _cuts(job, pattern, "wide", title, None, depth)


def subreflector(job: SolvedJob) -> Plot | None:
    if not (pattern := job.pattern("subreflector")):
        # A job that keeps its patterns has this one, if there is any.
        if job.patterns or not job.may_solve:
            return None
        pattern = job.field("subreflector").pattern(Cuts())
    plot = _cuts(job, pattern, "subreflector", "Field scattered by the subreflector", None, 50)
    caption = "Alone. What falls outside the main reflector is its spillover."
    return plot.model_copy(update={"section": "Geometry", "caption": caption, "wide": False})


def feed_phase(job: SolvedJob, pattern: Pattern) -> Plot:
    behind = job.beam["phase_center_behind_aperture_m"] / wavelength_of(pattern.frequency_ghz * 1e9)
    series = []
    for index, cut in enumerate(_shown(pattern)):
        lit = np.flatnonzero(cut.co_dbi > _highest(pattern) - 20)
        if lit.size:
            part = slice(lit[0], lit[-1] + 1)
            theta = cut.theta_deg[part]
            phase = np.unwrap(cut.co_phase_deg[part] + 360 * behind * np.cos(np.radians(theta)), period=360)
            phase = (phase - phase[np.abs(theta).argmin()]).round(3)
            series.append(Series(label=_plane(cut), x=theta, y=phase, color=color(index)))
    phases = np.concatenate([[-5, 5], *(1.1 * each.y for each in series)])
    return Plot(
        name="phase",
        title="Co-polar phase",
        section="Pattern",
        caption="About the phase centre, down to 20 dB below the peak, relative to the phase on the axis.",
        frequency_ghz=pattern.frequency_ghz,
        x=Axis(label=_THETA),
        y=Axis(label="Phase (°)", range=(phases.min(), phases.max())),
        series=series,
        wide=True,
    )


def mask(job: SolvedJob, index: int) -> Plot | None:
    """Against the angle from the beam's peak, as masks are stated, with both sides of each cut folded."""
    verdict = job.masks[index]
    if not verdict["limits"]:
        return None
    marks = limits.marks(verdict)
    lines = [*limits.limit_lines([verdict], (1,)), *marks]
    levels = [level for limit in verdict["limits"] for level in limit["limit_dbi"]] + [
        each.y[0] for each in marks
    ]
    first = min(limit["theta_deg"][0] for limit in verdict["limits"])
    last = max(limit["theta_deg"][-1] for limit in verdict["limits"])
    pattern = _cuts_showing(job, first, min(last, 179))
    start = max(first / 2, min(beamwidth(job.beam), last) / 10)
    with_cross = any(limit["component"] == "cross" for limit in verdict["limits"])
    return Plot(
        name=f"mask-{index + 1}",
        title=f"Against {mask_name(verdict)}",
        section="Compliance",
        caption=f"{outcome(verdict, job.frequency_ghz)} The whole field is judged, not only these planes.",
        frequency_ghz=job.frequency_ghz,
        x=Axis(label=_FROM_PEAK, range=(start, 1.1 * last), log=True),
        y=Axis(label=_GAIN, range=(_tens(min(levels) - 25), max(levels) + 12)),
        series=[*(_from_peak(pattern, job.beam["peak"], with_cross) if pattern else ()), *lines],
        bands=limits.bands([verdict], (1,)),
        wide=True,
    )


def failure(job: SolvedJob) -> Plot | None:
    """Close up on the lobe that decides the worst failure at this frequency, in the lobe's own plane."""
    failed = [each for each in job.masks if each["passed"] is False and each.get("deciding_lobe")]
    if not failed or not job.may_solve:
        return None
    verdict = min(failed, key=lambda each: each["headroom_db"])
    lobe, peak = verdict["deciding_lobe"], job.beam["peak"]
    reach = min(max(_LOBES_IN_SIGHT * beamwidth(job.beam), lobe["theta_deg"] / 8), lobe["theta_deg"] * 0.9)
    start, stop = lobe["theta_deg"] - reach, min(lobe["theta_deg"] + reach, 180)
    theta = np.union1d(np.linspace(start, stop, _CLOSE_UP_POINTS).round(6), [lobe["theta_deg"]])
    found = job.field().towards(_about_peak(peak, theta, lobe["phi_deg"]))
    gain = found.co_dbi if lobe["component"] == "co" else found.cross_dbi
    own = {
        name: [each for each in verdict[name] if limits.is_of(lobe, each)] for name in ("limits", "exceeded")
    }
    plane = f"φ = {round(lobe['phi_deg']) % 360}°" + ", cross-polar" * (lobe["component"] == "cross")
    limit = lobe["gain_dbi"] - lobe["excess_db"]
    return Plot(
        name="failure",
        title=f"Where it fails {mask_name(verdict)}",
        section="Compliance",
        caption=outcome(verdict, job.frequency_ghz),
        frequency_ghz=job.frequency_ghz,
        x=Axis(label=_FROM_PEAK, range=(start, stop)),
        y=Axis(label=_GAIN, range=(min(limit, lobe["gain_dbi"]) - 20, max(limit, lobe["gain_dbi"]) + 10)),
        series=[
            Series(label=plane, x=theta, y=gain),
            *limits.limit_lines([verdict | own], (1,)),
            limits.marks(verdict)[-1],
        ],
        wide=True,
    )


def _about_peak(peak: Json, theta_deg: Reals, phi_deg: float) -> Reals:
    """Rows (n, 2) of theta and phi from the boresight, for angles from the beam's peak in one plane."""
    from solver.patterns.beam import about

    theta, phi = np.radians(theta_deg), math.radians(phi_deg)
    center = math.radians(peak["theta_deg"]), math.radians(peak["phi_deg"])
    rows: Reals = np.column_stack(about(center, theta * math.cos(phi), theta * math.sin(phi)))
    return rows * (180 / math.pi)


def _cuts(
    job: SolvedJob,
    pattern: Pattern,
    name: str,
    title: str,
    window: Window | None,
    depth: float,
    mirrored: bool = False,
) -> Plot:
    theta, peak = pattern.cuts[0].theta_deg, _highest(pattern)
    floor = _tens(peak - depth)
    series: list[Series] = []
    notes = []
    for index, cut in enumerate(_shown(pattern)):
        x, co, cross = cut.theta_deg, cut.co_dbi, cut.cross_dbi
        if mirrored:
            x, co, cross = np.append(-x[:0:-1], x), np.append(co[:0:-1], co), np.append(cross[:0:-1], cross)
        series += _components(cut, index, x, co, cross if cross.max() > floor else None)
    verdicts = [each for each in job.masks if each["limits"] and pattern.source == "antenna"]
    if verdicts and job.beam["peak"]["theta_deg"] > beamwidth(job.beam) / 20:
        verdicts = []
        notes.append("The beam is off the boresight, so masks are drawn only in their own plots.")
    if pattern.source == "antenna" and job.beam and _is_coarse(job, pattern):
        notes.append("The request's step is too coarse for the lobes, so the curves miss their peaks.")
    if len(pattern.cuts) > _MOST_PLANES:
        notes.append(f"{_MOST_PLANES} of the job's {len(pattern.cuts)} planes are drawn.")
    if not any(each.opacity < 1 for each in series):
        notes.append("In these planes the cross-polar gain is below the scale.")
    sides = (-1, 1) if mirrored or theta[0] < 0 else (1,)
    if not pattern.symmetric:
        verdicts = [limits.seen_in(each, _shown(pattern)) for each in verdicts]
    return Plot(
        name=name,
        title=title,
        section="Pattern",
        caption=" ".join(notes),
        frequency_ghz=pattern.frequency_ghz,
        x=Axis(label=_THETA, range=window or (theta[0], max(theta[-1], theta[0] + 1e-3))),
        y=Axis(label=_GAIN, range=(floor, peak + 4)),
        series=[*sorted(series, key=lambda each: each.opacity), *limits.limit_lines(verdicts, sides, "co")],
        bands=limits.bands(verdicts, sides, "co"),
        wide=True,
    )


def _from_peak(pattern: Pattern, peak: Json, with_cross: bool) -> list[Series]:
    series: list[Series] = []
    tilt, bearing = math.radians(peak["theta_deg"]), math.radians(peak["phi_deg"])
    for index, cut in enumerate(_shown(pattern)):
        theta, turn = np.radians(cut.theta_deg), math.radians(cut.phi_deg) - bearing
        cosine = np.cos(theta) * math.cos(tilt) + np.sin(theta) * (math.sin(tilt) * math.cos(turn))
        apart = np.degrees(np.arccos(cosine.clip(-1, 1))).round(6)
        nearest = int(apart.argmin())
        for side in (np.arange(nearest, apart.size), np.arange(nearest)):
            side = side[apart[side] > 0]
            side = side[np.argsort(apart[side])]
            if side.size:
                cross = cut.cross_dbi[side] if with_cross and cut.cross_dbi.max() > -100 else None
                series += _components(cut, index, apart[side], cut.co_dbi[side], cross)
    return sorted(series, key=lambda each: each.opacity)


def _components(cut: CutSamples, index: int, x: Reals, co: Reals, cross: Reals | None) -> Iterator[Series]:
    mark = "line" if x.size > 1 else "points"
    look = {"x": x, "color": color(index), "mark": mark}
    yield Series.model_validate({"label": _plane(cut), "y": co, "width": 1.2, **look})
    if cross is not None:
        label = f"{_plane(cut)}, cross-polar"
        yield Series.model_validate({"label": label, "y": cross, "width": 1, "opacity": 0.5, **look})


def _shown(pattern: Pattern) -> list[CutSamples]:
    count = min(len(pattern.cuts), _MOST_PLANES)
    return [pattern.cuts[each * len(pattern.cuts) // count] for each in range(count)]


def _plane(cut: CutSamples) -> str:
    return f"φ = {cut.phi_deg:g}°"


def _highest(pattern: Pattern) -> float:
    return max(float(cut.co_dbi.max()) for cut in pattern.cuts)


def _tens(level: float) -> float:
    return 10.0 * round(level / 10)
