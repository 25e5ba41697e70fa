"""A feed given by samples of its far field."""

from itertools import pairwise
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from solver.schema.base import BaseFeed, Frequency, Model, Phi, Polarization, Real, refuse, refuse_a_file

MOST_ANGLES = 20_001
MOST_CUTS = 360
MOST_DIRECTIONS = 70_000
SAME_FREQUENCY = 1e-3

_Decibels = Annotated[Real, Field(ge=-400, le=400)]
_Phase = Annotated[Real, Field(ge=-1e7, le=1e7)]


class FeedLevels(Model):
    """One value for each of `theta_deg`."""

    level_db: list[_Decibels] = Field(max_length=MOST_ANGLES)
    """On any reference that the whole feed shares: the pattern is renormalised by integration."""
    phase_deg: list[_Phase] | None = Field(default=None, max_length=MOST_ANGLES)
    """With exp(+j omega t). By default, zero."""


class FeedCut(Model):
    """Ludwig-3 components in one half-plane."""

    phi_deg: Phi
    co: FeedLevels
    cross: FeedLevels


class TabulatedFeed(BaseFeed):
    """A measured or computed pattern, as `/v1/imports/feed` returns it.

    A body of revolution has `e_plane` and `h_plane`; any other feed has `cuts`.
    """

    type: Literal["tabulated"]
    frequency_ghz: Frequency | None = None
    """Of the samples. At any other, the feed keeps its pattern and its phase centre."""
    field: Literal["near", "far"] = "far"
    """`far` is a point source at the phase centre. `near` expands the pattern in spherical waves, which
    needs its phase, and the whole sphere."""
    polarization: Polarization = "x"
    """What `co` is in `cuts`."""
    theta_deg: list[Annotated[Real, Field(ge=0, le=180)]] = Field(min_length=4, max_length=MOST_ANGLES)
    """Ascending from the axis. The feed radiates nothing beyond the last."""
    e_plane: FeedLevels | None = None
    h_plane: FeedLevels | None = None
    cuts: list[FeedCut] | None = Field(default=None, min_length=5, max_length=MOST_CUTS)
    """Half-planes in equal steps of phi, once round the axis."""

    @model_validator(mode="before")
    @classmethod
    def _names_no_file(cls, given: Any) -> Any:
        refuse_a_file(given, "feed")
        return given

    @model_validator(mode="after")
    def _angles_ascend(self) -> Self:
        theta = self.theta_deg
        for index, (before, angle) in enumerate(pairwise(theta), 1):
            if angle < before + 1e-5:
                refuse(f"the angles must ascend, but {angle:g} follows {before:g}", f"theta_deg/{index}")
        if theta[0] > 1.01 * max(b - a for a, b in pairwise(theta)):
            refuse(f"the angles must start within one step of the axis, not at {theta[0]:g}", "theta_deg/0")
        return self

    @model_validator(mode="after")
    def _one_description(self) -> Self:
        given = bool(self.e_plane), bool(self.h_plane), bool(self.cuts)
        if given not in ((True, True, False), (False, False, True)):
            refuse("give either e_plane with h_plane, or cuts alone")
        for index, cut in enumerate(cuts := self.cuts or []):
            if abs(cut.phi_deg - (even := cuts[0].phi_deg + index * 360 / len(cuts))) > 0.01:
                refuse(
                    f"{len(cuts)} cuts in equal steps round the axis put this one at {even:g}",
                    f"cuts/{index}/phi_deg",
                )
        for place, levels in self.levels().items():
            for name, values in (("level_db", levels.level_db), ("phase_deg", levels.phase_deg)):
                if values is not None and len(values) != len(self.theta_deg):
                    refuse(
                        f"there are {len(values)} values for {len(self.theta_deg)} angles", f"{place}/{name}"
                    )
            if levels.phase_deg is None and self.field == "near":
                refuse(f"a near field needs the pattern's phase, and {place} has none: use 'far'", "field")
        return self

    def levels(self) -> dict[str, FeedLevels]:
        """Every series of samples, by its path."""
        if self.e_plane and self.h_plane:
            return {"e_plane": self.e_plane, "h_plane": self.h_plane}
        cuts = enumerate(self.cuts or [])
        return {f"cuts/{index}/{part}": getattr(cut, part) for index, cut in cuts for part in ("co", "cross")}

    def is_point_source(self) -> bool:
        return self.field == "far"

    def is_round(self) -> bool:
        return not self.cuts

    def rough_width_m(self) -> float:
        return 0.0
