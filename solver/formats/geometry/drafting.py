"""What the dimensioned drawings share: a DXF document with its lettering, dimensions and tables."""

import io
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from solver.formats.export import Export, one_line
from solver.formats.geometry.dxf import INSUNITS
from solver.units import Reals

DIAMETER = "%%c<>"
"""The text of a dimension that is one."""
_COLORS = {"AXIS": 1, "DIMENSIONS": 5, "TEXT": 7}
_SIZES = {"dimtxt": 1, "dimasz": 1, "dimexo": 0.4, "dimexe": 0.6, "dimgap": 0.3}
_STYLE = {"dimdsep": ord("."), "dimzin": 8, "dimtad": 1, "dimtih": 0, "dimtoh": 0}

Block = tuple[str, Sequence[list[str]]]
"""A table's title, and its columns with their headings."""


class Sheet:
    """Points are in the drawing's unit, as is `letter`, the height of its text."""

    def __init__(self, unit: str, letter: float, decimals: int, colors: Mapping[str, int]) -> None:
        from ezdxf.filemanagement import new

        self._document = new("R2010", setup=["linetypes"], units=INSUNITS[unit])
        self.space: Any = self._document.modelspace()
        self.letter = letter
        for layer, color in {**colors, **_COLORS}.items():
            self._document.layers.add(layer, color=color)
        sizes = {key: share * letter for key, share in _SIZES.items()}
        self._document.dimstyles.new("SIZES", _STYLE | {"dimdec": decimals} | sizes)

    def outline(self, points: Reals, layer: str, close: bool = False) -> None:
        """A line through points (n, 2)."""
        line = self.space.add_lwpolyline([], close=close, dxfattribs={"layer": layer})
        # Adding points one by one copies the polyline each time.
        line.lwpoints.set(np.pad(points, ((0, 0), (0, 3))).tolist())

    def axis(self, start: Any, stop: Any) -> None:
        look = {"layer": "AXIS", "linetype": "CENTER", "ltscale": self.letter}
        self.space.add_line(start, stop, dxfattribs=look)

    def dimension(self, base: Any, first: Any, second: Any, angle: float, text: str = "<>") -> None:
        """Between two points, along `angle` degrees, on a line through `base`."""
        look = {"dimstyle": "SIZES", "dxfattribs": {"layer": "DIMENSIONS"}}
        self.space.add_linear_dim(base, first, second, angle=angle, text=text, **look).render()

    def notes(self, subject: str, name: str, lines: Sequence[str], x: float, top: float) -> float:
        """The title, which has the user's `name`, and `lines` under it. Gives the height of the last."""
        title = one_line(f"Dishforge {subject}: {name}" if name else f"Dishforge {subject}", 80)
        for row, note in enumerate([title.replace("%%", "% %"), *lines]):
            self.text(note, x, top - 2 * row * self.letter)
        return top - 2 * len(lines) * self.letter

    def tables(self, blocks: Iterable[Block], x: float, top: float) -> None:
        """Side by side."""
        for title, columns in blocks:
            self.text(title, x, top)
            for column in columns:
                x += (max(map(len, column)) + 1) * self.letter
                for row, cell in enumerate(column, 1):
                    self.text(cell, x, top - (0.5 + 1.7 * row) * self.letter, right=True)
            x += 4 * self.letter

    def text(self, text: str, x: float, y: float, right: bool = False) -> None:
        place = {"insert": (x, y), "align_point": (x, y), "halign": 2 * right}
        self.space.add_text(text, height=self.letter, dxfattribs={"layer": "TEXT", **place})

    def export(self, height: float, center: tuple[float, float]) -> Export:
        """The file, which opens on a view so high."""
        self._document.set_modelspace_vport(height, center)
        text = io.StringIO()
        self._document.write(text)
        return Export([text.getvalue().encode()])
