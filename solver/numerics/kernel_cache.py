"""Keeps a kernel's machine code on disk for as long as no file of the solver changes.

numba itself looks only at the kernel's own file, though the code also holds the functions that it calls and
the constants that it reads. Those can come from any file, so every file counts.
"""

import hashlib
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from numba import config, njit


def _digest_of_sources(package: Path) -> str:
    digest = hashlib.sha256()
    for path in sorted(package.rglob("[!.]*.py")):
        digest.update(b"%b\0%b\0" % (bytes(path.relative_to(package)), path.read_bytes()))
    return digest.hexdigest()[:16]


_SOURCES = _digest_of_sources(Path(__file__).parents[1])


def cached_njit(function: Callable[..., Any], **options: object) -> Any:
    """`numba.njit(cache=True, **options)` of `function`, never loaded from the code of other sources."""
    # numba names the files after the function. So two releases share none, even when both are running.
    function.__qualname__ += f"_{_SOURCES}"
    compiled = njit(cache=True, **options)(function)
    if not config.DISABLE_JIT:
        _remove_stale(compiled.stats.cache_path)
    return compiled


@cache
def _remove_stale(folder: str) -> None:
    """numba gives each folder of sources a folder of its own, and compiles again whatever it misses there."""
    for path in Path(folder).glob("*.nb[ic]"):
        if _SOURCES not in path.name:
            with suppress(OSError):
                path.unlink()
