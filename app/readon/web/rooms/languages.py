"""Puts a player's pages into their browser's language, unless the room has one of its own."""

from babel import negotiate_locale
from fastapi import APIRouter
from starlette.datastructures import Headers
from starlette.routing import Route
from starlette.types import Receive, Scope, Send

from readon.language import ENGLISH, speaking, switch_to
from readon.language.catalogues import language_for
from readon.play.rooms.hosting import room_languages
from readon.web.server.failures import SPEECH
from readon.web.server.routing import BareRoute, SiteRoute, page_router

_OFFERED = room_languages()
_MOST_ASKED_FOR = 10


class _InBrowsersLanguage(Route):
    async def handle(self, scope: Scope, receive: Receive, send: Send) -> None:
        # Browsers list them by preference, so the weights say nothing more.
        asked = Headers(scope=scope).get("accept-language", "").split(",")[:_MOST_ASKED_FOR]
        tags = [each.partition(";")[0].partition("-")[0].strip().lower() for each in asked]
        language = language_for(negotiate_locale(tags, _OFFERED, aliases={}) or ENGLISH.tag)
        with speaking(language) as scope[SPEECH]:
            await super().handle(scope, receive, send)


class _PlayersRoute(_InBrowsersLanguage, SiteRoute):
    pass


class BarePlayersRoute(_InBrowsersLanguage, BareRoute):
    pass


def players_router(prefix: str = "") -> APIRouter:
    return page_router(prefix, kind=_PlayersRoute)


def speak_rooms_language(tag: str | None) -> None:
    if tag:
        switch_to(language_for(tag))
