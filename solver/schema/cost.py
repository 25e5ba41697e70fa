"""What jobs cost: seconds on one core, and the megabytes of the process that solves them.

A cost is a sum of terms. The functions here give the amount of each term, from sizes in wavelengths, and
`rates.py` has what one unit of each takes.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Literal, TypeVar

from solver.schema.rates import MEGABYTES, SECONDS

Key = TypeVar("Key")
Measure = Literal["wavelengths", "pattern_points", "seconds", "megabytes"]
Engine = Literal["rings", "displaced", "offset", "offset_dual", "horn_reflector", "full_wave"]
_Term = tuple[str, str]
"""Its name, and the pointer to the field that asks for it."""
Amounts = Mapping[_Term, float]
Step = tuple[str, float]
"""A part of a job, and the frequency in GHz at which it is done."""

_LARGEST_TABLE = 1500
"""Wavelengths, in single precision. A larger antenna's sphere passes through memory, and is not kept."""
_CURRENTS_SHARE: dict[Engine, float] = {
    "rings": 0.7,
    "displaced": 0.7,
    "offset": 0.25,
    "offset_dual": 0.35,
    "horn_reflector": 0.45,
    "full_wave": 0.97,
}
"""Of a solve's time. The figures take the rest."""
_STEPS, _EXACT, _LEAN = 8, 2, 0.15
"""A search's steps, its whole solves, and the share of a solve's time that any other evaluation takes."""
_RATES: dict[Measure, Mapping[str, float]] = {
    "wavelengths": {"wavelengths": 1},
    "pattern_points": {"points": 1},
    "seconds": SECONDS,
    "megabytes": MEGABYTES,
}
_KEPT = ("points", "budgets", "pass_points", "rows")
"""The terms whose memory stays in the result. Any other's is used again by the next solve."""


@dataclass(frozen=True)
class Cost:
    work: Amounts = field(default_factory=dict)
    held: Amounts = field(default_factory=dict)
    """The amounts that are in memory together, at the most."""
    repeats: tuple[tuple[float, str], ...] = ()
    """How many times over some fields have the work done, the outermost first."""

    @staticmethod
    def of(pointer: str, **amounts: float) -> "Cost":
        terms = {(term, pointer): amount for term, amount in amounts.items() if amount}
        return Cost(terms, terms)

    def __add__(self, other: "Cost") -> "Cost":
        """One after the other, in one process."""
        work, held = dict(self.work), dict(self.held)
        for key, amount in other.work.items():
            work[key] = work.get(key, 0) + amount
        for key, amount in other.held.items():
            held[key] = held.get(key, 0) + amount if key[0] in _KEPT else max(held.get(key, 0), amount)
        return Cost(work, held, self.repeats or other.repeats)

    @staticmethod
    def of_each(costs: Iterable["Cost"]) -> "Cost":
        """The work of them all, and the memory of the largest: no result is kept."""
        work, sizes = defaultdict[_Term, float](float), defaultdict[_Term, float](float)
        largest, most = Cost(), 0.0
        for cost in costs:
            for key, amount in cost.work.items():
                work[key] += amount
                if key[0] == "wavelengths":
                    sizes[key] = max(sizes[key], cost.held[key])
            if (megabytes := cost.total("megabytes")) > most:
                largest, most = cost, megabytes
        return Cost(work, {**largest.held, **sizes}, largest.repeats)

    def without(self, *words: str) -> "Cost":
        """Less the terms whose names hold any of these."""
        work, held = (
            {key: each for key, each in amounts.items() if not any(word in key[0] for word in words)}
            for amounts in (self.work, self.held)
        )
        return Cost(work, held, self.repeats)

    def times(self, count: float) -> "Cost":
        """Done so many times over, with only one result kept."""
        return Cost({key: count * each for key, each in self.work.items()}, self.held, self.repeats)

    def repeated_by(self, pointer: str, count: float) -> "Cost":
        """The same cost, with a note that this field makes it `count` times what it could be."""
        return Cost(self.work, self.held, ((count, pointer), *self.repeats))

    def moved(self, where: Callable[[str], str]) -> "Cost":
        """With each pointer changed, as for a request that stands within another."""

        def each_of(amounts: Amounts) -> Amounts:
            moved = defaultdict[_Term, float](float)
            for (term, pointer), amount in amounts.items():
                moved[term, where(pointer)] += amount
            return moved

        repeats = tuple((count, where(pointer)) for count, pointer in self.repeats)
        return Cost(each_of(self.work), each_of(self.held), repeats)

    def total(self, measure: Measure) -> float:
        shares = self._shares(measure).values()
        return max(shares, default=0) if measure == "wavelengths" else sum(shares)

    def culprit(self, measure: Measure, limit: float) -> str:
        """The field to change: one that repeats work which would fit if done once, or else the dearest."""
        shares, total = self._shares(measure), self.total(measure)
        if measure in ("seconds", "pattern_points"):
            for count, pointer in self.repeats:
                if (total := total / count) <= limit:
                    return pointer
        return max(shares, key=shares.__getitem__, default="")

    def _shares(self, measure: Measure) -> dict[str, float]:
        rates, shares = _RATES[measure], dict[str, float]()
        for (term, pointer), amount in (self.work if measure == "seconds" else self.held).items():
            shares[pointer] = shares.get(pointer, 0) + amount * rates.get(term, 0)
        return shares


@dataclass(frozen=True)
class Shape:
    """What sets the cost of solving an antenna at one frequency. Sizes are in wavelengths."""

    engine: Engine
    diameter: float
    pointer: str
    """To the field that sets the diameter."""
    subreflector: float = 0
    feed: float = 0
    """The width of its aperture; 0 for a point source."""
    struts: int = 0
    """Those that are shadows."""
    accuracy_db: float = -80
    horn: Cost = field(default_factory=Cost)
    """Of solving a feed that is given by its metal."""
    map_detail: float = 0
    """The highest azimuthal order in a map of the main reflector's errors."""
    rod_surface: float = 0
    """Of the struts and rods that carry currents, in square wavelengths; of one, if it tells all."""
    box_girth: float = 0
    """Round a rectangular strut, whose section is solved by the method of moments."""
    misaligned: bool = False
    """Whether the subreflector is, so that the moves which would mend that are sought and solved."""
    rimmed: bool = False
    """Whether the aperture is not round, so that its rings are warped, or are no stack."""

    @property
    def symmetric(self) -> bool:
        return self.engine in ("rings", "full_wave") and not (self.struts or self.rod_surface)

    @property
    def fineness(self) -> float:
        """The work that its accuracy takes, over that of the default."""
        if self.engine == "full_wave":
            return float(max(1, (self.accuracy_db / -20 + 7) / 11) ** 3)
        return float(2 ** ((-80 - self.accuracy_db) / 60))


def powers(name: str, size: float, *exponents: int, times: float = 1) -> dict[str, float]:
    return {f"{name}_{each}": times * size**each for each in exponents}


def in_seconds(costs: Mapping[Key, Cost]) -> dict[Key, float]:
    return {key: cost.total("seconds") for key, cost in costs.items()}


def job_cost(pointer: str, *, shaped: bool = False, sized: bool = False) -> Cost:
    """A process, and making an antenna's surfaces: `shaped` by rays, or over and over for a `sized` horn."""
    return Cost.of(pointer, job=1, shaping=shaped, sizing=sized)


def solving_cost(shape: Shape) -> Cost:
    """The currents, and the figures that are read off their field."""
    size, lit = shape.diameter, shape.subreflector or shape.diameter
    amounts = powers(shape.engine, size, 0, 1, 2, 3)
    if shape.engine == "rings":
        amounts |= {"ring_pairs": size * shape.subreflector, "ring_feed": lit * shape.feed}
    elif shape.engine in ("displaced", "offset", "offset_dual"):
        amounts |= {"feed_pairs": (lit * shape.feed) ** 2, "feed_rings": lit**2 * shape.feed}
        amounts |= powers(f"{shape.engine}_sub", shape.subreflector, 1, 2, 3, 4)
    if shape.rimmed:
        amounts["rim_2"] = size**2
    struts = powers("struts", size, 0, 1, 2, 3, times=bool(shape.struts))
    if shape.engine == "full_wave" and shape.horn.work:
        amounts |= powers("horn_in_place", size + 10 * shape.feed, 1, 2)
    solving = Cost.of(shape.pointer, **amounts, **struts).times(shape.fineness)
    if shape.misaligned:
        realigning = powers(f"realigning_{shape.engine}", size, 0, 1, 2, 3)
        solving += Cost.of("/antenna/subreflector_misalignment", **realigning)
    if detail := shape.map_detail:
        mapping = powers("map", detail, 2, 4) | powers("map_rings", size, 1, 2, times=detail)
        solving += Cost.of("/antenna/surface_map", **mapping, map_orders=size * detail**2)
    return solving + _rods_cost(shape) + shape.horn + Cost.of(shape.pointer, wavelengths=size)


def _rods_cost(shape: Shape) -> Cost:
    """Their currents, those that they induce on the main reflector, and the sphere of both fields."""
    if not shape.rod_surface:
        return Cost()
    size, name = shape.diameter, "rod_cloud" if shape.engine.startswith("offset") else "rod_rings"
    terms = powers(name, size, 0, 1, 2, 3) | powers("rod_box", shape.box_girth, 2, 3)
    return Cost.of(shape.pointer, **terms, rod_tiles=shape.rod_surface * size)


def _sphere(shape: Shape, share: float, pointer: str) -> Cost:
    """Tabulating this share of the sphere, as a field without symmetry does for those who read much of it."""
    name = "struts" if shape.struts and not shape.engine.startswith("offset") else shape.engine
    amounts = powers(f"{name}_sphere", shape.diameter, 0, 1, 2, 3, times=share)
    amounts |= powers("rim_sphere", shape.diameter, 1, 2, times=share * shape.rimmed)
    amounts |= powers("misaligned_sphere", shape.diameter, 1, 2, times=share * shape.misaligned)
    # A finer accuracy takes double precision.
    amounts |= powers(f"precise_{name}_sphere", shape.diameter, 1, 2, times=share * (shape.accuracy_db < -80))
    amounts |= powers("map_sphere", shape.diameter, 1, 2, 3, times=share * shape.map_detail)
    table = min(shape.diameter**2, _LARGEST_TABLE**2) * share
    return Cost.of(pointer, **amounts, table=table).times(shape.fineness)


def masks_cost(shape: Shape, count: int) -> Cost:
    if not count:
        return Cost()
    if shape.symmetric:
        lobes = {"ring_masks_1": count * shape.diameter, "ring_masks_2": shape.diameter**2}
        return Cost.of("/masks", ring_masks=count, **lobes)
    judging = Cost.of("/masks", masks=count, masks_1=count * shape.diameter, masks_2=shape.diameter**2)
    if shape.struts and shape.diameter**2 * (1 + (shape.accuracy_db < -80)) > _LARGEST_TABLE**2:
        # With no table to read, each plane is a transform of all the shadows.
        judging += Cost.of("/masks", untabled_planes_3=shape.diameter**3).times(shape.fineness)
    return _sphere(shape, 1, "/masks") + judging


def analysis_seconds(shape: Shape, masks: int) -> dict[str, float]:
    """The time of `solving_cost` and `masks_cost`, by the steps of an analysis."""
    rods, share = _rods_cost(shape), _CURRENTS_SHARE[shape.engine]
    solving = solving_cost(shape).without("rod_").total("seconds")
    steps = {"currents": share * solving, "masks": masks_cost(shape, masks).total("seconds")}
    steps["figures"] = (1 - share) * solving
    # The rods' sphere is made for the first who reads it.
    currents = rods.without("rod_cloud", "rod_rings").total("seconds")
    steps["currents"] += currents
    steps["masks" if masks else "figures"] += rods.total("seconds") - currents
    return steps


def cuts_cost(shape: Shape, planes: int, angles: int, span_deg: float) -> Cost:
    """`span_deg` is the stretch of theta that each cut covers."""
    points = Cost.of("/cuts", points=planes * angles)
    if shape.symmetric:
        summed = min(angles, 5 * shape.diameter * span_deg / 180) * bool(planes)
        return points + Cost.of("/cuts", ring_angles=angles * bool(planes), ring_sums=summed * shape.diameter)
    lobes = planes * min(shape.diameter * span_deg / 360, angles / 5)
    each = {"cut_lobes": lobes, f"{'strut' if shape.struts else 'cut'}_sums": lobes * shape.diameter}
    direct, whole = Cost.of("/cuts", **each), _sphere(shape, span_deg / 360, "/cuts")
    return points + Cost.of("/cuts", cut_points=planes * angles) + (direct if planes <= 12 else whole)


def directions_cost(shape: Shape, count: int, widest_deg: float, pointer: str) -> Cost:
    """Of a grid, or of single directions, out to this angle from the boresight."""
    share = min(widest_deg / 180, 1)
    if shape.symmetric:
        sums = min(count, 5 * shape.diameter * share) * shape.diameter
        return Cost.of(pointer, points=count, ring_directions=count, ring_sums=sums)
    # Fewer directions than would pay for the table are summed one by one.
    share = min(share, count / (10 * shape.diameter))
    strutted = min(count, 200_000) * shape.diameter * share * bool(shape.struts)
    each = {"directions": count, "strut_directions": strutted, "rim_grid": min(count, 30_000) * shape.rimmed}
    return Cost.of(pointer, points=count, **each) + _sphere(shape, share, pointer)


def noise_cost(shape: Shape, elevations: int) -> Cost:
    name = "ring" if shape.symmetric else "displaced" if shape.engine == "displaced" else "other"
    name = "strut" if shape.struts or shape.rod_surface else name
    sorting = Cost.of(shape.pointer, **powers(f"{name}_noise", shape.diameter, 0, 1, 2))
    return sorting + Cost.of("/elevations_deg", budgets=elevations)


def feed_cost(wavelengths: float, is_round: bool) -> Cost:
    """A feed's own figures at one frequency."""
    name = "round_feed" if is_round else "feed"
    return Cost.of("/feed", wavelengths=wavelengths, **powers(name, wavelengths, 0, 1, 2, 3, 4))


def horn_cost(sections: int, width: float, outside: float, corners: int, pointer: str) -> Cost:
    """Matching a horn's modes; and the currents on so long an `outside`, which is 0 if it carries none."""
    inside = powers("horn_modes", width, 0, 1, 2, 3, times=sections)
    around = powers("horn_outside", outside + corners, 1, 2, 3, times=bool(outside))
    return Cost.of(pointer, **inside, **around)


def usual_evaluations(variables: int, most: int, *, everywhere: bool) -> int:
    """Those that a search takes to settle. One that looks `everywhere` first spends half of its `most`."""
    return min(most, _STEPS * (variables + 1) + everywhere * most // 2)


def search_cost(solve: Cost, evaluations: int) -> Cost:
    """Of so many evaluations, at a candidate that a job would `solve` at this cost. No result is kept."""
    search = solve + solve.without("job").times(_LEAN * evaluations + _EXACT - 1)
    search += Cost.of("/max_evaluations", evaluations=evaluations)
    held = {key: each for key, each in search.held.items() if key[0] not in _KEPT}
    # A search of under ten evaluations is no use.
    return Cost(search.work, held, search.repeats).repeated_by("/max_evaluations", max(evaluations / 10, 1))


def full_wave_seconds(wavelengths: float, accuracy_db: float) -> float:
    """One solve. Filling the matrix and factorising it both go as the cube of the size."""
    return solving_cost(Shape("full_wave", wavelengths, "", accuracy_db=accuracy_db)).total("seconds")


def horn_design_cost(style: str, width: float, spread: float, pointer: str) -> Cost:
    """Of a horn so many wavelengths wide, whose bands span this share of their middle frequency."""
    terms = powers(f"{style}_horn", width, 0, 2, 3) | powers(f"{style}_band", width, 0, 2, 3, times=spread)
    return Cost.of(pointer, **terms, wavelengths=width)
