"""Keeps followed collections fresh while the server runs."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from threading import Thread

from readon.errors import Unavailable
from readon.play.collections.schedule import RefreshSchedule
from readon.web.server.events import on_exit_signal


@asynccontextmanager
async def refreshing_feeds(schedule: RefreshSchedule) -> AsyncIterator[None]:
    with suppress(Unavailable):  # The first look is part of starting, so no request meets it.
        await asyncio.to_thread(schedule.due_collection)
    # Not one of the threads that moves use, since it may wait for minutes.
    thread = Thread(target=schedule.run, name="refresher", daemon=True)
    thread.start()
    try:
        with on_exit_signal(schedule.stop):
            yield
    finally:
        schedule.stop()
        await asyncio.to_thread(thread.join)  # It must be done before the database closes.
