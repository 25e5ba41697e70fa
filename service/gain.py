"""A finished job's gain in any directions."""

import re
from contextlib import suppress
from typing import Any

import numpy as np
import orjson

from dishforge.problems import ProblemError
from service.documents import read_document, validated_as
from service.settings import Settings
from service.views.solved_job import SolvedJob
from solver.schema.gain import MOST_DIRECTIONS, Gain, GainRequest
from solver.units import Reals
from worker.problems import refusal

_LIST_OF_LISTS = re.compile(rb'"(directions|az_el|pointing)"\s*:\s*(?=\[\s*\[)')


def asked_in(body: bytes, settings: Settings) -> GainRequest:
    """Raises `ProblemError`. The request's long lists are arrays.

    Making an object of every pair would take longer than finding its gain. So each list is read in bulk, and
    only its extremes are validated. Anything unusual or wrong is read in the ordinary way, which explains it.
    """
    # numba is slow to load, and the API's own process needs none.
    from solver.numerics.json_numbers import read_pairs

    arrays, rest, start = {}, b"", 0
    while found := _LIST_OF_LISTS.search(body, start):
        if (read := read_pairs(body, found.end(), min(settings.max_list_length, MOST_DIRECTIONS))) is None:
            break
        rows, stop = read
        arrays[found[1].decode()] = rows
        extremes = [[bound(column) for column in rows.T] for bound in (np.min, np.max)]
        rest += body[start : found.end()] + orjson.dumps(extremes, default=float)
        start = stop
    if not found and len({len(each) for each in arrays.values()}) == 1:
        with suppress(ProblemError):
            asked = validated_as(GainRequest, read_document(rest + body[start:], settings))
            if all(name in arrays for name, value in asked if isinstance(value, list)):
                return asked.model_copy(update=arrays)
    return validated_as(GainRequest, read_document(body, settings))


def gain_of(job: SolvedJob, asked: GainRequest) -> Gain:
    """At the frequency at which the job is seen."""
    if mounted := asked.az_el is not None:
        pointing = _pointing(job, asked)
        directions = job.field().mounted(np.asarray(asked.az_el), pointing, job.up_phi_deg)
    else:
        directions = np.asarray(asked.directions)
    field = job.field()
    samples = dict(field.towards(directions))
    theta, phi = samples.pop("theta_deg"), samples.pop("phi_deg")
    return Gain(
        frequency_ghz=field.frequency_ghz,
        polarization=field.antenna.polarization,
        **samples,
        theta_deg=theta.round(7) if mounted else None,
        phi_deg=phi.round(7) if mounted else None,
        station_loss_db=_station_loss_db(job) if job.station else None,
        warnings=[*field.notices],
    )


def written(gain: Gain) -> dict[str, Any]:
    """Its fields, with the lists of levels and phases already as JSON text."""
    from solver.numerics.json_numbers import write_list

    fields = gain.model_dump()
    lists = {name: write_list(each) for name, each in fields.items() if isinstance(each, np.ndarray)}
    return fields | {name: text for name, text in lists.items() if text}


def _station_loss_db(job: SolvedJob) -> float:
    """Pointing error moves the pattern, and takes nothing from the gain in a known direction."""
    return float(job.beam["gain_dbi"] - job.station["gain_dbi"] - job.station.get("pointing_loss_db", 0))


def _pointing(job: SolvedJob, asked: GainRequest) -> Reals:
    if not job.parts.stations:
        detail = "only a station stands on a mount: give directions, as [[theta, phi], ...]"
        raise refusal("invalid_request", detail, "/az_el")
    if asked.pointing is not None:
        return np.array(asked.pointing, dtype=float).reshape(-1, 2)
    satellite = job.parts.satellite or {}
    if satellite.get("azimuth_deg") is None:
        detail = "az_el needs pointing, the [azimuth, elevation] of the beam, or a geostationary satellite"
        raise refusal("invalid_request", detail, "/pointing")
    return np.array([[satellite["azimuth_deg"], satellite["elevation_deg"]]])
