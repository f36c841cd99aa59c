"""Ends timed games that nobody asks about any more, and deletes the rooms that have expired."""

import asyncio
import logging
import time
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager

from readon.errors import Unavailable
from readon.play.games.deadlines import Deadlines

_LOOK_EVERY_S = 1  # At the clock. The database is asked only once a deadline has passed.
_EXPIRE_EVERY_S = 600
_log = logging.getLogger(__name__)


@asynccontextmanager
async def keeping_time(
    deadlines: Deadlines, delete_expired: Callable[[], None]
) -> AsyncIterator[None]:
    async def attempt(work: Callable[[], None], failure: str) -> None:
        try:
            await asyncio.to_thread(work)
        except Exception as error:
            foreseen = isinstance(error, Unavailable)
            _log.warning("%s: %s", failure, error, exc_info=not foreseen)

    async def end_games() -> None:
        await attempt(deadlines.end_timed_games, "Timed games not ended yet")

    async def expire() -> float:
        await attempt(delete_expired, "Expired rooms not deleted yet")
        return time.monotonic() + _EXPIRE_EVERY_S

    async def watch(expire_at: float) -> None:
        while not stopping.is_set():
            await asyncio.wait([stopped], timeout=_LOOK_EVERY_S)
            if deadlines.time_is_up and not stopping.is_set():
                await end_games()
            if time.monotonic() >= expire_at and not stopping.is_set():
                expire_at = await expire()

    await end_games()  # For those that were running before this process was.
    stopping = asyncio.Event()
    stopped = asyncio.create_task(stopping.wait())
    watcher = asyncio.create_task(watch(await expire()))
    try:
        yield
    finally:
        stopping.set()  # Not cancelled: its thread must be done before the database closes.
        await watcher
