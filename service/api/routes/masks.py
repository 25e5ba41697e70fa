"""The sidelobe masks that a request can name."""

from fastapi import APIRouter, Depends

from service.api.dependencies import caller
from service.api.openapi import problems
from solver.patterns.masks.catalog import MASKS
from solver.patterns.masks.rules import Component
from solver.schema.base import Model

router = APIRouter(tags=["reference"], dependencies=[Depends(caller)], responses=problems(401))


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
