"""Requests to start from."""

from typing import Any

from fastapi import APIRouter, Depends

from service.api.dependencies import caller
from service.api.openapi import problems
from service.catalog import examples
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
