"""The guards' own rules: what counts as a breach, and what as a stray figure."""

import pytest

from tests.released.breaches import breaches
from tests.released.figures import abridged, strays

NUMBER, TEXT, NULL = {"type": "number"}, {"type": "string"}, {"type": "null"}


def model(required=(), **fields):
    return {"type": "object", "properties": fields, "required": list(required)}


def tagged(*tags):
    return {"oneOf": [model(type={"const": tag}) for tag in tags]}


@pytest.mark.parametrize(
    ("narrow", "wide", "words"),
    [
        (model(), model(a=NUMBER), "/a is gone"),
        (model("a", a=NUMBER), model(a=NUMBER), "/a is now required"),
        ({"type": "integer"}, NUMBER, "number is gone"),
        (NUMBER, {"anyOf": [NUMBER, NULL]}, "null is gone"),
        (NUMBER, {"type": ["number", "null"]}, "null is gone"),
        (NUMBER | {"maximum": 5}, NUMBER | {"maximum": 6}, "narrowed"),
        (NUMBER | {"exclusiveMinimum": 0}, NUMBER | {"minimum": 0}, "narrowed"),
        ({"anyOf": [NUMBER, NULL], "minimum": 1}, {"anyOf": [NUMBER, NULL]}, "narrowed"),
        (TEXT | {"const": "x"}, TEXT | {"enum": ["x", "y"]}, "'y' is gone"),
        (TEXT | {"enum": ["x"]}, TEXT, "any other value"),
        (TEXT | {"pattern": "^a"}, TEXT, "pattern"),
        ({"items": NUMBER | {"minimum": 0}}, {"items": NUMBER}, "/*: narrowed"),
        ({"prefixItems": [NUMBER | {"minimum": 0}]}, {"prefixItems": [NUMBER]}, "/0: narrowed"),
        (model() | {"additionalProperties": False}, model(), "refused"),
        (tagged("horn"), tagged("horn", "dipole"), "is gone"),
    ],
)
def test_a_request_may_widen_and_may_not_narrow(narrow, wide, words):
    assert breaches(narrow, wide) == []
    [breach] = breaches(wide, narrow)
    assert words in breach


@pytest.mark.parametrize(
    ("old", "new", "count"),
    [
        ({"default": 1}, {"default": 2}, 1),
        ({"default": None}, {}, 1),
        ({"default": {"a": 1}}, {"default": {"a": 1, "b": 2}}, 0),
        ({"position": 0}, {"position": 1}, 1),
        ({"type": "function"}, {}, 1),
    ],
)
def test_a_default_and_an_arguments_place_stay_and_a_method_stays_one(old, new, count):
    assert len(breaches(old, new)) == count


@pytest.mark.parametrize(
    ("new", "expected"),
    [
        (model("ab", a=NUMBER, b=TEXT), []),
        (model(a=NUMBER | {"default": 0}), []),
        (model(a=NUMBER), ["/a is not always there"]),
        (model("a", a={"anyOf": [NUMBER, NULL]}), ["/a: may now be null"]),
    ],
)
def test_an_answer_may_gain_fields_and_must_keep_giving_those_it_had(new, expected):
    assert breaches(model("a", a=NUMBER), new, answer=True) == expected


def test_a_model_is_followed_through_a_new_name_and_into_itself():
    old = {"Tree": model(branch={"$ref": "Tree"}, leaf=TEXT)}
    new = {"Bush": model(branch={"$ref": "Bush"})}
    assert breaches({"$ref": "Tree"}, {"$ref": "Bush"}, old, new) == ["Tree/leaf is gone"]


@pytest.mark.parametrize(
    ("name", "was", "near", "far"),
    [
        # Twice -80 dB of the peak's field is 0.0017 dB there, and 0.17 dB at 40 dB below it.
        ("gain_dbi", 50.0, 50.001, 50.003),
        ("worst_gain_dbi", 10.0, 10.1, 10.3),
        ("cross_polar_db", -40.0, -40.1, -40.3),
        ("cross_polar_db", -200.0, -120.0, -70.0),
        ("axial_ratio_db", 200.0, 120.0, 70.0),
        ("g_over_t_dbk", 40.0, 40.001, 40.003),
        ("worst_margin_db", 0.5, 0.54, 0.56),
        ("total", 0.8, 0.8003, 0.8005),
        ("main_depth_m", 1.0, 1.00001, 1.00002),
    ],
)
def test_a_figure_may_move_as_far_as_the_accuracy_allows(name, was, near, far):
    def moved(now, accuracy_db=-80):
        return strays({"gain_dbi": 50.0} | {name: was}, {"gain_dbi": 50.0} | {name: now}, accuracy_db)

    assert moved(near) == moved(far, -60) == []
    assert moved(far) == [f"{name} was {was}, and is {far}"]


def test_a_result_may_gain_warnings_and_reword_them_but_not_lose_one():
    def warned(*codes, message="as it was"):
        return abridged({"warnings": [{"code": each, "message": message} for each in codes]})

    assert strays(warned(), warned("a"), -80) == strays(warned("a"), warned("b", "a", message=""), -80) == []
    assert strays(warned("a"), warned("b"), -80) == ["warnings/a is gone"]
