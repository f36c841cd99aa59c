"""Lets a room's phones wait for its next change, while one task for the room asks the database."""

import asyncio
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from typing import TypeVar

from readon.errors import Unavailable
from readon.play.rooms.standings import RoomState
from readon.play.rooms.states import RoomStates

LOOK_EVERY_S = 0.15
LONGEST_WAIT_S = 20  # Proxies close a connection that is silent for much longer.
MAX_WAITING_PHONES = 5_000
_News = TypeVar("_News")


@dataclass
class _Watch:
    state: RoomState | None = None  # None until the first look, and once the room is gone.
    waiting: int = 0
    changed: asyncio.Event = field(default_factory=asyncio.Event)
    next_look: asyncio.Event = field(default_factory=asyncio.Event)  # Of one not yet begun.
    task: asyncio.Task[None] | None = None

    def wake_all(self) -> None:
        self.changed.set()
        self.changed = asyncio.Event()


class RoomWatcher:
    """Used from the event loop only."""

    def __init__(self, states: RoomStates) -> None:
        self._states = states
        self._watches: dict[str, _Watch] = {}
        self._stopping = False

    async def wait(
        self, code: str, news_in: Callable[[RoomState | None], _News | None]
    ) -> _News | None:
        """The first news in a state of the room, or None if the wait grew too long."""
        if sum(watch.waiting for watch in self._watches.values()) >= MAX_WAITING_PHONES:
            raise Unavailable(f"{MAX_WAITING_PHONES:,} phones, the limit, are waiting in rooms")
        if (watch := self._watches.get(code)) is None:
            watch = self._watches[code] = _Watch()
            watch.task = asyncio.create_task(self._keep_looking(code, watch))
        watch.waiting += 1
        try:
            with suppress(TimeoutError):
                async with asyncio.timeout(LONGEST_WAIT_S):
                    if not self._stopping:  # The phone's page may be newer than the last look.
                        await watch.next_look.wait()
                    while not self._stopping:
                        if (news := news_in(watch.state)) is not None:
                            return news
                        await watch.changed.wait()
            return None
        finally:
            watch.waiting -= 1

    def stop(self) -> None:
        self._stopping = True
        for watch in self._watches.values():
            watch.next_look.set()
            watch.wake_all()

    async def close(self) -> None:
        """Not cancelled: their threads must be done before the database closes."""
        self.stop()
        await asyncio.gather(*(watch.task for watch in self._watches.values() if watch.task))

    async def _keep_looking(self, code: str, watch: _Watch) -> None:
        try:
            while watch.waiting and not self._stopping:
                look, watch.next_look = watch.next_look, asyncio.Event()
                await self._look(code, watch)
                look.set()
                await asyncio.sleep(LOOK_EVERY_S)
        finally:
            del self._watches[code]

    async def _look(self, code: str, watch: _Watch) -> None:
        """Tries until the database answers, or nobody waits for it."""
        while watch.waiting and not self._stopping:
            with suppress(Unavailable):
                state = await asyncio.to_thread(self._states.find, code, with_moves=False)
                if state is not watch.state:
                    watch.state = state
                    watch.wake_all()
                return
            await asyncio.sleep(LOOK_EVERY_S)
