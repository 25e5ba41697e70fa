"""Noise, G/T, the satellite and the link."""

from collections.abc import Iterator

import numpy as np

from service.views.figures import at_frequency
from service.views.kinds import Json
from service.views.sheet import INK, Axis, Headline, Plot, Row, Series, Table, color
from service.views.solved_job import SolvedJob
from service.views.wording import NOTHING, fixed, ghz, heading, listing, plain, table

_USUAL_ELEVATION_DEG = 10
_MOST_CURVES = 8
_PLANES = {"amplifier": "the first amplifier's input", "feed": "the feed's flange"}
_ELEVATION = Axis(label="Elevation (°)")
_POINTING = ("azimuth_deg", "elevation_deg", "range_km", "polarization_skew_deg")
_CARRIER = ("eirp_dbw", "free_space_loss_db", "rain_attenuation_db")


def _ascending(entry: Json) -> list[Json]:
    return sorted(entry.get("elevations", ()), key=lambda each: each["elevation_deg"])


def working_point(entry: Json) -> Json:
    """At the satellite, or else near the elevation at which stations are usually specified."""
    point: Json = entry["at_satellite"] or min(
        entry["elevations"], key=lambda each: abs(each["elevation_deg"] - _USUAL_ELEVATION_DEG)
    )
    return point


def _facing(entry: Json) -> str:
    azimuth = entry.get("azimuth_deg")
    return "" if azimuth is None else f" The beam faces the horizon at an azimuth of {azimuth:.4g}°."


def _carriers(job: SolvedJob) -> dict[str, Json]:
    link = job.parts.link or {}
    return {name.capitalize(): link[name] for name in ("downlink", "uplink") if link.get(name)}


def headlines(job: SolvedJob) -> Iterator[Headline]:
    yield from at_frequency(_noise_headlines(job), job.frequency_ghz)
    for name, carrier in _carriers(job).items():
        if (margin := carrier["rain"]["margin_db"]) is not None:
            yield Headline(
                label=f"{name} margin, rain",
                text=fixed(margin, 1),
                unit="dB",
                tone="bad" if margin < 0 else "good",
                basis=f"at {ghz(carrier['frequency_ghz'])}",
            )


def _noise_headlines(job: SolvedJob) -> Iterator[Headline]:
    point = working_point(job.station)
    where = f"at {point['elevation_deg']:.3g}°"
    if point["g_over_t_dbk"] is not None:
        yield Headline(label=f"G/T {where}", text=fixed(point["g_over_t_dbk"]), unit="dB/K")
        if not job.parts.is_station:
            return
        yield Headline(label="System noise", text=fixed(point["system_temperature_k"], 1), unit="K")
        where = ""
    yield Headline(
        label=f"Antenna noise {where}".strip(), text=fixed(point["antenna_temperature_k"], 1), unit="K"
    )
    yield Headline(label="Gain, after losses", text=fixed(job.station["gain_dbi"]), unit="dBi")
    if (rise := point.get("sun_y_factor_db")) is not None:
        yield Headline(label=f"Sun noise at {point['elevation_deg']:.3g}°", text=fixed(rise), unit="dB")


def g_over_t(job: SolvedJob) -> Plot | None:
    if len(points := _ascending(job.station)) < 2 or points[0]["g_over_t_dbk"] is None:
        return None
    series = []
    shown = job.parts.stations[:: -(-len(job.parts.stations) // _MOST_CURVES)]
    for index, entry in enumerate(shown):
        x, y = np.array([[each["elevation_deg"], each["g_over_t_dbk"]] for each in _ascending(entry)]).T
        series.append(
            Series(label=ghz(entry["frequency_ghz"]), x=x, y=y, color=color(index), mark="line_points")
        )
    if points := [entry["at_satellite"] for entry in shown if entry["at_satellite"]]:
        x, y = np.array([[each["elevation_deg"], each["g_over_t_dbk"]] for each in points]).T
        series.append(Series(label="At the satellite", x=x, y=y, color=INK, mark="cross", role="limit"))
    return Plot(
        name="g-over-t",
        title="G/T against elevation",
        section="Station",
        caption=f"In clear sky.{_facing(job.station)}",
        x=_ELEVATION,
        y=Axis(label="G/T (dB/K)"),
        series=series,
    )


def noise(job: SolvedJob) -> Plot | None:
    if len(points := _ascending(job.station)) < 2:
        return None
    x = np.array([each["elevation_deg"] for each in points])
    parts = {
        name: np.array([each["contributions_k"][name] for each in points])
        for name in points[0]["contributions_k"]
    }
    areas = [
        Series(label=heading(name), x=x, y=kelvins, color=color(index), mark="area", opacity=0.75)
        for index, (name, kelvins) in enumerate(parts.items())
        if np.abs(kelvins).max() > 0.005
    ]
    total = np.array([each["antenna_temperature_k"] for each in points])
    return Plot(
        name="noise",
        title="Antenna temperature",
        section="Station",
        caption="At the feed's flange, by the way in which the noise comes in.",
        frequency_ghz=job.frequency_ghz,
        x=_ELEVATION,
        y=Axis(label="Temperature (K)"),
        series=[*areas, Series(label="Total", x=x, y=total, color=INK)],
    )


def tables(job: SolvedJob) -> Iterator[Table]:
    yield elevations(job, job.station)
    yield _budget(job.station, _plane(job))
    carriers = _carriers(job)
    if job.parts.link and carriers:
        yield _link(job.parts.link, carriers)
    if job.station.get("sun"):
        yield _y_factors(job.station)
    if (view := job.parts.satellite) and not view["passes"]:
        yield _pointing(view)
    if any(each["neighbors"] for each in carriers.values()):
        yield _neighbors(carriers)


def elevations(job: SolvedJob, entry: Json) -> Table:
    def cells(each: Json) -> list[str]:
        kelvins = each["sources_k"]["sky"], each["sources_k"]["ground"], each["antenna_temperature_k"]
        figures = *kelvins, each["system_temperature_k"], each["g_over_t_dbk"]
        return [plain(each["elevation_deg"]), *map(fixed, figures)]

    columns = ["Elevation (°)", "Sky (K)", "Ground (K)", "Antenna (K)", "System (K)", "G/T (dB/K)"]
    caption = (
        f"Gain ({entry['gain_dbi']:.2f} dBi) and system temperature are at {_plane(job)}.{_facing(entry)}"
    )
    title = f"Noise at {ghz(entry['frequency_ghz'])}"
    return table(title, "Station", columns, map(cells, entry["elevations"]), caption)


def _plane(job: SolvedJob) -> str:
    return _PLANES.get(job.parts.reference_plane or "", "the reference plane")


def _budget(entry: Json, plane: str) -> Table:
    point = working_point(entry)
    lines = [each for each in point["budget"] if abs(each["loss_db"]) + each["noise_k"] > 5e-4]
    loss, kelvins = (sum(each[key] for each in point["budget"]) for key in ("loss_db", "noise_k"))
    cells = ([_sentence(each["name"]), fixed(each["loss_db"], 3), fixed(each["noise_k"])] for each in lines)
    total = Row(cells=["Total", fixed(loss, 3), fixed(kelvins)], tone="total")
    title = f"Budget at {ghz(entry['frequency_ghz'])} and {point['elevation_deg']:.4g}° elevation"
    ideal, gain = fixed(entry["aperture_gain_dbi"]), fixed(entry["gain_dbi"])
    caption = f"The losses lead from the ideal aperture's {ideal} dBi to {gain} dBi at {plane}."
    return table(title, "Station", ["", "Loss (dB)", "Noise (K)"], [*cells, total], caption)


def _sentence(name: str) -> str:
    return (name[:1].upper() + name[1:]).replace("_", " ")


def _pointing(view: Json) -> Table:
    angles = [(heading(name), fixed(view[name])) for name in _POINTING if view[name] is not None]
    skew = "The skew is clockwise, as seen from behind the dish." * bool(angles)
    return listing("Satellite", "Station", [("Visible", view["visible"]), *angles], skew)


def _y_factors(entry: Json) -> Table:
    names = ("sun_y_factor_db", "moon_y_factor_db", "g_over_t_dbk")
    rows = (
        [plain(each["elevation_deg"]), *(fixed(each[name]) for name in names)] for each in entry["elevations"]
    )
    sources = (
        f"The {name.capitalize()} gives {entry[name]['flux_sfu']:.4g} sfu, with a size correction of "
        f"{entry[name]['size_correction_db']:.2f} dB."
        for name in ("sun", "moon")
    )
    columns = ["Elevation (°)", "Sun (dB)", "Moon (dB)", "G/T (dB/K)"]
    return table(f"Y-factors at {ghz(entry['frequency_ghz'])}", "Station", columns, rows, " ".join(sources))


def _link(link: Json, carriers: dict[str, Json]) -> Table:
    def weathers(carrier: Json, name: str) -> str:
        clear, rain = carrier["clear_sky"][name], carrier["rain"][name]
        word = plain if name == "modcod" else fixed
        return NOTHING if clear is None else f"{word(clear)} / {word(rain)}"

    each = list(carriers.values())
    cells = [[heading("frequency_ghz"), *(plain(carrier["frequency_ghz"], 9) for carrier in each)]]
    cells += [[heading(name), *(fixed(carrier[name]) for carrier in each)] for name in _CARRIER]
    cells += [[heading(name), *(weathers(carrier, name) for carrier in each)] for name in each[0]["rain"]]
    cells = [row for row in cells if set(row[1:]) != {NOTHING}]
    angles = (f"{carrier.get('elevation_deg') or link['elevation_deg']:.1f}°" for carrier in each)
    share, elevation = link["availability_percent"], " and ".join(dict.fromkeys(angles))
    caption = f"Pairs are clear sky / rain, for {share:g}% of the year at {elevation} elevation"
    caption += f", by {link.get('fading_model', 'itu-r-p.618-13').upper().replace('R-P', 'R P')}."
    return table("Link", "Station", ["", *carriers], cells, caption, labeled=True)


def _neighbors(carriers: dict[str, Json]) -> Table:
    rows = (
        [row[0]["longitude_deg"], fixed(row[0]["separation_deg"])]
        + [fixed(each["worst_gain_dbi"], 1) for each in row]
        for row in zip(*(each["neighbors"] for each in carriers.values()), strict=True)
    )
    columns = ["Longitude (° east)", "Apart (°)", *(f"{name} gain (dBi)" for name in carriers)]
    caption = "The highest co-polar gain within 0.1° of each longitude."
    return table("Neighbouring satellites", "Station", columns, rows, caption)
