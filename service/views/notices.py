"""The solver's warnings for a reader who has a form or a data sheet, and no JSON."""

import re
from collections.abc import Iterable

from service.views.wording import choice, label_and_unit, vocabulary
from solver.schema.job import Notice

_NAME = re.compile(r"`?\b(?:[a-z_]+\.)*([a-z][a-z0-9]*(?:_[a-z0-9]+)+)\b`?")


def for_readers(notices: Iterable[Notice]) -> list[Notice]:
    """Those that differ only in their first sentence, as at several frequencies, become one."""
    openings: dict[tuple[str, str], list[str]] = {}
    for each in notices:
        opening, stop, rest = _NAME.sub(_in_words, each.message).partition(". ")
        openings.setdefault((each.code, rest), []).append(opening + stop.strip())
    return [
        Notice(code=code, message=" ".join([*each, rest]).strip()) for (code, rest), each in openings.items()
    ]


def _in_words(found: re.Match[str]) -> str:
    fields, choices = vocabulary()
    if (name := found[1]) in fields:
        return f"“{label_and_unit(name)[0]}”"
    return f"“{choice(name)}”" if name in choices else found[0]
