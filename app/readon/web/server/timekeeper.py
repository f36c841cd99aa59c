"""Ends timed games that nobody asks about any more, such as those whose tab was closed."""

import asyncio
import logging
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from readon.errors import Unavailable
from readon.play.games.deadlines import Deadlines

_LOOK_EVERY_S = 1  # At the clock. The database is asked only once a deadline has passed.
_log = logging.getLogger(__name__)


@asynccontextmanager
async def keeping_time(deadlines: Deadlines) -> AsyncIterator[None]:
    async def look() -> None:
        try:
            await asyncio.to_thread(deadlines.end_timed_games)
        except Exception as error:
            foreseen = isinstance(error, Unavailable)
            _log.warning("Timed games not ended yet: %s", error, exc_info=not foreseen)

    async def watch() -> None:
        while not stopping.is_set():
            await asyncio.wait([stopped], timeout=_LOOK_EVERY_S)
            if deadlines.time_is_up and not stopping.is_set():
                await look()

    await look()  # For the games that were running before this process was.
    stopping = asyncio.Event()
    stopped = asyncio.create_task(stopping.wait())
    watcher = asyncio.create_task(watch())
    try:
        yield
    finally:
        stopping.set()  # Not cancelled: its thread must be done before the database closes.
        await watcher
