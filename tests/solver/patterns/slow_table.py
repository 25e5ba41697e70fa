"""The table of every example's field, beside a job that asks for the same directions."""

import json

import numpy as np
import pytest

from solver.analysis.finished import solved_fields
from tests.harness.processes import ROOT
from tests.solver import antennas
from tests.solver.patterns.test_table import ANTENNAS, directions, error_db

EXAMPLES = {each.stem: json.loads(each.read_bytes()) for each in sorted((ROOT / "examples").glob("*.json"))}


@pytest.mark.parametrize("name", [name for name, each in EXAMPLES.items() if each["kind"] == "pattern"])
def test_every_example_is_read_to_its_accuracy(name):
    model = {"method": "po", "accuracy_db": -80} | EXAMPLES[name].get("model", {})
    error = error_db(EXAMPLES[name]["antenna"], 150_000, **model)
    print(f"{name}: {error:.1f} dB")
    assert error < model["accuracy_db"]


@pytest.mark.parametrize("name", ANTENNAS)
def test_a_finer_accuracy_gets_a_finer_table(name):
    """Beside the field itself, since a result's levels are rounded to -99 dB of their own."""
    figures = antennas.figures(ANTENNAS[name])
    given = json.dumps(ANTENNAS[name]).encode(), b'{"accuracy_db": -100}'
    whole = solved_fields(*given, figures.frequency_ghz, figures.gain_dbi)["antenna"]
    theta, phi = directions(50_000)
    theta[10:100] /= 100
    expected = whole.field.at(theta[:500], phi[:500])
    error = 20 * np.log10(np.abs(whole.tabled().at(theta, phi)[:, :500] - expected).max()) - figures.gain_dbi
    print(f"{name}: {error:.1f} dB")
    assert error < -100
