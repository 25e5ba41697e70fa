"""The folders that ship with the package, and that a checkout has at its top."""

from pathlib import Path
from typing import Literal


def shipped(name: Literal["docs", "examples"]) -> Path:
    package = Path(__file__).parent
    return package / name if (package / name).is_dir() else package.parent / name
