"""The OpenAPI document.

Routes read and write the solver's models themselves, and only name them here. So the API starts without
building them, and a new job kind appears in the document with no change to the service.
"""

from typing import Any

from fastapi import FastAPI
from fastapi.openapi.utils import get_openapi
from pydantic import TypeAdapter

from dishforge.problems import Problem
from service.api.answers import BYTES, PROBLEM_JSON, WARNING
from service.catalog import examples
from service.views.sheet import Plot, Sheet
from service.views.wording import label_and_unit
from solver.schema import Geometry, Pattern, Request, Result
from solver.schema.gain import Gain, GainRequest
from solver.schema.imports import ImportedFeed, ImportedHorn, ImportedProfile, ImportedSurface

_NAMED: dict[str, Any] = {
    "Request": Request,
    "Result": Result,
    "Geometry": Geometry,
    "Pattern": Pattern,
    "GainRequest": GainRequest,
    "Gain": Gain,
    "ImportedFeedOrHorn": ImportedFeed | ImportedHorn,
    "ImportedProfile": ImportedProfile,
    "ImportedSurface": ImportedSurface,
    "Sheet": Sheet,
    "Plot": Plot,
    "Problem": Problem,
}
_MEANINGS = {
    401: "The key is missing or unknown.",
    403: "The request came from a foreign web page, or under a foreign host name.",
    404: "There is no such job for this key, or the job has no such part.",
    409: "The job is not in a state that allows this.",
    413: "The body is too large.",
    422: "The request is wrong. `errors` says where and why.",
    429: "This key has too many jobs waiting.",
    503: "The store is away or full. Try again after `Retry-After` seconds.",
}

_OF_THE_FIELD = ("title", "description", "default", "x-unit")
_WARNING_HEADER = {
    "description": "`code: message`, once for each warning about the answer or the query.",
    "schema": {"type": "string"},
}

Responses = dict[int | str, dict[str, Any]]


def content(name: str, media_type: str = "application/json") -> dict[str, Any]:
    """The `content` of a request or response that holds one of the named models."""
    return {media_type: {"schema": {"$ref": f"#/components/schemas/{name}"}}}


def files(*media_types: str) -> dict[str, Any]:
    """The `content` of a response that is a file of one of these types."""
    return {each: {"schema": {"type": "string", "format": "binary"}} for each in (BYTES, *media_types)}


def problems(*statuses: int) -> Responses:
    """The `responses` of a route that can answer with these problems."""
    return {
        status: {"description": _MEANINGS[status], "content": content("Problem", PROBLEM_JSON)}
        for status in statuses
    }


def document(app: FastAPI, keyed: bool) -> dict[str, Any]:
    spec = get_openapi(title=app.title, version=app.version, description=app.description, routes=app.routes)
    spec["components"]["schemas"] |= named_schemas()
    spec["components"]["securitySchemes"] = {"key": {"type": "http", "scheme": "bearer"}}
    for schema in spec["components"]["schemas"].values():
        for name, member in schema.get("properties", {}).items():
            _label(name, member)
    for operation in (each for path in spec["paths"].values() for each in path.values()):
        for parameter in operation.get("parameters", ()):
            _label(parameter["name"], parameter["schema"])
        for status, answer in operation["responses"].items():
            if status.startswith("2"):
                answer.setdefault("headers", {})[WARNING] = _WARNING_HEADER
        if "401" in operation["responses"]:
            operation["security"] = [{"key": []}] if keyed else [{}, {"key": []}]
        if BYTES in (answers := operation["responses"].get("200", {}).get("content", {})):
            # Generators read every answer as the first type that they know, so that one must fit them all.
            operation["responses"]["200"]["content"] = {BYTES: answers[BYTES], **answers}
    _name_unions_with_defaults(spec["components"]["schemas"])
    spec["paths"]["/v1/jobs"]["post"]["requestBody"]["content"]["application/json"]["examples"] = {
        name: {"summary": request.get("name", name), "value": request} for name, request in examples().items()
    }
    return spec


def _name_unions_with_defaults(schemas: dict[str, Any]) -> None:
    """openapi-python-client drops a model whose field has an object as its default, unless by reference."""
    for owner, schema in list(schemas.items()):
        for field, member in schema.get("properties", {}).items():
            if isinstance(member.get("default"), dict) and "$ref" not in member:
                union = {key: member.pop(key) for key in list(member) if key not in _OF_THE_FIELD}
                name = field.title().replace("_", "")
                name = name if schemas.get(name, union) == union else owner + name
                schemas[name], member["$ref"] = union, f"#/components/schemas/{name}"


def _label(name: str, schema: dict[str, Any]) -> None:
    """For forms that are made from the document."""
    schema["title"], unit = label_and_unit(name)
    if unit:
        schema["x-unit"] = unit


def named_schemas() -> dict[str, Any]:
    tops, shared = TypeAdapter.json_schemas(
        [(name, "validation", TypeAdapter(model)) for name, model in _NAMED.items()],
        ref_template="#/components/schemas/{model}",
    )
    return {**{name: schema for (name, _), schema in tops.items()}, **shared["$defs"]}
