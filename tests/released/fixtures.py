"""What each release had: a folder for each, named after its version, of files that `record.py` wrote."""

import json
from pathlib import Path

import pytest

FOLDER = Path(__file__).parent
RELEASES = sorted(path.parent.name for path in FOLDER.glob("*/routes.json"))
WIDTH = 200


def load(release, name):
    return json.loads((FOLDER / release / f"{name}.json").read_bytes())


def cases(part):
    """A test's parameter for each file in that part of each release."""
    paths = sorted(FOLDER.glob(f"*/{part}/*.json"))
    return [pytest.param(json.loads(each.read_bytes()), id=f"{each.parts[-3]}-{each.stem}") for each in paths]


def save(release, name, document):
    (FOLDER / release / f"{name}.json").write_text(_text(document) + "\n")


def _text(node, indent=""):
    """JSON in which whatever fits on a line has one."""
    line, inner = json.dumps(node), indent + " "
    if len(line) <= WIDTH or not isinstance(node, dict | list):
        return line
    if isinstance(node, dict):
        rows, ends = [f"{json.dumps(key)}: {_text(each, inner)}" for key, each in node.items()], "{}"
    elif any(isinstance(each, dict | list) for each in node):
        rows, ends = [_text(each, inner) for each in node], "[]"
    else:
        return line
    return f"{ends[0]}\n{inner}" + f",\n{inner}".join(rows) + f"\n{indent}{ends[1]}"
