"""Sine, cosine and Bessel functions as polynomials, good to about 1e-9.

Library calls stop a compiled loop from vectorising, and cost ten times as much.
"""

import math
from collections.abc import Callable

import numpy as np
from numpy.polynomial import Chebyshev, Polynomial
from scipy import special

from solver.numerics.parallel import inlined
from solver.units import Reals

BESSEL_SPLIT = 8.0
"""Below this argument use `small_bessels`, and from it upwards `large_bessels`."""


def _fit(function: Callable[[Reals], Reals], upper: float, terms: int) -> tuple[float, ...]:
    """Near-minimax coefficients on [0, upper], highest power first."""
    series = Chebyshev.interpolate(function, terms - 1, domain=[0, upper])
    return tuple(float(c) for c in series.convert(kind=Polynomial).coef[::-1])


def _hankel_envelope(order: int, inverse_square: Reals) -> np.ndarray:
    """P + jQ of Hankel's expansion, as a function of 1/x^2."""
    x = inverse_square**-0.5
    turn = np.exp(1j * math.pi * (order / 2 + 1 / 4))
    return np.asarray(special.hankel1e(order, x) * turn * np.sqrt(math.pi * x / 2))


_SIN = _fit(lambda s: np.sin(2 * math.pi * s**0.5) / s**0.5, 0.25, 7)
_COS = _fit(lambda s: np.cos(2 * math.pi * s**0.5), 0.25, 8)
SINE_AND_COSINE = {
    np.float64: (_SIN, _COS),
    np.float32: (
        tuple(map(np.float32, _fit(lambda s: np.sin(2 * math.pi * s**0.5) / s**0.5, 0.25, 6))),
        tuple(map(np.float32, _fit(lambda s: np.cos(2 * math.pi * s**0.5), 0.25, 6))),
    ),
}
"""For each precision, sin(2 pi t)/t and cos(2 pi t) as polynomials in t^2, for up to half a turn."""
_J0 = _fit(lambda s: special.j0(s**0.5), BESSEL_SPLIT**2, 12)
_J2 = _fit(lambda s: special.jv(2, s**0.5) / s, BESSEL_SPLIT**2, 12)
_P0 = _fit(lambda s: _hankel_envelope(0, s).real, BESSEL_SPLIT**-2, 5)
_Q0 = _fit(lambda s: _hankel_envelope(0, s).imag / s**0.5, BESSEL_SPLIT**-2, 5)
_P1 = _fit(lambda s: _hankel_envelope(1, s).real, BESSEL_SPLIT**-2, 5)
_Q1 = _fit(lambda s: _hankel_envelope(1, s).imag / s**0.5, BESSEL_SPLIT**-2, 5)


@inlined
def polynomial(c: tuple[float, ...], x: float) -> float:
    """The polynomial with coefficients `c`, highest power first, at x, in the precision of its arguments."""
    value = c[0]
    for index in range(1, len(c)):
        value = value * x + c[index]
    return value


@inlined
def _quartic(c: tuple[float, ...], x: float) -> float:
    return (((c[0] * x + c[1]) * x + c[2]) * x + c[3]) * x + c[4]


@inlined
def _sextic(c: tuple[float, ...], x: float) -> float:
    return (_quartic(c, x) * x + c[5]) * x + c[6]


@inlined
def _eleventh(c: tuple[float, ...], x: float) -> float:
    return ((((_sextic(c, x) * x + c[7]) * x + c[8]) * x + c[9]) * x + c[10]) * x + c[11]


@inlined
def cos_sin(phase: float) -> tuple[float, float]:
    """The cosine and the sine of a phase in radians."""
    turns = phase * (0.5 / math.pi)
    turns -= np.rint(turns)
    square = turns * turns
    return _sextic(_COS, square) * square + _COS[7], _sextic(_SIN, square) * turns


@inlined
def small_bessels(x: float) -> tuple[float, float, float]:
    """J0(x), J1(x) and J2(x), for x below `BESSEL_SPLIT`."""
    square = x * x
    j0, j2 = _eleventh(_J0, square), _eleventh(_J2, square) * square
    return j0, 0.5 * x * (j0 + j2), j2


@inlined
def large_bessels(x: float, inverse_root: float) -> tuple[float, float, float]:
    """J0(x), J1(x) and J2(x) from `BESSEL_SPLIT` upwards, in the form of Hankel's expansion.

    `inverse_root` is x^(-1/2), which callers can often get for less than a square root.
    """
    inverse = inverse_root * inverse_root
    square = inverse * inverse
    cos, sin = cos_sin(x - math.pi / 4)
    scale = math.sqrt(2 / math.pi) * inverse_root
    j0 = scale * (_quartic(_P0, square) * cos - _quartic(_Q0, square) * inverse * sin)
    j1 = scale * (_quartic(_P1, square) * sin + _quartic(_Q1, square) * inverse * cos)
    return j0, j1, 2 * inverse * j1 - j0
