"""Requests of every kind, drawn from a seed, from under the usual size to ten times it.

A request's size is its electrical diameter, or how many samples, masks, frequencies or points it asks for.
The usual ones are those of examples/.
"""

import cmath
import copy
import math
import random
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from benchmarks.measuring import example
from solver.schema.design_result import FAMILIES

Json = dict[str, Any]
MASKS = ("itu-r-s.580", "itu-r-s.465", "fcc-25.209", "fcc-25.218")
RECEIVER = {"line_loss_db": 0.2, "stages": [{"noise_temperature_k": 70}]}
SITE = {"latitude_deg": 51.5, "longitude_deg": -0.14, "altitude_m": 31}
TLE = [
    "1 25544U 98067A   08264.51782528 -.00002182  00000-0 -11606-4 0  2927",
    "2 25544  51.6416 247.4627 0006703 130.5360 325.0288 15.72125391563537",
]


class Draws(random.Random):
    share = 0.0
    """Where in each range of sizes to draw, from 0 to 1. The draws of one maker are spread over it."""

    def size(self, least: float, most: float) -> float:
        return float(least * (most / least) ** self.share)

    def spread(self, least: float, most: float) -> float:
        return math.exp(self.uniform(math.log(least), math.log(most)))


def grown(stem: str, scale: float) -> Json:
    """An example's antenna with its reflectors so many times as large, and the same feed."""

    def scaled(node: Any, name: str) -> Any:
        if isinstance(node, dict):
            return {key: scaled(each, key) for key, each in node.items()}
        if isinstance(node, list):
            return [scaled(each, name) for each in node]
        return node * scale if name.endswith("_m") else node

    antenna: Json = copy.deepcopy(example(stem)["antenna"])
    return antenna | {"optics": scaled(antenna["optics"], "")}


def round_dish(draw: Draws, most: float = 10) -> Json:
    stems = ("gu-example-1", "cassegrain-sized-horn", "paraboloid-cos-power", "dijk-25m", "retrofit-9m")
    return grown(draw.choice((*stems, "tabulated-5m")), draw.size(0.8, most))


def strutted(draw: Draws, most: float = 10) -> Json:
    antenna = grown(draw.choice(("gu-example-1", "cassegrain-sized-horn")), draw.size(0.7, most))
    diameter = antenna["optics"]["diameter_m"]
    struts = {"count": draw.choice((3, 4)), "width_m": diameter / 120, "foot_radius_m": 0.4 * diameter}
    return antenna | {"struts": struts}


def displaced(draw: Draws, most: float = 10) -> Json:
    antenna = grown(draw.choice(("gu-example-1", "paraboloid-cos-power")), draw.size(0.8, most))
    return antenna | {"feed_offset_m": [draw.spread(0.002, 0.03), 0, 0]}


def offset(draw: Draws, most: float = 10) -> Json:
    return grown("offset-paraboloid-gaussian", 2.4 * draw.size(0.4, most))


def offset_dual(draw: Draws, most: float = 10) -> Json:
    return grown("offset-gregorian-dual-mode-horn", draw.size(0.8, most))


def rimmed(draw: Draws, most: float = 10) -> Json:
    antenna = draw.choice((offset, offset, offset_dual))(draw, most / 2)
    rim = {"width_over_d": draw.uniform(1.05, 1.6), "exponent": draw.choice((2, 2, 3))}
    return antenna | {"optics": antenna["optics"] | {"rim": rim}}


def horn_reflector(draw: Draws, most: float = 10) -> Json:
    return grown(f"horn-reflector-{draw.choice(('conical', 'pyramidal'))}", draw.size(0.8, most))


def ring_focus(draw: Draws, most: float = 10) -> Json:
    horn = {"type": "corrugated_horn", "aperture_radius_m": 0.033, "flare_half_angle_deg": 12}
    return grown("ring-focus-2.4m", draw.size(0.8, most)) | {"feed": horn}


def shaped_offset(draw: Draws, most: float = 10) -> Json:
    antenna = grown("shaped-offset-gregorian", draw.size(0.4, most) / 2)
    return antenna | {"optics": antenna["optics"] | {"subreflector_extension_deg": draw.choice((0, 0, 10))}}


def metal_struts(draw: Draws, most: float = 10) -> Json:
    antenna = strutted(draw, most)
    box = {"section": "rectangular", "depth_m": 2 * antenna["struts"]["width_m"]}
    return antenna | {"struts": antenna["struts"] | draw.choice(({"section": "round"},) * 2 + (box,))}


def feed_arm(draw: Draws, most: float = 10) -> Json:
    antenna = offset(draw, most)
    size = antenna["optics"]["diameter_m"]
    arms = [
        {"from_m": [0, side * size / 9, 0], "to_m": [-size / 20, side * size / 40, size / 2]}
        for side in (1, -1)[: draw.choice((1, 2))]
    ]
    return antenna | {"rods": [each | {"diameter_m": size / 60} for each in arms]}


def mapped(draw: Draws, most: float = 10) -> Json:
    antenna = draw.choice((round_dish, round_dish, offset))(draw, most)
    if "diameter_m" not in antenna["optics"] or "offset_m" in antenna["optics"] or draw.random() < 0.5:
        orders = range(2, round(draw.spread(3, 20)))
        terms = [{"n": n, "m": draw.randrange(-n, n + 1, 2), "dz_mm": draw.gauss(0, 0.1)} for n in orders]
        return antenna | {"surface_map": {"zernike": terms}}
    count, radius = round(draw.spread(100, 4000)), antenna["optics"]["diameter_m"] / 2
    places = [cmath.rect(radius * math.sqrt((index + 0.5) / count), 2.4 * index) for index in range(count)]
    survey = {"x_m": [each.real for each in places], "y_m": [each.imag for each in places]}
    return antenna | {"surface_map": survey | {"dz_mm": [draw.gauss(0, 0.1) for _ in places]}}


def misaligned(draw: Draws, most: float = 10) -> Json:
    antenna = grown(draw.choice(("gu-example-1", "cassegrain-sized-horn")), draw.size(0.8, most))
    moves = ({"shift_m": [0, 0, 0.002]}, {"shift_m": [0.002, 0, 0.001]}, {"tilt_deg": [0.1, 0]})
    return antenna | {"subreflector_misalignment": draw.choice(moves)}


def masks(count: int) -> list[Json]:
    return [{"name": MASKS[index % 4], "margin_db": index // 4 / 10} for index in range(count)]


def band(centre: float, count: float) -> list[float]:
    return [centre * (1 - 0.1 * index / count) for index in range(round(count))]


def pattern(draw: Draws, antenna: Json, **fields: Any) -> Json:
    model = {
        "accuracy_db": draw.choice((-60, -80, -80, -100)),
        "method": draw.choice(("po", "po_ptd", "po_ptd")),
    }
    return {"kind": "pattern", "antenna": antenna, "model": model, **fields}


def samples(draw: Draws) -> Json:
    """A grid, single directions or many cuts."""
    count = draw.size(1e4, 2e6)
    match draw.randrange(3):
        case 0:
            return {"grid": {"half_width_deg": draw.spread(1, 120), "points": round(math.sqrt(count))}}
        case 1:
            return {
                "directions": [[draw.uniform(0, 180), draw.uniform(0, 360)] for _ in range(int(count / 5))]
            }
    planes = round(count / 1e4) + 2
    return {
        "cuts": {"phi_deg": [180 * index / planes for index in range(planes)], "theta_deg": {"step": 0.02}}
    }


def usual(draw: Draws, maker: Callable[[Draws, float], Json]) -> Json:
    """An antenna of about the usual size, for a request that is large in another way."""
    share, draw.share = draw.share, draw.random()
    antenna = maker(draw, 1.5)
    draw.share = share
    return antenna


def station(draw: Draws, antenna: Json, **fields: Any) -> Json:
    return {"kind": "station", "antenna": antenna, "receiver": RECEIVER, **fields}


def passes(draw: Draws) -> Json:
    stop = f"2008-10-{round(draw.size(1, 10)) + 1:02}T00:00:00Z"
    satellite = {
        "tle": TLE,
        "start": "2008-10-01T00:00:00Z",
        "stop": stop,
        "step_s": draw.choice((3, 10, 30)),
    }
    link = {"downlink": example("ku-teleport")["link"]["downlink"]}
    return station(draw, usual(draw, round_dish), site=SITE, satellite=satellite) | (
        {"link": link, "antenna": grown("gu-example-1", 1)} if draw.random() < 0.7 else {}
    )


def planning(draw: Draws) -> Json:
    """A low orbit's passes, with or without each thing that a planner may add."""
    request: Json = example("svalbard-x-band")
    request["satellite"]["stop"] = f"2026-03-{round(draw.size(1, 20)) + 1:02}T00:00:00Z"
    request["satellite"]["step_s"] = draw.choice((4, 15, 60))
    request["site"] |= draw.choice(({}, {}, {"horizon": None}))
    request["site"]["latitude_deg"] = draw.uniform(30, 80)
    request["elevations_deg"] = band(90, draw.spread(3, 50))
    return {
        name: each
        for name, each in request.items()
        if name not in ("link", "y_factors") or draw.random() < 0.7
    }


def feed(draw: Draws, stems: tuple[str, ...]) -> Json:
    request: Json = example(f"feed-{draw.choice(stems)}")
    return request | {
        "frequencies_ghz": band(request["frequencies_ghz"][0] * draw.size(1, 10), draw.spread(1, 6))
    }


def corrugated_horn(draw: Draws, radius_m: float) -> Json:
    """By its metal, for 14.25 GHz."""
    count = round((radius_m - 0.01) / math.tan(math.radians(draw.uniform(10, 20))) / 0.0042)
    teeth = [0.01 + (radius_m - 0.01) * (index + 1) / count for index in range(count)]
    slots = [tooth + max(0.0055, 0.009 - 0.0005 * index) for index, tooth in enumerate(teeth)]
    return {
        "type": "profiled_horn",
        "radius_m": [0.01, *(each for pair in zip(slots, teeth, strict=True) for each in pair)],
        "length_m": [0.02, *[0.0034, 0.0008] * count],
        "model": draw.choice(("full_wave", "full_wave", "mode_matching")),
        "accuracy_db": draw.choice((-40, -50, -50, -60)),
    }


def metal_horn(draw: Draws) -> Json:
    horn = corrugated_horn(draw, draw.size(0.02, 0.25))
    return {"kind": "feed", "feed": horn, "frequencies_ghz": band(14.25, draw.spread(1, 3))}


def choke_ring(draw: Draws) -> Json:
    sizes = {"radius_m": 0.0095, "wall_m": 0.001, "groove_width_m": 0.004, "groove_depth_m": 0.007}
    horn = {"type": "choke_ring", "grooves": round(draw.size(1, 8)), **sizes}
    return {"kind": "feed", "feed": horn, "frequencies_ghz": band(12, draw.spread(1, 4))}


def metal_horn_in_place(draw: Draws) -> Json:
    diameter = draw.size(0.5, 5)
    optics = {"type": "paraboloid", "diameter_m": diameter, "focal_length_m": 0.7 * diameter}
    horn = corrugated_horn(draw, 0.025) | {"model": "full_wave"}
    antenna = {"design_frequency_ghz": 14.25, "feed": horn, "optics": optics}
    return pattern(draw, antenna, model={"method": draw.choice(("po_ptd", "full_wave", "full_wave"))})


def sweep(draw: Draws, kind: Callable[..., Json]) -> Json:
    antenna = usual(draw, draw.choice((round_dish, round_dish, offset)))
    base = kind(draw, antenna, masks=masks(draw.randrange(2)))
    count = round(draw.size(8, 200))
    values = [0.5 * index / count for index in range(count)]
    return {
        "kind": "sweep",
        "base": base,
        "parameters": [{"pointer": "/antenna/surface_rms_mm", "values": values}],
    }


def optimization(draw: Draws) -> Json:
    if draw.random() < 0.5:
        request: Json = example("gu-optimization")
        request["base"]["frequencies_ghz"] = [14.25 * draw.size(1, 4)]
        return request | {"max_evaluations": draw.choice((60, 600))}
    variables = [{"pointer": "/antenna/feed/taper_db", "min": -20, "max": -5}]
    variables += [{"pointer": "/antenna/feed_offset_m/2", "min": -0.01, "max": 0.01}] * draw.randrange(2)
    base = {"kind": "pattern", "antenna": offset(draw, 3)}
    return {
        "kind": "optimization",
        "base": base,
        "variables": variables,
        "objective": {"maximize": "gain_dbi"},
    }


def design(draw: Draws) -> Json:
    wanted = {"frequencies_ghz": [14.25], "min_gain_dbi": 53 + 20 * math.log10(draw.size(0.5, 10))}
    wanted |= draw.choice(({}, {"masks": masks(1)}, {"frequencies_ghz": [12, 14.25]}))
    return {"kind": "design", "requirements": wanted, "max_evaluations": draw.choice((100, 800))}


def design_as_built(draw: Draws) -> Json:
    """Ten times the example's gain is three times its diameter."""
    bands = draw.choice(([[14, 14.5]], [[14, 14.5]], [[11.7, 12.2], [14, 14.5]]))
    gain = 53 + 10 * math.log10(draw.size(0.1, 10))
    wanted = {"bands_ghz": bands, "min_gain_dbi": [*[None] * (len(bands) - 1), gain]}
    wanted |= draw.choice(({}, {"masks": [{"name": "itu-r-s.580", "arc_phi_deg": 90}], "max_vswr": 1.5}))
    family = draw.choice(FAMILIES)
    return {"kind": "design", "detail": "as_built", "configuration": family, "requirements": wanted}


def horn_design(draw: Draws) -> Json:
    """A narrower cone needs a wider horn, and the schema allows none under 8 degrees."""
    bands = draw.choice(([[14, 14.5]], [[10.7, 12.75]], [[10.7, 12.75], [13.75, 14.5]]))
    wanted = {"bands_ghz": bands, "cone_half_angle_deg": draw.size(50, 8), "edge_taper_db": -12}
    return {"kind": "horn_design", "style": draw.choice(("corrugated", "smooth")), "requirements": wanted}


def tolerance(draw: Draws, *, by_size: bool) -> Json:
    request: Json = example("ku-tolerance")
    base, scale = request["base"], draw.size(0.8, 10)
    if by_size:
        base["antenna"]["optics"] = {
            name: each * scale if name.endswith("_m") else each
            for name, each in base["antenna"]["optics"].items()
        }
    else:
        request["samples"] = round(300 * scale)
    if by_size or draw.random() < 0.5:
        sizes = zip(request["errors"], (0.05, 5e-4, 3e-4, 0.15), strict=True)
        request |= {"errors": [each | {"sigma": size} for each, size in sizes], "min_yield": None}
        base["masks"] = masks(by_size or draw.randrange(2))
        size = base["antenna"]["optics"]["diameter_m"]
        struts = {"count": 4, "width_m": size / 150, "foot_radius_m": 0.4 * size, "section": "round"}
        base["antenna"]["struts"] = draw.choice((None, struts))
    return request | {"errors": request["errors"][: draw.choice((2, 3, 4))]}


ANTENNAS = (round_dish, strutted, displaced, offset, offset_dual, horn_reflector, rimmed)
ANTENNAS += (ring_focus, shaped_offset, metal_struts, feed_arm, mapped, misaligned)
MAKERS: dict[str, Callable[[Draws], Json]] = {
    "synthesis": lambda draw: {"kind": "synthesis", "antenna": draw.choice(ANTENNAS)(draw)},
    "round feed": lambda draw: feed(draw, ("corrugated-horn", "conical-horn", "dual-mode-horn", "tabulated")),
    "other feed": lambda draw: feed(draw, ("pyramidal-horn", "coax-segment", "biconical-segment-horn")),
    **{each.__name__: each for each in (metal_horn, choke_ring, metal_horn_in_place)},
    **{each.__name__: lambda draw, make=each: pattern(draw, make(draw)) for each in ANTENNAS},
    **{
        f"{each.__name__} masks": lambda draw, make=each: pattern(
            draw, make(draw), masks=masks(draw.choice((1, 4)))
        )
        for each in ANTENNAS
    },
    "large round": lambda draw: pattern(draw, grown("gu-example-1", draw.size(15, 50))),
    "large offset": lambda draw: pattern(draw, grown("offset-paraboloid-gaussian", draw.size(24, 100))),
    "many masks": lambda draw: pattern(
        draw, usual(draw, draw.choice(ANTENNAS[:4])), masks=masks(round(draw.size(4, 32)))
    ),
    "round samples": lambda draw: pattern(draw, usual(draw, round_dish), **samples(draw)),
    "other samples": lambda draw: pattern(draw, usual(draw, draw.choice(ANTENNAS[1:])), **samples(draw)),
    "band": lambda draw: pattern(
        draw, grown("gu-example-1", 1), frequencies_ghz=band(14.25, draw.size(3, 30))
    ),
    "full wave": lambda draw: pattern(
        draw, grown("dijk-25m", draw.size(0.15, 2.5)), model={"method": "full_wave"}
    ),
    "sweep of patterns": lambda draw: sweep(draw, pattern),
    "optimization": optimization,
    **{each.__name__: each for each in (design, design_as_built, horn_design)},
    "large tolerance": partial(tolerance, by_size=True),
    "many tolerance samples": partial(tolerance, by_size=False),
    # These come last, since a process keeps the ITU's tables once it has loaded them.
    "round station": lambda draw: station(
        draw, draw.choice(ANTENNAS[:2])(draw), elevations_deg=band(90, draw.spread(5, 180))
    ),
    "other station": lambda draw: station(draw, draw.choice(ANTENNAS[2:])(draw)),
    **{
        f"{each.__name__} station": lambda draw, make=each: station(draw, make(draw))
        for each in (strutted, displaced, offset, metal_struts)
    },
    "sweep of stations": lambda draw: sweep(draw, station),
    "link": lambda draw: example("ku-teleport") | {"frequencies_ghz": band(12, draw.size(1, 10))},
    "passes": passes,
    "planning": planning,
}


def requests(seed: int, each: int, reach: float = 1) -> Iterator[tuple[str, Json]]:
    """So many from each maker, with its name. The last is the largest, at `reach` of the way up."""
    for name, make in MAKERS.items():
        draw = Draws(f"{seed} {name}")
        for index in range(each):
            draw.share = reach * (1 if index == each - 1 else (index + draw.random()) / each)
            yield name, make(draw)
