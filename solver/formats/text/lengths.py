"""Units of length, and the words for them."""

from typing import Literal

Unit = Literal["m", "cm", "mm", "in"]

METRES: dict[str, float] = {"m": 1.0, "cm": 0.01, "mm": 0.001, "in": 0.0254}
NAMES = {"m": "metres", "cm": "centimetres", "mm": "millimetres", "in": "inches"}
_PREFIXES = {"m": "", "cm": "centi", "mm": "milli"}
WORDS = {
    **{unit: unit for unit in METRES},
    **{
        f"{prefix}{word}": unit
        for unit, prefix in _PREFIXES.items()
        for word in ("metre", "metres", "meter", "meters")
    },
    **dict.fromkeys(("inch", "inches", '"'), "in"),
}
