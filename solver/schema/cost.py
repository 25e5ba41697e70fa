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
"""Wavelengths. A larger antenna's sphere passes through memory, and is not kept."""
_DUAL_TABLE = 350
"""Wavelengths, beyond which the figures of an offset dual tabulate its subreflector's whole sphere."""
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
_REALIGNING = 2.0
"""The work on an antenna whose subreflector is misaligned, in plain solves."""
_HORN_SEARCH = 80
"""The search for a horn, in solves of it by full wave."""
_RATES: dict[Measure, Mapping[str, float]] = {
    "wavelengths": {"wavelengths": 1},
    "pattern_points": {"points": 1},
    "seconds": SECONDS
    | {"realigning": 0.1, "map_2": 1e-4, "map_4": 2e-8, "map_sphere": 1e-4}
    | {"offset_shaping": 0.12}
    | {"rod_tiles": 1e-6, "rod_rings": 1e-5},
    "megabytes": MEGABYTES
    | {"field_model": 0.028}
    | {"map_2": 0.02, "map_4": 1.6e-6, "map_sphere": 0.015, "rod_rings": 2e-3},
}
"""The terms that `rates.py` lacks were timed on single antennas, and are not part of its fit."""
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
    accuracy_db: float = -80
    horn: Cost = field(default_factory=Cost)
    """Of solving a feed that is given by its metal."""
    map_detail: float = 0
    """The highest azimuthal order in a map of the main reflector's errors."""
    rod_surface: float = 0
    """Of the struts and rods that carry currents, in square wavelengths; of one, if it tells all."""
    misaligned: bool = False
    """Whether the subreflector is, so that the moves which would mend that are sought and solved."""
    rimmed: bool = False
    """Whether the aperture is not round, so that its rings are warped, or are no stack."""

    @property
    def symmetric(self) -> bool:
        return self.engine in ("rings", "full_wave") and not self.struts

    @property
    def fineness(self) -> float:
        """The work that its accuracy takes, over that of the default."""
        if self.engine == "full_wave":
            return float(max(1, (self.accuracy_db / -20 + 7) / 11) ** 3)
        return float(2 ** ((-80 - self.accuracy_db) / 60))


def in_seconds(costs: Mapping[Key, Cost]) -> dict[Key, float]:
    return {key: cost.total("seconds") for key, cost in costs.items()}


def job_cost(pointer: str, *, shaped: bool = False, sized: bool = False) -> Cost:
    """A process, and making an antenna's surfaces: `shaped` by rays, or over and over for a `sized` horn."""
    return Cost.of(pointer, job=1, shaping=shaped, sizing=sized)


def solving_cost(shape: Shape) -> Cost:
    """The currents, and the figures that are read off their field."""
    size, lit = shape.diameter, shape.subreflector or shape.diameter
    amounts = {f"{shape.engine}_{power}": size**power for power in range(4)}
    if shape.engine == "rings":
        amounts |= {"ring_pairs": size * shape.subreflector, "ring_feed": lit * shape.feed}
    elif shape.engine in ("displaced", "offset", "offset_dual"):
        amounts |= {"feed_pairs": (lit * shape.feed) ** 2, "feed_rings": lit**2 * shape.feed}
        amounts |= {f"{shape.engine}_sub_{power}": shape.subreflector**power for power in (1, 2, 3, 4)}
    if shape.engine == "offset_dual" and size > _DUAL_TABLE:
        amounts |= {f"offset_dual_table_{power}": size**power for power in (2, 4)}
    if shape.rimmed:
        amounts["rim_2"] = size**2
    struts = {f"struts_{power}": size**power for power in range(4)} if shape.struts else {}
    if shape.engine == "full_wave" and shape.horn.work:
        amounts |= {f"horn_in_place_{power}": (size + 10 * shape.feed) ** power for power in (1, 2)}
    solving = Cost.of(shape.pointer, **amounts, **struts).times(shape.fineness)
    if shape.misaligned:
        solving = solving.times(_REALIGNING) + Cost.of("/antenna/subreflector_misalignment", realigning=1)
    if detail := shape.map_detail:
        mapping = Cost.of("/antenna/surface_map", map_2=detail**2, map_4=detail**4)
        solving = solving.times(1 + (shape.engine == "displaced") + detail / 8) + mapping
    if shape.rod_surface:
        solving += Cost.of(shape.pointer, rod_tiles=shape.rod_surface * size, rod_rings=size**2)
    return solving + shape.horn + Cost.of(shape.pointer, wavelengths=size)


def _sphere(shape: Shape, share: float, pointer: str) -> Cost:
    """Tabulating this share of the sphere, as a field without symmetry does for those who read much of it."""
    name = "offset" if shape.engine.startswith("offset") else "struts" if shape.struts else shape.engine
    amounts = {f"{name}_sphere_{power}": share * shape.diameter**power for power in (0, 2, 3)}
    amounts |= {f"rim_sphere_{power}": share * shape.diameter**power * shape.rimmed for power in (1, 2)}
    amounts["map_sphere"] = share * shape.map_detail * shape.diameter
    table = min(shape.diameter**2, _LARGEST_TABLE**2) * share
    return Cost.of(pointer, **amounts, table=table).times(shape.fineness)


def masks_cost(shape: Shape, count: int) -> Cost:
    if not count:
        return Cost()
    if shape.symmetric:
        lobes = {"ring_masks_1": count * shape.diameter, "ring_masks_2": shape.diameter**2}
        return Cost.of("/masks", ring_masks=count, **lobes)
    judging = Cost.of("/masks", masks=count, masks_1=count * shape.diameter, masks_2=shape.diameter**2)
    return _sphere(shape, 1, "/masks") + judging


def analysis_seconds(shape: Shape, masks: int) -> dict[str, float]:
    """The time of `solving_cost` and `masks_cost`, by the steps of an analysis."""
    solving, share = solving_cost(shape).total("seconds"), _CURRENTS_SHARE[shape.engine]
    judging = masks_cost(shape, masks).total("seconds")
    return {"currents": share * solving, "masks": judging, "figures": (1 - share) * solving}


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
    return Cost.of(pointer, points=count, directions=count, strut_directions=strutted) + _sphere(
        shape, share, pointer
    )


def noise_cost(shape: Shape, elevations: int) -> Cost:
    name = "ring_noise" if shape.engine in ("rings", "full_wave") else "noise"
    sorting = Cost.of(shape.pointer, **{f"{name}_{power}": shape.diameter**power for power in range(3)})
    return sorting + Cost.of("/elevations_deg", budgets=elevations)


def feed_cost(wavelengths: float, is_round: bool) -> Cost:
    """A feed's own figures at one frequency."""
    name = "round_feed" if is_round else "feed"
    powers = {f"{name}_{power}": wavelengths**power for power in range(5)}
    return Cost.of("/feed", wavelengths=wavelengths, **powers)


def horn_cost(sections: int, width: float, outside: float, corners: int, pointer: str) -> Cost:
    """Matching a horn's modes; and the currents on so long an `outside`, which is 0 if it carries none."""
    inside = {f"horn_modes_{power}": sections * width**power for power in range(4)}
    around = {f"horn_outside_{power}": (outside + corners) ** power for power in (1, 2, 3) if outside}
    return Cost.of(pointer, **inside, **around)


def usual_evaluations(variables: int, most: int, *, everywhere: bool) -> int:
    """Those that a search takes to settle. One that looks `everywhere` first spends half of its `most`."""
    return min(most, _STEPS * (variables + 1) + everywhere * most // 2)


def search_cost(solve: Cost, evaluations: int) -> Cost:
    """Of so many evaluations, at a candidate that a job would `solve` at this cost. No result is kept."""
    search = solve.times(_LEAN * evaluations + _EXACT) + Cost.of("/max_evaluations", evaluations=evaluations)
    held = {key: each for key, each in search.held.items() if key[0] not in _KEPT}
    # A search of under ten evaluations is no use.
    return Cost(search.work, held, search.repeats).repeated_by("/max_evaluations", max(evaluations / 10, 1))


def full_wave_seconds(wavelengths: float, accuracy_db: float) -> float:
    """One solve. Filling the matrix and factorising it both go as the cube of the size."""
    return solving_cost(Shape("full_wave", wavelengths, "", accuracy_db=accuracy_db)).total("seconds")


def horn_design_cost(width: float, frequencies: int, pointer: str) -> Cost:
    """Of designing a horn so many wavelengths wide, which is checked at so many frequencies."""
    length = max(width**2 / 2, 3)
    solve = horn_cost(round(12 * length), 0.75 * width, 0.7 * length + width, 6, pointer)
    return solve.times(frequencies + _HORN_SEARCH) + Cost.of(pointer, wavelengths=width)
