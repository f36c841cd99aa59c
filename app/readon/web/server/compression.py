"""Compresses large answers."""

from starlette.middleware.gzip import GZipMiddleware
from starlette.types import ASGIApp, Receive, Scope, Send

_FROM_BYTES = 6_000


class Compression:
    def __init__(self, app: ASGIApp) -> None:
        self._app = app
        self._compressing = GZipMiddleware(app, _FROM_BYTES, compresslevel=5)

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        # A move's answer is small, and merely getting ready to compress it is costly.
        is_move = scope.get("method") == "POST" and scope["path"].endswith("/moves")
        await (self._app if is_move else self._compressing)(scope, receive, send)
