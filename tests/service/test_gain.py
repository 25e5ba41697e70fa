"""A finished job's gain in any direction, and its files and plots whatever samples it asked for."""

import json
from typing import get_args

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.spatial.transform import Rotation

import solver
from dishforge import Client, ProblemError
from service.documents import read_document, validated_as
from service.gain import asked_in, gain_of
from service.patterns import pattern_export
from service.settings import Settings
from service.views import catalog
from service.views.solved_job import SolvedJob
from solver.formats.registry import PATTERN_WRITERS
from solver.schema import parse_request
from solver.schema.antenna import Optics
from solver.schema.gain import GainRequest
from tests.harness.jobs import dish, problem_in
from tests.harness.processes import ROOT
from tests.solver import antennas

EXAMPLES = [json.loads(each.read_bytes()) for each in sorted((ROOT / "examples").glob("*.json"))]
SMALL = {
    "paraboloid": antennas.klooster_offset(45, 30),
    "classical_dual": antennas.classical(),
    "offset_dual": antennas.offset_cassegrain(),
    "ring_focus": antennas.ring_focus(),
}
TYPES = [get_args(each.model_fields["type"].annotation)[0] for each in get_args(get_args(Optics)[0])]
RECEIVER = {"line_loss_db": 0.25, "stages": [{"noise_temperature_k": 70}]}
STRUTTED = dish()["antenna"] | {"struts": {"count": 3, "width_m": 0.03, "foot_radius_m": 0.4}}
SQUINTED = dish()["antenna"] | {"feed_offset_m": [0.04, 0, 0]}
SETTINGS = Settings()
NO_CUTS = {"phi_deg": []}


def solved_job(request):
    request = parse_request(request)
    solved = solver.run(request)
    return SolvedJob(request.model_dump(mode="json"), json.loads(solved.model_dump_json()), solved.patterns)


def station(antenna, **fields):
    return {"kind": "station", "antenna": antenna, "elevations_deg": [20], "receiver": RECEIVER, **fields}


def sampled(antenna, directions, **fields):
    """By a job that asks for these directions."""
    request = {"kind": "pattern", "antenna": antenna, "cuts": NO_CUTS, "directions": directions, **fields}
    return solver.run(request).patterns[0].directions


def field(samples, part):
    gain, phase = getattr(samples, f"{part}_dbi"), getattr(samples, f"{part}_phase_deg")
    return 10 ** (gain / 20) * np.exp(1j * np.radians(phase))


@pytest.fixture(scope="module")
def client(service):
    with Client(service.url) as connected:
        yield connected


@pytest.mark.parametrize("optics", TYPES)
def test_the_gain_route_gives_what_a_job_with_those_directions_does(client, optics):
    every = (each["antenna"] for each in EXAMPLES if each["kind"] == "pattern")
    antenna = SMALL.get(optics) or next(each for each in every if each["optics"]["type"] == optics)
    random = np.random.default_rng(1)
    theta = np.concatenate([[0], random.uniform(-1, 1, 20), random.uniform(-180, 180, 40)])
    directions = np.column_stack([theta, random.uniform(-360, 360, theta.size)])
    job = client.wait(client.submit({"kind": "pattern", "antenna": antenna, "cuts": NO_CUTS}))
    gain, expected = client.gain(job, directions), sampled(antenna, directions.tolist())
    assert gain.warnings == []
    for part in ("co", "cross"):
        error = np.abs(field(gain, part) - field(expected, part)).max()
        assert error < 1e-4 * np.abs(field(expected, "co")).max()


def test_a_station_gives_its_gain_at_each_frequency_and_says_what_its_losses_take(client):
    request = station(dish()["antenna"], frequencies_ghz=[6, 7], model={"method": "po"}, pointing_rms_deg=0.5)
    job = client.wait(client.submit(request))
    gain = client.gain(job, [[0, 0], [150, 10]], frequency_ghz=7)
    expected = sampled(dish()["antenna"], [[0, 0], [150, 10]], frequencies_ghz=[7], model={"method": "po"})
    assert gain.co_dbi == pytest.approx(expected.co_dbi, abs=1e-3)
    assert gain.station_loss_db == pytest.approx(0.25)
    assert client.pattern(job, frequency_ghz=7).cuts[0].co_dbi[0] == gain.co_dbi[0]
    with pytest.raises(ProblemError, match="Its frequencies are 6, 7 GHz"):
        client.gain(job, [[0, 0]], frequency_ghz=8)


@pytest.mark.parametrize(("up", "phis"), [(0, [0, 180, 90, 0]), (90, [90, 270, 180, 90])])
def test_above_the_beam_is_the_uppermost_side_and_to_its_right_is_a_quarter_turn_on(up, phis):
    job = solved_job(station(dish()["antenna"], up_phi_deg=up))
    az_el = [[100, 40], [100, -5], [190, 0], [280, 80]]
    gain = gain_of(job, GainRequest(az_el=az_el, pointing=(100, 30)))
    assert gain.theta_deg == pytest.approx([10, 35, 90, 70])
    assert np.exp(1j * np.radians(gain.phi_deg)) == pytest.approx(np.exp(1j * np.radians(phis)), abs=1e-6)
    expected = sampled(dish()["antenna"], list(zip([10, 35, 90, 70], phis, strict=True)))
    assert gain.co_dbi == pytest.approx(expected.co_dbi, abs=1e-3)


def test_a_mount_holds_a_squinted_beams_peak_on_each_pointing_and_by_default_on_the_satellite():
    place = {
        "site": {"latitude_deg": 50, "longitude_deg": 0, "altitude_m": 0},
        "satellite": {"longitude_deg": 20},
    }
    job = solved_job(station(SQUINTED, sky={"model": "uniform", "temperature_k": 5}, **place))
    assert job.beam["peak"]["theta_deg"] > 3
    track = [[10, 5], [80, 45], [300, 89]]
    along = gain_of(job, GainRequest(az_el=track, pointing=track))
    assert along.co_dbi == pytest.approx([job.beam["gain_dbi"]] * 3, abs=1e-3)
    look = [job.result["satellite"][name] for name in ("azimuth_deg", "elevation_deg")]
    assert gain_of(job, GainRequest(az_el=[look])).co_dbi == pytest.approx([job.beam["gain_dbi"]], abs=1e-3)


@pytest.mark.parametrize(
    ("body", "pointer"),
    [
        ({}, "/directions"),
        ({"directions": [[0, 0], [200, 0]]}, "/directions/1/0"),
        ({"directions": [[0, "0"]]}, "/directions/0/1"),
        ({"directions": [[0, 0]], "pointing": [0, 0]}, "/pointing"),
        ({"az_el": [[0, 0]] * 3, "pointing": [[0, 0]] * 2}, "/pointing"),
        ({"az_el": [[0, 0]], "pointing": [0, 0]}, "/az_el"),
    ],
)
def test_a_wrong_question_is_refused_at_its_field(service, body, pointer):
    job = service.solve(dish())
    refused = problem_in(service.post(f"{job['links']['self']}/gain", json=body), 422)
    assert [each["pointer"] for each in refused["errors"]] == [pointer]


@given(st.data())
@settings(derandomize=True, max_examples=400, deadline=None)
def test_lists_that_are_read_in_bulk_mean_what_json_says_however_the_text_is_damaged(data):
    text = data.draw(
        st.sampled_from(
            [
                '{"directions": [[1, 2.5], [-3e1, 4], [5, 6]], "frequency_ghz": 6}',
                '{"pointing":[[1,2],[3,4],[5,6]],\n"az_el":[ [7,80] , [9,10],[11,12] ] }',
                '{"az_el": [[7, 8], [9, 10], [1, 2]], "pointing": [1, 2]}',
            ]
        )
    )
    at = data.draw(st.integers(0, len(text)))
    put = data.draw(st.sampled_from(["", *'[],019 "-+.eE}', "[1,2],", "true", "1e999"]))
    body = (text[:at] + put + text[at + data.draw(st.sampled_from([0, 1, 6])) :]).encode()

    def outcome(read):
        try:
            return {name: np.asarray(value).tolist() for name, value in read()}
        except ProblemError as error:
            return error.problem

    plainly = outcome(lambda: validated_as(GainRequest, read_document(body, SETTINGS)))
    assert outcome(lambda: asked_in(body, SETTINGS)) == plainly


def test_a_job_with_no_solved_antenna_has_no_gain(service):
    job = service.solve({"kind": "synthesis", "antenna": dish()["antenna"]})
    answer = service.post(f"{job['links']['self']}/gain", json={"directions": [[0, 0]]})
    assert problem_in(answer, 404)["code"] == "no_pattern"


def test_a_new_solve_that_differs_from_the_stored_figures_says_so():
    job = solved_job(station(dish()["antenna"]))
    job.result["frequencies"][0]["pattern"]["gain_dbi"] += 0.05
    assert [each.code for each in gain_of(job, GainRequest(directions=[(0, 0)])).warnings] == [
        "solver_changed"
    ]
    assert pattern_export(job, "nsma").notices[0].code == "solver_changed"


@pytest.fixture(scope="module")
def strutted():
    return solved_job({"kind": "pattern", "antenna": STRUTTED, "cuts": NO_CUTS})


@pytest.mark.parametrize("format", PATTERN_WRITERS)
def test_every_format_is_written_for_a_job_that_asked_for_no_cuts(strutted, format):
    assert next(iter(pattern_export(strutted, format).chunks))


def test_stk_keeps_the_peak_of_every_lobe_that_lies_between_its_planes(monkeypatch, strutted):
    monkeypatch.setattr("solver.formats.patterns.resampling.MOST_DIRECTIONS", 26_000)
    export = pattern_export(strutted, "stk")
    assert [each.code for each in export.notices] == ["peaks_held"]
    _, theta, gain = np.loadtxt(b"".join(export.chunks).splitlines()[5:]).reshape(37, -1, 3).T
    assert gain[0] == pytest.approx(strutted.beam["gain_dbi"], abs=1e-3)
    rings = [20, 60, 120, 200, 300]
    around = np.arange(-5, 355, 0.1) + 0.05
    exact = sampled(STRUTTED, [[theta[ring, 0], each] for ring in rings for each in around.tolist()]).co_dbi
    highest = exact.reshape(len(rings), 36, -1).max(axis=2)
    assert np.abs(gain[rings, :36].max(axis=1) - highest.max(axis=1)).max() < 0.7
    lobes = highest > highest.max(axis=1, keepdims=True) - 6
    assert np.abs(gain[rings, :36] - highest)[lobes].max() < 1
    assert [each.code for each in pattern_export(strutted, "ffd").notices] == ["coarse_planes"]


@pytest.mark.parametrize(
    "antenna", [dish()["antenna"], STRUTTED, SQUINTED], ids=["round", "struts", "squint"]
)
def test_the_envelope_is_the_highest_gain_round_each_cone_about_the_beam_and_keeps_every_top(antenna):
    job = solved_job({"kind": "pattern", "antenna": antenna, "cuts": NO_CUTS})
    rows = np.genfromtxt(
        b"".join(pattern_export(job, "envelope").chunks).splitlines(), delimiter=",", names=True
    )
    angles, peak = rows["off_axis_deg"], job.beam["peak"]
    assert (angles[0], angles[-1]) == (0, 180)
    assert (np.diff(angles) > 0).all()
    assert rows["co_dbi"][0] == pytest.approx(job.beam["gain_dbi"], abs=1e-3)

    def gains(theta_deg, phi_deg):
        theta, phi = np.radians(np.broadcast_arrays(theta_deg, phi_deg)).reshape(2, -1)
        about_peak = np.column_stack(
            [np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi), np.cos(theta)]
        )
        towards = np.radians(peak["phi_deg"])
        tilt = Rotation.from_rotvec(
            np.radians(peak["theta_deg"]) * np.array([-np.sin(towards), np.cos(towards), 0])
        )
        x, y, z = tilt.apply(about_peak).T
        return job.field().towards(np.degrees([np.arctan2(np.hypot(x, y), z), np.arctan2(y, x)]).T)

    fine = np.arange(0.05, 180, 0.1)
    everywhere = gains(fine[:, None], np.arange(0, 360, 1.5))
    for part in ("co", "cross"):
        level, highest = (
            rows[f"{part}_dbi"],
            getattr(everywhere, f"{part}_dbi").reshape(fine.size, -1).max(axis=1),
        )
        for start in range(0, 180, 10):
            theirs = highest[(fine > start) & (fine < start + 10)]
            if 0 < (top := theirs.argmax()) < theirs.size - 1:
                near = np.abs(angles - (start + 0.1 * top)) < 0.6
                assert level[near].max() == pytest.approx(theirs[top], abs=0.3)
        tops = 1 + np.flatnonzero((level[1:-1] > level[:-2]) & (level[1:-1] > level[2:]))
        there = getattr(gains(angles[tops], rows[f"{part}_phi_deg"][tops]), f"{part}_dbi")
        assert np.median(np.abs(there - level[tops])) < 0.05


def test_nsma_of_a_station_has_the_patterns_peak_and_each_planes_beamwidth():
    horn = json.loads((ROOT / "examples" / "feed-pyramidal-horn.json").read_bytes())["feed"]
    antenna = dish()["antenna"] | {"feed": horn}
    export = pattern_export(
        solved_job(station(antenna | {"design_frequency_ghz": 10}, up_phi_deg=90)), "nsma"
    )
    head, azimuth, _, elevation, _ = b"".join(export.chunks).decode().split("PATCUT:,")
    records = dict(line.split(":,") for line in head.splitlines())
    assert list(records)[list(records).index("MDGAIN") :][:4] == ["MDGAIN", "AZWIDT", "ELWIDT", "ELTILT"]
    assert abs(float(records["AZWIDT"]) / float(records["ELWIDT"]) - 1) > 0.02
    for key, cut in (("AZWIDT", azimuth), ("ELWIDT", elevation)):
        angle, level = np.loadtxt(cut.splitlines()[4:], delimiter=",", usecols=(0, 1)).T
        assert level.max() == pytest.approx(0, abs=2e-3)
        assert np.interp(float(records[key]) / 2, angle, level) == pytest.approx(-3.01, abs=0.05)
    assert "not_as_mounted" in [each.code for each in export.notices]


@pytest.mark.parametrize("cuts", [NO_CUTS, {"phi_deg": [0], "theta_deg": {"start": 100, "step": 20}}, None])
def test_the_beam_is_drawn_whatever_cuts_were_asked_for(cuts):
    job = solved_job({"kind": "pattern", "antenna": STRUTTED, "cuts": cuts} if cuts else station(STRUTTED))
    plots = {each.name: each for each in catalog.sheet(job).plots}
    assert {"near-in", "wide", "co-map", "cross-map"} <= set(plots)
    assert max(each.y.max() for each in plots["near-in"].series) == pytest.approx(
        job.beam["gain_dbi"], abs=0.01
    )
    assert plots["co-map"].contours.z.max() == pytest.approx(0, abs=0.01)
