"""Draws the manual's pictures: `python -m docs.pictures [NAME ...]`, in a clone.

A guide's picture is a plot of the request that it prints. A geometry's is the solver's own section and rays.
"""

import json
import math
import re
import sys
from contextlib import chdir
from pathlib import Path
from tempfile import TemporaryDirectory

import matplotlib
import numpy as np
from matplotlib.figure import Figure

import dishforge
from service.cli.imports import with_files
from service.documents import validated
from service.settings import Settings
from service.views import catalog, drawing
from service.views.solved_job import SolvedJob

DOCS = Path(__file__).parent.resolve()
PLOTS = {
    "design": "section",
    "check-a-mask": "mask-1",
    "size-a-station": "data-rate",
    "design-a-horn": "horn",
    "upgrade-a-dish": "section",
    "tolerances": "spread-1",
    "sweeps": "sweep-gain",
}
INK, BLUE, RAY, FEED = "#1c2633", "#1f5fbf", "#e8c48a", "#b8500c"
LABEL = {"color": BLUE, "fontsize": 8.5, "ha": "center", "va": "center"}
PAPER = {"facecolor": "white", "edgecolor": "none", "pad": 1}


def guide(name):
    saved = re.findall(r"```(?:json|csv) (\S+)\n(.*?)```", (DOCS / f"{name}.md").read_text(), re.DOTALL)
    with TemporaryDirectory() as folder, chdir(folder):
        for file, text in saved:
            Path(file).write_text(text)
        request = validated(with_files(json.loads(saved[-1][1]), Path(), Settings())[0])
    result = dishforge.run(request)
    job = SolvedJob(request.model_dump(mode="json"), json.loads(result.model_dump_json()), result.patterns)
    picture = drawing.picture(catalog.plot(job, PLOTS[name]), "png", "")
    (DOCS / "images" / f"{name}.png").write_bytes(picture)


class Sketch:
    """A section with the beam going to the right. Points are (z, x)."""

    def __init__(self, axes, title, optics, feed=None):
        feed = feed or {"type": "gaussian", "taper_db": -12, "taper_angle_deg": 30}
        antenna = {"design_frequency_ghz": 30, "feed": feed, "optics": optics}
        self.geometry = found = dishforge.run({"kind": "synthesis", "antenna": antenna}).geometry
        self.axes, self.feed = axes, (found.feed.position_m[2], found.feed.position_m[0])
        sides = (1,) if found.surfaces else (1, -1)
        for side in sides:
            for ray in found.rays:
                axes.plot(ray.z_m, side * ray.x_m, color=RAY, lw=0.6)
            for profile in filter(None, (found.main, found.subreflector)):
                axes.plot(profile.z_m, side * profile.x_m, color=INK, lw=2.2, zorder=3)
        axes.plot(*self.feed, "o", color=FEED, ms=6, zorder=4)
        axes.axhline(0, color="#8794a5", lw=0.6, ls="-.")
        frame(axes, title)

    def span(self, start, end, text, at=None):
        span(self.axes, start, end, text, at)

    def angle(self, apex, from_deg, to_deg, radius, text, at):
        """Angles count from +z towards +x."""
        turn = np.radians(np.linspace(from_deg, to_deg))
        z, x = apex[0] + radius * np.cos(turn), apex[1] + radius * np.sin(turn)
        self.axes.plot([apex[0], *z, apex[0]], [apex[1], *x, apex[1]], color=BLUE, lw=0.8, zorder=5)
        self.note((z[25], x[25]), text, at)

    def note(self, point, text, at):
        line = {"arrowstyle": "-", "color": BLUE, "lw": 0.5}
        self.axes.annotate(text, point, at, arrowprops=line, bbox=PAPER, zorder=6, **LABEL)
        self.axes.update_datalim([at])

    def dual(self, half_angle_deg):
        """The dimensions that symmetric duals share, for a dish of 2 m."""
        sub = self.geometry.subreflector
        z, radius = sub.z_m.max() + 0.1, sub.x_m.max()
        self.span((-0.12, -1), (-0.12, 1), "diameter_m")
        self.span((z, -radius), (z, radius), "subreflector_diameter_m", (z + 0.1, 0))
        self.angle(self.feed, 0, half_angle_deg, 0.17, "feed_half_angle_deg", (0.85, 0.8))


def frame(axes, title):
    axes.set_title(title, color=INK, fontsize=10)
    axes.set_aspect("equal", adjustable="datalim")
    axes.set_axis_off()


def span(axes, start, end, text, at=None):
    arrow = {"arrowstyle": "<->", "color": BLUE, "lw": 0.8, "shrinkA": 0, "shrinkB": 0}
    axes.annotate("", start, end, arrowprops=arrow, annotation_clip=False, zorder=5)
    at = at or np.mean([start, end], axis=0)
    axes.text(*at, text, rotation=90 * (start[0] == end[0]), bbox=PAPER, zorder=6, **LABEL)
    axes.update_datalim([start, end, at])
    axes.autoscale_view()


def paraboloid(left, right):
    front = Sketch(left, "paraboloid", {"type": "paraboloid", "diameter_m": 2, "focal_length_m": 0.8})
    front.span((-0.12, -1), (-0.12, 1), "diameter_m")
    front.span((0, -1.12), (0.8, -1.12), "focal_length_m", (0.4, -1.22))
    front.note(front.feed, "phase centre", (1.25, 0.25))
    left.text(1.25, -0.1, "z →", color=INK, fontsize=9)
    left.text(0.05, 1.05, "↑ x", color=INK, fontsize=9)
    optics = {"type": "paraboloid", "diameter_m": 2, "focal_length_m": 1.5, "offset_m": 1.3}
    offset = Sketch(right, "paraboloid, offset", optics)
    offset.span((-0.15, 0.3), (-0.15, 2.3), "diameter_m")
    offset.span((-0.4, 0), (-0.4, 1.3), "offset_m")
    offset.span((0, -0.15), (1.5, -0.15), "focal_length_m")
    offset.angle(
        offset.feed, 180, 180 - math.degrees(2 * math.atan(1.3 / 3)), 0.5, "feed_tilt_deg", (1.8, 0.6)
    )


def classical_dual(*panels):
    for axes, configuration in zip(panels, ("cassegrain", "gregorian"), strict=True):
        optics = {"type": "classical_dual", "configuration": configuration, "diameter_m": 2}
        optics |= {"focal_length_m": 0.75, "subreflector_diameter_m": 0.4, "feed_half_angle_deg": 25}
        sketch = Sketch(axes, f"classical_dual, {configuration}", optics)
        sketch.dual(25)
        sketch.span((0, -1.12), (0.75, -1.12), "focal_length_m", (0.38, -1.22))
        axes.plot(0.75, 0, "+", color=BLUE)


def shaped_dual(left, right):
    optics = {"type": "shaped_dual", "configuration": "cassegrain", "diameter_m": 2}
    optics |= {"subreflector_diameter_m": 0.4, "feed_half_angle_deg": 25, "feed_behind_rim_m": 0.15}
    shaped = Sketch(left, "shaped_dual, cassegrain", optics | {"illumination": {"type": "uniform"}})
    shaped.dual(25)
    z = shaped.feed[0]
    shaped.span((z, -1.12), (z + 0.15, -1.12), "feed_behind_rim_m", (z + 0.07, -1.22))
    left.plot([z, z], [0, -1.12], ":", color=BLUE, lw=0.6)
    optics = {"type": "ring_focus", "diameter_m": 2, "focal_length_m": 0.6, "subreflector_diameter_m": 0.4}
    ring = Sketch(right, "ring_focus", optics | {"feed_half_angle_deg": 35})
    ring.dual(35)
    ring.span((0, -1.12), (0.6, -1.12), "focal_length_m", (0.3, -1.22))
    ring.note((0.6, -0.2), "ring of foci", (0.85, -0.8))


def offset_dual(*panels):
    shapes = (("gregorian", 0.75, 0.4, 0.45, 15), ("cassegrain", 1.0, 2, 0.65, 10))
    for axes, (configuration, focus, eccentricity, between, beta) in zip(panels, shapes, strict=True):
        optics = {"type": "offset_dual", "configuration": configuration, "diameter_m": 1.2}
        optics |= {"focal_length_m": focus, "eccentricity": eccentricity, "interfocal_distance_m": between}
        sketch = Sketch(axes, f"offset_dual, {configuration}", optics | {"subreflector_tilt_deg": beta})
        sizes, feed = sketch.geometry.dimensions, sketch.feed
        centre = sizes["aperture_center_x_m"]
        sketch.span((-0.1, centre - 0.6), (-0.1, centre + 0.6), "diameter_m")
        sketch.span((0, -0.75), (focus, -0.75), "focal_length_m", (focus / 2, -0.84))
        sketch.span(feed, (focus, 0), "")
        sketch.note((focus, 0), "interfocal_distance_m", (focus + 0.45, 0.17))
        sketch.angle(feed, 0, beta, 0.33, "β: subreflector_tilt_deg", (focus + 0.4, -0.58))
        sketch.angle(feed, beta, beta - sizes["feed_tilt_deg"], 0.2, "α: feed_tilt_deg", (0.1, -0.45))  # noqa: RUF001


def others(left, right):
    horn = {"type": "conical_horn", "flare_half_angle_deg": 15}
    sketch = Sketch(left, "horn_reflector", {"type": "horn_reflector", "focal_length_m": 1}, horn)
    main = sketch.geometry.main
    left.plot([1, main.z_m[0]], [0, main.x_m[0]], color=INK, lw=2.2)
    left.plot([1, 1 + main.x_m[0] * math.tan(math.radians(15))], [0, main.x_m[0]], color=INK, lw=2.2)
    sketch.span((0, -0.15), (1, -0.15), "focal_length_m", (0.5, -0.28))
    sketch.angle(sketch.feed, 75, 90, 0.9, "flare_half_angle_deg", (2, 0.6))
    radii = np.linspace(0, 1, 11)
    optics = {"type": "retrofit_dual", "configuration": "cassegrain", "subreflector_diameter_m": 0.4}
    optics |= {"feed_z_m": 0.3, "main": {"x_m": radii.tolist(), "z_m": (radii**2 / 3).tolist()}}
    sketch = Sketch(right, "retrofit_dual", optics)
    right.plot(radii**2 / 3, radii, "o", color=BLUE, ms=3.5, zorder=5)
    vertex = sketch.geometry.dimensions["subreflector_vertex_z_m"]
    sketch.note((0.213, 0.8), "main", (-0.15, 0.9))
    sketch.span((0, -1.1), (0.3, -1.1), "feed_z_m", (0.55, -1.1))
    sketch.span((0, -1.25), (vertex, -1.25), "subreflector_vertex_z_m", (vertex / 2, -1.36))


def rims(left, right):
    turn = np.linspace(0, 2 * math.pi, 241)
    for exponent, style in ((2, "-"), (4, "--")):
        across, up = (np.sign(each) * abs(each) ** (2 / exponent) for each in (np.sin(turn), np.cos(turn)))
        left.plot(1.4 * across, up, style, color=INK, lw=1.6)
    span(left, (-1.6, -1), (-1.6, 1), "diameter_m, along x")
    span(left, (-1.4, -1.2), (1.4, -1.2), "rim.width_m, along y")
    left.text(0.5, 0.55, "exponent 2", **LABEL)
    left.text(1.2, 1.08, "exponent 4", **LABEL)
    frame(left, "rim, seen from behind")
    for radius in (1, 0.15):
        right.plot(radius * np.sin(turn), radius * np.cos(turn), color=INK, lw=1.6)
    for phi in np.radians([45, 135, 225, 315]):
        right.plot(*np.outer([np.sin(phi), np.cos(phi)], [0.18, 0.7]), color="#8794a5", lw=5)
    right.plot([0, 0], [0, 1.1], "-.", color="#8794a5", lw=0.6)
    right.plot(0.45 * np.sin(turn[:31]), 0.45 * np.cos(turn[:31]), color=BLUE, lw=0.8)
    right.text(0.2, 0.66, "first_phi_deg", bbox=PAPER, **LABEL)
    right.text(0.06, 1.1, "x", color=INK, fontsize=9)
    span(right, (0, 0), (0.72, 0), "foot_radius_m", (0.58, -0.12))
    frame(right, "struts, seen from behind")


def geometry(draw):
    figure = Figure(figsize=(8.6, 5), layout="constrained")
    draw(*figure.subplots(1, 2))
    name = draw.__name__.replace("_", "-")
    with matplotlib.rc_context({"svg.hashsalt": name, "svg.fonttype": "none"}):
        figure.savefig(DOCS / "images" / f"{name}.svg", metadata={"Date": None})


if __name__ == "__main__":
    geometries = {
        each.__name__: each for each in (paraboloid, classical_dual, shaped_dual, offset_dual, others, rims)
    }
    for name in sys.argv[1:] or [*geometries, *PLOTS]:
        guide(name) if name in PLOTS else geometry(geometries[name])
