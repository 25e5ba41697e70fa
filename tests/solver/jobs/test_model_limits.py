"""Figures that rest on an assumption, and the warnings that say so."""

import math
import re

import pytest

import solver
from solver.schema import DesignError
from tests.solver.antennas import changed, classical, codes, cos_power, paraboloid, solved, synthesized
from tests.solver.horns import profiled

COARSE = {"method": "po", "accuracy_db": -50}
LONDON = {"latitude_deg": 51.5, "longitude_deg": -0.14, "altitude_m": 20}
SINGAPORE = {"latitude_deg": 1.35, "longitude_deg": 103.8, "altitude_m": 20}
HORN = {"type": "corrugated_horn", "aperture_radius_m": 0.04, "flare_half_angle_deg": 20}
DUAL_MODE = HORN | {"type": "conical_horn", "flare_half_angle_deg": 6, "tm11_share": 0.12}


def station(antenna, **rest):
    request = {"kind": "station", "antenna": antenna, "model": COARSE, "elevations_deg": [90]}
    return solver.run(request | rest)


def message(result, code):
    [found] = [each.message for each in result.warnings if each.code == code]
    return found


def uplink(polarization, antenna_polarization):
    link = {"availability_percent": 99.5, "uplink": {"power_w": 1, "polarization": polarization}}
    antenna = paraboloid(ghz=20, polarization=antenna_polarization)
    return station(antenna, site=LONDON, satellite={"longitude_deg": 19.2}, link=link)


def test_a_fade_at_20_ghz_has_the_wet_air_of_p_618():
    # itur.atmospheric_attenuation_slant_path gives 3.78 dB, of which the gases take 1.10.
    found = uplink("circular", "rhcp").link.uplink
    assert found.clear_sky.attenuation_db == pytest.approx(0.52, abs=0.02)
    assert found.rain.attenuation_db == pytest.approx(3.78, abs=0.08)


@pytest.mark.parametrize(
    ("carrier", "antenna", "warned"),
    [("circular", "x", True), ("vertical", "lhcp", True), ("horizontal", "x", False), (None, "rhcp", False)],
)
def test_a_linear_antenna_cannot_match_a_circular_carrier_or_the_reverse(carrier, antenna, warned):
    assert ("polarization_mismatch" in codes(uplink(carrier, antenna))) == warned


def test_the_standard_sky_is_too_dry_for_the_tropics_but_not_for_london():
    antenna = paraboloid(ghz=20)
    assert "20.6" in message(station(antenna, site=SINGAPORE), "site_humidity")
    assert not station(antenna, site=LONDON).warnings
    assert not station(
        antenna, site=SINGAPORE, sky={"model": "itu-r-p.676", "relative_humidity_percent": 80}
    ).warnings


def test_an_open_hole_lets_in_the_ground_that_silvers_feed_would_light():
    # A cos^2 feed has 1 - cos^3 of its power within a cone.
    kelvins = 290 * (1 - math.cos(2 * math.atan(0.03 / 0.462)) ** 3)
    whole, holed = (station(paraboloid(ghz=20, hole_diameter_m=each)) for each in (0, 0.06))
    warmer = [each.frequencies[0].elevations[0].sources_k.ground for each in (whole, holed)]
    assert warmer[1] - warmer[0] == pytest.approx(kelvins, rel=0.1)
    assert f"{kelvins:.0f} K" in message(holed, "open_hole")
    assert not whole.warnings


def test_light_that_returns_to_the_subreflector_makes_the_noise_uncertain():
    assert "blocked_power" in codes(station(classical(), sky={"model": "dijk-1968"}))
    assert "blocked_power" not in codes(station(classical(hole_diameter_m=0.1), sky={"model": "dijk-1968"}))


@pytest.mark.parametrize(
    ("antenna", "warned"),
    [
        (classical(), [0, 1, 0]),
        (paraboloid(), [0, 0, 0]),
        (paraboloid() | {"feed": profiled([4], [10])}, [0, 1, 0]),
    ],
)
def test_a_narrow_pass_is_doubted_where_waves_bounce_off_a_subreflector_or_a_horn(antenna, warned):
    lobe = solved(antenna).frequencies[0].first_sidelobe_db.xz
    masks = [
        {
            "name": f"{room} dB",
            "relative_to": "peak",
            "segments": [{"from_deg": 1.5, "to_deg": 3, "level_db": lobe + room}],
        }
        for room in (-1, 7, 9)
    ]
    verdicts = solved(antenna, masks=masks).frequencies[0].masks
    assert [each.passed for each in verdicts] == [False, True, True]
    assert ["mask_within_model_error" in codes(each) for each in verdicts] == warned


@pytest.mark.parametrize(
    ("feed", "near_ghz", "far_ghz"), [(cos_power(2), 12, 15), (DUAL_MODE, 10.3, 11), (HORN, 15, 21)]
)
def test_an_ideal_feed_is_doubted_beyond_the_band_that_a_real_one_has(feed, near_ghz, far_ghz):
    result = solved(paraboloid(ghz=10) | {"feed": feed}, accuracy_db=-40, frequencies_ghz=[near_ghz, far_ghz])
    assert message(result, "feed_band").startswith(f"At {far_ghz} GHz")


def test_a_sidelobe_that_defocus_merges_into_the_beam_is_not_lost():
    # A focused dish has that lobe at 1.75 degrees.
    result = solved(paraboloid(feed_offset_m=[0, 0, 0.003]), directions=[[1.6, 0]])
    shoulder = result.patterns[0].directions.co_dbi[0] - result.frequencies[0].gain_dbi
    assert result.frequencies[0].first_sidelobe_db.xz < shoulder - 9
    stated = re.search(r"reaches (\S+) dB", message(result, "higher_sidelobe"))[1]
    assert float(stated) == pytest.approx(shoulder, abs=0.5)
    assert result.frequencies[0].near_sidelobe_db.xz == pytest.approx(shoulder, abs=0.5)
    assert not solved(paraboloid(feed_offset_m=[0, 0, 0.002])).warnings


def test_a_feed_with_no_body_is_warned_of_if_any_horn_with_its_gain_would_hide_the_subreflector():
    narrow = changed(classical(feed=cos_power(180)), subreflector_diameter_m=0.05, feed_half_angle_deg=10)
    width = 0.01 * math.sqrt(2 * 181) / math.pi
    assert f"{width:.3g} m wide" in message(synthesized(narrow), "feed_shadow")


def test_a_horn_that_reaches_past_a_gregorians_focus_stops_every_ray():
    optics = {"focal_length_m": 0.4, "subreflector_diameter_m": 0.14, "feed_half_angle_deg": 30}
    horn = HORN | {"aperture_radius_m": 0.05, "flare_half_angle_deg": 15}
    antenna = changed(classical("gregorian", feed=horn), **optics)
    assert synthesized(antenna).geometry.feed.aperture_m[2] > 0.4
    with pytest.raises(DesignError, match="leaves no aperture"):
        synthesized(changed(antenna, feed_diameter_m=0.1))


def test_a_deep_gregorian_is_told_what_share_of_its_power_meets_the_subreflector_again():
    # A ray that leaves the focus over 180 degrees less the rim's angle from the axis meets the far side.
    deep = changed(classical("gregorian"), focal_length_m=0.12)
    rim = 2 * math.atan(0.6 / (4 * 0.12))
    first = 2 * math.atan(math.tan(math.radians(10)) * math.tan((math.pi - rim) / 2) / math.tan(rim / 2))
    within, whole = (1 - math.cos(each) ** 45 for each in (first, math.radians(20)))
    share = re.search(r"([\d.]+)%", message(synthesized(deep), "subreflector_in_rays"))[1]
    assert float(share) == pytest.approx(100 * (1 - within / whole), abs=1)
    assert "subreflector_in_rays" not in codes(synthesized(classical("gregorian")))
    holed = deep | {"hole_diameter_m": 0.03}
    assert "subreflector_in_rays" in codes(solved(holed)) - codes(solved(holed, method="full_wave"))
