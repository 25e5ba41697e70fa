"""A page of docs/ as HTML. Its links are written for a checkout, and are turned here into the service's."""

import re
from collections.abc import Callable, Mapping
from functools import cache
from itertools import pairwise
from pathlib import Path

from jinja2 import Environment, FileSystemLoader
from markdown_it import MarkdownIt
from markdown_it.token import Token

from service.api.manual.markdown import anchor
from service.shipped import shipped
from solver.version import __version__

Parts = Mapping[str, Callable[[], str]]
"""What makes the Markdown for each line `<!-- generated: NAME -->`."""

MARKDOWN = MarkdownIt("commonmark", {"html": False}).enable("table")
_TEMPLATES = Environment(loader=FileSystemLoader(Path(__file__).parent), autoescape=True)


@cache
def sources() -> dict[str, Path]:
    return {path.stem: path for path in shipped("docs").glob("*.md")}


@cache
def files() -> dict[str, Path]:
    """What the pages show and link to, by its address under /manual."""
    paths = [*(shipped("docs") / "images").iterdir(), *shipped("examples").iterdir()]
    found = {f"{path.parent.name}/{path.name}": path for path in paths if path.is_file()}
    return found | {"styles/manual.css": Path(__file__).with_name("manual.css")}


def html(name: str, parts: Parts) -> str:
    text = re.sub(r"<!-- generated: (\w+) -->", lambda found: parts[found[1]](), _read(name))
    tokens = MARKDOWN.parse(text)
    headings = _anchored(tokens)
    for child in (child for token in tokens for child in token.children or ()):
        for attribute in ("href", "src"):
            if target := child.attrGet(attribute):
                child.attrSet(attribute, _address(str(target)))
    return _TEMPLATES.get_template("manual.html").render(
        title=headings[0][2],
        sections=[(target, words) for tag, target, words in headings if tag == "h2"],
        body=MARKDOWN.renderer.render(tokens, MARKDOWN.options, {}),
        contents=_contents(),
        here=f"/manual/{name}",
        version=__version__,
    )


def _read(name: str) -> str:
    return sources()[name].read_text("utf-8")


def _anchored(tokens: list[Token]) -> list[tuple[str, str, str]]:
    """Gives each heading its id. Returns the tag, the id and the words of each."""
    headings = []
    for opening, inline in pairwise(tokens):
        if opening.type == "heading_open":
            words = "".join(each.content for each in inline.children or ())
            opening.attrSet("id", anchor(words))
            headings.append((opening.tag, anchor(words), words))
    return headings


def _address(target: str) -> str:
    if target.startswith(("#", "http://", "https://")):
        return target
    return "/manual/" + re.sub(r"\.md(?=#|$)", "", target.removeprefix("../"))


@cache
def _contents() -> list[tuple[str, list[tuple[str, str]]]]:
    """The index's sections, each with the address and the title of the pages that its table lists."""
    sections = [each.partition("\n") for each in _read("index").split("\n## ")[1:]]
    row = re.compile(r"^\| \[(.+?)\]\((.+?)\)", re.MULTILINE)
    return [
        (title, [(_address(target), words) for words, target in row.findall(text)])
        for title, _, text in sections
    ]
