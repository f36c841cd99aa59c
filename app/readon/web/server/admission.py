"""Lets requests in as fast as they can be served, in order, and refuses the rest at once.

Each kind of request has a lane of its own, so that a crowd or a slow job in one holds up no other.
"""

import asyncio
import logging
import threading
from collections import deque
from collections.abc import Awaitable
from dataclasses import dataclass, field
from functools import partial

from starlette.types import ASGIApp, Message, Receive, Scope, Send

from readon.errors import Unavailable
from readon.play.games.large_games import on_large_work
from readon.web.server.policy import LaneName

MAX_WAIT_S = 30.0
SLOW_AFTER_S = 1.0
MAX_PAGES_ON_POSTGRES = 8  # There a page's thread mostly waits for the network.
_LOG_EVERY_S = 10
_log = logging.getLogger(__name__)


@dataclass
class Lane:
    """`at_once` requests run, and `may_wait` more queue. Used from the event loop only."""

    at_once: int
    may_wait: int
    retry_after_s: int = 1
    running: int = 0
    waiting: deque[asyncio.Future[bool]] = field(default_factory=deque)

    @property
    def is_full(self) -> bool:
        return self.running >= self.at_once and len(self.waiting) >= self.may_wait

    def close(self) -> None:
        """Refuse those who wait, and all who come."""
        self.at_once = self.may_wait = 0
        while self.waiting:
            self.waiting.popleft().set_result(False)

    async def enter(self, *, again: bool = False) -> bool:
        """False if there is no room. One who was let in before goes first, and is never refused."""
        if self.running < self.at_once:
            self.running += 1
            return True
        if not again and len(self.waiting) >= self.may_wait:
            return False
        loop = asyncio.get_running_loop()
        turn: asyncio.Future[bool] = loop.create_future()
        (self.waiting.appendleft if again else self.waiting.append)(turn)
        timer = None if again else loop.call_later(MAX_WAIT_S, self._give_up, turn)
        try:
            return await asyncio.shield(turn)
        except asyncio.CancelledError:
            if not turn.done():
                self._give_up(turn)
            elif turn.result():
                self.leave()
            raise
        finally:
            if timer:
                timer.cancel()

    def leave(self) -> None:
        if self.waiting:
            self.waiting.popleft().set_result(True)
        else:
            self.running -= 1

    def _give_up(self, turn: asyncio.Future[bool]) -> None:
        if not turn.done():
            self.waiting.remove(turn)
            turn.set_result(False)


@dataclass
class Lanes:
    # Moves wait for the commit that they share, so many must be let in together.
    moves: Lane = field(default_factory=lambda: Lane(at_once=256, may_wait=768))
    # Pages run in threads. More threads would only take the interpreter's lock from the moves.
    # A full queue lasts seconds, and answering those who come back sooner would only slow it.
    pages: Lane = field(default_factory=lambda: Lane(at_once=2, may_wait=1_000, retry_after_s=5))
    slow: Lane = field(default_factory=lambda: Lane(at_once=4, may_wait=50, retry_after_s=5))
    # Any other request moves here on meeting a large game. Each that waits holds a thread.
    large: Lane = field(default_factory=lambda: Lane(at_once=2, may_wait=16, retry_after_s=5))
    _refused: int = field(default=0, init=False)

    async def serve(
        self, name: LaneName | None, app: ASGIApp, scope: Scope, receive: Receive, send: Send
    ) -> int:
        """0 once `app` has answered. If there is no room, the seconds after which to ask again."""
        if name is None:
            await app(scope, receive, send)
            return 0
        lane: Lane = getattr(self, name)
        if not await lane.enter():
            self._count_refusal()
            return lane.retry_after_s
        place = _Place(lane, receive, send)
        if lane is self.pages:
            place.move_if_slow(self.slow)
        hook = None
        if lane is not self.moves:
            loop = asyncio.get_running_loop()
            hook = on_large_work.set(partial(place.move_from_thread, self.large, loop))
        try:
            await app(scope, place.receive, place.send)
        finally:
            if hook:
                on_large_work.reset(hook)
            place.end()
        return 0

    def _count_refusal(self) -> None:
        """A line for each would flood the log just when the server has least time."""
        if not self._refused:
            asyncio.get_running_loop().call_later(_LOG_EVERY_S, self._log_refusals)
        self._refused += 1

    def _log_refusals(self) -> None:
        _log.warning("Past capacity", extra={"fields": {"refused": self._refused}})
        self._refused = 0


class _Place:
    """A request has its place only while the server works on it, never while a client is slow."""

    def __init__(self, lane: Lane, receive: Receive, send: Send) -> None:
        self._lane, self._receive, self._send = lane, receive, send
        self._held, self._answering, self._ended = True, False, False
        self._loop_thread = threading.get_ident()
        self._timer: asyncio.TimerHandle | None = None
        self._slow: Lane | None = None

    async def receive(self) -> Message:
        if not self._held:
            return await self._receive()
        # A body that has arrived is read without a pause, and then this never runs.
        stepping_aside = asyncio.get_running_loop().call_soon(self.leave)
        message = await self._receive()
        stepping_aside.cancel()
        if not self._held:
            self._held = await self._lane.enter(again=True)
            if self._slow:
                self.move_if_slow(self._slow)
        return message

    def send(self, message: Message) -> Awaitable[None]:
        self._answering = True
        self.leave()
        return self._send(message)

    def leave(self) -> None:
        if self._held:
            self._held = False
            self._lane.leave()
            if self._timer:
                self._timer.cancel()

    def move_from_thread(self, lane: Lane, loop: asyncio.AbstractEventLoop) -> None:
        """Give up this place, and wait for one in `lane`."""
        if (self._lane is lane and self._held) or threading.get_ident() == self._loop_thread:
            return
        if not asyncio.run_coroutine_threadsafe(self._move(lane), loop).result():
            raise Unavailable("other large games are being worked on")

    async def _move(self, lane: Lane) -> bool:
        self.leave()
        if not await lane.enter(again=self._answering):  # A refusal would cut a download short.
            return False
        self._lane, self._slow, self._held = lane, None, True
        if self._ended:
            self.leave()
        return True

    def end(self) -> None:
        """A cancelled request's thread may still be waiting for a place."""
        self._ended = True
        self.leave()

    def move_if_slow(self, slow: Lane) -> None:
        """A route cannot always know: the result of a huge feed takes seconds."""

        def move() -> None:
            if slow.running < slow.at_once:
                slow.running += 1
                self._lane.leave()
                self._lane, self._slow = slow, None

        self._slow = slow
        self._timer = asyncio.get_running_loop().call_later(SLOW_AFTER_S, move)
