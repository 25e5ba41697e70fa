"""Exports of a front-fed dish with a squarish rim, so deep that its focus lies within that rim."""

import io

import ezdxf
import numpy as np
import pytest

from solver.exports import export_geometry
from tests.solver import antennas

AREA = 0.4 * 0.6 * 0.9270373
"""That of x^4 + y^4 < 1 is sqrt(2) times the lemniscate constant."""


def exported(format):
    optics = {"diameter_m": 0.4, "focal_length_m": 0.11, "rim": {"width_m": 0.6, "exponent": 4}}
    geometry = antennas.synthesized(antennas.changed(antennas.paraboloid(), **optics)).geometry
    return b"".join(export_geometry(geometry, format, "dish", step_mm=10).chunks)


def fraction_of_rim(points, tolerance=1e-8):
    """Of points (n, 3), which must lie on the paraboloid."""
    x, y, z = points.T
    assert z == pytest.approx((x**2 + y**2) / 0.44, abs=tolerance)
    return ((x / 0.2) ** 4 + (y / 0.3) ** 4) ** 0.25


def test_the_csv_fills_the_rim_and_ends_with_it():
    rows = np.array([line.split(",") for line in exported("csv").decode().split()[1:]])
    inside, rim = (rows[rows[:, 0] == name, 1:].astype(float) for name in ("main", "main_rim"))
    assert fraction_of_rim(rim) == pytest.approx(1, abs=1e-7)
    assert fraction_of_rim(inside).max() <= 1
    assert len(inside) * 1e-4 == pytest.approx(AREA, rel=0.03)


def test_the_stl_covers_the_aperture_and_faces_the_feed():
    facets = np.frombuffer(
        exported("stl")[84:], [("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("", "<u2")]
    )
    first, second, third = facets["corners"].astype(float).transpose(1, 0, 2)
    areas = np.cross(second - first, third - first)[:, 2] / 2
    assert fraction_of_rim(np.vstack([first, second, third]), 1e-7).max() == pytest.approx(1, abs=1e-6)
    assert areas.min() > 0
    assert areas.sum() == pytest.approx(AREA, rel=1e-3)


def test_the_dxf_has_the_rim_as_a_curve_in_space():
    [rim] = ezdxf.read(io.StringIO(exported("dxf").decode())).modelspace().query("POLYLINE")
    assert fraction_of_rim(np.array(list(rim.points()))) == pytest.approx(1, abs=1e-7)


def test_the_sfc_reaches_past_the_rim_both_ways():
    _, corners, counts, *heights = exported("sfc").decode().splitlines()
    (x0, y0, x1, y1), (across, up) = map(float, corners.split()), map(int, counts.split())
    x, y = np.meshgrid(np.linspace(x0, x1, across), np.linspace(y0, y1, up), indexing="ij")
    fraction_of_rim(np.column_stack([x.ravel(), y.ravel(), np.array(heights, dtype=float)]))
    assert (x0, y0, x1, y1) == pytest.approx((-0.225, -0.325, 0.225, 0.325), abs=0.0051)
