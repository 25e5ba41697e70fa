"""A ring focus whose subreflector is out of line."""

import numpy as np
import pytest

from benchmarks.plain import dual_sum
from solver.antennas.synthesis import synthesize
from solver.schema import Antenna
from solver.schema.antenna import SolverModel
from tests.solver.antennas import figures, ring_focus, system_of


def test_the_general_engine_takes_the_tip_of_a_tilted_subreflector_as_a_plain_sum_does():
    error = {"tilt_deg": [0, 2], "shift_m": [0, 0.002, 0]}
    given = ring_focus(design_frequency_ghz=6, subreflector_misalignment=error)
    theta, phi = np.radians([0, 1, 3, 10, 40]), np.radians([0, 180, 90, 30, 200])
    directions = np.array([np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi), np.cos(theta)])
    plain = dual_sum(system_of(given), directions, 9)
    plain -= directions * np.sum(plain * directions, axis=0)
    main = synthesize(Antenna.model_validate(given)).radiate(6, SolverModel(method="po")).named("main")
    levels = np.linalg.norm(main.at(theta, phi), axis=0)
    assert levels == pytest.approx(np.linalg.norm(plain, axis=0), abs=1e-4 * levels[0])


def test_a_shifted_subreflector_is_told_to_go_back():
    shift = [0.002, 0, 0.002]
    given = ring_focus(subreflector_misalignment={"shift_m": shift})
    found = figures(given, accuracy_db=-50).alignment
    assert found.loss_db > 0.1
    assert found.by_subreflector.move_m == pytest.approx(np.negative(shift), abs=3e-4)
