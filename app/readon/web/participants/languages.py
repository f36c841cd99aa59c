"""Puts each request for a study's address into the study's language.

A route switches to the language of its participant's version. What answers before any route, such
as a guard or the busy page, goes by the version that this process last read.
"""

import asyncio
from contextlib import suppress

from starlette.types import ASGIApp, Receive, Scope, Send

from readon.errors import InputError, NotFound, Unavailable
from readon.language import ENGLISH, speaking
from readon.studies.registry import Studies, StudyInfo
from readon.web.server.failures import SPEECH
from readon.web.views.shown_study import slug_in

_READING_WAIT_S, _POLL_S = 2, 0.05


class InStudyLanguage:
    """Plain ASGI middleware, since it is on the move path."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app
        self._is_reading = False

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http" or not (slug := slug_in(scope)):
            await self._app(scope, receive, send)
            return
        studies: Studies = scope["app"].state.studies
        info = studies.last_read(slug) or await self._read(studies, slug)
        with speaking(info.design.words if info else ENGLISH) as scope[SPEECH]:
            await self._app(scope, receive, send)

    async def _read(self, studies: Studies, slug: str) -> StudyInfo | None:
        """One at a time: this comes before admission, and must leave the moves their threads."""
        with suppress(InputError, NotFound, Unavailable, TimeoutError):
            async with asyncio.timeout(_READING_WAIT_S):
                while self._is_reading:
                    await asyncio.sleep(_POLL_S)
                self._is_reading = True
                try:
                    return studies.last_read(slug) or await asyncio.to_thread(studies.get, slug)
                finally:
                    self._is_reading = False
        return None
