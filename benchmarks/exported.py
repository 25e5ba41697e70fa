"""A dual offset antenna as its exported files alone describe it: rays and physical optics in plain NumPy."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.interpolate import RectBivariateSpline

from benchmarks.plain import near_field
from solver.exports import SurfaceName, export_geometry
from solver.feeds.source import Source
from solver.schema import Geometry
from solver.units import Reals


@dataclass(frozen=True)
class Sheet:
    """Cubic splines through the heights of an .sfc file, and the rim (2, n) from a CSV file."""

    height: RectBivariateSpline
    rim: Reals

    @classmethod
    def of(cls, geometry: Geometry, name: SurfaceName) -> "Sheet":
        sfc, csv = (
            b"".join(export_geometry(geometry, each, None, name).chunks).decode().splitlines()
            for each in ("sfc", "csv")
        )
        x0, y0, x1, y1, nx, ny, *z = np.array(" ".join(sfc[1:]).split(), dtype=float)
        x, y = np.linspace(x0, x1, int(nx)), np.linspace(y0, y1, int(ny))
        rim = np.array([line.split(",")[1:3] for line in csv if line.startswith(f"{name}_rim")], dtype=float)
        return cls(RectBivariateSpline(x, y, np.reshape(z, (x.size, y.size))), rim.T)

    def upwards(self, points: Reals) -> Reals:
        """Normals (3, n) whose z is 1."""
        x, y = points[:2]
        return np.array([-self.height.ev(x, y, dx=1), -self.height.ev(x, y, dy=1), np.ones_like(x)])

    def mesh(self, rings: int, every: int) -> tuple[Reals, Reals]:
        """Points on spokes to `every` so many points of the rim; and upward normals, times area."""
        rim = (self.rim[0] + 1j * self.rim[1])[::every]
        middle, orders = rim.mean(), np.fft.fftfreq(rim.size, 1 / rim.size)
        swept = np.abs(((rim - middle).conj() * np.fft.ifft(1j * orders * np.fft.fft(rim))).imag)
        nodes, weights = np.polynomial.legendre.leggauss(rings)
        at = (middle + np.outer((nodes + 1) / 2, rim - middle)).ravel()
        areas = np.outer((nodes + 1) * weights / 4, swept).ravel() * (2 * math.pi / rim.size)
        points = np.array([at.real, at.imag, self.height.ev(at.real, at.imag)])
        return points, self.upwards(points) * areas


@dataclass(frozen=True)
class Rays:
    first: Reals
    landing: Reals
    leaving: Reals
    path: Reals
    """From the feed's point to an aperture plane."""


def traced(main: Sheet, subreflector: Sheet, feed: Reals) -> Rays:
    """From the point `feed` (3,), by the law of reflection, to the main; evenly over the subreflector."""

    def mirrored(way: Reals, normals: Reals) -> Reals:
        return np.asarray(way - 2 * normals * np.sum(way * normals, axis=0) / np.sum(normals**2, axis=0))

    middle = subreflector.rim.mean(axis=1)[:, None, None]
    fractions = np.sqrt((np.arange(40) + 0.5) / 40)[:, None]
    x, y = (middle + fractions * (subreflector.rim[:, None, ::15] - middle)).reshape(2, -1)
    first = np.array([x, y, subreflector.height.ev(x, y)])
    distance = np.linalg.norm(first - feed[:, None], axis=0)
    way = mirrored((first - feed[:, None]) / distance, subreflector.upwards(first))
    centre = main.rim.mean(axis=1)
    length = np.linalg.norm(first - np.append(centre, main.height.ev(*centre))[:, None], axis=0)
    for _ in range(30):
        landing = first + length * way
        length -= (landing[2] - main.height.ev(*landing[:2])) / np.sum(way * main.upwards(landing), axis=0)
    return Rays(first, landing, mirrored(way, main.upwards(landing)), distance + length - landing[2])


def axial_gain_dbi(main: Sheet, subreflector: Sheet, source: Source, rings: int, every: int) -> float:
    """By physical optics, for x polarisation. Only the feed's own field is the solver's."""
    k = source.wavenumber
    (sub, sub_normals), (dish, normals) = subreflector.mesh(rings, every), main.mesh(rings, every)
    on_sub = 2 * np.cross(-sub_normals, source.near_field(sub)[1], axis=0)
    on_main = 2 * np.cross(normals, near_field(k, sub, on_sub, dish), axis=0)
    total = on_main[0] @ np.exp(1j * k * dish[2]) + on_sub[0] @ np.exp(1j * k * sub[2])
    direct = source.radiated(np.zeros(1), np.zeros(1))[0, 0]
    return 20 * math.log10(abs(direct - 1j * k / (4 * math.pi) * total))
