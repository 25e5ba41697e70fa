"""The receiving chain, and losses that the antenna's model does not hold."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from solver.schema.base import Model, Name, Real, refuse

STANDARD_TEMPERATURE_K = 290


def _written_positive(value: Any) -> Any:
    if isinstance(value, int | float) and -100 <= value < 0:
        refuse(f"a loss or coupling is written as a positive number of decibels: write {-value:g}")
    return value


LossDb = Annotated[Real, Field(ge=0, le=60), BeforeValidator(_written_positive)]
Temperature = Annotated[Real, Field(ge=0, le=1000)]
Vswr = Annotated[Real, Field(ge=1, le=20)]


class Stage(Model):
    noise_temperature_k: Annotated[Real, Field(ge=0, le=1e7)] | None = None
    noise_figure_db: Annotated[Real, Field(ge=0, le=45)] | None = None
    """In place of the noise temperature."""
    gain_db: Annotated[Real, Field(ge=-60, le=120)] | None = None
    """Negative for a mixer or a cable. The last stage needs none."""

    @model_validator(mode="after")
    def _one_measure_of_noise(self) -> Self:
        if (self.noise_temperature_k is None) == (self.noise_figure_db is None):
            refuse("give either noise_temperature_k or noise_figure_db")
        return self

    def kelvins(self) -> float:
        if self.noise_figure_db is None:
            return self.noise_temperature_k or 0.0
        return STANDARD_TEMPERATURE_K * (10 ** (self.noise_figure_db / 10) - 1)


class Receiver(Model):
    stages: list[Stage] = Field(min_length=1, max_length=12)
    """Amplifiers and what follows them, in the signal's order."""
    feed_vswr: Vswr = 1
    line_loss_db: LossDb = 0
    """Of everything between the feed and the first amplifier, the coupler's insertion loss included."""
    line_temperature_k: Temperature = STANDARD_TEMPERATURE_K
    amplifier_vswr: Vswr = 1
    coupler_db: Annotated[Real, Field(ge=3, le=100), BeforeValidator(_written_positive)] | None = None
    """The coupling of a test coupler behind the feed, whose load is at the line's temperature."""
    tracking_noise_k: Temperature = 0
    """What a tracking coupler puts into the line behind the feed."""
    reference_plane: Literal["amplifier", "feed"] = "amplifier"
    """Where gain and system temperature are stated: inside the first amplifier, or at the feed's flange.
    G/T is the same at both."""

    @model_validator(mode="after")
    def _gains_are_known(self) -> Self:
        for index, stage in enumerate(self.stages[:-1]):
            if stage.gain_db is None:
                refuse("every stage but the last needs gain_db", f"stages/{index}/gain_db")
        return self


class Loss(Model):
    name: Annotated[Name, Field(min_length=1)]
    loss_db: LossDb
    temperature_k: Temperature | None = None
    """The physical temperature of a part that absorbs, such as a radome. Without it only signal is lost."""
