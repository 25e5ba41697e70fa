"""A field that is kept as samples, beside the field itself."""

import json
from dataclasses import dataclass, field

import numpy as np
import pytest

from solver.analysis.finished import solved_fields
from solver.patterns import table
from solver.patterns.diffuse import split
from solver.patterns.farfield import FarField, advance
from solver.patterns.series import Enclosure
from solver.patterns.table import SphereTable
from tests.solver import antennas

POINTS = np.random.default_rng(0).uniform(-50, 50, (3, 4)) + np.array([[200], [0], [30]])
POLES = np.array([[0, 0], [np.pi, 1], [-np.pi, 2], [1e-3, -1e-18], [np.pi - 1e-3, 2 * np.pi]])
DISH = antennas.changed(antennas.paraboloid(), diameter_m=0.25, focal_length_m=0.1)
ROD = {"from_m": [0.11, 0, 0.04], "to_m": [0.02, 0, 0.1], "diameter_m": 0.004}
ANTENNAS = {
    "a feed whose pattern ends in a step": DISH | {"feed": antennas.cos_power(0)},
    "struts": DISH | {"struts": {"count": 3, "width_m": 0.005, "foot_radius_m": 0.1}, "polarization": "rhcp"},
    "a rod": DISH | {"rods": [ROD]},
    "a map and scatter": DISH
    | {
        "surface_map": {"zernike": [{"n": 2, "m": 2, "dz_mm": 0.5}]},
        "surface_rms_mm": 0.4,
        "surface_correlation_m": 0.02,
    },
    "an offset dish": antennas.klooster_offset(45, 30),
}


@dataclass
class Sources(FarField):
    asked: list = field(default_factory=list)

    def at(self, theta, phi):
        self.asked.append(theta.size)
        return np.array(
            [sum(np.exp(1j * advance(each, theta, phi)) for each in POINTS.T[n::2]) for n in (0, 1)]
        )


def directions(count):
    return np.vstack([POLES, np.random.default_rng(1).uniform(-np.pi, np.pi, (count, 2)) * [1, 2]]).T.copy()


@pytest.mark.parametrize("accuracy", [1e-2, 1e-4, 1e-6])
def test_point_sources_are_read_to_the_accuracy_asked_without_the_field(accuracy):
    sources, asked = Sources(), directions(8000)
    kept = SphereTable(sources, Enclosure.of(POINTS), accuracy)
    kept.at(*asked)
    sources.asked.clear()
    read = kept.at(*asked)
    assert sources.asked == []
    assert np.abs(read - sources.at(*asked)).max() < 2 * accuracy


def test_a_few_directions_make_no_table_and_many_no_more_than_may_be_kept(monkeypatch):
    monkeypatch.setattr(table, "MOST_BYTES", 1_000_000)
    kept = SphereTable(Sources(), Enclosure.of(POINTS), 1e-4)
    kept.at(*directions(100))
    assert kept.bytes == 0
    asked = directions(8000)
    assert np.abs(kept.at(*asked) - Sources().at(*asked)).max() < 2e-4
    assert 0 < kept.bytes <= 1_000_000


def error_db(antenna, count, checked=300, **model):
    """The greatest error of a table, against a job that asks for some of the same directions."""
    asked = np.degrees(directions(count).T)
    asked[10:60, 0] /= 100
    asked[60:90, 0] = 90 + asked[60:90, 0] / 100
    job = antennas.solved(antenna, directions=asked[:checked].tolist(), **model)
    figures, expected = job.frequencies[0], antennas.complex_field(job.patterns[0].directions)
    given = job.antenna.model_dump_json().encode(), json.dumps({"method": "po"} | model).encode()
    whole = solved_fields(*given, figures.frequency_ghz, figures.gain_dbi)["antenna"]
    found = antennas.complex_field(whole.towards(asked))[:, :checked]
    kept = split(whole.tabled())[0]
    assert getattr(kept, "parts", [kept])[0].bytes > 0
    return 20 * np.log10(np.abs(found - expected).max()) - figures.gain_dbi


@pytest.mark.parametrize("name", ANTENNAS)
def test_many_directions_are_what_a_job_with_those_directions_gives(name):
    assert error_db(ANTENNAS[name], 20_000) < -80
