"""Assembles the web application."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from importlib.metadata import version

from fastapi import APIRouter, FastAPI, Request

from readon.errors import Unavailable
from readon.play.clock import Clock, system_clock
from readon.play.services import Services
from readon.play.worker import stop_workers
from readon.settings import Settings, load_settings
from readon.studies.flow import Flow
from readon.studies.registry import Studies
from readon.web import api, identity, pages, participants, researcher, rooms
from readon.web.deps import services
from readon.web.pages.game import MOVE_ROUTE
from readon.web.participants import visit
from readon.web.participants.languages import InStudyLanguage
from readon.web.researcher import access
from readon.web.rooms.games import ROOM_MOVE_ROUTE
from readon.web.server.admission import MAX_PAGES_ON_POSTGRES, Lanes
from readon.web.server.events import on_exit_signal
from readon.web.server.failures import handle_failures, refuse
from readon.web.server.guards import Guards
from readon.web.server.logs import RequestLog
from readon.web.server.one_core import on_one_core
from readon.web.server.policy import (
    Policy,
)
from readon.web.server.refresher import refreshing_feeds
from readon.web.server.routing import compressed, site_router
from readon.web.server.sendings import Sendings
from readon.web.server.static_files import CachedFiles
from readon.web.server.timekeeper import keeping_time
from readon.web.server.tuning import tune_process
from readon.web.server.under_path import serve_under
from readon.web.views.rendering import STATIC_DIR

HEALTH_WAIT_S = 6  # Longer than a write waits for a lock, so that the answer names the lock.
_health = site_router(policy=Policy(lane=None), tags=["operations"])


def create_app(settings: Settings | None = None, clock: Clock = system_clock) -> FastAPI:
    @asynccontextmanager
    async def lifespan(app: FastAPI) -> AsyncIterator[None]:
        app.state.services = Services(settings or load_settings(), clock)
        if app.state.services.database.file is None:
            app.state.lanes.pages.at_once = MAX_PAGES_ON_POSTGRES
        app.state.studies = Studies(app.state.services)
        app.state.flow = Flow(app.state.services, app.state.studies)
        token_cookies = access.COOKIE, visit.COOKIE, identity.COOKIE
        app.state.sendings = Sendings(app.state.services, token_cookies)
        pacer, live_rooms = app.state.services.pacer, app.state.services.rooms
        try:
            with (
                on_exit_signal(pacer.stop),
                on_exit_signal(live_rooms.watcher.stop),
                on_exit_signal(stop_workers),
                on_exit_signal(app.state.lanes.large.close),
            ):
                async with (
                    keeping_time(app.state.services.deadlines, live_rooms.hosting.delete_expired),
                    refreshing_feeds(app.state.services.refresh_schedule),
                ):
                    yield
        finally:
            await pacer.close()
            await live_rooms.watcher.close()
            app.state.sendings.close()
            app.state.services.close()

    app = FastAPI(
        title="Read On",
        version=version("readon"),
        summary="Read or skip article chunks under a time budget.",
        lifespan=lifespan,
        # Both viewers load scripts from another host. /openapi.json is served.
        docs_url=None,
        redoc_url=None,
        # It would record paths and error messages, which the log takes care to leave out.
        telemetry={"tracing": False, "metrics": False, "logs": False},
    )
    app.routes[:0] = MOVE_ROUTE, ROOM_MOVE_ROUTE  # Nine requests in ten.
    for router in (
        *pages.ROUTERS,
        *participants.ROUTERS,
        *rooms.ROUTERS,
        *api.ROUTERS,
        *researcher.ROUTERS,
        _health,
    ):
        app.include_router(router)
    app.mount("/static", compressed(CachedFiles(directory=STATIC_DIR)), name="static")
    app.state.lanes = Lanes()
    app.add_middleware(Guards, refuse=refuse)
    app.add_middleware(InStudyLanguage)
    at_start = settings or load_settings()
    if at_start.log_level == "debug":
        app.add_middleware(RequestLog)
    handle_failures(app)
    if at_start.site_root:
        serve_under(app, at_start.site_root)
    return app


def create_served_app() -> FastAPI:
    """For a process of its own."""
    app = create_app()
    if load_settings().one_core:
        app.include_router(APIRouter(lifespan=on_one_core))
    tune_process()
    return app


@_health.get("/healthz")
async def check_health(request: Request) -> dict[str, str]:
    """200 when moves can be served."""
    play = services(request)
    if request.app.state.lanes.moves.is_full:
        raise Unavailable("the queue of moves is full")
    try:
        async with asyncio.timeout(HEALTH_WAIT_S):
            await asyncio.to_thread(play.database.check)  # In the threads that moves use.
            await play.moves.check()
    except TimeoutError:
        raise Unavailable(f"a move would wait for over {HEALTH_WAIT_S} s") from None
    return {"status": "ok"}
