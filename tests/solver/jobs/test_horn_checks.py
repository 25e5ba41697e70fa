"""Choke rings and a long corrugated horn against FDTD, and real horns where they are hard to solve.

FDTD is Meep 1.25 in cylindrical coordinates. A choke ring's cells are 0.25 mm with its lips behind, and 1/6
mm with them ahead. The guide is closed behind an absorber and a pulsed TE11 source. S11 is the ratio of the
two waves fitted along it, and gain is from the far field and the flux through a box. With the lips ahead the
first groove resonates near 10.7 GHz, and FDTD has not converged: from 0.25 to 1/6 mm its reflection goes from
0.665 to 0.643. The 60-slot horn is rounded to cells of 0.3 mm.
"""

import cmath
import math
import traceback

import numpy as np
import pytest
from pydantic import ValidationError

import solver
from solver.schema import DesignError
from tests.solver.antennas import antenna, codes, figures, solved
from tests.solver.horns import choke_ring, corrugated, feed_job, open_guide, profiled, sixty_slots

CUTS = {"phi_deg": [0, 90, 45], "theta_deg": {"start": 0, "stop": 180, "step": 10}}
DISH = {"type": "paraboloid", "diameter_m": 0.4, "focal_length_m": 0.3}


def reflection(level_db, phase_deg):
    return cmath.rect(10 ** (level_db / 20), math.radians(phase_deg))


@pytest.mark.parametrize(
    ("setback_m", "ghz", "s11", "gain_dbi", "at_30_and_60_db", "cross_polar_db", "back_db"),
    [
        (0.002, 10.7, (-13.9, -119), 9.37, [-2.70, -2.14, -10.20, -9.11], -29.6, -33.9),
        (0.002, 12.5, (-23.4, -121), 9.18, [-2.25, -1.82, -10.18, -9.18], -25.8, -30.6),
        (0.002, 14.5, (-31.5, -62), 9.20, [-1.83, -1.87, -10.62, -9.76], -24.7, -30.4),
        (-0.003, 10.7, (-3.8, 39), 12.54, [-10.53, -4.61, -13.40, -16.60], -14.4, -23.1),
        (-0.003, 12.5, (-12.8, -97), 8.92, [-1.12, -2.61, -7.86, -11.19], -21.8, -29.6),
        (-0.003, 14.5, (-21.8, -83), 10.35, [-2.54, -3.25, -12.23, -13.47], -29.6, -34.4),
    ],
)
def test_a_choke_ring_is_what_fdtd_says(
    setback_m, ghz, s11, gain_dbi, at_30_and_60_db, cross_polar_db, back_db
):
    result = feed_job(choke_ring(setback_m=setback_m, length_m=0.05), [ghz], cuts=CUTS)
    (found,), (e_plane, h_plane, diagonal) = result.frequencies, result.patterns[0].cuts
    # Where the first groove resonates, FDTD's last refinement still moved it by 0.022 and by 0.7 dB.
    peak, resonates = found.directivity_dbi, s11[0] > -10
    assert peak == pytest.approx(gain_dbi, abs=0.05)
    assert 10 ** (found.s11_db / 20) == pytest.approx(10 ** (s11[0] / 20), abs=0.022 if resonates else 0.002)
    assert abs(reflection(found.s11_db, found.s11_phase_deg) - reflection(*s11)) < (
        0.04 if resonates else 0.005
    )
    levels = [cut.co_dbi[index] - peak for index in (3, 6) for cut in (e_plane, h_plane)]
    assert levels == pytest.approx(at_30_and_60_db, abs=1 if resonates else 0.1)
    assert diagonal.cross_dbi[:10].max() - peak == pytest.approx(cross_polar_db, abs=0.5)
    assert e_plane.co_dbi[-1] - peak == pytest.approx(back_db, abs=0.7)


def test_the_sixty_slot_horn_is_what_its_tutorial_found():
    """Klasmann has 19.78 dBi, and cross-polar lobes of -42 dB by openEMS and about -40 by HFSS."""
    (found,) = feed_job(sixty_slots(wall_m=0.014), [12.46]).frequencies
    assert found.directivity_dbi == pytest.approx(19.78, abs=0.05)
    assert found.cross_polar_db == pytest.approx(-40, abs=1)
    assert -29.5 < found.s11_db < -28


def test_the_sixty_slot_horn_on_a_grid_is_what_fdtd_says_on_that_grid():
    horn = sixty_slots(wall_m=0.014)
    cell = horn["length_m"][2] / 2
    horn |= {
        name: (cell * np.round(np.array(horn[name]) / cell)).tolist() for name in ("radius_m", "length_m")
    }
    (found,) = feed_job(horn, [12.46]).frequencies
    assert found.directivity_dbi == pytest.approx(19.64, abs=0.02)
    assert found.cross_polar_db == pytest.approx(-38.5, abs=0.5)


def test_ripple_from_the_back_of_a_long_guide_is_no_sidelobe():
    """An aperture's first null needs ka over 3.83, and this has 2.9. The horn's has ka = 9.4."""
    assert feed_job(open_guide(), [12.5]).frequencies[0].first_sidelobe_db.xz is None
    result = feed_job(corrugated(), [14.5], cuts={"phi_deg": [0], "theta_deg": {"stop": 60, "step": 0.25}})
    found, levels = result.frequencies[0], result.patterns[0].cuts[0].co_dbi
    lobe = levels[np.argmax(np.diff(levels) > 0) :].max() - found.directivity_dbi
    assert found.first_sidelobe_db.xz == pytest.approx(lobe, abs=0.02)


def test_a_horn_of_no_length_is_refused():
    with pytest.raises(ValidationError, match=r"at least 0\.000222"):
        feed_job(profiled([11], [0.01]), [12])


def test_naming_the_point_for_the_focus_leaves_no_jump_at_the_design_frequency():
    given = antenna(corrugated(phase_center_behind_aperture_m=0.05), DISH, 12)
    at, beside = solved(given, frequencies_ghz=[12, 12.0001]).frequencies
    assert at.edge_taper_db == pytest.approx(beside.edge_taper_db, abs=0.005)


def splash_plate(gap, feed):
    main, plate = np.linspace(0, 0.2, 50), np.linspace(0, 0.03, 30)
    optics = {
        "type": "tabulated_dual",
        "main": {"x_m": main.tolist(), "z_m": (main**2 / 0.4).tolist(), "noise_mm": 0},
        "subreflector": {"x_m": plate.tolist(), "z_m": (0.09 + gap + 0.35 * plate).tolist(), "noise_mm": 0},
        "feed_z_m": 0.09,
    }
    return antenna(feed | {"phase_center_behind_aperture_m": 0}, optics, 12)


@pytest.mark.parametrize("gap", [0.008, 0.0005])
def test_a_splash_plate_close_to_the_guide_conserves_power_by_full_wave(gap):
    given = splash_plate(gap, profiled([10], [60], wall_m=0.001))
    result = solved(given, "full_wave", accuracy_db=-60)
    assert result.frequencies[0].accuracy.power_balance == pytest.approx(1, abs=1e-3)
    assert "close_subreflector" in codes(solved(given)) - codes(result)


@pytest.mark.parametrize(
    ("gap", "feed", "words"),
    [
        (0.0001, profiled([10], [60]), "ahead of it"),
        (0.002, choke_ring(grooves=1, setback_m=-0.012, groove_depth_m=0.014), "meets the subreflector"),
    ],
)
def test_a_splash_plate_that_touches_the_horn_is_refused(gap, feed, words):
    with pytest.raises(DesignError, match=words):
        figures(splash_plate(gap, feed))


def test_full_wave_uses_the_horns_body_whatever_the_request_leaves_out():
    given = antenna(profiled([11, 13], [20, 10], model="mode_matching"), DISH, 12)
    found = codes(solved(given, "full_wave", "none", accuracy_db=-40))
    assert "blockage_included" in found
    assert "matched_aperture" not in found


def test_a_job_can_be_cancelled_while_modes_are_matched():
    class CancelledError(Exception):
        pass

    def cancel(fraction, stage):
        frames = [frame.name for frame in traceback.extract_stack()]
        if "interior" in frames:
            raise CancelledError

    with pytest.raises(CancelledError):
        solver.run({"kind": "feed", "feed": sixty_slots(accuracy_db=-80), "frequencies_ghz": [10.71]}, cancel)


def test_the_estimated_error_holds_where_a_groove_resonates():
    usual, fine = (
        feed_job(choke_ring(setback_m=-0.003, accuracy_db=each), [10.7]).frequencies[0] for each in (-45, -60)
    )
    difference = reflection(usual.s11_db, usual.s11_phase_deg) - reflection(fine.s11_db, fine.s11_phase_deg)
    assert 20 * math.log10(abs(difference)) < usual.estimated_error_db < -44.5
