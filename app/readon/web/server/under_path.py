"""Serves the site under the path of its public address. A site at the root does without this."""

import hashlib
import re

from fastapi import FastAPI
from starlette.datastructures import Headers
from starlette.middleware.errors import ServerErrorMiddleware
from starlette.routing import Match
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from readon.web.views.site_root import SITE_ROOT

_OWN_ADDRESS = re.compile(rb"^(?=/(?!/))")
# Where the root goes in each header.
_BEFORE_ADDRESS = {
    b"location": _OWN_ADDRESS,
    b"hx-redirect": _OWN_ADDRESS,
    b"hx-location": _OWN_ADDRESS,
    b"hx-push-url": _OWN_ADDRESS,
    b"hx-replace-url": _OWN_ADDRESS,
    b"link": re.compile(rb"(?<=<)(?=/(?!/))"),
}
_COOKIE_PATH = re.compile(rb"(?<=; Path=)[^;]*")


def serve_under(app: FastAPI, root: str) -> None:
    """Call it last, so that all other middleware is inside."""
    # The framework answers an uncaught error outside all middleware, where the root is not known.
    app.add_middleware(ServerErrorMiddleware, handler=app.exception_handlers[Exception])
    app.add_middleware(_UnderPath, root=root)


class _UnderPath:
    def __init__(self, app: ASGIApp, root: str) -> None:
        self._app, self._root = app, root
        # A browser also sends the cookies of a site further up, so a cookie's path is not enough.
        self._cookie_suffix = b"_" + hashlib.sha256(root.encode()).hexdigest()[:8].encode()

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self._app(scope, receive, send)
            return
        path = self._root + self._without_root(scope)
        headers = [
            (name, self._own_cookies(value) if name == b"cookie" else value)
            for name, value in scope["headers"]
        ]
        scope.update(path=path, root_path=self._root, headers=headers)

        async def send_rooted(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = message.get("headers", ())
                message["headers"] = [(name, self._rooted(name, value)) for name, value in headers]
            await send(message)

        token = SITE_ROOT.set(self._root)
        try:
            await self._app(scope, receive, send_rooted)
        finally:
            SITE_ROOT.reset(token)

    def _without_root(self, scope: Scope) -> str:
        """A proxy may have stripped the root, and ours may be spelt like a page, as `/games`."""
        path: str = scope["path"]
        if not f"{path}/".startswith(f"{self._root}/"):
            return path
        rest = path.removeprefix(self._root)
        said_stripped = Headers(scope=scope).get("x-forwarded-prefix", "").rstrip("/") == self._root
        if rest and not said_stripped and _is_routed(scope, rest):
            return rest
        return path if _is_routed(scope, path) else rest or "/"

    def _own_cookies(self, header: bytes) -> bytes:
        pairs = (pair.strip().partition(b"=") for pair in header.split(b";"))
        return b"; ".join(
            name.removesuffix(self._cookie_suffix) + b"=" + value
            for name, _, value in pairs
            if name.endswith(self._cookie_suffix)
        )

    def _rooted(self, name: bytes, value: bytes) -> bytes:
        if name == b"set-cookie":
            value = value.replace(b"=", self._cookie_suffix + b"=", 1)
            return _COOKIE_PATH.sub(lambda path: self._root.encode() + path[0].rstrip(b"/"), value)
        place = _BEFORE_ADDRESS.get(name)
        return place.sub(self._root.encode(), value) if place else value


def _is_routed(scope: Scope, path: str) -> bool:
    asked = {**scope, "path": path.rstrip("/") or "/", "root_path": ""}
    return any(route.matches(asked)[0] is Match.FULL for route in scope["app"].routes)
