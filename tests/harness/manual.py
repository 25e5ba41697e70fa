"""Follows a page of the manual as a reader would. CONTRIBUTING.md says what each block's mark means."""

import json
import re
import shlex
import subprocess
import sys
from contextlib import chdir
from itertools import groupby
from pathlib import Path

from typer.testing import CliRunner

from service.api.manual.pages import MARKDOWN
from service.cli import app
from service.documents import validated
from tests.harness.processes import DISHFORGE, ROOT, START_S, environment

PAGES = {path.stem: path for path in [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]}
_ACTIVATE = (
    f'dishforge() {{ {shlex.join(DISHFORGE)} "$@"; }}; python() {{ {shlex.quote(sys.executable)} "$@"; }}'
)


def blocks(page):
    """The words after each fence, and the text within it."""
    tokens = MARKDOWN.parse(PAGES[page].read_text())
    return [(each.info.split(), each.content) for each in tokens if each.type == "fence"]


def commands(page, *marks):
    texts = [
        text.replace("\\\n", "") for words, text in blocks(page) if words in [["sh", *each] for each in marks]
    ]
    return "".join(texts).splitlines()


def save_files(page, folder):
    for words, text in blocks(page):
        if words[:1] in (["json"], ["csv"]) and words[1:]:
            (folder / words[1]).write_text(text)
        elif words == ["json"] and "kind" in (document := json.loads(text)):
            validated(document)


def run(lines, folder, url):
    """What they print. A plain call of `dishforge` runs in this process, which spares loading the solver."""
    printed = ""
    for plain, group in groupby(lines, is_plain_call):
        given = [line.replace("localhost:8000", url.removeprefix("http://")) for line in group]
        with chdir(folder):
            printed += "".join(map(call, given)) if plain else _in_bash(given)
    return printed


def is_plain_call(line):
    return bool(re.fullmatch(r"dishforge [^|$<]*", line))


def call(line):
    command, _, file = line.partition(" > ")
    done = CliRunner().invoke(app, shlex.split(command, comments=True)[1:], catch_exceptions=False)
    assert done.exit_code == 0, f"{line}\n{done.output}"
    if file:
        Path(shlex.split(file)[0]).write_bytes(done.stdout_bytes)
    return "" if file else done.stdout


def _in_bash(lines):
    done = subprocess.run(
        ["bash", "-euo", "pipefail", "-c", "\n".join([_ACTIVATE, *lines])],
        env=environment() | {"no_proxy": "127.0.0.1"},
        capture_output=True,
        text=True,
        timeout=START_S,
    )
    assert done.returncode == 0, done.stderr
    return done.stdout
