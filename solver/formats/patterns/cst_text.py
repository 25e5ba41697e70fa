"""CST's ASCII export of a far-field plot."""

import re

import numpy as np

from solver.formats.errors import quoted
from solver.formats.patterns.fields import FieldSet, from_co_and_cross, from_theta_and_phi, phasor
from solver.formats.text.lines import Lines, numbers_in
from solver.units import Complexes, Reals

_COLUMN = re.compile(r"([^\[\]]{1,40})\[([^\[\]]{0,20})\]")
_POWERS = ("dir", "gain", "grlz", "rlzd", "p")
_EXPORT_AGAIN = "in the plot's properties choose theta and phi, with Spherical or Ludwig 3 components"


def _columns(line: str) -> list[tuple[str, str]]:
    """Each column's name and unit, in lower case with no spaces."""
    return _COLUMN.findall(re.sub(r'[\s,;"]', "", line[:1000].lower()))


def _is_header(line: str) -> bool:
    names = [name for name, _ in _columns(line)]
    return len(names) >= 7 and names[2].startswith("abs(") and names[4].startswith("phase(")


def recognises(lines: Lines) -> bool:
    return any(_is_header(line) for line in lines.texts[:10])


def read(lines: Lines) -> list[FieldSet]:
    while not _is_header(header := lines.take("the columns' names")):
        pass
    columns = _columns(header)
    names = [name.removeprefix("abs(").rstrip(").") for name, _ in columns]
    if names[:2] != ["theta", "phi"]:
        raise lines.fault(f"the angles are {quoted(names[0])} and {quoted(names[1])}: {_EXPORT_AGAIN}")
    pair = (names[3][:5], names[5][:5])
    if pair not in (("theta", "phi"), ("horiz", "verti"), ("left", "right")):
        raise lines.fault(f"the components are {quoted(names[3])} and {quoted(names[5])}: {_EXPORT_AGAIN}")
    if lines.peek().startswith("--") and not numbers_in(lines.peek()):
        lines.take("the rule under the names")
    rows = lines.rows(max(lines.left, 1), len(columns), "a row of angles, magnitudes and phases")
    theta, phi = rows[:, 0], rows[:, 1]
    first, second = (_component(rows[:, at], rows[:, at + 1], names[2], columns[at][1]) for at in (3, 5))
    if pair[0] == "left":
        # The header does not say whether these are built on theta and phi or on Ludwig's vectors.
        return [FieldSet(theta, phi, _from_circular(second, first, theta, phi))]
    field = np.array([first, second])
    return [FieldSet(theta, phi, from_theta_and_phi(field, phi) if pair[0] == "theta" else field)]


def _component(size: Reals, phase: Reals, quantity: str, unit: str) -> Complexes:
    if unit.startswith("db"):
        return phasor(size, phase)
    return np.asarray(np.abs(size) ** (0.5 if quantity in _POWERS else 1) * np.exp(1j * np.radians(phase)))


def _from_circular(right: Complexes, left: Complexes, theta: Reals, phi: Reals) -> Complexes:
    """On whichever basis makes the field on the axis the same in every plane."""
    ludwig = from_co_and_cross(right, left, "rhcp")
    on_axis = np.abs(theta) <= np.abs(theta).min() + 1e-6
    return min(
        from_theta_and_phi(ludwig, phi), ludwig, key=lambda field: np.std(field[:, on_axis], axis=1).sum()
    )
