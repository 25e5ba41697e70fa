"""Masks on an aperture that is 30 wavelengths along x and 60 along y."""

import math
from functools import cache

import numpy as np
import pytest

from solver.optics.rims import Superellipse
from tests.solver import antennas

DISH = antennas.changed(
    antennas.paraboloid(6), diameter_m=0.3, focal_length_m=0.6, offset_m=0.2, rim={"width_m": 0.6}
)
MASKS = {
    "s.465": {"name": "itu-r-s.465"},
    "s.580": {"name": "itu-r-s.580"},
    "s.580 along y": {"name": "itu-r-s.580", "arc_phi_deg": 90},
    "s.580 along x": {"name": "itu-r-s.580", "arc_phi_deg": 0},
    "s.1855": {"name": "itu-r-s.1855", "arc_phi_deg": 90},
    "ap8": {"name": "itu-rr-ap8"},
}
PLANES = np.arange(0, 180, 5)


@cache
def result():
    masks = [each | {"to_deg": 7} for each in MASKS.values()]
    cuts = {"phi_deg": PLANES.tolist(), "theta_deg": {"start": -7, "stop": 7, "step": 0.01}}
    return antennas.solved(DISH, accuracy_db=-60, masks=masks, cuts=cuts)


def verdict(name):
    return result().frequencies[0].masks[list(MASKS).index(name)]


def least_margin(limit):
    """Over the cuts, where `limit`(theta, phi, D / lambda in that plane) is not NaN."""
    margins = []
    for phi, cut in zip(np.radians(PLANES), result().patterns[0].cuts, strict=True):
        theta = np.maximum(np.abs(cut.theta_deg), 1e-3)
        margins.append(limit(theta, phi, math.hypot(30 * math.cos(phi), 60 * math.sin(phi))) - cut.co_dbi)
    return np.nanmin(margins)


def s465(theta, phi, d):
    return np.where(
        theta >= (100 / d if d >= 50 else max(2, 114 * d**-1.09)), 32 - 25 * np.log10(theta), np.nan
    )


def s1855(theta, phi, d):
    level = 29 + 3 * math.cos(phi) ** 2 - 25 * np.log10(theta)
    return np.where(theta >= max(15.85 * d**-0.6, 118 * d**-1.06), level, np.nan)


def ap8(theta, phi, d):
    plateau, gain = 2 + 15 * math.log10(d), result().frequencies[0].gain_dbi
    level = np.where(theta < 100 / d, plateau, 52 - 10 * math.log10(d) - 25 * np.log10(theta))
    return np.where(theta >= 20 / d * math.sqrt(gain - plateau), level, np.nan)


@pytest.mark.parametrize(("name", "limit"), [("s.465", s465), ("s.1855", s1855), ("ap8", ap8)])
def test_each_plane_is_judged_for_the_size_in_that_plane(name, limit):
    assert verdict(name).worst_margin_db == pytest.approx(least_margin(limit), abs=0.1)
    assert len(verdict(name).limits) <= 3


def test_s580_needs_its_50_wavelengths_along_the_arc():
    assert verdict("s.580 along y").from_deg == pytest.approx(100 / 60)
    assert verdict("s.580 along x").reason.endswith("this one has 30 in the plane phi = 0")
    assert verdict("s.580").reason.endswith("give arc_phi_deg")


@pytest.mark.parametrize("exponent", [2, 3, 10])
def test_the_size_in_a_plane_is_the_rims_extent_along_it(exponent):
    x = np.cos(np.linspace(0, math.pi, 20001))
    y, rim = 1.5 * (1 - np.abs(x) ** exponent) ** (1 / exponent), Superellipse(0.3, 1, 1.5, exponent)
    assert rim.width(0.5) == pytest.approx(2 * (x * math.cos(0.5) + y * math.sin(0.5)).max())
    assert rim.diameter == pytest.approx(2 * np.hypot(x, y).max())
