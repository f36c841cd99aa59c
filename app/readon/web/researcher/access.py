"""The researcher's cookie, and routes that answer only to it and only about what is theirs."""

from collections.abc import Callable, Coroutine
from dataclasses import replace
from typing import Any

from fastapi import APIRouter, Request, Response
from fastapi.concurrency import run_in_threadpool
from fastapi.responses import RedirectResponse

from readon.store.tables import Researcher
from readon.studies.researchers.logins import SESSION_MS, Researchers
from readon.web.deps import narrow_to, services, studies
from readon.web.server.policy import (
    MAX_ARTICLES_BODY_BYTES,
    MAX_FEED_BODY_BYTES,
    Policy,
)
from readon.web.server.routing import SiteRoute, page_router
from readon.web.views.rendering import wants_fragment

HOME, LOGIN = "/research", "/research/login"
COOKIE = "readon_researcher"
RESEARCH = Policy(lane="slow", secret=True)
TAKES_A_FILE = replace(RESEARCH, max_body_bytes=MAX_FEED_BODY_BYTES)
TAKES_ARTICLES = replace(RESEARCH, max_body_bytes=MAX_ARTICLES_BODY_BYTES)


class _PrivateRoute(SiteRoute):
    """Not a dependency, since FastAPI reads the whole body before it runs those."""

    def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
        answer = super().get_route_handler()

        async def answer_if_logged_in(request: Request) -> Response:
            if await run_in_threadpool(self._admit, request):
                return await answer(request)
            if wants_fragment(request):
                return Response(status_code=401, headers={"HX-Redirect": LOGIN})
            return see(LOGIN)

        return answer_if_logged_in

    def _admit(self, request: Request) -> bool:
        """The one check of ownership. Whatever the route then looks up is narrowed too."""
        account = researchers(request).logged_in(request.cookies.get(COOKIE))
        if account is None:
            return False
        request.state.researcher = account
        narrow_to(request, account.id)
        if "slug" in request.path_params:
            studies(request).get(request.path_params["slug"])
        takes_collection = any(each.alias == "name" for each in self.dependant.query_params)
        if takes_collection and "name" in request.query_params:
            services(request).collections.open_name(request.query_params["name"])
        return True


def private_router(prefix: str = "") -> APIRouter:
    return page_router(HOME + prefix, RESEARCH, _PrivateRoute)


def researcher(request: Request) -> Researcher:
    """Who is logged in, on a private route."""
    account: Researcher = request.state.researcher
    return account


def researchers(request: Request) -> Researchers:
    return Researchers(services(request).database, services(request).clock)


def see(path: str) -> Response:
    return RedirectResponse(path, 303, {"Cache-Control": "no-store"})


def enter(request: Request, session: str) -> Response:
    response = see(HOME)
    response.set_cookie(
        COOKIE,
        session,
        SESSION_MS // 1000,
        path=HOME,
        httponly=True,
        samesite="strict",
        secure=request.url.scheme == "https",
    )
    return response
