import numpy as np
import pytest
from scipy import optimize

from solver.numerics.minimax import AIM, PENALTY, Score, around, minimum, proximal_step
from solver.numerics.quadratic import QuadraticModel


def score_of(costs, margins):
    return Score(np.array(costs, dtype=float), np.array(margins, dtype=float), np.zeros(len(margins), bool))


@pytest.mark.parametrize("seed", range(6))
def test_a_proximal_step_is_what_a_general_optimiser_finds(seed):
    random = np.random.default_rng(seed)
    start, jacobian = random.uniform(0, 1, 5) ** 3, 10 * random.normal(size=(5, 5))
    score = score_of([3.0, 2.9], random.uniform(-0.2, 0.3, 3))
    springs, strains = np.vstack([10 * np.eye(5), 20 * random.normal(size=5)]), random.normal(size=6) / 10

    def lacking(z):
        after = score.moved(jacobian @ z[:5])
        return np.append(z[5] - after.costs, after.margins - AIM)

    found = optimize.minimize(
        lambda z: z[5] + np.sum((strains + springs @ z[:5]) ** 2) / 2,
        np.append(np.zeros(5), 3),
        bounds=[*zip(-start, 1 - start, strict=True), (None, None)],
        constraints={"type": "ineq", "fun": lacking},
        options={"ftol": 1e-10},
    )
    assert found.success
    assert proximal_step(start, score, jacobian, springs, strains) == pytest.approx(found.x[:5], abs=3e-3)


def test_a_constraint_out_of_reach_is_neared_as_far_as_the_bound():
    score, jacobian = score_of([0], [-5]), np.array([[1.0], [2.0]])
    assert proximal_step(np.array([0.9]), score, jacobian, np.eye(1), np.zeros(1)) == pytest.approx([0.1])
    assert score.merit == 5 * PENALTY


def test_the_lowest_corner_of_a_disc_is_found_within_the_radius():
    def score_at(x):
        return score_of([x.sum()], [100 * (0.09 - np.sum((x - 0.5) ** 2))])

    def jacobian_at(x):
        return np.array([[1, 1], -200 * (x - 0.5)])

    centre = np.full(2, 0.5)
    assert minimum(score_at, jacobian_at, centre, around(centre, 1)) == pytest.approx(
        centre - 0.3 / 2**0.5, abs=3e-3
    )
    assert minimum(score_at, jacobian_at, centre, around(centre, np.array([0.1, 0.05]))) == pytest.approx(
        [0.4, 0.45]
    )


def test_a_model_learns_the_curvatures_of_a_quadratic_from_its_slopes():
    curvature = np.array([[12.0, -4, 1], [-4, 6, 2], [1, 2, 9]])

    def at(x):
        return x, score_of([x @ curvature @ x / 2], []), (curvature @ x)[None]

    points = np.cumsum(np.random.default_rng(1).normal(size=(13, 3)) / 25, axis=0)
    model = QuadraticModel(*at(points[0]))
    for x in points[1:]:
        model.move_to(*at(x))
    x, score, slopes = at(points[-1] + [0.2, -0.1, 0.15])
    assert model.score_at(x).cost == pytest.approx(score.cost, abs=0.03)
    assert model.jacobian_at(x) == pytest.approx(slopes, abs=0.3)
