"""Every warning's code and wording, read from the source that raises it, so that neither stands twice."""

import ast
import re
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

from service.api.manual.markdown import table

_GAP = "…"


def warnings() -> str:
    wordings: dict[str, dict[str, None]] = defaultdict(dict)
    top = Path(__file__).parents[3]
    for path in sorted([*(top / "solver").rglob("*.py"), *(top / "service").rglob("*.py")]):
        if "Notice(" in (source := path.read_text("utf-8")):
            for code, message in _notices(ast.parse(source)):
                wordings[code][message] = None
    rows = [(f"`{code}`", " *Or:* ".join(filter(None, said))) for code, said in sorted(wordings.items())]
    return table(("Code", "Says"), rows)


def _notices(module: ast.Module) -> Iterator[tuple[str, str]]:
    for call in ast.walk(module):
        if isinstance(call, ast.Call) and getattr(call.func, "id", "") == "Notice":
            given = {each.arg: _text(each.value, module) for each in call.keywords}
            if (code := given.get("code", _GAP)) != _GAP:
                message = re.sub(f"{_GAP}[ .,:{_GAP}]*{_GAP}", _GAP, given["message"])
                yield code, message if re.search(r"\w", message) else ""


def _text(node: ast.expr, module: ast.Module) -> str:
    """What an expression spells, with a gap for whatever is known only when it runs."""
    match node:
        case ast.Constant(str(text)):
            return text
        case ast.JoinedStr(parts):
            return "".join(_text(each, module) for each in parts)
        case ast.BinOp(left, ast.Add(), right):
            return _text(left, module) + _text(right, module)
        case ast.IfExp(_, chosen, _):
            return _text(chosen, module)
        case ast.Name(name):
            earlier = [
                each
                for each in ast.walk(module)
                if isinstance(each, ast.Assign)
                and getattr(each.targets[0], "id", "") == name
                and (each.end_lineno or 0) < node.lineno
            ]
            if earlier:
                return _text(max(earlier, key=lambda each: each.lineno).value, module)
    return _GAP
