"""Feeds that are given by their metal."""

from abc import abstractmethod
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from solver.schema.base import WHOLE, ApertureFeed, Coordinate, Count, Length, Real, refuse, refuse_a_file
from solver.schema.cost import Cost, horn_cost
from solver.units import Reals

MOST_SECTIONS = 2000
THINNEST_WALL, SHORTEST_HORN = 0.002, 0.02
"""As shares of the radius."""
OUTSIDE_TOLERANCE = 0.15
"""How far a wall that follows the inside may stray from it, as a share of the input's radius."""


class MetalHorn(ApertureFeed):
    """A body of revolution, driven by TE11 in a round guide. z runs along it, and is 0 in its aperture."""

    accuracy_db: Annotated[Real, Field(ge=-100, le=-20)] = -50
    """The numerical error allowed in its reflection, and in its far field relative to the peak. It decides
    the number of modes."""

    @abstractmethod
    def sections_m(self) -> Reals:
        """The radius and the length, shape (2, n), of each cylinder of its inside, from the input."""

    @abstractmethod
    def outside_m(self) -> Reals:
        """The corners (rho, z) of its outside, shape (2, n), from the aperture's rim to the axis behind."""

    def section_m(self) -> Reals:
        """The corners (rho, z) of its metal, shape (2, n): forwards along the inside, and back outside."""
        radius, length = self.sections_m()
        ends = np.append(0, np.cumsum(length)) - np.cumsum(length)[-1]
        inside = np.array([np.repeat(radius, 2), np.repeat(ends, 2)[1:-1]])
        corners = np.hstack([inside, self.outside_m()[:, 1:-1]])
        return corners[:, np.hypot(*np.diff(corners, append=corners[:, :1])) > 0]

    def cost(self, wavelength: float, pointer: str) -> Cost:
        radius, corners = self.sections_m()[0], self.outside_m()
        outside = float(np.hypot(*np.diff(corners)).sum()) * (getattr(self, "model", None) != "mode_matching")
        # Modes go by the radius, and a tighter accuracy takes more of them.
        width = 2 * float(np.sqrt(np.mean(radius**2))) / wavelength * 1.5 ** ((-50 - self.accuracy_db) / 15)
        return horn_cost(radius.size, width, outside / wavelength, corners.shape[1], pointer)

    def is_round(self) -> bool:
        return True

    def is_point_source(self) -> bool:
        return False

    def is_ideal(self) -> bool:
        return False

    def rough_width_m(self) -> float:
        return 2 * float(self.outside_m()[0].max())


class ProfiledHornFeed(MetalHorn):
    """Any round horn, as a stack of cylinders: corrugated, stepped, dual-mode or smooth."""

    type: Literal["profiled_horn"]
    radius_m: list[Length] = Field(min_length=1, max_length=MOST_SECTIONS)
    """Of each section, from the input guide to the aperture."""
    length_m: list[Length] = Field(min_length=1, max_length=MOST_SECTIONS)
    outer_radius_m: Length | None = None
    """Makes the outside a cylinder."""
    wall_m: Length | None = None
    """Otherwise the outside follows the inside, at least so far from it: by default a fifth of the input's
    radius."""
    model: Literal["full_wave", "mode_matching"] = "full_wave"
    """With `full_wave` the outside carries current. `mode_matching` takes the aperture to be matched: a
    corrugated horn's gain then holds to 0.1 dB, but its cross-polar level only to about 4 dB."""

    @model_validator(mode="before")
    @classmethod
    def _is_no_file(cls, given: object) -> object:
        refuse_a_file(given, "feed")
        return given

    @model_validator(mode="after")
    def _can_be_made(self) -> Self:
        if len(self.radius_m) != len(self.length_m):
            refuse(
                f"each section needs a radius and a length, but there are {len(self.radius_m)} of one and "
                f"{len(self.length_m)} of the other",
                "length_m",
            )
        widest = max(self.radius_m)
        if self.outer_radius_m and self.wall_m:
            refuse("give either outer_radius_m, for a cylinder, or wall_m, to follow the inside", "wall_m")
        if self.outer_radius_m and self.outer_radius_m < widest * (1 + THINNEST_WALL):
            refuse(
                f"section {self.radius_m.index(widest) + 1} has a radius of {widest:g} m, and would cut "
                "through the outside: make outer_radius_m at least "
                f"{widest * (1 + 1.01 * THINNEST_WALL):.5g}",
                "outer_radius_m",
            )
        if self.wall_m:
            _require_a_wall(self.wall_m, widest)
        for name, size in (("outer_radius_m", self.outer_radius_m), ("wall_m", self.wall_m)):
            if size and size > 20 * widest:
                refuse(f"{size:g} m is out of all proportion to the horn: lengths are in metres", name)
        if (length := sum(self.length_m)) > 200 * widest:
            refuse(f"a horn {length:g} m long is out of all proportion: lengths are in metres", "length_m")
        if length < SHORTEST_HORN * widest:
            refuse(
                f"the horn is only {length:g} m long: make it at least {1.01 * SHORTEST_HORN * widest:.3g}",
                "length_m",
            )
        return self

    def sections_m(self) -> Reals:
        return np.array([self.radius_m, self.length_m])

    def outside_m(self) -> Reals:
        radius, length = self.sections_m()
        back = -float(np.cumsum(length)[-1])
        if self.outer_radius_m:
            wall = np.array([[self.outer_radius_m] * 2, [back, 0]])
        else:
            thickness = self.wall_m or max(radius[0] / 5, THINNEST_WALL * radius.max())
            wall = _following(radius, back + np.cumsum(length) - length, thickness)
        return np.hstack([[[radius[-1]], [0]], wall[:, ::-1], [[0], [back]]])


def _require_a_wall(wall: float, radius: float) -> None:
    if wall < THINNEST_WALL * radius:
        refuse(
            f"a wall of {wall:g} m is too thin to cut: make it at least {THINNEST_WALL * radius:.3g}",
            "wall_m",
        )


def _following(radius: Reals, starts: Reals, thickness: float) -> Reals:
    """A few cones (rho, z) that clear every section by `thickness`, and never narrow towards the aperture."""
    widest = np.maximum.accumulate(radius)
    rises = np.flatnonzero(np.diff(widest)) + 1
    z, rho = starts[rises] - thickness, widest[rises]
    if rises.size:
        # The guide stays a cylinder for as long as the horn's own slope allows.
        run = (rho[0] - radius[0]) * -z[0] / max(rho[-1] - radius[0], 1e-300) / 4
        z, rho = np.append(z[0] - max(min(run, 2 * thickness), 0.1 * thickness), z), np.append(radius[0], rho)
    behind = z < starts[0] + 0.1 * thickness
    z = np.concatenate([starts[:1], z[~behind], [0]])
    rho = np.concatenate([[rho[behind].max(initial=radius[0])], rho[~behind], widest[-1:]]) + thickness
    kept = [0, z.size - 1]
    while (stray := np.abs(rho - np.interp(z, z[kept], rho[kept]))).max() > OUTSIDE_TOLERANCE * radius[0]:
        kept = sorted([*kept, int(stray.argmax())])
    short = np.maximum.reduceat(rho - np.interp(z, z[kept], rho[kept]), kept[:-1])
    return np.array([rho[kept] + np.maximum(np.append(short, 0), np.append(0, short)), z[kept]])


class ChokeRingFeed(MetalHorn):
    """An open round guide, with coaxial grooves round it that face forwards."""

    type: Literal["choke_ring"]
    radius_m: Length
    """Of the guide's inside."""
    wall_m: Length
    """Of the guide, of each ring, and of the grooves' floor."""
    grooves: Annotated[Count, Field(ge=1, le=8), WHOLE]
    groove_width_m: Length
    groove_depth_m: Length
    """From the rings' lips to the floor: about a quarter of a wavelength at the lowest frequency."""
    setback_m: Coordinate = 0
    """How far the lips lie behind the guide's aperture; negative if they stand ahead of it. The first
    groove can then resonate."""
    length_m: Length | None = None
    """Of the guide, from its input to its aperture. By default it ends one diameter behind the floor."""

    @model_validator(mode="after")
    def _can_be_made(self) -> Self:
        floor = self.setback_m + self.groove_depth_m
        for name, size in self:
            if name.endswith("_m") and size and abs(size) > 200 * self.radius_m:
                refuse(f"{size:g} m is out of all proportion to the guide: lengths are in metres", name)
        _require_a_wall(self.wall_m, self.radius_m + self.grooves * self.groove_width_m)
        if floor < self.wall_m / 10:
            refuse(
                f"the grooves' floor must lie behind the aperture: with lips {-self.setback_m:g} m ahead of "
                f"it, groove_depth_m must be over {self.wall_m / 10 - self.setback_m:.4g}",
                "setback_m",
            )
        if self.length_m and self.length_m < floor + 1.1 * self.wall_m:
            refuse(
                "the guide must reach behind the grooves: make length_m at least "
                f"{floor + 1.11 * self.wall_m:.4g}",
                "length_m",
            )
        return self

    def sections_m(self) -> Reals:
        length = self.length_m or self.setback_m + self.groove_depth_m + self.wall_m + 2 * self.radius_m
        return np.array([[self.radius_m], [length]])

    def outside_m(self) -> Reals:
        tube, back = self.radius_m + self.wall_m, -float(self.sections_m()[1, 0])
        lips, floor = -self.setback_m, -self.setback_m - self.groove_depth_m
        corners, rho = [(self.radius_m, 0.0), (tube, 0.0)], tube
        for _ in range(self.grooves):
            ring = rho + self.groove_width_m
            corners += [(rho, floor), (ring, floor), (ring, lips), (ring + self.wall_m, lips)]
            rho = ring + self.wall_m
        corners += [(rho, floor - self.wall_m), (tube, floor - self.wall_m), (tube, back), (0.0, back)]
        return np.array(corners).T
