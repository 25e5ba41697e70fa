"""Routes, settings and masks, as the code declares them."""

from typing import Any

from fastapi.openapi.utils import get_openapi

from service.api.manual.markdown import table
from service.settings import Settings
from solver.patterns.masks.catalog import MASKS


def routes(declared: Any) -> str:
    """`declared` are an application's routes."""
    rows = []
    for path, operations in get_openapi(title="Dishforge", version="1", routes=declared)["paths"].items():
        for method, operation in operations.items():
            query = [each for each in operation.get("parameters", ()) if each["in"] != "path"]
            said = [f"`{each['name']}`: {each.get('description', '')}".removesuffix(": ") for each in query]
            meaning = operation.get("description", operation["summary"])
            rows.append((f"`{method.upper()} {path}`", meaning, " · ".join(said)))
    return table(("Route", "Does", "Takes"), rows)


def settings() -> str:
    rows = [
        (
            f"`DISHFORGE_{name.upper()}`",
            "" if field.default_factory or field.default is None else f"`{str(field.default).lower()}`",
            field.description or "",
        )
        for name, field in Settings.model_fields.items()
    ]
    return table(("Setting", "Default", "Meaning"), rows)


def masks() -> str:
    sections = []
    for mask in MASKS.values():
        facts = {
            "Applies to": mask.scope,
            "Polarisation": ", ".join(mask.components),
            "Its own options": ", ".join(f"`{each}`" for each in mask.options),
            "Checked against": mask.checked_against,
            "**Not checked**": "; ".join(mask.unchecked),
        }
        rows = [(name, fact) for name, fact in facts.items() if fact]
        sections.append(f"### {mask.name}\n\n{mask.title}\n\n{table(('Source', mask.source), rows)}")
    return "\n\n".join(sections)
