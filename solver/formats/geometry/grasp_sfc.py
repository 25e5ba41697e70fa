"""TICRA GRASP .sfc: heights on a regular x-y grid, with y varying fastest."""

import math

import numpy as np

from solver.formats.export import Export, printed
from solver.formats.geometry.reflectors import Drawing, require_few

_MARGIN_STEPS = 2
"""So that a cubic interpolation at the rim has points on both sides."""


def write(drawing: Drawing) -> Export:
    [reflector] = drawing.reflectors
    step, rim = reflector.step_for(drawing.step), reflector.rim[:, :2]
    require_few(float(np.prod(np.ptp(rim, axis=0) / step)))
    ends = [(math.floor(axis.min() / step), math.ceil(axis.max() / step)) for axis in rim.T]
    x, y = (step * np.arange(first - _MARGIN_STEPS, last + _MARGIN_STEPS + 1) for first, last in ends)
    heights = reflector.height(*np.meshgrid(x, y, indexing="ij")) / drawing.metres
    corners = "".join(f"{each / drawing.metres:18.10E}" for each in (x[0], y[0], x[-1], y[-1]))
    header = f"{drawing.title(reflector)}\n{corners}\n{x.size} {y.size}\n"
    return Export([header.encode(), *printed("%18.10E\n", heights.reshape(-1, 1))])
