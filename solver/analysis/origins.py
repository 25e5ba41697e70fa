"""Which part of an antenna a lobe comes from.

A reflector casts its shadow by radiating the negative of what falls on it. In that shadow the two fields are
large and all but cancel, so neither is the lobe's cause: what is left of them is the reflector's own, from
its rim.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from solver.patterns.diffuse import split
from solver.patterns.polarization import co_and_cross
from solver.scattering.radiation import Contribution, Role
from solver.scattering.solution import Solution
from solver.schema.masks import Part
from solver.units import Reals

SHADOW_EDGE = 0.5
"""The share of the incident field that is left on the boundary of an edge's shadow."""
_BY_ROLE: dict[Role, Part] = {
    Role.MAIN: "main",
    Role.BLOCKAGE: "blockage",
    Role.STRUTS: "supports",
    Role.RODS: "supports",
}


class Origin(NamedTuple):
    """The part that radiates most in a direction. Gains are ratios."""

    part: Part
    alone: float
    """Its own gain there."""
    others: float
    """That of all the other parts together."""


def origins(
    solution: Solution, behind: float | None, theta: Reals, phi: Reals, crossed: list[bool]
) -> list[Origin]:
    """For each direction, of its co-polar field or if `crossed` of its cross-polar one.

    The main reflector's shadow is known to hold every theta beyond `behind`. That settles the lobe straight
    behind a round rim, which can be as strong as the light that the dish stops.
    """
    fields: dict[Part, np.ndarray] = {}
    for each in solution.radiation.contributions:
        field = replace(solution.radiation, contributions=(each,)).field(solution.roughness)
        co, cross = co_and_cross(field.at(theta, phi), solution.polarization)
        fields[_part_of(each)] = fields.get(_part_of(each), 0) + np.where(crossed, cross, co)
    lights: list[Part] = ["feed"] * ("feed" in fields)
    reflectors: tuple[Part, ...] = ("subreflector", "main")
    for reflector in (each for each in reflectors if each in fields):
        incident = sum(fields[each] for each in lights)
        shaded = np.abs(incident + fields[reflector]) < SHADOW_EDGE * np.abs(incident)
        if reflector == "main" and behind is not None:
            shaded |= theta > behind
        fields[reflector] = fields[reflector] + shaded * incident
        fields |= {each: fields[each] * ~shaded for each in lights}
        lights.append(reflector)
    total, scatter = sum(fields.values()), split(solution.field)[1]
    diffuse = np.where(crossed, 0, scatter.gain(theta, phi)) if scatter else np.zeros(theta.size)
    gains = {part: (np.abs(each) ** 2, np.abs(total - each) ** 2 + diffuse) for part, each in fields.items()}
    gains["surface_scatter"] = diffuse, np.abs(total) ** 2
    return [
        max(
            (Origin(part, float(alone[at]), float(others[at])) for part, (alone, others) in gains.items()),
            key=lambda each: each.alone,
        )
        for at in range(theta.size)
    ]


def _part_of(contribution: Contribution) -> Part:
    return _BY_ROLE.get(contribution.role) or ("feed" if contribution.name == "feed" else "subreflector")
