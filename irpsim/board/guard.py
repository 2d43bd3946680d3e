"""Lets only our own page through.

Any program on this machine, and any site that the user has open, can send requests to 127.0.0.1. So every
path begins with a secret, `Host` must be ours (against DNS rebinding), and so must any `Origin`. The secret
is not in a cookie, since a browser sends those to every port of the host.
"""

import secrets

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

HOST = "127.0.0.1"
_HEADERS = {
    # The timeline's library writes its own styles into the page.
    "Content-Security-Policy": "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data:; "
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
    "Cache-Control": "no-store",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}


class Guard:
    def __init__(self, app: ASGIApp, token: str, port: int) -> None:
        self._app, self._token = app, token
        self._host = HOST if port == 80 else f"{HOST}:{port}"  # as browsers write it

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_guarded(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_HEADERS)
            await send(message)

        refusal = self._refusal(scope)
        app = PlainTextResponse(f"Refused: {refusal}.\n", 403) if refusal else self._app
        await app(scope, receive, send_guarded)

    def _refusal(self, scope: Scope) -> str | None:
        headers = Headers(scope=scope)
        if headers.getlist("host") != [self._host]:
            return f"the board answers only as {self._host}"
        if any(origin != f"http://{self._host}" for origin in headers.getlist("origin")):
            return "the request comes from another page"
        offered = scope["path"].removeprefix("/").partition("/")[0]
        if not secrets.compare_digest(offered.encode(errors="replace"), self._token.encode()):
            return "open the whole address that `irpsim board` printed, with its token"
        return None
