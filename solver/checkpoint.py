"""What a long job keeps as it goes, so that it can go on from there if its process is lost."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass


@dataclass(frozen=True)
class Checkpoint:
    """What an earlier attempt at the job left, if anything; and how this one leaves something."""

    left: bytes | None = None
    leave: Callable[[bytes], None] = lambda _: None


_NOWHERE = Checkpoint()
_checkpoint = ContextVar("checkpoint", default=_NOWHERE)


@contextmanager
def resuming(checkpoint: Checkpoint | None) -> Iterator[None]:
    """Give it to the enclosed work, which must hold no more than one search."""
    token = _checkpoint.set(checkpoint or _NOWHERE)
    try:
        yield
    finally:
        _checkpoint.reset(token)


def current() -> Checkpoint:
    """That of the enclosing work. Outside any, nothing is kept."""
    return _checkpoint.get()
