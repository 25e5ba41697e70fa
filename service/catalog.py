"""The example requests that ship with the package."""

import json
from functools import cache
from pathlib import Path
from typing import Any

from service.shipped import shipped

FLAGSHIP = "gu-example-1"


@cache
def examples() -> dict[str, dict[str, Any]]:
    """Each request by its file's stem, the flagship first."""
    paths = sorted(shipped("examples").glob("*.json"), key=lambda path: (path.stem != FLAGSHIP, path.stem))
    return {path.stem: json.loads(path.read_bytes()) for path in paths}


def example_file(name: str) -> Path | None:
    """Of `NAME` or `examples/NAME.json`. A bare `NAME.json` is none: that is a user's own, mislaid file."""
    spelt = (stem for stem in examples() if name in (stem, f"examples/{stem}.json"))
    return next((shipped("examples") / f"{stem}.json" for stem in spelt), None)
