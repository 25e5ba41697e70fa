"""Access to itur, which takes two seconds to import. It reads only the files in its own package."""

import importlib
from typing import Any

import numpy as np


def recommendation(number: int) -> Any:
    """itur's module for Recommendation ITU-R P.`number`."""
    # Importing itur turns NumPy's division warnings off; leaving this block turns them back on.
    with np.errstate():
        return importlib.import_module(f"itur.models.itu{number}")
