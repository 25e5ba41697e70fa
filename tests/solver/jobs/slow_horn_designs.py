"""Horns for two bands, checked at every frequency of their grids. `make validations` runs these."""

import pytest

import solver
from tests.solver.horns import horn_design, meets


@pytest.mark.parametrize(
    "request_",
    [
        horn_design([[10.7, 12.75], [13.75, 14.5]], 20, -15, -28, -32),
        horn_design([[17.7, 20.2], [27.5, 30]], 30, -13, -25, -30),
        horn_design([[3.4, 4.2], [5.85, 6.425]], 25, -14, -22, -28),
    ],
    ids=["Ku", "Ka", "C"],
)
def test_a_corrugated_horn_serves_both_bands(request_):
    meets(request_, solver.run(request_))
