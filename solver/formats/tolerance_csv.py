"""A tolerance job's samples as one table: a row for each, with its errors and the figures that matter."""

from solver.formats.csv_table import csv_table
from solver.schema.tolerance import ToleranceResult


def tolerance_csv(result_json: bytes | str) -> bytes:
    result = ToleranceResult.model_validate_json(result_json)
    pointers = [each.pointer for each in result.tolerances]
    figures = dict.fromkeys(name for each in result.samples for name in each.figures)
    rows = [
        {"sample": index, "passed": each.passed, "error": each.error}
        | dict(zip(pointers, each.deviations, strict=True))
        | each.figures
        for index, each in enumerate(result.samples)
    ]
    return csv_table(["sample", *pointers, "passed", *figures, "error"], rows)
