"""A field's series over the whole sphere, and the sweep of it, against sums of a few point sources."""

import math
from dataclasses import dataclass

import numpy as np
import pytest

from solver.numerics.quadrature import Resolution
from solver.numerics.vectors import angles_of, frame_along, full_turn, towards
from solver.patterns import series
from solver.patterns.farfield import ORIGIN, FarField
from solver.patterns.polarization import from_cartesian
from solver.patterns.series import Enclosure, SphereSeries
from solver.patterns.sweep import View, sweep
from tests.solver.antennas import difference_db


@dataclass
class Dipoles(FarField):
    points: np.ndarray
    moments: np.ndarray
    asked: int = 0
    cost = 1e-3

    def at(self, theta, phi):
        self.asked += theta.size
        return from_cartesian(self.moments @ np.exp(1j * self.points.T @ towards(theta, phi)), theta, phi)


def dipoles(seed, radius, shift=(0, 0, 0)):
    rng = np.random.default_rng(seed)
    points = rng.uniform(-radius, radius, (3, 12)) + np.array(shift)[:, None]
    return Dipoles(points, rng.normal(size=(3, 12)) + 1j * rng.normal(size=(3, 12)))


@pytest.mark.parametrize(("digits", "within_db"), [(3.5, -90), (6, -120)])
@pytest.mark.parametrize(("radius", "shift"), [(0.5, (0, 0, 0)), (40, (0, 0, 90)), (40, (200, -70, 5))])
def test_the_series_gives_the_field_anywhere_without_asking_it_again(radius, shift, digits, within_db):
    field, rng = dipoles(1, radius, shift), np.random.default_rng(2)
    table = SphereSeries(field, Enclosure.of(field.points), Resolution(digits))
    cones = np.linspace(0, math.pi, 50)
    everywhere, asked = table.cones(cones, 1024, ORIGIN), field.asked
    theta, phi = rng.uniform(-math.pi, math.pi, 4000), rng.uniform(-7, 7, 4000)
    theta[:3] = 0, math.pi, -math.pi
    many, few, cuts = table.at(theta, phi), table.at(theta[:9], phi[:9]), table.cuts(phi[:3], theta[:300])
    assert field.asked == asked
    assert difference_db(many, field.at(theta, phi)) < within_db
    assert difference_db(few, field.at(theta[:9], phi[:9])) < within_db
    assert difference_db(cuts, field.cuts(phi[:3], theta[:300])) < within_db
    assert difference_db(everywhere, field.cones(cones, 1024, ORIGIN)) < within_db


def test_a_series_too_large_to_keep_gives_the_same_cones(monkeypatch):
    monkeypatch.setattr(series, "MOST_BYTES", 0)
    field = dipoles(3, 60)
    table = SphereSeries(field, Enclosure.of(field.points), Resolution(4))
    for theta in np.array_split(np.linspace(0, math.pi, 60), 6):
        assert difference_db(table.cones(theta, 512, ORIGIN), field.cones(theta, 512, ORIGIN)) < -90


def test_a_series_too_large_to_keep_is_swept_once_for_many_cuts(monkeypatch):
    monkeypatch.setattr(series, "MOST_BYTES", 0)
    field, phi, theta = dipoles(3, 60), full_turn(40), np.linspace(-math.pi, math.pi, 333)
    expected, table = field.cuts(phi, theta), SphereSeries(field, Enclosure.of(field.points), Resolution(4))
    monkeypatch.setattr(type(field), "cut_cost", lambda *_: 1e9)
    monkeypatch.setattr(type(field), "cuts", None)
    assert difference_db(table.cuts(phi, theta), expected) < -90


@pytest.mark.parametrize("view", [View(), View("cross"), View(arc=0.4, strip=0.2)])
@pytest.mark.parametrize("peak", [(0.0, 0.0), (0.1, 2.0)])
@pytest.mark.parametrize("seed", range(3))
def test_a_sweep_finds_the_highest_lobe_of_every_zone(seed, peak, view):
    field = dipoles(seed, 12)
    (profile,) = sweep(field, "x", peak, Enclosure.of(field.points), [view])
    off_axis, azimuth = np.meshgrid(np.linspace(0, math.pi, 361), full_turn(500))
    directions = np.einsum("ij,jab->iab", frame_along(*peak), towards(off_axis, azimuth)).reshape(3, -1)
    gain = np.abs(field.at(*angles_of(directions))[int(view.component == "cross")]) ** 2
    seen = np.abs(np.sin(off_axis) * np.sin(azimuth - view.arc)) <= math.sin(view.strip)
    highest = (gain.reshape(seen.shape) * seen).max(axis=0)
    angles = profile.step * np.arange(profile.gain.size)
    found = np.append(profile.gain, profile.crests[0]), np.append(angles, profile.crests[1])
    for start in np.arange(0, 3, 0.5):
        # Samples within a step of a zone's ends may fall to either side.
        inner, outer = (
            highest[np.abs(off_axis[0] - start - 0.25) <= 0.25 + side * profile.step].max()
            for side in (-1, 1)
        )
        swept = found[0][np.abs(found[1] - start - 0.25) <= 0.25].max()
        assert inner * 10**-0.05 < swept < outer * 10**0.02
