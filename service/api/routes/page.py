"""The design page and its files. They hold nothing private, so they need no key."""

import mimetypes
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from fastapi import APIRouter, HTTPException, Request, Response
from fastapi.staticfiles import StaticFiles

_FOLDER = Path(__file__).parents[2] / "page"
# Plotly sets its styles inline, and turns maps into data: images. It needs no eval for what the page draws.
_POLICY = (
    "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data: blob:; object-src 'none'; "
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
)
HEADERS = {
    "Content-Security-Policy": _POLICY,
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "no-referrer",
    # Asked for again each time, so that an upgrade never mixes old modules with new.
    "Cache-Control": "no-cache",
}

router = APIRouter(include_in_schema=False)
# Some systems' tables say text/plain, and browsers refuse such a module.
mimetypes.add_type("text/javascript", ".js")


@cache
def _files() -> dict[str, Path]:
    files = {path.name: path for path in _FOLDER.iterdir()}
    plotly = find_spec("plotly")
    if plotly and plotly.origin:
        files["plotly.min.js"] = Path(plotly.origin).parent / "package_data" / "plotly.min.js"
    return files


@router.get("/")
def get_page(request: Request) -> Response:
    return get_page_file("index.html", request)


@router.get("/page/{name}")
def get_page_file(name: str, request: Request) -> Response:
    return file_answer(_files().get(name), request)


def file_answer(path: Path | None, request: Request) -> Response:
    if not path:
        raise HTTPException(404)
    answer = StaticFiles().file_response(path, path.stat(), request.scope)
    answer.headers.update(HEADERS)
    return answer
