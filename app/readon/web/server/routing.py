"""Routes that apply their policy: the body's limit, then admission, then compression."""

from collections.abc import Callable, Coroutine
from typing import Any

from fastapi import APIRouter
from fastapi.routing import APIRoute
from starlette.datastructures import Headers
from starlette.exceptions import HTTPException
from starlette.middleware.gzip import GZipMiddleware
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from readon.web.server.admission import Lanes
from readon.web.server.failures import busy
from readon.web.server.policy import PAGE, Policy
from readon.web.server.sendings import Sendings, settled

_COMPRESS_FROM_BYTES = 8_000  # Less fits a connection's first flight of packets anyway.


def compressed(app: ASGIApp) -> ASGIApp:
    return GZipMiddleware(app, _COMPRESS_FROM_BYTES, compresslevel=5)


class _Policed:
    """What both kinds of route put in front of their answer."""

    def __init__(self, answer: ASGIApp, policy: Policy) -> None:
        self._answer = compressed(answer) if policy.compressed else answer
        self._policy = policy

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["method"] not in ("GET", "HEAD"):
            receive = _within(self._policy.max_body_bytes, scope, receive)
        lanes: Lanes = scope["app"].state.lanes
        if wait_s := await lanes.serve(self._policy.lane, self._answer, scope, receive, send):
            refusal = await busy(Request(scope, receive), "the server is busy", wait_s)
            await refusal(scope, receive, send)


class SiteRoute(APIRoute):
    router_policy = PAGE

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.policy = self.router_policy.unless_declared_on(self.endpoint)
        self._policed = _Policed(super().handle, self.policy)

    def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
        answer = super().get_route_handler()

        async def answer_once(request: Request) -> Response:
            if request.method in ("GET", "HEAD") or not self.policy.keeps_answer:
                return await answer(request)
            sendings: Sendings = request.app.state.sendings
            return await sendings.answer(request, answer)

        return answer_once

    async def handle(self, scope: Scope, receive: Receive, send: Send) -> None:
        try:
            await self._policed(scope, receive, send)
        finally:
            await settled(scope)


class BareRoute(Route):
    """Starlette's own route, for an endpoint that takes only the request. It costs a fifth less."""

    def __init__(
        self, method: str, path: str, endpoint: Callable[..., Any], policy: Policy
    ) -> None:
        super().__init__(path, endpoint, methods=[method], include_in_schema=False)
        self.policy, self._policed = policy, _Policed(super().handle, policy)

    async def handle(self, scope: Scope, receive: Receive, send: Send) -> None:
        scope["route"] = self  # As FastAPI's routes do.
        await self._policed(scope, receive, send)


def site_router(
    prefix: str = "", policy: Policy = PAGE, kind: type[SiteRoute] = SiteRoute, **options: Any
) -> APIRouter:
    """Give the whole `prefix`, and include it in the app itself: the log names a route's path."""

    class Route(kind):  # type: ignore[valid-type, misc]
        router_policy = policy

    return APIRouter(prefix=prefix, route_class=Route, **options)


def page_router(
    prefix: str = "", policy: Policy = PAGE, kind: type[SiteRoute] = SiteRoute
) -> APIRouter:
    return site_router(prefix, policy, kind, include_in_schema=False)


def _within(limit: int, scope: Scope, receive: Receive) -> Receive:
    """FastAPI's own `max_body_size` answers in plain text, and does not name the limit."""
    declared = Headers(scope=scope).get("content-length", "")
    if declared.isdecimal() and int(declared[:20]) > limit:
        raise HTTPException(413, _too_large(limit))
    return receive if declared else _limited(receive, limit)


def _limited(receive: Receive, limit: int) -> Receive:
    received = 0

    async def receive_counted() -> Message:
        nonlocal received
        message = await receive()
        received += len(message.get("body", b""))
        if received > limit:
            raise HTTPException(413, _too_large(limit))
        return message

    return receive_counted


def _too_large(limit: int) -> str:
    size = f"{limit // 2**20} MiB" if limit >= 2**20 else f"{limit // 2**10} KiB"
    return f"The request body is over the limit of {size}."
