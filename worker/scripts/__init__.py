"""Every change to a job is one Lua script, so that it happens wholly or not at all, on Redis's own clock."""

from functools import cache
from importlib.resources import files

from worker.keys import ENDINGS, PREFIX, QUEUE, TASK
from worker.permissions import COMMANDS
from worker.records import FORMAT_VERSION

DURATION_BUCKETS_S = (0.01, 0.03, 0.1, 0.3, 1, 3, 10, 30, 100, 300, 1000, 3000, 10_000)
_SHARED = ("permissions", "names", "room", "turns", "attempts", "parts")
_READ_ONLY = {"list", "usage"}
_NEED_ROOM = {"create", "write", "settle", "leave", "census"}


@cache
def source(name: str, out_of_memory: bool = False) -> str:
    """The script `name`.lua, after those that all of them share.

    A Redis at its `maxmemory` refuses the scripts that need room. Run them again as `out_of_memory`, and they
    store nothing new. All others run regardless, so that jobs can still be ended, cancelled and deleted.
    """
    flags = " flags=no-writes" if name in _READ_ONLY else " flags=allow-oom"
    if name in _NEED_ROOM and not out_of_memory:
        flags = ""
    constants = (
        f"local PREFIX, ENDINGS, QUEUE = '{PREFIX}', '{ENDINGS}', '{QUEUE}'\n"
        f"local TASK, FORMAT = '{TASK}', '{FORMAT_VERSION}'\n"
        f"local OUT_OF_MEMORY = {str(out_of_memory).lower()}\n"
        f"local BUCKETS = {{{', '.join(map(str, DURATION_BUCKETS_S))}}}\n"
        f"local COMMANDS = {{{', '.join(f'{each} = {count}' for each, count in COMMANDS.items())}}}"
    )
    paths = [
        *(files(__name__) / "shared" / f"{each}.lua" for each in _SHARED),
        files(__name__) / f"{name}.lua",
    ]
    return "\n".join([f"#!lua{flags}", constants, *(each.read_text() for each in paths)])


def hash_from(answer: list[bytes]) -> dict[bytes, bytes]:
    """A Redis hash, which a script returns as alternating names and values."""
    return dict(zip(answer[::2], answer[1::2], strict=True))
