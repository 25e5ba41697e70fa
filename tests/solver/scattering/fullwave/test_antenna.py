import math

import numpy as np
import pytest

from solver.errors import DesignError
from solver.feeds.base import PointSource
from solver.feeds.corrugated_horn import CorrugatedHorn
from solver.feeds.cos_power import CosPower
from solver.feeds.gaussian import GaussianBeam
from solver.feeds.source import DIAGONAL, Source, axes_at
from solver.numerics.dipoles import aperture_fields, magnetic_field
from solver.numerics.quadrature import gauss, midpoints
from solver.numerics.vectors import cross, dot, power_of, towards
from solver.optics.conics import classical_dual, front_fed
from solver.optics.surfaces import Dish
from solver.patterns.polarization import X
from solver.scattering.fullwave.antenna import full_wave, mesh_of
from solver.scattering.fullwave.basis import Basis
from solver.scattering.fullwave.coupling import incident_field
from solver.scattering.fullwave.currents import induced_currents
from solver.scattering.system import System

K = 2 * np.pi
CASSEGRAIN = classical_dual(9, 8, 2, math.radians(30), gregorian=False)
GREGORIAN = classical_dual(9, 7, 2, math.radians(30), gregorian=True)
THETA, WEIGHTS = gauss(0, np.pi, 400)


def antenna(optics, feed, hole=0.0):
    main, sub = optics.main, optics.subreflector
    source = Source(feed, np.array([0, 0, optics.feed_z]), axes_at(0, sub is None), 0.0, X)
    return System(source, Dish(main, 0, main.outer, 1), sub and Dish(sub, 0, sub.outer, -1), hole)


def pattern(radiation):
    return radiation.lossless.at(THETA, np.full(THETA.size, DIAGONAL))


def power_out_of_the_feed(system, radius):
    """Poynting's flux of the whole field through a sphere round the feed, over 4 pi."""
    source = system.source
    currents = induced_currents(Basis(mesh_of(system), 12), K, lambda rings: incident_field(source, rings))
    phi, steps = midpoints(0, 2 * np.pi, 96)
    cos, sin = np.cos(phi), np.sin(phi)
    (rho, z), (j_rho, j_phi, j_z) = currents.rings[..., None], currents.moments[..., None] * steps
    points = np.array(np.broadcast_arrays(rho * cos, rho * sin, z)).reshape(3, -1)
    cloud = np.array([j_rho * cos**2 - j_phi * sin**2, (j_rho + j_phi) * sin * cos, j_z * cos]).reshape(3, -1)
    theta, weights = gauss(0, np.pi, 60)
    outwards = towards(theta, DIAGONAL)
    sphere = source.origin[:, None] + radius * outwards
    electric, magnetic = source.near_field(sphere)
    electric = electric + aperture_fields(K, points, cloud, np.zeros_like(cloud), sphere)[0]
    magnetic = magnetic + magnetic_field(K, points, cloud, sphere)
    flux = dot(cross(electric, magnetic.conj()).real, outwards)
    return radius**2 * np.sum(flux * np.sin(theta) * weights) / 2


@pytest.mark.parametrize(
    "system",
    [
        antenna(CASSEGRAIN, GaussianBeam(K, 7)),
        antenna(CASSEGRAIN, CorrugatedHorn(K, 1.0, math.radians(10))),
        antenna(GREGORIAN, GaussianBeam(K, 7), hole=0.5),
    ],
    ids=["gaussian", "horn", "gregorian with a hole"],
)
def test_the_pattern_holds_the_power_that_flows_out_of_the_feed(system):
    radiation, delivered = full_wave(system, 1e-4), power_out_of_the_feed(system, 1.8)
    assert abs(delivered - 1) > 0.02
    assert radiation.exact_feed
    assert radiation.delivered_power == pytest.approx(delivered, rel=1e-4)
    assert np.sum(power_of(pattern(radiation)) * np.sin(THETA) * WEIGHTS) / 2 == pytest.approx(1, abs=1e-4)


def test_a_point_source_far_from_the_reflectors_delivers_what_the_true_beam_does():
    optics = classical_dual(20, 20, 4, math.radians(50), gregorian=False)
    beam = GaussianBeam(K, 3)
    true, point = (full_wave(antenna(optics, feed), 1e-3) for feed in (beam, PointSource(beam, 0, K)))
    assert not point.exact_feed
    assert abs(true.delivered_power - 1) > 0.02
    assert point.delivered_power - 1 == pytest.approx(true.delivered_power - 1, rel=0.2)


@pytest.mark.parametrize("accuracy", [1e-2, 1e-4])
@pytest.mark.parametrize(
    "system",
    [
        antenna(front_fed(10, 8), GaussianBeam(K, 2)),
        antenna(front_fed(10, 4), CosPower(K, 1)),
        antenna(GREGORIAN, GaussianBeam(K, 7), hole=0.5),
    ],
    ids=["paraboloid", "a dish that reaches behind its feed", "gregorian"],
)
def test_the_estimated_error_bounds_the_true_one_and_meets_the_accuracy(system, accuracy):
    radiation, reference = full_wave(system, accuracy), pattern(full_wave(system, 1e-7))
    error, peak = (np.sqrt(power_of(each).max()) for each in (pattern(radiation) - reference, reference))
    assert error < radiation.error < accuracy * peak


def test_a_dish_so_deep_that_its_matrix_would_not_fit_is_refused_before_any_work():
    with pytest.raises(DesignError, match=r"unknowns.*po_ptd"):
        full_wave(antenna(front_fed(450, 30), GaussianBeam(K, 1)), 1e-4)
