"""The ways of giving an orbit: two-line elements, an OMM record, or a circle."""

import re
from datetime import UTC, datetime, timedelta
from typing import Annotated, Any, Self

from pydantic import AfterValidator, BeforeValidator, ConfigDict, Field, Strict, model_validator

from solver.schema.base import Model, Name, Real, refuse
from solver.schema.environment import Longitude

HIGHEST_SUN_SYNCHRONOUS_KM = 5970
_SGP4_TYPES = ("0", "2", "3")
"""Catalogues write 0. Spacetrack Report 3 has 2 for SGP4 and 3 for its deep-space form."""
_THEORIES = {"1": "SGP", "4": "SGP4-XP", "5": "SDP8", "6": "special perturbations"}
_SGP4_METADATA = {
    "MEAN_ELEMENT_THEORY": ("SGP4", "SGP/SGP4", "SDP4", "TLE"),
    "REF_FRAME": ("TEME",),
    "TIME_SYSTEM": ("UTC",),
    "CENTER_NAME": ("EARTH",),
}
_ORDINAL_DATE = re.compile(r"(\d{4})-(\d{3})(T.*)", re.A)
_ANGLE, _POWER = r"[ \d]{2}\d\.\d{4}", r"[ +-][ \d]{5}[ +-]\d"
_LAYOUTS = (
    re.compile(
        rf"1 [ \w]{{5}}. .{{8}} \d\d[ \d]{{2}}\d\.\d{{8}} [ +\-0]\.\d{{8}} {_POWER} {_POWER} . .{{4}}\d", re.A
    ),
    re.compile(rf"2 [ \w]{{5}} {_ANGLE} {_ANGLE} \d{{7}} {_ANGLE} {_ANGLE} [ \d]\d\.\d{{8}}.{{5}}\d", re.A),
)


def _as_lines(given: Any) -> Any:
    """Elements are pasted as one text or as a list of lines, often under the satellite's name."""
    if isinstance(given, list | tuple) and all(isinstance(line, str) for line in given):
        given = "\n".join(given)
    if not isinstance(given, str):
        return given
    text = given.replace("\ufeff", "").replace("\xa0", " ")
    lines = [line.strip() for line in text.splitlines() if line.strip()]
    if len(lines) not in (2, 3):
        refuse(f"give the two lines of one element set, with or without a name above, not {len(lines)}")
    return lines[-2:]


def _checked(lines: list[str]) -> list[str]:
    for number, (line, layout) in enumerate(zip(lines, _LAYOUTS, strict=True), 1):
        if not (line.isascii() and layout.fullmatch(line)):
            refuse(
                f"line {number} is not in the two-line format: it must start with {number} and keep its "
                f"69 columns, with every space (it has {len(line)})"
            )
        checksum = sum(int(each) if each.isdigit() else each == "-" for each in line[:-1]) % 10
        if checksum != int(line[-1]):
            refuse(f"line {number} ends in {line[-1]} but its checksum is {checksum}: copy it again")
    if lines[0][2:7] != lines[1][2:7]:
        refuse(f"the lines are of two satellites, {lines[0][2:7]} and {lines[1][2:7]}")
    _require_sgp4(lines[0][62].replace(" ", "0"))
    return lines


def _require_sgp4(ephemeris_type: str, field: str = "") -> None:
    if ephemeris_type not in _SGP4_TYPES:
        theory = _THEORIES.get(ephemeris_type, "another theory")
        refuse(
            f"these elements are of ephemeris type {ephemeris_type[:20]}, for {theory}. SGP4 would misplace "
            "the satellite: give elements of type 0",
            field,
        )


def epoch_of(lines: list[str]) -> datetime:
    """Of a two-line element set."""
    year, day = int(lines[0][18:20]), float(lines[0][20:32].replace(" ", "0"))
    return datetime(year + (1900 if year >= 57 else 2000), 1, 1, tzinfo=UTC) + timedelta(days=day - 1)


def _written_out(given: Any) -> Any:
    if isinstance(given, int | float):
        refuse("write a time as text, such as 2026-03-01T12:00:00Z")
    if isinstance(given, str) and (ordinal := _ORDINAL_DATE.fullmatch(given)):
        return f"{datetime.strptime(ordinal[1] + ordinal[2], '%Y%j'):%Y-%m-%d}{ordinal[3]}"
    return given


def _in_utc(moment: datetime) -> datetime:
    if not 1957 <= moment.year <= 2056:
        refuse("a time must lie in the years 1957 to 2056")
    return moment.astimezone(UTC) if moment.tzinfo else moment.replace(tzinfo=UTC)


Elements = Annotated[
    list[str], AfterValidator(_checked), BeforeValidator(_as_lines, json_schema_input_type=list[str] | str)
]
Moment = Annotated[datetime, BeforeValidator(_written_out), AfterValidator(_in_utc)]


def _number_in_text(given: Any) -> Any:
    """Space-Track writes every number as text."""
    try:
        return float(given) if isinstance(given, str) else given
    except ValueError:
        return given


_Angle = Annotated[Real, Field(ge=-360, le=360), BeforeValidator(_number_in_text)]


class Omm(Model):
    """CCSDS mean elements for SGP4, as CelesTrak's or Space-Track's JSON has them. Other keys are dropped."""

    model_config = ConfigDict(extra="ignore")

    OBJECT_NAME: Name | None = None
    OBJECT_ID: Name | None = None
    NORAD_CAT_ID: Annotated[int, Field(ge=0, le=999_999_999)] | None = None
    EPOCH: Moment
    MEAN_MOTION: Annotated[Real, Field(ge=0.05, le=18), BeforeValidator(_number_in_text)]
    """In revolutions a day."""
    ECCENTRICITY: Annotated[Real, Field(ge=0, lt=1), BeforeValidator(_number_in_text)]
    INCLINATION: Annotated[Real, Field(ge=0, le=180), BeforeValidator(_number_in_text)]
    """In degrees, as are the other angles."""
    RA_OF_ASC_NODE: _Angle
    ARG_OF_PERICENTER: _Angle
    MEAN_ANOMALY: _Angle
    BSTAR: Annotated[Real, Field(ge=-10, le=10), BeforeValidator(_number_in_text)]
    """The drag term, in inverse Earth radii."""

    @model_validator(mode="before")
    @classmethod
    def _is_one_record_for_sgp4(cls, given: Any) -> Any:
        if isinstance(given, list):
            if len(given) != 1:
                refuse(f"give the record of one satellite, not a list of {len(given)}")
            given = given[0]
        if isinstance(given, str):
            refuse(
                "give the record as a JSON object, not as text, XML or CSV: from CelesTrak, ask for "
                "FORMAT=JSON"
            )
        if not isinstance(given, dict):
            return given
        record = {str(key).upper(): value for key, value in given.items()}
        stated = {key: str(value).strip().upper() for key, value in record.items() if value not in (None, "")}
        for key, allowed in _SGP4_METADATA.items():
            if stated.get(key, allowed[0]) not in allowed:
                refuse(f"{key} must be {allowed[0]}: SGP4 would misplace a satellite with any other", key)
        kind = (
            "4" if stated.keys() & {"BTERM", "AGOM"} else stated.get("EPHEMERIS_TYPE", "0").removesuffix(".0")
        )
        _require_sgp4(kind, "EPHEMERIS_TYPE")
        return record


def _in_kilometres(value: Any) -> Any:
    if isinstance(value, int | float) and 150_000 <= value <= 1e8:
        refuse(f"the altitude is in kilometres: if this is metres, write {value / 1000:g}")
    return value


class CircularOrbit(Model):
    """For a satellite that has no elements yet.

    It has Kepler's period and no drag, and oblateness turns only its plane.
    """

    altitude_km: Annotated[Real, Field(ge=150, le=100_000), BeforeValidator(_in_kilometres)]
    """Above the equator."""
    inclination_deg: Annotated[Real, Field(ge=0, le=180)] | None = None
    sun_synchronous: Annotated[bool, Strict()] = False
    """In place of the inclination."""
    node_longitude_deg: Longitude = 0
    """Where it crosses the equator northwards at the start of the time span."""

    @model_validator(mode="after")
    def _has_one_inclination(self) -> Self:
        if self.sun_synchronous == (self.inclination_deg is not None):
            refuse("give either inclination_deg or sun_synchronous: true")
        if self.sun_synchronous and self.altitude_km > HIGHEST_SUN_SYNCHRONOUS_KM:
            refuse(
                f"no circular orbit above {HIGHEST_SUN_SYNCHRONOUS_KM} km is sun-synchronous", "altitude_km"
            )
        return self
