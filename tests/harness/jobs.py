"""Small requests, and checks of how they were answered."""

import io
import json
import zipfile

import pytest

import solver


def dish(name=None, diameter_m=1.0, **fields):
    """A request that takes milliseconds to solve."""
    return {
        "kind": "pattern",
        "name": name,
        "antenna": {
            "design_frequency_ghz": 6,
            "feed": {"type": "cos_power", "exponent": 4},
            "optics": {"type": "paraboloid", "diameter_m": diameter_m, "focal_length_m": 0.5},
        },
        "cuts": {"phi_deg": [0], "theta_deg": {"stop": 10, "step": 0.5}},
        **fields,
    }


def assert_right_result(service, job, request):
    """The service's figures and pattern are those that the library gives in this process."""
    expected = solver.run(request)
    [figures] = service.part(job, "result")["frequencies"]
    [cut] = service.part(job, "pattern")["cuts"]
    assert service.part(job, "result")["antenna"] == json.loads(expected.antenna.model_dump_json())
    assert figures["gain_dbi"] == pytest.approx(expected.frequencies[0].gain_dbi, abs=1e-9)
    assert cut["co_dbi"] == pytest.approx(expected.patterns[0].cuts[0].co_dbi, abs=1e-3)


def problem_in(answer, status):
    """The problem details of an answer, which must have that status."""
    assert answer.status_code == status, answer.text
    assert answer.headers["content-type"] == "application/problem+json"
    assert answer.json()["status"] == status
    return answer.json()


def opened(content):
    """The files in a zip archive, by name."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}
