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
    rows = [
        (f"`{code}`", " *Or:* ".join(filter(None, said)) or "*Worded for each case.*")
        for code, said in sorted(wordings.items())
    ]
    return table(("Code", "Says"), rows)


def _notices(module: ast.Module) -> Iterator[tuple[str, str]]:
    constants = [each for each in module.body if isinstance(each, ast.Assign)]
    functions = [each for each in ast.walk(module) if isinstance(each, ast.FunctionDef)]
    for scope in [*constants, *functions]:
        inside = list(ast.walk(scope))
        known = [*constants, *(each for each in inside if isinstance(each, ast.Assign))]
        for call in inside:
            if isinstance(call, ast.Call) and getattr(call.func, "id", "") == "Notice":
                given = {each.arg: _text(each.value, known) for each in call.keywords}
                if (code := given.get("code", _GAP)) != _GAP:
                    message = re.sub(f"{_GAP}[ .,:{_GAP}]*{_GAP}", _GAP, given["message"])
                    yield code, message if re.search(r"\w", message) else ""


def _text(node: ast.expr, known: list[ast.Assign]) -> str:
    """What an expression spells, with a gap for whatever is known only when it runs."""
    match node:
        case ast.Constant(str(text)):
            return text
        case ast.JoinedStr(parts):
            return "".join(_text(each, known) for each in parts)
        case ast.FormattedValue(ast.Name() as name, _, None):
            return _text(name, known)
        case ast.BinOp(left, ast.Add(), right):
            return _text(left, known) + _text(right, known)
        case ast.IfExp(_, one, other):
            return " / ".join(filter(None, dict.fromkeys([_text(one, known), _text(other, known)])))
        case ast.Name(word):
            earlier = [
                each
                for each in known
                if getattr(each.targets[0], "id", "") == word and (each.end_lineno or 0) < node.lineno
            ]
            if earlier:
                return _text(max(earlier, key=lambda each: each.lineno).value, known)
    return _GAP
