"""The shaped dual offset reflector."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from solver.schema.base import Real
from solver.schema.illumination import Illumination, require_within
from solver.schema.optics import OffsetDual


class ShapedOffsetDual(OffsetDual):
    """Two offset reflectors shaped to turn the feed's field into a chosen illumination, in phase. The conics
    of an `offset_dual` are the start: they place the feed and the aperture, and set the feed's cone, which
    stays round whatever the `rim`."""

    type: Literal["shaped_offset_dual"]  # type: ignore[assignment]
    feed_tilt_deg: Annotated[Real, Field(ge=-170, le=170)] | None = None
    """Alpha, as in an `offset_dual`. By default the conics meet the symmetry condition, and the feed then
    turns with the subreflector, by `feed_turn_deg`, to cancel the cross-polarisation that shaping adds."""
    illumination: Illumination
    """With a `rim`, its contours have the rim's shape, and its radii are measured along x."""

    @model_validator(mode="after")
    def _within_the_rim(self) -> Self:
        require_within(self.illumination, self.diameter_m / 2)
        return self
