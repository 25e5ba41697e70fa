"""From the aperture to the first amplifier: what each part takes from the signal and adds to the noise."""

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Stage:
    """An amplifier or a mixer: its noise temperature, referred to its input, and its power gain."""

    noise_temperature: float
    gain: float = 1.0


@dataclass(frozen=True)
class Receiver:
    """What follows the feed's flange: a coupler, a line, and then the `stages` in order (Dijk 4.63)."""

    stages: tuple[Stage, ...]
    feed_vswr: float = 1.0
    amplifier_vswr: float = 1.0
    line_transmission: float = 1.0
    """The share of the power that the line passes."""
    line_temperature: float = 290.0
    """The physical temperature of the line, and of the coupler's load."""
    coupling: float = 0.0
    """The share of its load's noise that a directional coupler puts into the line."""
    tracking_noise: float = 0.0
    """The kelvins that a tracking receiver puts into the line, next to the feed."""


@dataclass(frozen=True)
class Part:
    """One line of a budget: the share of the signal that a part passes, and the noise that it adds."""

    name: str
    transmission: float = 1.0
    noise: float = 0.0
    """Kelvins at the output of the chain that the part belongs to."""


@dataclass(frozen=True)
class Loss:
    """A loss ahead of the feed's flange, such as a radome's, which passes `transmission` of the signal."""

    name: str
    transmission: float
    temperature: float | None = None
    """The physical temperature of a part that absorbs. None for a loss of signal alone, as in mispointing."""


def reflected_share(vswr: float) -> float:
    """The share of the power that a mismatch of this VSWR reflects, |rho|^2."""
    return ((vswr - 1) / (vswr + 1)) ** 2


def cascade_temperature(stages: Sequence[Stage]) -> float:
    """The noise temperature of stages in cascade, referred to the first one's input (Friis)."""
    temperature = 0.0
    for stage in reversed(stages):
        temperature = stage.noise_temperature + temperature / stage.gain
    return temperature


def loss_parts(losses: Sequence[Loss]) -> tuple[list[Part], float]:
    """A budget line for each loss, with its noise at the flange; and the share of outside noise that passes.

    The losses come in order from the sky to the flange. One with no temperature neither adds noise nor dims
    it.
    """
    parts, passed = [], 1.0
    for loss in reversed(losses):
        emitted = (1 - loss.transmission) * (loss.temperature or 0.0)
        parts.append(Part(loss.name, loss.transmission, emitted * passed))
        if loss.temperature is not None:
            passed *= loss.transmission
    return parts[::-1], passed


def receiver_parts(receiver: Receiver) -> list[Part]:
    """The terms of Dijk 4.63 but the antenna's, referred to just inside the first amplifier's mismatch.

    Noise that travels towards the feed comes back from its mismatch once; later bounces are neglected.
    """
    echo, accepted = reflected_share(receiver.feed_vswr), 1 - reflected_share(receiver.amplifier_vswr)
    line, ambient = receiver.line_transmission, receiver.line_temperature
    injected = (1 + echo) * line * accepted
    return [
        Part("feed_mismatch", 1 - echo, receiver.stages[0].noise_temperature * echo * line**2 * accepted),
        Part("coupler", noise=ambient * receiver.coupling * injected),
        Part("tracking", noise=receiver.tracking_noise * injected),
        Part("line", line, (1 - line) * ambient * (1 + echo * line) * accepted),
        Part("amplifier_mismatch", accepted),
        Part("amplifiers", noise=cascade_temperature(receiver.stages)),
    ]
