"""What holds for every type of optics and of feed that the schema names, and so for the next one too."""

import json
import math
from typing import get_args

import pytest
from pydantic import ValidationError

import solver
from solver.antennas.feeds.model import FeedModel, feed_model
from solver.antennas.reflector import ReflectorModel
from solver.antennas.symmetric import SymmetricModel
from solver.antennas.synthesis import synthesize
from solver.schema import Antenna, parse_request
from solver.schema.antenna import Optics, SolverModel
from solver.schema.feeds import Feed
from solver.schema.optics import RoundOptics
from solver.schema.problems import field_errors
from solver.units import wavenumber_of
from tests.harness.processes import ROOT
from tests.solver import antennas
from tests.solver.antennas import codes

EXAMPLES = [json.loads(each.read_bytes()) for each in sorted((ROOT / "examples").glob("*.json"))]
ANTENNAS = [each["antenna"] for each in EXAMPLES if "antenna" in each]
SMALL = {
    "classical_dual": antennas.classical(),
    "offset_dual": antennas.offset_cassegrain(),
    "offset paraboloid": antennas.klooster_offset(45, 30),
    "paraboloid": antennas.paraboloid(),
    "ring_focus": antennas.ring_focus(design_frequency_ghz=15),
    "elliptical paraboloid": antennas.changed(antennas.paraboloid(), diameter_m=0.3, rim={"width_m": 0.4}),
}


def types_in(union):
    return [get_args(each.model_fields["type"].annotation)[0] for each in get_args(get_args(union)[0])]


@pytest.fixture(params=[*types_in(Optics), "offset paraboloid", "elliptical paraboloid"])
def antenna(request):
    """Of each family. A new one needs an example, or an entry in `SMALL`."""
    found = SMALL.get(request.param) or next(
        each for each in ANTENNAS if each["optics"]["type"] == request.param
    )
    return found | {"struts": None}


def station_unless_refused(antenna, **changes):
    """None if the schema refuses the change, which it must do by name."""
    request = {
        "kind": "station",
        "antenna": antenna | changes,
        "elevations_deg": [45],
        "model": {"accuracy_db": -50},
    }
    try:
        return solver.run(request)
    except ValidationError as refusal:
        errors = field_errors(refusal, request)
    assert [each.pointer for each in errors] == [f"/antenna/{name}" for name in changes]
    return None


def test_struts_cost_gain_and_bring_noise_or_are_refused(antenna):
    diameter = Antenna.model_validate(antenna).aperture_m()
    struts = {"count": 3, "width_m": diameter / 100, "foot_radius_m": diameter / 2.2}
    if result := station_unless_refused(antenna, struts=struts):
        [figures] = result.frequencies
        # Their strips alone cover 1.5% of the aperture, and blocked power sees about 60 K at this elevation.
        assert figures.pattern.efficiency.struts < 0.98
        assert figures.elevations[0].contributions_k.struts > 0.5


def test_an_open_hole_is_warned_of_or_refused(antenna):
    diameter = Antenna.model_validate(antenna).aperture_m()
    if result := station_unless_refused(antenna, hole_diameter_m=diameter / 4):
        assert "open_hole" in codes(result)


@pytest.mark.parametrize("given", [antennas.paraboloid(), antennas.klooster_offset(45, 30)])
def test_the_share_in_a_hole_is_that_of_the_feeds_power_in_the_holes_cone(given):
    """A cos^n feed sends 1 - cos^(n + 1) of its power into a cone. A paraboloid maps circles to cones."""
    model = synthesize(Antenna.model_validate(given | {"hole_diameter_m": 0.06}))
    optics, exponent = given["optics"], given["feed"]["exponent"]

    def inside(radius):
        near, far = (
            2 * math.atan((optics.get("offset_m", 0) + x) / 2 / optics["focal_length_m"])
            for x in (-radius, radius)
        )
        return 1 - math.cos((far - near) / 2) ** (exponent + 1)

    assert model.share_in_hole == pytest.approx(inside(0.03) / inside(optics["diameter_m"] / 2), rel=0.1)


def test_the_schema_and_the_physics_agree_on_symmetry_and_size(antenna):
    spec = Antenna.model_validate(antenna)
    model = synthesize(spec)
    field = model.radiate(spec.design_frequency_ghz, SolverModel(accuracy_db=-30)).field()
    assert field.symmetric == spec.is_symmetric()
    assert model.diameter == pytest.approx(spec.aperture_m(), rel=0.3)
    assert (model.spillover_theta is not None) == spec.optics.is_symmetric()
    assert model.subreflector_in_beam == bool(spec.optics.is_symmetric() and model.subreflector_diameter)


@pytest.mark.parametrize("name", types_in(Feed))
def test_the_schema_and_the_physics_agree_on_each_feed(name):
    """A new feed needs an example."""
    requests = [
        each
        for each in EXAMPLES
        if each.get("feed", each.get("antenna", {}).get("feed", {})).get("type") == name
    ]
    request = parse_request(min(requests, key=lambda each: each["kind"] != "feed"))
    spec = request.feed if request.kind == "feed" else request.antenna.feed
    feed = feed_model(spec).physics(wavenumber_of(request.frequencies_ghz[0] * 1e9))
    assert feed.symmetric == spec.is_round()
    # A horn that is given by its metal radiates from its outside too.
    radius = feed.outside[0].max() if hasattr(feed, "outside") else feed.aperture_radius
    assert radius <= spec.rough_width_m() <= 4 * radius


def test_a_small_feed_is_warned_of_by_full_wave_too():
    horn = {"type": "conical_horn", "aperture_radius_m": 0.004, "flare_half_angle_deg": 5}
    given = antennas.changed(antennas.paraboloid() | {"feed": horn}, diameter_m=0.08, focal_length_m=0.04)
    by_po, by_full_wave = (codes(antennas.solved(given, method)) for method in ("po", "full_wave"))
    assert {"small_feed", "small_reflector"} <= by_po
    assert by_full_wave & {"small_feed", "small_reflector"} == {"small_feed"}


@pytest.mark.parametrize(
    ("base", "answers"),
    [
        (
            ReflectorModel,
            {"notices", "spillover_theta", "strut_cones", "share_in_hole", "subreflector_in_beam"},
        ),
        (FeedModel, {"physics", "band"}),
        (RoundOptics, {"is_symmetric"}),
    ],
)
def test_what_a_new_type_could_forget_has_no_default(base, answers):
    assert answers <= base.__abstractmethods__


def test_a_family_that_takes_struts_cannot_leave_out_their_shadows_or_their_noise(monkeypatch):
    struts = {"count": 3, "width_m": 0.006, "foot_radius_m": 0.25}
    request = {"kind": "station", "antenna": antennas.paraboloid(struts=struts), "elevations_deg": [45]}
    monkeypatch.setattr(SymmetricModel, "strut_cones", lambda *_: None)
    with pytest.raises(ValueError, match="noise of struts"):
        solver.run(request)
    monkeypatch.setattr(SymmetricModel, "shadows", lambda _: [])
    with pytest.raises(TypeError, match="leaves them out of its field"):
        solver.run(request)
