"""The field-by-field reference, from the models' JSON Schema."""

import json
from collections.abc import Iterator
from functools import cache
from typing import Any

from dishforge.job import Job
from service.api.manual.markdown import anchor, table
from service.api.openapi import named_schemas

Schema = dict[str, Any]

_SIGNS = {"minimum": "≥", "exclusiveMinimum": ">", "maximum": "≤", "exclusiveMaximum": "<"}
_PLAIN = {"integer": "whole number", "string": "text", "boolean": "true or false"}


def requests() -> str:
    """A section for each model that can be posted."""
    return "\n\n".join(_section(name, posted=True) for name in _posted())


def results() -> str:
    """A section for each model that is only answered. The data sheet's own are left to /docs."""
    imported = [name for name in _schemas() if name.startswith("Imported")]
    names = _reached("Result", "Pattern", "Gain", "Job", *imported)
    return "\n\n".join(_section(name, posted=False) for name in names if name not in _posted())


@cache
def _schemas() -> dict[str, Schema]:
    return named_schemas() | {"Job": Job.model_json_schema()}


@cache
def _posted() -> list[str]:
    return _reached("Request", "GainRequest")


def _reached(*roots: str) -> list[str]:
    """The models that each leads to: the nearest first, and the members of a union together."""
    found: list[str] = []
    for root in roots:
        names = [root]
        for name in names:
            names += [each for each in dict.fromkeys(_references(_schemas()[name])) if each not in names]
        found += names
    return [name for name in dict.fromkeys(found) if "properties" in _schemas()[name]]


def _references(node: object) -> Iterator[str]:
    if isinstance(node, dict) and "$ref" in node:
        yield node["$ref"].rpartition("/")[2]
    elif isinstance(node, dict | list):
        for child in node.values() if isinstance(node, dict) else node:
            yield from _references(child)


def _heading(name: str) -> str:
    """A model that is chosen by its `type` or `kind` goes by that word, as a request spells it."""
    fields = _schemas()[name].get("properties", {})
    if kind := fields.get("kind", {}).get("const"):
        return f"{kind} {'request' if name in _posted() else 'result'}"
    if word := fields.get("type", {}).get("const"):
        return f"{word} illumination" if name.endswith("Illumination") else str(word)
    return name.rpartition("__")[2]


def _section(name: str, posted: bool) -> str:
    model = _schemas()[name]
    rows = [
        (f"`{field}`", _takes(each), *([_default(field, model)] * posted), each.get("description", ""))
        for field, each in model["properties"].items()
    ]
    heads = ("Field", "Takes", "Default", "Meaning") if posted else ("Field", "Is", "Meaning")
    return f"## {_heading(name)}\n\n{model.get('description', '')}\n\n{table(heads, rows)}"


def _default(field: str, model: Schema) -> str:
    if field in model.get("required", ()):
        return "**required**"
    default = model["properties"][field].get("default")
    if isinstance(default, dict):
        default = default.get("model") or default.get("type")
    return "" if default in (None, [], "") else f"`{json.dumps(default)}`"


def _takes(schema: Schema) -> str:
    if "$ref" in schema:
        name = schema["$ref"].rpartition("/")[2]
        if "properties" not in _schemas()[name]:
            return _takes(_schemas()[name])
        page = "requests" if name in _posted() else "results"
        return f"[{_heading(name)}]({page}.md#{anchor(_heading(name))})"
    if forms := schema.get("anyOf") or schema.get("oneOf"):
        return " or ".join(dict.fromkeys(_takes(form) for form in forms if form.get("type") != "null"))
    if "const" in schema or "enum" in schema:
        return " or ".join(f"`{each}`" for each in schema.get("enum") or [schema["const"]])
    if "prefixItems" in schema:
        return f"list of {len(schema['prefixItems'])}"
    if schema.get("type") == "array":
        most = schema.get("maxItems")
        count = "" if most is None else f"{'' if most == schema.get('minItems') else 'up to '}{most:,} "
        return f"list of {count}({_takes(schema.get('items', {}))})"
    bounds = ", ".join(
        f"{sign}\N{NO-BREAK SPACE}{schema[key]:g}" for key, sign in _SIGNS.items() if key in schema
    )
    kind = schema.get("format") or schema.get("type", "any")
    return f"{_PLAIN.get(kind, kind)} {bounds}".strip()
