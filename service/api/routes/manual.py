"""The manual, with its pictures and examples. Like the page, it needs no key."""

from functools import cache, partial

from fastapi import APIRouter, FastAPI, HTTPException, Request, Response
from fastapi.responses import HTMLResponse

from service.api.routes.page import HEADERS, file_answer

router = APIRouter(include_in_schema=False, prefix="/manual")


@router.get("")
def get_manual(request: Request) -> Response:
    return get_manual_page("index", request)


@router.get("/{name}")
def get_manual_page(name: str, request: Request) -> Response:
    return HTMLResponse(_html(request.app, name), headers=HEADERS)


@router.get("/{folder}/{name}")
def get_manual_file(folder: str, name: str, request: Request) -> Response:
    from service.api.manual import pages

    return file_answer(pages.files().get(f"{folder}/{name}"), request)


@cache
def _html(app: FastAPI, name: str) -> str:
    # Most processes never serve it, and start sooner without it.
    from service.api.manual import fields, lists, notices, pages

    if name not in pages.sources():
        raise HTTPException(404)
    parts: pages.Parts = {
        "requests": fields.requests,
        "results": fields.results,
        "warnings": notices.warnings,
        "masks": lists.masks,
        "settings": lists.settings,
        "routes": partial(lists.routes, app.routes),
    }
    return pages.html(name, parts)
