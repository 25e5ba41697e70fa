"""What a request can start from: examples, and the sidelobe masks that it can name."""

from typing import Any

from fastapi import APIRouter, Depends

from service.api.dependencies import caller
from service.api.openapi import problems
from service.catalog import examples
from solver.patterns.masks.catalog import MASKS
from solver.patterns.masks.rules import Component
from solver.schema.base import Model

router = APIRouter(tags=["reference"], dependencies=[Depends(caller)], responses=problems(401))


class Example(Model):
    id: str
    name: str
    kind: str
    request: dict[str, Any]
    """Ready to post to `/v1/jobs`."""


class Examples(Model):
    examples: list[Example]


@router.get("/v1/examples")
def list_examples() -> Examples:
    """Example requests."""
    return Examples(
        examples=[
            Example(id=stem, name=request.get("name", stem), kind=request["kind"], request=request)
            for stem, request in examples().items()
        ]
    )


class MaskEntry(Model):
    name: str
    title: str
    source: str
    scope: str
    """The antennas and frequencies to which it applies."""
    components: list[Component]
    options: list[str]
    """The fields that it takes beside `name`, `from_deg`, `to_deg` and `component`."""
    checked_against: str
    unchecked: list[str]
    """Its rules that have not been compared with the official text. Its verdicts warn of them."""


class MaskList(Model):
    masks: list[MaskEntry]


@router.get("/v1/masks")
def list_masks() -> MaskList:
    """Sidelobe masks, with their sources."""
    return MaskList(masks=[MaskEntry.model_validate(mask, from_attributes=True) for mask in MASKS.values()])
