"""Checks on every request and headers on every response: CSRF and content security."""

from collections.abc import Callable
from urllib.parse import urlsplit

from starlette.requests import Request
from starlette.responses import Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from readon.language import marked

_CROSS_SITE = marked("This request came from another site.")
CONTENT_SECURITY_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; font-src 'self'; "
    "connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
)
_SECURITY_HEADERS = [
    (b"content-security-policy", CONTENT_SECURITY_POLICY.encode()),
    (b"x-content-type-options", b"nosniff"),
    # Not no-referrer: with that, browsers send "Origin: null" on our own forms.
    (b"referrer-policy", b"same-origin"),
]


class Guards:
    """Plain ASGI middleware, since it is on the move path."""

    def __init__(self, app: ASGIApp, refuse: Callable[[Request, int, str], Response]) -> None:
        self.app, self.refuse = app, refuse

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self.app(scope, receive, send)
            return

        async def send_secured(message: Message) -> None:
            if message["type"] == "http.response.start":
                message["headers"] = [*message.get("headers", ()), *_SECURITY_HEADERS]
            await send(message)

        handler = self.app
        if scope["method"] not in ("GET", "HEAD", "OPTIONS"):
            headers = {name: value.decode("latin-1") for name, value in reversed(scope["headers"])}
            if _is_cross_site(headers):
                handler = self.refuse(Request(scope), 403, _CROSS_SITE)
        await handler(scope, receive, send_secured)


def _is_cross_site(headers: dict[bytes, str]) -> bool:
    """A page cannot forge these headers, and a client without them is not a browser."""
    if site := headers.get(b"sec-fetch-site"):
        return site not in ("same-origin", "none")
    if origin := headers.get(b"origin"):
        try:
            return urlsplit(origin).netloc != headers.get(b"host")
        except ValueError:
            return True
    return False
