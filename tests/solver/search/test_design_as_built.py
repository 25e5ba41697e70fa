"""The parts of a design as built. slow_designs.py runs one whole, and benchmarks/as_built.py many."""

import math
from dataclasses import replace

import numpy as np
import pytest

import solver
from solver.antennas.synthesis import synthesize
from solver.jobs.design import supports
from solver.jobs.design.draft import Drafter
from solver.jobs.design.horn import Throat
from solver.jobs.design.offset_space import OffsetSpace
from solver.jobs.design.readings import Needs, Reading
from solver.jobs.design.sampling import in_dips_ghz, within_ghz
from solver.jobs.design.space import DesignSpace
from solver.jobs.design.whole import Whole
from solver.patterns.masks.allowances import level_above_a_share
from solver.schema import Antenna, parse_request
from solver.schema.antenna import SolverModel
from solver.schema.masks import NamedMask


def as_built(**requirements):
    wanted = {"bands_ghz": [[14, 14.5]], "min_gain_dbi": 42} | requirements
    return parse_request({"kind": "design", "detail": "as_built", "requirements": wanted})


def test_a_leg_has_the_stiffness_of_its_tube():
    # A 48 by 3 mm aluminium tube, 2 m long: its area is 424.1 mm², and its second moment 107,831 mm⁴.
    leg = supports.described(4, 2.0, 0.048)
    assert leg.slenderness == pytest.approx(2000 / math.sqrt(107_831 / 424.1), rel=1e-3)
    assert leg.axial_stiffness_n_per_mm == pytest.approx(69_000 * 424.1 / 2000, rel=1e-3)
    bending = math.sqrt(69e9 * 107_831e-12 / (2700 * 424.1e-6 * 2.0**4))
    assert leg.resonance_hz == pytest.approx(math.pi / 2 * bending, rel=1e-3)


@pytest.mark.parametrize("length", [0.3, 1.4, 12])
def test_a_leg_is_no_thicker_than_it_need_be(length):
    def is_stiff(diameter):
        leg = supports.described(4, length, diameter)
        return leg.slenderness <= 200 and leg.resonance_hz >= 6

    assert is_stiff(supports.stock(length))
    assert not is_stiff(supports.stock(length) - 0.00051)


@pytest.mark.parametrize(("arc", "first"), [(90, 45), (20, 65), (None, 45)])
def test_four_legs_stand_midway_between_the_arc_and_the_plane_across_it(arc, first):
    assert supports.clear_of_the_arc(4, [NamedMask(name="itu-r-s.580", arc_phi_deg=arc)]) == first


def test_a_throat_carried_on_to_a_wider_aperture_radiates_as_the_ideal_horn_does():
    metal = Throat.designed(as_built().requirements, 0.025, 12).carried_to(0.04, 12).feed()
    ideal = {"type": "corrugated_horn", "aperture_radius_m": 0.04, "flare_half_angle_deg": 12}
    real, wanted = (
        solver.run({"kind": "feed", "feed": each, "frequencies_ghz": [14.25]}).frequencies[0]
        for each in (metal, ideal)
    )
    assert metal.radius_m[-1] == pytest.approx(0.04, abs=1e-5)
    # Its field reaches a little way into the last slots, which the ideal wall has not.
    assert 0 < real.directivity_dbi - wanted.directivity_dbi < 0.3
    assert real.s11_db < -25
    assert real.cross_polar_db < -30


def test_a_resonance_that_another_flare_brings_into_the_band_is_driven_out_again():
    throat = Throat.designed(as_built(bands_ghz=[[27.5, 30]]).requirements, 0.04, 7)
    stale = replace(throat, style=throat.style.flared(0.024 * throat.style.wavenumber, math.radians(9)))

    def worst_cross_polar_db(throat, frequencies):
        feed = throat.feed().model_copy(update={"model": "mode_matching"})
        job = {"kind": "feed", "feed": feed, "frequencies_ghz": frequencies}
        return max(each.cross_polar_db for each in solver.run(job).frequencies)

    assert worst_cross_polar_db(stale, stale.resonances_ghz()) > -20
    assert (
        worst_cross_polar_db(
            throat.carried_to(0.024, 9), [*stale.resonances_ghz(), *np.linspace(27.5, 30, 21)]
        )
        < -30
    )


@pytest.mark.parametrize("lag", [0, 0.3, 0.6])
def test_the_largest_horn_of_an_offset_design_can_be_shaped_for(lag):
    request = as_built(bands_ghz=[[10.7, 14.5]]).model_copy(update={"configuration": "offset_gregorian"})
    space = OffsetSpace(request, (3, 4), 3.5)
    x = space.start()
    x[1:4] = 1, lag, 1
    antenna = synthesize(Antenna.model_validate(space.antenna(x)))
    assert space.values(x)["shaped_ghz"] == pytest.approx(14.5)
    assert -26 < antenna.edge_taper_db(14.5) < -18
    assert not antenna.notices()


def test_a_small_offset_antennas_draft_sees_its_rear_lobes():
    mask = {"name": "itu-r-s.465", "from_deg": 90}
    wanted = {"frequencies_ghz": [14], "min_gain_dbi": 42, "masks": [mask]}
    request = parse_request({"kind": "design", "configuration": "offset_gregorian", "requirements": wanted})
    space = OffsetSpace(request, (1, 2), 1.5)
    sketch = synthesize(Antenna.model_validate(space.sketch(space.start())), draft=True)
    [draft], _ = Drafter(Needs(request), SolverModel(), 1.5, space.feed_tilt).read(sketch)
    job = {"kind": "pattern", "antenna": space.antenna(space.start()), "masks": [mask]}
    [solved] = solver.run(job).frequencies
    assert np.min(draft.headroom_db) == pytest.approx(solved.masks[0].headroom_db, abs=0.5)


def test_a_draft_has_the_gain_of_a_pattern_job_and_no_more_headroom():
    mask = {"name": "itu-r-s.465", "to_deg": 6}
    request = as_built(masks=[mask], struts={"count": 4, "width_m": 0.02})
    space = DesignSpace(request, (1, 2), 1.5)
    antenna = Antenna.model_validate(space.sketch(space.start()))
    [draft, _], _ = Drafter(Needs(request), SolverModel(), 1.5, 0).read(synthesize(antenna, draft=True))
    job = {"kind": "pattern", "antenna": antenna, "frequencies_ghz": [14], "masks": [mask]}
    [solved] = solver.run(job).frequencies
    assert solved.efficiency.struts < 0.95
    ideal = Needs(request.model_copy(update={"detail": "ideal"}))
    [echoless, _], _ = Drafter(ideal, SolverModel(), 1.5, 0).read(synthesize(antenna, draft=True))
    assert draft.gain_dbi < echoless.gain_dbi == pytest.approx(solved.gain_dbi, abs=0.06)
    assert -3 < np.min(draft.headroom_db) - solved.masks[0].headroom_db < 0


def test_a_mask_with_one_frequency_holds_over_the_whole_of_its_band():
    masks = [{"name": "itu-r-s.465", "frequencies_ghz": [14.25]}, {"name": "itu-r-s.465"}]
    wanted = as_built(bands_ghz=[[11, 12], [14, 14.5]], masks=masks).requirements
    tied, free = wanted.masks_at([11, 11.5, 12, 14, 14.1, 14.5])
    assert (tied.frequencies_ghz, free.frequencies_ghz) == ([14, 14.1, 14.5], None)


@pytest.mark.parametrize("share", [0.05, 0.1, 0.4])
def test_a_drafts_share_of_the_angles_is_that_of_its_lobes_tops(share):
    theta = np.linspace(0.5, 5.5, 41)
    level = level_above_a_share(theta, 20 * np.log10(np.abs(np.cos(np.pi * theta)) + 1e-9), share)
    assert level == pytest.approx(20 * math.log10(math.cos(math.pi * share / 2)), abs=0.02)


def test_the_first_ripple_at_each_end_of_a_band_is_sampled_finely():
    request = parse_request({"kind": "design", "requirements": {"bands_ghz": [[11, 13]], "min_gain_dbi": 46}})
    space = DesignSpace(request, (1, 3), 2)
    whole = Whole(space, Needs(request))
    solved = whole.verified(whole.solve(space.start()))
    frequencies, gains = np.array(sorted((each.frequency_ghz, each.gain_dbi) for each in solved.readings)).T
    period = 0.3 / (2 * solved.built.dimensions()["subreflector_vertex_z_m"])
    dense = np.linspace(11, 11 + period, 25).tolist()
    job = {"kind": "pattern", "antenna": solved.antenna, "frequencies_ghz": dense, "cuts": {"phi_deg": []}}
    assert gains.min() <= min(each.gain_dbi for each in solver.run(job).frequencies) + 0.005
    assert np.diff(frequencies)[[*range(5), *range(-5, 0)]] == pytest.approx(period / 6, rel=0.01)


@pytest.mark.parametrize("centre", np.linspace(27.6, 28.6, 7))
def test_the_floor_of_a_resonance_is_found_wherever_it_lies(centre):
    def read(frequencies):
        return [
            Reading(f, 42 + (f - 28) / 9 - 0.4 / (1 + ((f - centre) / 0.025) ** 2), 0, 0, [])
            for f in frequencies
        ]

    band = 27.5, 30
    readings = read([*band, *np.concatenate(within_ghz([band], 0.4, resonates=True))])
    for _ in range(3):
        readings += read(in_dips_ghz(band, readings, 0))
    assert min(each.gain_dbi for each in readings) == pytest.approx(read([centre])[0].gain_dbi, abs=0.02)


def test_the_room_kept_for_booms_is_at_least_what_they_take():
    masks = [{"name": "itu-r-s.465", "from_deg": 20}]
    request = as_built(min_gain_dbi=38, masks=masks).model_copy(update={"configuration": "offset_gregorian"})
    space = OffsetSpace(request, (0.7, 1.5), 1)
    x = space.gentlest(space.start())
    whole = Whole(space, Needs(request), Throat.designed(request.requirements, *space.horn(x)))
    solved = whole.solve(x)
    job = {"kind": "pattern", "antenna": solved.antenna, "frequencies_ghz": [14], "masks": masks}
    [held] = solver.run(job | {"cuts": {"phi_deg": []}}).frequencies
    kept, bare = (each[0].headroom_db[0].min() for each in (solved.readings, solved.by_po))
    assert len(solved.antenna.rods) == 2
    assert bare - 3 < kept < min(held.masks[0].headroom_db, bare - 0.05)
