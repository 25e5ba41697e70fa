"""Lets a test hold a worker's searches, by files in the folder that SCRIPTED_SEARCHES names.

While `pause` is there, a first attempt waits at its first checkpoint after so many evaluations, and writes
that in a file named for its process. A later attempt writes its own first in `resumed`. While `linger` is
there, a design waits before it gathers its families.
"""

import json
import math
import os
import time
from pathlib import Path

from solver import checkpoint, progress
from solver.jobs.design import Parts
from solver.numerics.parallel import thread_count

_FOLDER = Path(os.environ["SCRIPTED_SEARCHES"])
_current, _result = checkpoint.current, Parts.result


def _wait_for(name, fraction=0.0):
    while (_FOLDER / name).exists():
        progress.report(fraction)
        time.sleep(0.01)


def _write(name, content):
    (draft := _FOLDER / f"draft-{os.getpid()}").write_bytes(content)
    draft.rename(_FOLDER / name)


def _pausing():
    real = _current()

    def leave(content):
        real.leave(content)
        if real.left:
            if not (_FOLDER / "resumed").exists():
                _write("resumed", content)
        elif json.loads(content)["used"] >= _pause_after():
            _write(str(os.getpid()), content)
            with progress.span(0, 0, "paused"):
                _wait_for("pause")

    return checkpoint.Checkpoint(real.left, leave)


def _pause_after():
    try:
        return int((_FOLDER / "pause").read_text())
    except FileNotFoundError:
        return math.inf


def _lingering(self, ended):
    if (_FOLDER / "linger").exists():
        with progress.span(0.99, 1, f"lingering on {thread_count()} threads"):
            _wait_for("linger", 0.5)
    return _result(self, ended)


checkpoint.current, Parts.result = _pausing, _lingering
