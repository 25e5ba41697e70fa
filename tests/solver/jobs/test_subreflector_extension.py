"""A subreflector that runs on beyond the rays that fill the aperture."""

import numpy as np
import pytest

import solver
from solver.schema import DesignError
from tests.solver import antennas
from tests.solver.antennas import changed, figures, synthesized


def test_meerkats_extension_takes_away_the_rise_in_ground_noise():
    """Its designers have 4.7, 4.1, 4.0 and 4.1 K with their horn, which is not this Gaussian beam."""

    def ground(extension_deg):
        request = {
            "kind": "station",
            "antenna": antennas.meerkat(extension_deg),
            "elevations_deg": [90, 60, 30, 15],
        }
        return [each.sources_k.ground for each in solver.run(request).frequencies[0].elevations]

    without, extended = ground(0), ground(20)
    assert without[-1] - without[0] > 6
    assert max(extended) == extended[0]
    assert extended == pytest.approx([4.7, 4.1, 4.0, 4.1], abs=1.2)


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("make", [antennas.offset_gregorian, antennas.offset_cassegrain])
def test_it_widens_the_feeds_cone_on_the_side_away_from_the_beam(make, sign):
    given = changed(make(), subreflector_tilt_deg=sign * make()["optics"]["subreflector_tilt_deg"])
    plain, extended = (
        synthesized(changed(given, subreflector_extension_deg=each)).geometry for each in (0, 4)
    )
    before, after = (each.surfaces[1].rim_m - each.feed.position_m for each in (plain, extended))
    rays = after / np.linalg.norm(after, axis=1, keepdims=True)
    axis = rays[0] + rays[90]
    cone = np.degrees(np.arccos(rays @ axis / np.linalg.norm(axis)))
    assert cone == pytest.approx(plain.dimensions["feed_half_angle_deg"] + 2, abs=1e-5)
    nearest = np.argmax(sign * before[:, 0])
    assert after[nearest] == pytest.approx(before[nearest], abs=1e-9)
    assert extended.aperture_map.co_db == pytest.approx(plain.aperture_map.co_db)


def test_it_catches_the_power_in_the_wider_cone_and_leaves_the_edge_taper():
    given = antennas.offset_gregorian()
    plain, extended = (figures(changed(given, subreflector_extension_deg=each)) for each in (0, 8))
    cone, tilt = np.radians([synthesized(given).geometry.dimensions["feed_half_angle_deg"] + 4, 4])
    theta, phi = np.meshgrid((np.arange(500) + 0.5) * cone / 500, np.radians(np.arange(360)))
    cos, n = (
        np.cos(theta) * np.cos(tilt) + np.sin(theta) * np.sin(tilt) * np.cos(phi),
        given["feed"]["exponent"],
    )
    caught = np.mean((n + 1) * cos**n * np.sin(theta)) * cone
    assert extended.efficiency.feed_spillover == pytest.approx(caught, abs=1e-4)
    assert extended.edge_taper_db == plain.edge_taper_db


def test_one_that_runs_past_the_hyperboloids_asymptote_is_refused_by_name():
    with pytest.raises(DesignError, match="reduce subreflector_extension_deg") as refusal:
        synthesized(
            changed(antennas.offset_cassegrain(), subreflector_extension_deg=45, subreflector_tilt_deg=1)
        )
    assert refusal.value.pointer == "/antenna/optics/subreflector_extension_deg"
