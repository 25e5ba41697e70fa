"""What one part of the job found, as the bytes that pass between workers."""

import io
import json
import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Self

import numpy as np

from solver.jobs.montecarlo.cases import Table
from solver.jobs.parts import Outcome
from solver.schema.job import Notice
from solver.schema.sweep import PointError


@dataclass(frozen=True)
class Found:
    table: Table = field(default_factory=dict)
    """One plain solve. For a model, that of the nominal antenna."""
    modelled: Table = field(default_factory=dict)
    """Every case, if a model gave them."""
    sizes: list[float] = field(default_factory=list)
    """Of the errors, if a model found some."""
    notices: list[Notice] = field(default_factory=list)
    error: PointError | None = None

    def packed(self) -> bytes:
        """A line of JSON, and then the model's columns."""
        head = {
            "table": {name: value.tolist() for name, value in self.table.items()},
            "columns": [*self.modelled],
            "sizes": self.sizes,
            "notices": [each.model_dump() for each in self.notices],
            "error": self.error and self.error.model_dump(),
        }
        file = io.BytesIO()
        if self.modelled:
            # Gains for the plot need no more than a hundredth of a decibel, and are most of the bytes.
            np.savez_compressed(
                file, *(e.astype(np.float16) if e.ndim > 1 else e for e in self.modelled.values())
            )
        return json.dumps(head).encode() + b"\n" + file.getvalue()

    @classmethod
    def of(cls, outcome: Outcome) -> Self:
        if isinstance(outcome, PointError):
            return cls(error=outcome)
        line, _, rest = outcome.partition(b"\n")
        head = json.loads(line)
        columns: Any = np.load(io.BytesIO(rest)) if rest else {}
        return cls(
            {name: np.array(value) for name, value in head["table"].items()},
            {name: columns[f"arr_{i}"].astype(float) for i, name in enumerate(head["columns"])},
            head["sizes"],
            [Notice(**each) for each in head["notices"]],
            head["error"] and PointError(**head["error"]),
        )


def stacked(tables: Sequence[Table]) -> Table:
    """The figures and spreads that the first case has, for all cases."""
    wanted = {
        name: value for name, value in tables[0].items() if name[0].isdigit() or name.startswith("spread/")
    }
    return {
        name: np.array([each[name] if name in each else np.full(value.shape, math.nan) for each in tables])
        for name, value in wanted.items()
    }
