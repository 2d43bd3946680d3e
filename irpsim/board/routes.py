"""The session over HTTP. A request can name an action or one of the page's own files, and never a path."""

import json
import threading
from collections.abc import Awaitable, Callable
from pathlib import Path
from typing import Any
from urllib.parse import unquote

from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import JSONResponse, Response
from starlette.routing import Mount, Route

from irpsim import InputError, limits
from irpsim.board import scene, view
from irpsim.board.edits import Fields
from irpsim.board.session import Conflict, Session
from irpsim.system.files import PAST_BYTE_LIMIT

_PAGE = Path(__file__).with_name("page")
_MEDIA_TYPES = {".html": "text/html", ".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}
_LARGEST_ACTION = 2**16  # bytes of JSON
_LONGEST_NAME = 200


def application(session: Session, token: str) -> Starlette:
    api = _Api(session)
    routes = [
        Route("/api/pulse", api.pulse),
        Route("/api/state", api.state),
        Route("/api/scene", api.scene),
        Route("/api/levels", api.levels),
        Route("/api/courses", api.courses),
        Route("/api/download/{ending}", api.download),
        Route("/api/stop", api.stop, methods=["POST"]),
        Route("/api/upload", api.upload, methods=["POST"]),
        Route("/api/{action}", api.act, methods=["POST"]),
        Route("/{name:path}", _page_files()),
    ]
    statuses = {InputError: 400, Conflict: 409, Exception: 500}
    handlers: dict[Any, Any] = {kind: _refusing(status) for kind, status in statuses.items()}
    return Starlette(routes=[Mount(f"/{token}", routes=routes)], exception_handlers=handlers)


class _Api:
    """Starlette runs a plain method in a thread, so the page's pulse goes on while a plan is worked out."""

    def __init__(self, session: Session) -> None:
        self.session = session
        self._routing = threading.Lock()  # two requests would route the same legs

    async def pulse(self, request: Request) -> Response:
        return JSONResponse(self.session.pulse())

    def state(self, request: Request) -> Response:
        return JSONResponse(self.session.state())

    def scene(self, request: Request) -> Response:
        return JSONResponse(scene.scene(self.session.draft.ground))

    def levels(self, request: Request) -> Response:
        with self.session.lock:
            self.session.require(_revision(request))
            return Response(view.levels(self.session.verdict), media_type="application/octet-stream")

    def courses(self, request: Request) -> Response:
        with self._routing:
            draft = self.session.draft
            return JSONResponse(scene.road_courses(draft.ground.instance, draft.program))

    def download(self, request: Request) -> Response:
        content = self.session.download(_revision(request), request.path_params["ending"])
        return Response(content, media_type="application/octet-stream")

    async def stop(self, request: Request) -> Response:
        self.session.stop()
        return JSONResponse(self.session.pulse())

    async def upload(self, request: Request) -> Response:
        name = unquote(request.headers.get("Board-File-Name", "file"))[:_LONGEST_NAME]
        content = await _body(request, limits.BYTES, f"{name}: {PAST_BYTE_LIMIT}")
        return await self._change(request, lambda: self.session.take((name, content)))

    async def act(self, request: Request) -> Response:
        if (action := self.session.actions.get(request.path_params["action"])) is None:
            raise HTTPException(404)
        body = await _body(request, _LARGEST_ACTION, "the request is too large")
        try:
            data = json.loads(body)
        except (ValueError, RecursionError):
            raise InputError("the request is not JSON") from None
        return await self._change(request, lambda: action(Fields(data)))

    async def _change(self, request: Request, change: Callable[[], None]) -> Response:
        def work() -> Response:
            with self.session.changing(_revision(request)):
                change()
                return JSONResponse(self.session.state())

        return await run_in_threadpool(work)


def _revision(request: Request) -> int:
    try:
        return int(request.headers.get("Board-Revision", ""))
    except ValueError:
        raise InputError("the request does not say which revision of the plan it is for") from None


async def _body(request: Request, most: int, refusal: str) -> bytes:
    if int(request.headers.get("Content-Length", 0)) > most:
        raise InputError(refusal)
    content = bytearray()
    async for chunk in request.stream():
        content += chunk
        if len(content) > most:
            raise InputError(refusal)
    return bytes(content)


def _page_files() -> Callable[[Request], Response]:
    """They are listed once. A request only picks from the list."""
    known = {
        path.relative_to(_PAGE).as_posix(): path for path in _PAGE.rglob("*") if path.suffix in _MEDIA_TYPES
    }

    def serve(request: Request) -> Response:
        if (path := known.get(request.path_params["name"] or "index.html")) is None:
            raise HTTPException(404)
        return Response(path.read_bytes(), media_type=_MEDIA_TYPES[path.suffix])

    return serve


def _refusing(status: int) -> Callable[[Request, Exception], Awaitable[Response]]:
    async def refuse(request: Request, error: Exception) -> Response:
        fault = f"{type(error).__name__}: {error}. This is a fault in irpsim."
        return JSONResponse({"error": fault if status == 500 else str(error)}, status)

    return refuse
