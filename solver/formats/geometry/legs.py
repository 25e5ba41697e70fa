"""An antenna's struts and rods, and their table."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from solver.formats.csv_table import csv_table
from solver.formats.export import Export
from solver.units import Reals


@dataclass(frozen=True)
class Leg:
    """A straight support. Its ends (3,) are those of its centre line, in metres in the antenna's frame."""

    name: str
    foot: Reals
    top: Reals
    section: str | None
    """None for a strut that was solved as a shadow, of which only the width is known."""
    width: float
    """As seen along z."""
    depth: float | None = None
    wall: float | None = None

    def sizes_mm(self) -> dict[str, float | None]:
        """To a micrometre."""
        ends = {"foot": self.foot, "top": self.top}
        sizes = {f"{end}_{axis}": at for end in ends for axis, at in zip("xyz", ends[end], strict=True)}
        sizes |= {"length": math.dist(self.foot, self.top), "width": self.width}
        sizes |= {"depth": self.depth, "wall": self.wall}
        return {
            name: None if each is None else round(1000 * float(each), 3) + 0.0 for name, each in sizes.items()
        }


def legs_csv(legs: Sequence[Leg]) -> Export:
    """A row for each, in millimetres."""
    rows = [
        {"leg": leg.name, "section": leg.section}
        | {f"{name}_mm": each for name, each in leg.sizes_mm().items()}
        for leg in legs
    ]
    return Export([csv_table([*rows[0]], rows)])
