"""The search within one family: where it starts, and what it found."""

import math

import numpy as np

from solver.analysis.mask_rules import plan_or_reason
from solver.errors import DesignError, pointing_at
from solver.jobs.design.found import Found
from solver.jobs.design.offset_space import OffsetSpace
from solver.jobs.design.readings import RESERVES_DB, Needs, Reading
from solver.jobs.design.rounds import Rounds
from solver.jobs.design.space import DesignSpace
from solver.jobs.design.whole import Solved, link_margins
from solver.jobs.search.candidate import margins_of
from solver.patterns.masks.bands import AMPLE_DB
from solver.patterns.masks.rules import Station
from solver.schema import Antenna, DesignRequest
from solver.schema.base import LARGEST_LENGTH_M
from solver.schema.design import ROOM_TO_GROW, Requirements
from solver.schema.design_result import Alternative
from solver.schema.masks import MaskRequest
from solver.schema.variants import validated
from solver.units import Reals, wavelength_of

FIRST_GUESS = {"ideal": 1.12, "as_built": 1.16}
"""The diameter to start from, over that of a perfect aperture."""


def best_of_family(request: DesignRequest, shift: float = 0.0, seed: int = 0) -> Found:
    """`shift` moves the start at random, by up to that share of each range, to try another."""
    rough = _rough_diameter(request)
    diameters = _diameters(request, rough)
    kind = OffsetSpace if request.configuration == "offset_gregorian" else DesignSpace
    space = kind(
        request, diameters, min(max(FIRST_GUESS[request.detail] * rough, diameters[0]), diameters[1])
    )
    rounds, start = Rounds(space), space.start()
    start += np.random.default_rng(seed).uniform(-shift, shift, start.size)
    try:
        with rounds.evaluations.searching():
            solved = rounds.best_from(start.clip(0, 1))
    except DesignError as error:
        if error.pointer.startswith("/requirements"):
            raise
        pointer = "/requirements/struts" if error.pointer.startswith("/antenna/struts") else "/requirements"
        raise DesignError(error.detail, pointer) from None
    return _found(space, rounds, solved)


def _rough_diameter(request: DesignRequest) -> float:
    """That of a perfect aperture. For a link, it is scaled from the margin of a plain dish."""
    wanted, needs = request.requirements, Needs(request)
    rough = wanted.rough_diameter_m()
    if wanted.diameter_m or not needs.link_edges_ghz:
        return rough
    optics = {"type": "paraboloid", "diameter_m": rough, "focal_length_m": 0.4 * rough}
    plain = {"design_frequency_ghz": needs.edges_ghz[0], "feed": {"type": "cos_power", "exponent": 2}}
    plain |= {"optics": optics, "polarization": wanted.polarization, "surface_rms_mm": wanted.surface_rms_mm}
    spare = min(link_margins(needs, validated(Antenna, plain), request.model).values()) - (
        wanted.min_link_margin_db or 0
    )
    for_link = min(0.9 * rough * 10 ** (-spare / 20), LARGEST_LENGTH_M / 4)
    return max(for_link, rough if wanted.gains() or wanted.merits() else 0)


def _diameters(request: DesignRequest, rough: float) -> tuple[float, float]:
    """The range to search."""
    wanted = request.requirements
    most = wanted.diameter_m or request.limits.max_diameter_m or LARGEST_LENGTH_M
    floor = request.smallest_diameter_m()
    if wanted.struts and wanted.struts.foot_radius_m and request.configuration != "offset_gregorian":
        floor = max(floor, 2 * wanted.struts.foot_radius_m)
    if floor > (most if wanted.diameter_m else most / 1.002):
        raise DesignError(
            "the struts' feet lie outside the largest dish allowed", "/requirements/struts/foot_radius_m"
        )
    floor = wanted.diameter_m or floor
    for index, mask in enumerate(wanted.masks_at(wanted.edges_ghz())):
        with pointing_at(f"/requirements/masks/{index}"):
            floor = _smallest_judged(mask, wanted, floor, max(floor, most / 1.001))
    if wanted.diameter_m:
        return most, most
    largest = min(most, ROOM_TO_GROW * max(rough, floor))
    # The noise in a rough diameter for G/T is only a guess.
    return max(floor, min((0.9 if wanted.station is None else 0.4) * rough, 0.7 * largest)), largest


def _smallest_judged(mask: MaskRequest, wanted: Requirements, least: float, most: float) -> float:
    """The first diameter at which the mask applies at some frequency, so that none passes by escaping it."""
    for diameter in np.geomspace(least, most, 2 + abs(int(math.log(most / least) / 0.002))).tolist():
        for frequency in wanted.edges_ghz():
            d_over_lambda = diameter / wavelength_of(frequency * 1e9)
            gain_dbi, width_deg = 20 * math.log10(2.7 * d_over_lambda), 65 / d_over_lambda
            plan = plan_or_reason(mask, Station(frequency * 1e9, d_over_lambda, gain_dbi, width_deg))
            if not isinstance(plan, str):
                return float(diameter)
    raise DesignError(f"{mask.name} applies to no antenna allowed here: {plan}")


def _found(space: DesignSpace, rounds: Rounds, solved: Solved) -> Found:
    request, wanted, needs = space.request, space.request.requirements, Needs(space.request)
    readings, diameter = solved.readings, solved.antenna.aperture_m()
    # The reserves are for tolerances and numerical error: an antenna that has eaten into them still passes.
    levels, reserve = needs.levels(solved.score), RESERVES_DB[request.detail]
    margins = solved.score.margins + np.where(levels, reserve[0], reserve[1]) * ~solved.score.firm
    floors = [
        getattr(each, "min_cross_polar_discrimination_db", None) or 0 for each in (wanted, *wanted.masks)
    ]
    limits = [*solved.limits, *solved.fixed_limits]
    built = [margins_of(each, np.array([value])).min() for each, value in limits]
    worst = {
        "The gain, the G/T or the link's margin falls short by {:.2f} dB.": margins.min(
            initial=0, where=levels
        ),
        "A mask or the VSWR fails by {:.2f} dB.": margins.min(initial=0, where=needs.lobes(solved.score)),
        "The cross-polar discrimination falls short by {:.1f} dB.": min(r.discrimination_db for r in readings)
        - max(floors),
        "It does not fit within the limits.": min(built),
    }
    shortfall = max(0.0, -min(worst.values()))
    headroom = min((float(bands.min()) for each in readings for bands in each.headroom_db), default=AMPLE_DB)
    reflected = 10 ** (-min(each.return_loss_db for each in readings) / 20)
    gain = min(each.gain_dbi for each in readings)
    merit = min((each.g_over_t_dbk for each in readings if not math.isnan(each.g_over_t_dbk)), default=gain)
    summary = Alternative(
        configuration=space.family,
        feasible=not shortfall,
        diameter_m=diameter,
        objective=merit if wanted.diameter_m else diameter,
        efficiency=min(
            10 ** (r.gain_dbi / 10) / (math.pi * solved.antenna.wavelengths(r.frequency_ghz)) ** 2
            for r in readings
        ),
        gain_dbi=gain,
        headroom_db=headroom if headroom < AMPLE_DB else None,
        vswr=(1 + reflected) / (1 - reflected) if request.detail == "as_built" else None,
        subreflector_diameter_m=solved.built.subreflector_diameter,
        horn_length_m=solved.built.dimensions()["horn_length_m"],
        reason=" ".join(words.format(-each) for words, each in worst.items() if each < 0) or None,
    )
    return Found(
        summary=summary,
        rank=(shortfall, solved.score.cost),
        antenna=solved.antenna,
        model=solved.model,
        solved_ghz=sorted({each.frequency_ghz for each in readings}),
        shown_ghz=_shown_ghz(needs, readings),
        limits=limits,
        supports=solved.supports,
        spare_db=float(margins.min(initial=AMPLE_DB, where=levels)),
        optimism_db=_optimism_db(solved),
        at_smallest=not wanted.diameter_m and diameter < 1.001 * space.diameters[0],
        evaluations=rounds.evaluations.used,
        history=rounds.evaluations.history,
        stopped="converged" if rounds.converged else "max_evaluations",
    )


def _shown_ghz(needs: Needs, readings: list[Reading]) -> list[float]:
    wanted = needs.request.requirements
    if not wanted.bands_ghz:
        return wanted.frequencies_ghz
    gains = wanted.gains()
    margins = [
        [each.gain_dbi - gains.get(needs.edge_of(each.frequency_ghz), -math.inf) for each in readings]
    ] * bool(gains)
    margins += [[each.headroom_db[index].min() for each in readings] for index in range(len(wanted.masks))]
    margins += [[each.return_loss_db for each in readings]] * bool(wanted.max_vswr)
    margins += [[each.discrimination_db for each in readings]] * bool(
        wanted.min_cross_polar_discrimination_db
    )
    return sorted({*needs.edges_ghz, *(readings[int(np.argmin(each))].frequency_ghz for each in margins)})


def _optimism_db(solved: Solved) -> list[tuple[float, list[float]]]:
    def headrooms(readings: list[Reading]) -> Reals:
        return np.asarray(np.min([[bands.min() for bands in each.headroom_db] for each in readings], axis=0))

    def nearest(reading: Reading) -> Reading:
        return min(solved.by_po, key=lambda each: abs(each.frequency_ghz - reading.frequency_ghz))

    return [
        (
            po.frequency_ghz,
            (headrooms([po]) - headrooms([r for r in solved.readings if nearest(r) is po])).tolist(),
        )
        for po in solved.by_po
    ]
