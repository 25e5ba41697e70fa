"""What a request may ask for. Each refusal names its limit and the setting that changes it."""

from collections.abc import Iterable

from dishforge.problems import ProblemError
from service.settings import Settings
from solver.schema.base import Workload
from solver.schema.problems import pointer_to
from worker.problems import refusal

_CODE = "limit_exceeded"


def check_shape(node: object, settings: Settings, path: tuple[str | int, ...] = ()) -> None:
    """Refuse JSON that is too deep or too long, before validation spends time on it."""
    if not isinstance(node, dict | list):
        return
    if len(path) >= settings.max_nesting:
        raise too_deep(settings)
    if len(node) > settings.max_list_length:
        limit = f"{settings.max_list_length:,} (DISHFORGE_MAX_LIST_LENGTH)"
        raise refusal(_CODE, f"{len(node):,} items are beyond the limit of {limit}", pointer_to(path))
    children: Iterable[tuple[str | int, object]] = node.items() if isinstance(node, dict) else enumerate(node)
    for key, child in children:
        if isinstance(child, dict | list):
            check_shape(child, settings, (*path, key))


def too_deep(settings: Settings) -> ProblemError:
    return refusal(
        _CODE, f"nesting is beyond the limit of {settings.max_nesting} levels (DISHFORGE_MAX_NESTING)"
    )


def check_pattern_points(workload: Workload, settings: Settings) -> None:
    if workload.pattern_points > settings.max_pattern_points:
        raise refusal(
            _CODE,
            f"{workload.pattern_points:,} pattern points are beyond the limit of "
            f"{settings.max_pattern_points:,} (DISHFORGE_MAX_PATTERN_POINTS): ask for a coarser step, a "
            "narrower range, a smaller grid, or fewer cuts or frequencies",
        )
