"""The clock of paced games, and the streams that keep it running.

A tick is due one interval after the last stored move, and the store takes one move per turn, so
more streams add no speed. For a program, the process that holds its stream makes each tick when it
is due. For a page, a tick is made only on its acknowledgement that the turn was on screen for the
whole interval with no move or pause. So there is never a tick to take back, and any process can
take the acknowledgement.
"""

import asyncio
import logging
import re
import secrets
from collections.abc import Callable
from typing import NamedTuple

from readon.errors import InputError, NotFound, Unavailable, quoted
from readon.game.kinds import Actor
from readon.play.clock import Clock
from readon.play.games.moving import Moves
from readon.play.games.paced.pauses import LEASE_MS, PAGE_PREFIX, RENEW_MS, Cause
from readon.play.games.running import Games, Running
from readon.play.games.turns import Conflict, Turn
from readon.store.engine.database import Database
from readon.store.games.streams import (
    StreamEnd,
    add_stream,
    open_since_ms,
    set_cause,
    stream_news,
    update_streams,
)

MAX_STREAMS_PER_GAME = 4
MAX_STREAMS_PER_PROCESS = 5_000
_POLL_S = 0.2  # How soon a stream learns of a move made through another process.
MAX_OVERDUE_MS = 15_000  # Then a page loses its stream, which may have died without closing.
_log = logging.getLogger(__name__)


class TimedTurn(NamedTuple):
    """A turn, and when the clock will end it."""

    turn: Turn
    deadline_ms: int | None  # None when nothing more will happen.
    due_in_ms: int | None
    by_player: bool = False  # The move that led to it was not the clock's.


class Acknowledgement(NamedTuple):
    """A page's word that turn `seq` has had its time on screen."""

    stream: str
    seq: int
    expires_ms: int  # By then the page says that the feed waits, so it must not move.


class Receipt(NamedTuple):
    """The game after an acknowledgement."""

    turn: Turn
    early_ms: int = 0  # It came this much too soon.
    over: bool = False  # Nothing is left to show.


class Stream:
    def __init__(self, stream_id: str, ticker: "_Ticker", attached_ms: int) -> None:
        self.id, self.ticker, self.attached_ms = stream_id, ticker, attached_ms
        self.is_acknowledged = stream_id.startswith(PAGE_PREFIX)
        self.cause: str | None = None  # Set when it has ended.
        self.changed = asyncio.Event()
        self.changed.set()

    async def next_turn(self) -> TimedTurn:
        """Wait for a change. A slow reader gets the newest turn, not a backlog."""
        await self.changed.wait()
        self.changed.clear()
        return self.ticker.timed_turn()


class _Ticker:
    """One game's clock in this process."""

    def __init__(
        self,
        games: Games,
        moves: Moves,
        clock: Clock,
        token: str | None,
        running: Running,
        end: Callable[[Stream, str], None],
    ) -> None:
        self._games, self._clock, self._token, self._end = games, clock, token, end
        self._moves, self._started_ms = moves, clock()
        self.running = running
        self.streams: set[Stream] = set()
        self._task: asyncio.Task[None] | None = None

    def follow_streams(self) -> None:
        """Tick unasked for as long as some stream acknowledges nothing."""
        unasked = any(not stream.is_acknowledged for stream in self.streams)
        if unasked and self._task is None:
            self._started_ms, self._task = self._clock(), asyncio.create_task(self._run())
        elif not unasked and self._task is not None:
            self._task.cancel()
            self._task = None

    @property
    def _shown_ms(self) -> int:
        """A pause costs the player nothing: the interval begins afresh."""
        return max(self.running.moved_ms, self._started_ms)

    @property
    def _deadline_ms(self) -> int:
        return self._shown_ms + self.running.turn.seen.rules.pace_ms

    def timed_turn(self) -> TimedTurn:
        if not self.streams:
            return TimedTurn(self.running.turn, None, None)
        turn, due_in_ms = self.running.turn, max(0, self._deadline_ms - self._clock())
        by_player = turn.seq > 0 and self.running.trace[turn.seq - 1].actor == Actor.PLAYER
        return TimedTurn(turn, self._deadline_ms, due_in_ms, by_player)

    def show(self, running: Running) -> None:
        if running.turn.seq > self.running.turn.seq:
            self.running = running
            for stream in self.streams:
                stream.changed.set()
        if running.state.over and running.state.time_left:  # No last chunk to leave on screen.
            self.end_all(Cause.OVER)

    def end_all(self, cause: Cause) -> None:
        for stream in list(self.streams):
            self._end(stream, cause)

    async def reload(self) -> None:
        _, running = await asyncio.to_thread(self._games.load, self._token, self.running.turn.id)
        self.show(running)

    async def _run(self) -> None:
        try:
            while True:
                while (wait_ms := self._deadline_ms - self._clock()) > 0:
                    await asyncio.sleep(wait_ms / 1000)
                running, shown_ms = self.running, self._clock() - self._shown_ms
                if running.state.over:
                    await self._moves.time_last_chunk(self._token, running.turn.id, shown_ms)
                    self.end_all(Cause.OVER)
                    return
                if not await self._moves.tick(running, shown_ms):
                    await self.reload()
        except Exception as error:
            # Readers reconnect, and the gap is on record as a pause.
            foreseen = isinstance(error, NotFound | Unavailable)
            _log.warning("A clock stopped: %s", error, exc_info=not foreseen)
            self.end_all(Cause.FAULT)


class Tickers(dict[str, _Ticker]):
    """The clocks that run in this process, by their game's id."""

    def show(self, running: Running) -> None:
        """Pass a committed move on to the game's streams."""
        if ticker := self.get(running.turn.id):
            ticker.show(running)


class Pacer:
    def __init__(
        self, database: Database, games: Games, moves: Moves, tickers: Tickers, clock: Clock
    ) -> None:
        self._database, self._games, self._moves = database, games, moves
        self._tickers, self._clock = tickers, clock
        self._streams: dict[str, Stream] = {}
        self._unstored_ends: list[StreamEnd] = []
        self._watcher: asyncio.Task[None] | None = None
        self._stopping = False

    async def attach(self, token: str | None, game_id: str, acknowledged: bool = False) -> Stream:
        """Run the game's clock until `detach`: by itself, or through `acknowledge`."""
        if len(self._streams) >= MAX_STREAMS_PER_PROCESS:
            raise Unavailable(f"the limit of {MAX_STREAMS_PER_PROCESS:,} open streams is reached")
        await self._store_ends()  # A stream that has just closed must not count against the limit.
        stream_id = PAGE_PREFIX * acknowledged + secrets.token_hex(8)
        running, finished = await asyncio.to_thread(self._admit, token, game_id, stream_id)
        if game_id not in self._tickers:
            self._tickers[game_id] = _Ticker(
                self._games, self._moves, self._clock, token, running, self.detach
            )
        ticker = self._tickers[game_id]
        stream = self._streams[stream_id] = Stream(stream_id, ticker, self._clock())
        ticker.streams.add(stream)
        ticker.follow_streams()
        ticker.show(running)
        if finished or self._stopping:
            self.detach(stream, Cause.OVER if finished else Cause.SHUTDOWN)
        if self._watcher is None or self._watcher.done():
            self._watcher = asyncio.create_task(self._watch())
        return stream

    def detach(self, stream: Stream, cause: str = Cause.DISCONNECTED) -> None:
        """Does not wait for the store, so a cancelled request can call it."""
        if self._streams.pop(stream.id, None) is None:
            return
        stream.cause = cause
        stream.changed.set()
        self._unstored_ends.append(StreamEnd(stream.id, self._clock(), str(cause)))
        ticker = stream.ticker
        ticker.streams.remove(stream)
        ticker.follow_streams()
        if not ticker.streams:
            del self._tickers[ticker.running.turn.id]

    async def acknowledge(self, token: str | None, game_id: str, given: Acknowledgement) -> Receipt:
        """Make the clock's move, unless the acknowledgement is early, repeated or out of date."""
        try:
            return await self._tick_on(given, token, game_id)
        except Unavailable:
            if stream := self._streams.get(given.stream):
                self.detach(stream, Cause.FAULT)
            raise

    async def _tick_on(self, given: Acknowledgement, token: str | None, game_id: str) -> Receipt:
        running, attached_ms = await asyncio.to_thread(self._look_up, token, game_id, given.stream)
        turn, now_ms = running.turn, self._clock()
        if attached_ms is None or turn.seq != given.seq or now_ms > given.expires_ms:
            return Receipt(turn)
        shown_ms = now_ms - max(running.moved_ms, attached_ms)
        if shown_ms < turn.seen.rules.pace_ms:
            return Receipt(turn, early_ms=turn.seen.rules.pace_ms - shown_ms)
        if running.state.over:
            await self._moves.time_last_chunk(token, game_id, shown_ms)
            causes = Cause.OVER.value, Cause.DISCONNECTED.value
            await asyncio.to_thread(
                set_cause, self._database, given.stream, running.row_id, *causes
            )
            return Receipt(turn, over=True)
        moved = await self._moves.tick(running, shown_ms)
        moved = moved or await asyncio.to_thread(self._games.current, token, game_id)
        return Receipt(moved.turn, over=moved.state.over and bool(moved.state.time_left))

    def _look_up(
        self, token: str | None, game_id: str, stream_id: str
    ) -> tuple[Running, int | None]:
        running = self._games.current(token, game_id)
        if not re.fullmatch(f"{PAGE_PREFIX}[0-9a-f]+", stream_id):
            return running, None
        return running, open_since_ms(self._database, stream_id, running.row_id)

    def pause(self, token: str | None, game_id: str, stream_id: str, cause: str) -> None:
        """Say why a stream is being closed. Whichever process holds it then ends it."""
        if cause not in (Cause.PLAYER, Cause.HIDDEN):
            raise InputError(f"cause must be player or hidden, not {quoted(cause)}")
        _, running = self._games.load(token, game_id)
        set_cause(self._database, stream_id, running.row_id, cause, Cause.DISCONNECTED.value)

    def stop(self) -> None:
        """End every stream, since the server waits for them before it shuts down."""
        self._stopping = True
        for stream in list(self._streams.values()):
            self.detach(stream, Cause.SHUTDOWN)

    async def close(self) -> None:
        self.stop()
        if self._watcher is not None:
            await self._watcher

    def _admit(self, token: str | None, game_id: str, stream_id: str) -> tuple[Running, bool]:
        record, running = self._games.load(token, game_id)
        if not record.feed.rules.paced:
            raise Conflict("This game is not paced, so it has no stream.", running.turn)
        state = running.state
        if state.over and (state.time_left or record.game.last_chunk_ms is not None):
            return running, True
        limit, now_ms = MAX_STREAMS_PER_GAME, self._clock()
        if not add_stream(
            self._database, stream_id, running.row_id, now_ms, limit=limit, lease_ms=LEASE_MS
        ):
            raise Conflict(f"This game already has {limit} streams open.", running.turn)
        return running, False

    async def _watch(self) -> None:
        """One read, and at most two writes, for all the streams of this process."""
        renewed_ms = self._clock()
        while self._streams or self._unstored_ends:
            await asyncio.sleep(_POLL_S)
            self._give_up_silent_pages()
            try:
                await self._store_ends()
                if abs((now_ms := self._clock()) - renewed_ms) >= RENEW_MS:
                    alive, renewed_ms = list(self._streams), now_ms
                    await asyncio.to_thread(update_streams, self._database, alive, now_ms, ())
                await self._follow_other_processes()
            except Unavailable as error:
                _log.warning("Streams not updated: %s", error)
                if self._stopping:
                    return

    def _give_up_silent_pages(self) -> None:
        now_ms = self._clock()
        for stream in [stream for stream in self._streams.values() if stream.is_acknowledged]:
            turn = stream.ticker.running.turn
            due_ms = max(turn.moved_ms, stream.attached_ms) + turn.seen.rules.pace_ms
            if now_ms > due_ms + MAX_OVERDUE_MS:
                self.detach(stream)

    async def _store_ends(self) -> None:
        ends, self._unstored_ends = self._unstored_ends, []
        if ends:
            try:
                await asyncio.to_thread(update_streams, self._database, (), 0, ends)
            except Unavailable:
                self._unstored_ends += ends
                raise

    async def _follow_other_processes(self) -> None:
        news = await asyncio.to_thread(stream_news, self._database, list(self._streams))
        behind = set()
        for stream_id, seq, cause in news:
            if stream := self._streams.get(stream_id):
                if cause is not None:
                    self.detach(stream, cause)
                elif seq > stream.ticker.running.turn.seq:
                    behind.add((stream.ticker, seq))
        if behind:
            await asyncio.sleep(0.01)  # Most are this process's own moves, about to be announced.
        for ticker, seq in behind:
            if seq > ticker.running.turn.seq:
                await ticker.reload()
