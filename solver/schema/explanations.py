"""Pydantic's validation errors, retold for the person who wrote the request."""

import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from difflib import SequenceMatcher
from functools import reduce
from typing import Any, Literal, get_args, get_origin

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from solver.schema.base import Model

MOST_ERRORS = 50
_TAGS = ("kind", "type", "model")
"""The fields that tell the members of a union apart. Where an object has two, the first does."""
_IN_JSON_WORDS = {
    "dict_type": "must be an object",
    "bool_type": "must be true or false",
    "float_type": "must be a number",
    "int_type": "must be a whole number",
    "finite_number": "must be a finite number",
    "string_type": "must be text",
}

Path = list[str | int]


class FieldError(Model):
    pointer: str
    """A JSON pointer into the request as it was written; empty for the request as a whole."""
    detail: str
    """What is wrong, and what would be right."""


def explained(error: ValidationError, document: object, root: Any) -> list[FieldError]:
    """What is wrong with `document`, which failed validation as `root`, a model or a union of them."""
    retold = (_retell(each, document, root) for each in error.errors(include_url=False)[:MOST_ERRORS])
    return list(dict.fromkeys(retold))


def kinds_of(union: Any) -> list[str]:
    """Every `kind` in a union of requests or results."""
    return [kind for model in _models_in(union) for kind in _tags_of(model, "kind")]


def pointer_to(path: Iterable[str | int]) -> str:
    """The JSON pointer (RFC 6901) for a path of keys and indices."""
    return printable("".join("/" + str(part).replace("~", "~0").replace("/", "~1") for part in path))


def printable(text: str) -> str:
    """`text` with any half of a surrogate pair spelt out, since UTF-8 cannot carry one."""
    return text.encode(errors="backslashreplace").decode()


def _retell(error: ErrorDetails, document: object, root: Any) -> FieldError:
    path = _written_path(error, document)
    context = error.get("ctx", {})
    pointer = pointer_to(path)
    match error["type"]:
        case "refused":
            pointer += f"/{context['field']}" if context["field"] else ""
            detail = context["detail"]
        case "missing":
            short = f"the list is too short: it has no item {path[-1]}, counted from 0"
            detail = f"{path[-1]} is required" if isinstance(path[-1], str) else short
        case "extra_forbidden":
            detail = _unknown_field(path, document, root)
        case "model_type" | "model_attributes_type":
            detail = _not_an_object(error, _models_at(path, document, root))
        case "list_type" | "tuple_type":
            detail = f"must be a list, in square brackets{_given(error)}"
        case "too_short" | "too_long":
            most = "max_length" in context
            count = context["max_length" if most else "min_length"]
            detail = f"must have at {'most' if most else 'least'} {count:,} item{'s' * (count != 1)}"
        case "greater_than_equal" if error["input"] <= 0 < context["ge"] < 0.01:
            detail = f"must be positive{_given(error)}"
        case "union_tag_invalid" | "union_tag_not_found":
            tag = next((each for each in _TAGS if each in context["discriminator"]), "type")
            choices = [name for model in _models_at(path, document, root) for name in _tags_of(model, tag)]
            if not isinstance(error["input"], Mapping):
                return FieldError(pointer=pointer, detail=f"must be an object with a {tag}")
            pointer += f"/{tag}"
            detail = _unknown_tag(tag, error["input"].get(tag), choices)
        case "literal_error":
            choices = context["expected"].replace(" or ", ", ").replace("'", "").split(", ")
            detail = f"must be {context['expected']}{_given(error)}{hint(error['input'], choices)}"
        case other:
            said = _IN_JSON_WORDS.get(other, error["msg"].replace("Input should", "must"))
            detail = said.removeprefix("Value error, ") + _given(error)
    return FieldError(pointer=pointer, detail=printable(detail))


def _written_path(error: ErrorDetails, document: object) -> Path:
    """The error's location without the names that pydantic gives to the members of unions."""
    path: Path = []
    node, tagged = document, False
    for place, part in enumerate(error["loc"], 1):
        if not tagged and isinstance(node, Mapping) and any(node.get(tag) == part for tag in _TAGS):
            tagged = True
        elif _holds(node, part):
            path.append(part)
            node, tagged = _child(node, part), False
        elif place == len(error["loc"]) and error["type"] in ("missing", "extra_forbidden"):
            path.append(part)
    return path


def _holds(node: object, part: str | int) -> bool:
    if isinstance(node, Mapping):
        return part in node
    return isinstance(node, list | tuple) and isinstance(part, int) and part < len(node)


def _child(node: Any, part: str | int) -> Any:
    return node[part]


def _models_at(path: Path, document: object, root: Any) -> list[type[BaseModel]]:
    """The models that the object at `path` may stand for."""
    node, models = document, _matching(_models_in(root), document)
    for part in path:
        node = _child(node, part)
        if isinstance(part, str):
            fields = [model.model_fields[part] for model in models if part in model.model_fields]
            models = [inner for field in fields for inner in _models_in(field.annotation)]
        models = _matching(models, node)
    return models


def _models_in(annotation: Any) -> Iterator[type[BaseModel]]:
    if get_origin(annotation) is None and isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    for argument in get_args(annotation):
        yield from _models_in(argument)


def _matching(models: Iterable[type[BaseModel]], node: object) -> list[type[BaseModel]]:
    """The models that bear the node's tag, or all of them if none does."""
    every = list(dict.fromkeys(models))
    if not isinstance(node, Mapping):
        return every
    for tag in _TAGS:
        tagged = {model: tags for model in every if (tags := _tags_of(model, tag))}
        bearers = [each for each in tagged if node.get(tag, each.model_fields[tag].default) in tagged[each]]
        if tagged:
            return bearers or every
    return every


def _tags_of(model: type[BaseModel], tag: str) -> tuple[str, ...]:
    field = model.model_fields.get(tag)
    return get_args(field.annotation) if field and get_origin(field.annotation) is Literal else ()


def _fields_of(models: Iterable[type[BaseModel]]) -> list[str]:
    return list(dict.fromkeys(field for model in models for field in model.model_fields))


def _unknown_field(path: Path, document: object, root: Any) -> str:
    name, known = str(path[-1]), _fields_of(_models_at(path[:-1], document, root))
    if name not in ("name", *_TAGS):
        for place, models in _around(path[:-1], document, root):
            if name in _fields_of(models):
                return f"unknown field {_short(name)} here; did you mean {pointer_to([*place, name])}?"
    known = [each for each in known if each != name]
    listing = f"; the fields here are {', '.join(known)}" if known else ""
    return f"unknown field {_short(name)}{hint(name, known) or listing}"


def _around(path: Path, document: Any, root: Any) -> Iterator[tuple[Path, list[type[BaseModel]]]]:
    """The objects just inside the one at `path`, and then those that hold it, each with its models."""
    node = reduce(_child, path, document)
    for model in _models_at(path, document, root):
        for name, field in model.model_fields.items():
            if get_origin(field.annotation) is not list:
                yield [*path, name], _matching(_models_in(field.annotation), node.get(name))
    for depth in reversed(range(len(path))):
        if isinstance(path[depth], str):
            yield path[:depth], _models_at(path[:depth], document, root)


def _not_an_object(error: ErrorDetails, models: list[type[BaseModel]]) -> str:
    given, known = error["input"], _fields_of(models)
    for tag in ("name", "method", *_TAGS):
        if any(given in _tags_of(model, tag) for model in models):
            return f"must be an object: write {json.dumps({tag: given})}"
    members = f" with fields such as {', '.join(known[:4])}" if known else ""
    if len(models) > 1:
        members = next((f" with a {tag}" for tag in _TAGS if _tags_of(models[0], tag)), members)
    return f"must be an object{members}{_given(error)}"


def _unknown_tag(tag: str, given: object, choices: Sequence[str]) -> str:
    listing = ", ".join(dict.fromkeys(choices))
    if given is None:
        return f"{tag} is required: one of {listing}"
    return f"{tag} must be one of {listing}, not {_short(given)}{hint(given, choices)}"


def hint(given: object, choices: Sequence[str]) -> str:
    """The words that suggest the choice that `given` is a slip for, or nothing."""
    if not isinstance(given, str):
        return ""
    word = given[:80].lower()
    likeness = {choice: SequenceMatcher(None, choice, word).ratio() for choice in choices}
    best = max([0.7, *likeness.values()])
    close = [choice for choice, ratio in likeness.items() if ratio == best][:3]
    close = close or [choice for choice in choices if len(word) > 3 and word in choice][:1]
    return f"; did you mean {' or '.join(map(repr, close))}?" if close else ""


def _given(error: ErrorDetails) -> str:
    given = error["input"]
    if given is None or isinstance(given, bool):
        return f", not {json.dumps(given)}"
    return f", not {_short(given)}" if isinstance(given, str | int | float) else ""


def _short(value: object) -> str:
    text = repr(value)
    return text if len(text) <= 60 else text[:57] + "..."
