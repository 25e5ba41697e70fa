"""A process beside the API's own, which calls the functions that it is sent, one at a time.

Each message, either way, is its length and then its pickle. The process ends when its input closes.
"""

import asyncio
import os
import pickle
import struct
import sys
import traceback
from collections.abc import Callable
from contextlib import suppress
from typing import Self, TypeVar

T = TypeVar("T")
_LENGTH = struct.Struct("<Q")


class SideProcessDiedError(Exception):
    """It was killed, as by the system when memory ran out."""


class SideProcess:
    def __init__(self, process: asyncio.subprocess.Process) -> None:
        self._process = process

    @classmethod
    async def start(cls, megabytes: float) -> Self:
        source = f"import sys; sys.path[:] = {sys.path!r}; from {__name__} import serve; serve({megabytes!r})"
        # The cores are the workers'.
        serial = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"), "1")
        pipe = asyncio.subprocess.PIPE
        command = sys.executable, "-c", source
        # glibc would hand an answer's arrays back to the system, and fault them in again for the next.
        reuse = {"MALLOC_MMAP_THRESHOLD_": str(32 << 20), "MALLOC_TRIM_THRESHOLD_": str(64 << 20)}
        environment = serial | reuse | dict(os.environ)
        # Linux may share the cores out by session, and the API would then wait for what this process used.
        # Nor does Ctrl-C reach another session, so the API can end the process in its own time.
        return cls(
            await asyncio.create_subprocess_exec(
                *command, stdin=pipe, stdout=pipe, env=environment, start_new_session=True
            )
        )

    @property
    def is_alive(self) -> bool:
        return self._process.returncode is None

    async def call(self, work: Callable[[], T]) -> T:
        """What `work` returns or raises. If the wait is cancelled, the process is ended."""
        stdin, stdout = self._process.stdin, self._process.stdout
        assert stdin is not None
        assert stdout is not None
        question = pickle.dumps(work)
        try:
            stdin.write(_LENGTH.pack(len(question)) + question)
            await stdin.drain()
            [length] = _LENGTH.unpack(await stdout.readexactly(_LENGTH.size))
            answer = await stdout.readexactly(length)
        except BaseException as error:
            await self.end()
            if isinstance(error, OSError | EOFError):
                raise SideProcessDiedError from error
            raise
        value: T
        value, raised = pickle.loads(answer)
        if raised:
            raise raised
        return value

    async def end(self) -> None:
        with suppress(ProcessLookupError):
            self._process.kill()
        await self._process.wait()


def serve(megabytes: float) -> None:
    """The life of the process itself."""
    import resource

    os.nice(5)
    # Refused where the system's own limit is lower already.
    with suppress(ValueError, OSError):
        resource.setrlimit(resource.RLIMIT_DATA, (int(megabytes * 2**20),) * 2)
    questions, answers = sys.stdin.buffer, os.fdopen(os.dup(1), "wb")
    # What a library prints must reach neither the answers nor the API's log.
    for stream in (1, 2):
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream)
    while header := questions.read(_LENGTH.size):
        answer = _answer(questions.read(*_LENGTH.unpack(header)))
        answers.write(_LENGTH.pack(len(answer)))
        answers.write(answer)
        answers.flush()


def _answer(question: bytes) -> bytes:
    try:
        return pickle.dumps((pickle.loads(question)(), None))
    except Exception as error:
        error.add_note(f"In a side process:\n{traceback.format_exc()}")
        try:
            pickle.loads(answer := pickle.dumps((None, error)))
        except Exception:
            return pickle.dumps((None, RuntimeError(error.__notes__[-1])))
        return answer
