"""A base request with some of its fields changed, as sweeps and optimisations need it."""

import re
from collections.abc import Iterable, Mapping
from typing import Annotated, Any, TypeVar

from pydantic import (
    AfterValidator,
    BaseModel,
    Field,
    ValidationError,
    ValidatorFunctionWrapHandler,
    WrapValidator,
)

from solver.errors import DesignError
from solver.schema.base import Name, refuse
from solver.schema.explanations import explained, hint
from solver.schema.pattern import PatternRequest
from solver.schema.samples import Cuts
from solver.schema.station import StationRequest

Analyzed = PatternRequest | StationRequest
_ONE_SAMPLE = {"phi_deg": [0], "theta_deg": {"start": 0, "stop": 1, "step": 1}}
_LISTS = ("/frequencies_ghz", "/elevations_deg")
"""A number put here stands for a list of one."""
_ONLY_FREQUENCY = "/frequencies_ghz/0"
Valid = TypeVar("Valid", bound=BaseModel)


class InvalidVariantError(DesignError):
    """The changes make a request that would be refused. The pointer leads into that request."""


class NoSuchFieldError(InvalidVariantError):
    """No value would do at this pointer."""


class OutOfRangeError(InvalidVariantError):
    """The value would not do whatever the other fields were."""


def _is_a_pointer(text: str) -> str:
    """It may start inside `base`, or at the whole request as the pointers of errors do."""
    if not text.startswith("/") or text.endswith("/"):
        written = "/".join(re.findall(r"\w+", text)) or "antenna/optics/diameter_m"
        refuse(f"a pointer is a path into base with a slash before each name: /{written}")
    text = text.removeprefix("/base") if text.startswith("/base/") else text
    if text == "/kind":
        refuse("kind cannot be varied")
    return text


def _frequencies_stay_open(given: Any, validate: ValidatorFunctionWrapHandler) -> Any:
    """A base that lists no frequencies follows each variant's design frequency, not its own."""
    base = validate(given)
    if isinstance(given, Mapping):
        listed = given.get("frequencies_ghz")
    else:
        listed = "frequencies_ghz" in given.model_fields_set and given.frequencies_ghz
    return base if listed else base.model_copy(update={"frequencies_ghz": []})


Pointer = Annotated[Name, AfterValidator(_is_a_pointer)]
Base = Annotated[Analyzed, Field(discriminator="kind"), WrapValidator(_frequencies_stay_open)]


def variant(base: Analyzed, changes: Iterable[tuple[str, Any]] = ()) -> Analyzed:
    """`base` with a value put at each pointer, in order. Raises `InvalidVariantError`."""
    document: Any = _stated(base)
    for pointer, value in changes:
        if pointer == _ONLY_FREQUENCY and not document.get("frequencies_ghz"):
            pointer, value = "/frequencies_ghz", [value]
        elif pointer in _LISTS and isinstance(value, int | float):
            value = [value]
        document = _with(document, base, pointer.split("/")[1:], value, "")
    return validated(type(base), document)


def unsampled(request: Analyzed) -> Analyzed:
    """The same request with no patterns to speak of, for whoever wants only its figures."""
    if isinstance(request, PatternRequest):
        return request.model_copy(
            update={"cuts": Cuts.model_validate(_ONE_SAMPLE), "grid": None, "directions": None}
        )
    return request


def validated(kind: type[Valid], document: Mapping[str, Any]) -> Valid:
    """Raises `InvalidVariantError`."""
    try:
        return kind.model_validate(document)
    except ValidationError as error:
        first, cause = explained(error, document, kind)[0], error.errors(include_url=False)[0]
        if cause["type"] == "extra_forbidden":
            raise NoSuchFieldError(first.detail, first.pointer) from None
        # A check that weighs several fields is made on the object that holds them.
        alone = not isinstance(cause["input"], Mapping | BaseModel)
        raise (OutOfRangeError if alone else InvalidVariantError)(first.detail, first.pointer) from None


def value_at(base: Analyzed, pointer: str) -> Any:
    """Defaults included. Raises `InvalidVariantError` if there is no such field."""
    if pointer == _ONLY_FREQUENCY and not base.frequencies_ghz:
        return base.antenna.design_frequency_ghz
    node, path = base, ""
    for name in pointer.split("/")[1:]:
        node, path = _members(node)[_key(node, name, path)], f"{path}/{name}"
    return node


def is_within(pointer: str, outer: str) -> bool:
    return f"{pointer}/".startswith(f"{outer}/")


def _with(node: Any, whole: Any, names: list[str], value: Any, path: str) -> Any:
    """A copy in which only the containers along the path are new. `whole` is `node` with its defaults."""
    if not names:
        return value
    name, *deeper = names
    if isinstance(node, BaseModel):
        node = _stated(node)
    if isinstance(node, dict):
        defaults = dict(whole) if isinstance(whole, BaseModel) else {}
        known = defaults | node
        inner = known[_key(known, name, path)] if deeper else None
        fuller = defaults.get(name) if isinstance(inner, dict) else inner
        return node | {name: _with(inner, fuller, deeper, value, f"{path}/{name}")}
    index = int(_key(node, name, path))
    changed = _with(node[index], node[index], deeper, value, f"{path}/{name}")
    return [*node[:index], changed, *node[index + 1 :]]


def _stated(model: BaseModel) -> dict[str, Any]:
    """Without its defaults, which another `type` or `model` might not take."""
    fields = type(model).model_fields
    return {name: value for name, value in model if value != fields[name].default}


def _members(node: Any) -> Any:
    return dict(node) if isinstance(node, BaseModel) else node


def _key(node: Any, name: str, path: str) -> str | int:
    members = _members(node)
    if isinstance(members, dict):
        if name in members:
            return name
        advice = hint(name, list(members)) or f"; its fields are {', '.join(members)}"
        detail = f"{path or 'base'} has no field {name!r}{advice}"
    elif isinstance(members, list | tuple):
        if name.isascii() and name.isdigit() and int(name) < len(members):
            return int(name)
        detail = f"{path} is a list of {len(members)} in base, counted from 0, so it has no item {name!r}"
    elif members is None:
        detail = f"base has no {path}: give it there before varying a part of it"
    else:
        detail = f"{path} is a single value, with no {name!r} inside it"
    raise NoSuchFieldError(detail, f"{path}/{name}")
