"""Long JSON lists of angles and levels, read and written in compiled code."""

from functools import cache

import numpy as np

from solver.numerics.parallel import exact_kernel
from solver.units import Reals

_OPEN, _CLOSE, _MINUS, _PLUS, _POINT, _ZERO, _NINE, _E = b"[]-+.09e"
_LOWER_CASE = 0x20
_ROW = np.array([*b"[0,0],"], np.uint8)
"""What each row consists of. A zero stands for any number."""
_BLANKS = np.isin(np.arange(256), list(b" \t\r\n"))
_POWERS = np.array([float(10**n) for n in range(64)])
_FULL = 10**17
"""Digits after so large a mantissa lie below a double's rounding."""
_WHOLES, _FRACTIONS, _WORD = 1000, 10_000, 5


def read_pairs(text: bytes, start: int, most: int) -> tuple[Reals, int] | None:
    """The rows (n, 2) of the list that opens at `start`, and where it ends.

    None for any other text, for over `most` pairs, and for an exponent that no angle needs. A number of up to
    15 digits and 22 decimals is rounded correctly, and any other to two units in the last place.
    """
    rows = np.empty((min(most, (len(text) - start) // 6), 2))
    # No loop passes the closing zero, so none need check its index.
    count, stop = _read(np.frombuffer(text + b"\0", np.uint8)[start:], rows)
    return (rows[:count], start + stop) if count else None


def write_list(numbers: Reals) -> bytes | None:
    """Their JSON; None unless there are some, and all are under 1,000 in size and have at most 4 decimals."""
    text = np.empty(2 * _WORD * numbers.size + 1, np.uint8)
    length = _write(np.ascontiguousarray(numbers, dtype=float), *_words(), text)
    return text[:length].tobytes() if length > 1 else None


@cache
def _words() -> tuple[np.ndarray, np.ndarray]:
    """The text up to the decimal point, and that after it with its comma. Each row ends in its length."""
    wholes = [f"{sign}{n}." for sign in ("", "-") for n in range(_WHOLES)]
    fractions = [(f"{n:04}".rstrip("0") or "0") + "," for n in range(_FRACTIONS)]
    before, after = (
        np.array([[*each.ljust(_WORD).encode(), len(each)] for each in words], np.uint8)
        for words in (wholes, fractions)
    )
    return before, after


@exact_kernel
def _write(numbers: Reals, wholes: np.ndarray, fractions: np.ndarray, text: np.ndarray) -> int:
    """The length of the text; 0 if a number cannot be written."""
    text[0], at = _OPEN, np.uint64(1)
    for number in numbers:
        scaled = np.rint(abs(number) * _FRACTIONS)
        if not (scaled < _WHOLES * _FRACTIONS and scaled / _FRACTIONS == abs(number)):
            return 0
        whole = np.uint64(scaled) // np.uint64(_FRACTIONS)
        fraction = np.uint64(scaled) - whole * np.uint64(_FRACTIONS)
        whole += np.uint64(_WHOLES * (number < 0))
        for n in range(_WORD):
            text[at + np.uint64(n)] = wholes[whole, n]
        at += wholes[whole, _WORD]
        for n in range(_WORD):
            text[at + np.uint64(n)] = fractions[fraction, n]
        at += fractions[fraction, _WORD]
    text[at - np.uint64(1)] = _CLOSE
    return int(np.int64(at))


@exact_kernel
def _read(text: np.ndarray, rows: Reals) -> tuple[int, int]:
    """How many rows were filled, and where the list ends; none if anything is amiss."""
    at, one = np.uint64(1), np.uint64(1)
    for row in range(len(rows) * (text[0] == _OPEN)):
        for place in range(_ROW.size):
            while _BLANKS[text[at]]:
                at += one
            if _ROW[place] != _ZERO:
                if text[at] != _ROW[place]:
                    is_end = place == _ROW.size - 1 and text[at] == _CLOSE
                    return (row + 1) * is_end, int(np.int64(at + one))
                at += one
                continue
            is_negative = text[at] == _MINUS
            first = at = at + np.uint64(is_negative)
            mantissa = exponent = 0
            while _ZERO <= text[at] <= _NINE and mantissa < _FULL:
                mantissa, at = 10 * mantissa + (text[at] - _ZERO), at + one
            if at == first or (at > first + one and text[first] == _ZERO):
                return 0, 0
            if text[at] == _POINT:
                first = at = at + one
                while _ZERO <= text[at] <= _NINE:
                    if mantissa < _FULL:
                        mantissa, exponent = 10 * mantissa + (text[at] - _ZERO), exponent - 1
                    at += one
            if at > first and text[at] | _LOWER_CASE == _E:
                sign, power = text[at + one], 0
                first = at = at + one + np.uint64((sign == _MINUS) | (sign == _PLUS))
                while _ZERO <= text[at] <= _NINE and power < _POWERS.size:
                    power, at = 10 * power + (text[at] - _ZERO), at + one
                exponent += -power if sign == _MINUS else power
            if at == first or abs(exponent) >= _POWERS.size:
                return 0, 0
            value = mantissa * _POWERS[exponent] if exponent > 0 else mantissa / _POWERS[-exponent]
            rows[row, place // 2] = -value if is_negative else value
    return 0, 0
