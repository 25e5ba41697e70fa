"""What the design of a horn found. `result` is a `HornDesignResult`, and `wanted` its `HornRequirements`."""

from collections.abc import Iterator
from operator import itemgetter

from service.views.figures import about_match, match_cells
from service.views.kinds import Json
from service.views.searches import requirements_headline
from service.views.sheet import Headline, Row, Table
from service.views.solved_job import SolvedJob
from service.views.wording import by_frequency, fixed, ghz, table
from solver.schema.horn_design import TAPER_WITHIN_DB, HornRequirements

_LIMITED = {"s11_db": "S11 (dB)", "cross_polar_db": "Cross-polar peak (dB)"}


def headlines(request: Json, result: Json) -> Iterator[Headline]:
    yield requirements_headline(result)
    band = result["frequencies"]
    for name, label in (("s11_db", "Worst S11"), ("cross_polar_db", "Worst cross-polar")):
        basis = f"at {ghz(max(band, key=itemgetter(name))['frequency_ghz'])}"
        yield Headline(label=label, text=fixed(result[f"worst_{name}"], 1), unit="dB", basis=basis)
    middle = HornRequirements.model_validate(request["requirements"]).middle_ghz()
    basis = f"at {ghz(round(middle, 3))}"
    yield Headline(label="Edge taper", text=fixed(result["edge_taper_db"], 1), unit="dB", basis=basis)
    sizes = result["dimensions"]
    yield Headline(label="Aperture", text=fixed(2000 * sizes["aperture_radius_m"], 1), unit="mm across")
    yield Headline(label="Length", text=fixed(1000 * sizes["length_m"], 1), unit="mm")


def tables(job: SolvedJob, result: Json) -> Iterator[Table]:
    wanted, band = HornRequirements.model_validate(job.request["requirements"]), job.parts.band
    rows = []
    for name, label in _LIMITED.items():
        worst, limit = max(band, key=itemgetter(name)), job.parts.limits[name]
        rows.append(
            _row(label, worst[name] <= limit, worst[name], f"at most {limit:g}", worst["frequency_ghz"])
        )
    taper, asked = result["edge_taper_db"], wanted.edge_taper_db
    label, within = f"Taper at {wanted.cone_half_angle_deg:g}° (dB)", f"{asked:g} ± {TAPER_WITHIN_DB:g}"
    rows.append(
        _row(label, abs(taper - asked) <= TAPER_WITHIN_DB, taper, within, round(wanted.middle_ghz(), 3))
    )
    caption = f"The limits are held against the worst of {len(band)} frequencies, each solved by full wave."
    yield table("Requirements", "Study", ["Figure", "Verdict", "Value", "Asked", "Where"], rows, caption)
    ends = [each for each in band if any(each["frequency_ghz"] in pair for pair in wanted.bands_ghz)]
    drift = f"The phase centre drifts by {1000 * result['phase_center_drift_m']:.1f} mm over the bands."
    yield from by_frequency("At the bands' ends", "Figures", ends, _figures, f"{drift} {about_match(job)}")


def _row(label: str, met: bool, value: float, asked: str, frequency_ghz: float) -> Row:
    cells = [label, "met" if met else "not met", fixed(value), asked, ghz(frequency_ghz)]
    return Row(cells=cells, tone="good" if met else "bad")


def _figures(figures: Json) -> dict[str, str]:
    return {
        "Directivity (dBi)": fixed(figures["directivity_dbi"]),
        **match_cells(figures),
        "Cross-polar peak (dB)": fixed(figures["cross_polar_db"], 1),
        "Feed's edge taper (dB)": fixed(figures["edge_taper_db"]),
        "Phase centre behind the aperture (m)": fixed(figures["phase_center_behind_aperture_m"], 4),
    }
