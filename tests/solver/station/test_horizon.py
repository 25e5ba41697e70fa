"""A skyline's corners, in the orders in which people list them."""

import numpy as np
import pytest

from solver.station.horizon import Horizon


@pytest.mark.parametrize(
    ("azimuths", "inside", "outside"),
    [
        ([100, 100, 140, 140], 120, 300),
        ([140, 140, 100, 100], 120, 300),
        ([350, 350, 10, 10], 0, 180),
        ([-10, -10, 10, 10], 0, 180),
        ([10, 10, 350, 350], 180, 0),
    ],
)
def test_a_building_stands_between_its_two_walls_even_across_north(azimuths, inside, outside):
    skyline = Horizon.through(azimuths, [0, 20, 20, 0])
    assert np.degrees(skyline.elevation(np.radians([inside, outside]))) == pytest.approx([20, 0])


def test_a_wall_faces_the_same_way_in_a_list_that_runs_backwards_through_north():
    skyline = Horizon.through([10, 350, 350, 330], [20, 20, 5, 5])
    assert np.degrees(skyline.elevation(np.radians([355, 345]))) == pytest.approx([20, 5])
