"""Struts and rods that carry currents: where they may stand, and what to warn of."""

import math
from collections.abc import Iterator

import numpy as np

from solver.errors import DesignError
from solver.feeds.source import Source
from solver.numerics.vectors import dot, full_turn, norm, unit
from solver.optics.surfaces import Surface
from solver.scattering.blockage.struts import Struts
from solver.scattering.rods.rod import Rod
from solver.schema import Antenna
from solver.schema.job import Notice

SHORTEST_WAVELENGTHS = 3
"""Of L sin^2(beta). Beside a full wave, a rod's field is out by about 0.5 over the root of that."""


def given_rods(antenna: Antenna) -> list[Rod]:
    """Those of the request's `rods`."""
    return [Rod(np.array(each.from_m), np.array(each.to_m), each.diameter_m) for each in antenna.rods]


def struts_as_rods(struts: Struts, depth: float | None) -> list[Rod]:
    """Each from its foot to its top. Without a `depth` they are round."""
    found = []
    for azimuth in struts.first_azimuth + full_turn(struts.count):
        cos, sin = math.cos(azimuth), math.sin(azimuth)
        foot, top = (np.array([rho * cos, rho * sin, z]) for rho, z in (struts.foot, struts.top))
        found.append(Rod(foot, top, struts.width, depth))
    return found


def require_clear_of_feed_cone(source: Source, subreflector: Surface, rods: list[Rod]) -> None:
    """A rod between the feed and the subreflector would shade the latter, which is not modelled."""
    centre = source.centre[:, None]
    outline = subreflector.outline[:, :, ::4] - centre[:, None]
    rays, axis = outline.reshape(3, -1), unit(unit(outline[:, -1]).mean(axis=1))
    rim = unit(outline[:, -1])
    around = unit(rim - axis[:, None] * (axis @ rim))
    for index, rod in enumerate(rods):
        offsets = rod.axis(np.linspace(0, 1, 1001)) - centre
        distance = np.maximum(norm(offsets), 1e-12)
        nearest = np.argmax(dot(offsets[:, :, None], unit(rays)[:, None]), axis=1)
        before = distance < norm(rays)[nearest] - rod.width
        past_feed = distance > max(rod.width, source.feed.aperture_radius)
        on_rim = (axis @ rim)[np.argmax(offsets.T @ around, axis=1)]
        if (before & past_feed & (dot(offsets, axis) > on_rim * distance)).any():
            raise DesignError(
                "this rod passes between the feed and the subreflector, where its shadow is not modelled: "
                "keep it outside the cone from the feed to the subreflector's rim",
                f"/antenna/rods/{index}",
            )


def rod_notices(rods: tuple[Rod, ...], frequency_ghz: float, wavelength: float) -> Iterator[Notice]:
    """Of what strains the model of an endless cylinder."""
    spans = [rod.length * (1 - float(rod.axes[2, 2]) ** 2) / wavelength for rod in rods]
    if spans and min(spans) < SHORTEST_WAVELENGTHS:
        message = (
            f"At {frequency_ghz:g} GHz a strut or rod is short, or lies nearly along the beam: its length "
            f"times the squared sine of that angle is only {min(spans):.1f} wavelengths. Its currents are "
            "those of an endless one, so the field that it scatters may be out by 30% or more."
        )
        yield Notice(code="short_rod", message=message)
