"""The clock of paced games, and the streams that keep it running.

Every process that holds a stream of a game runs a clock for it. A tick is due one interval after
the last stored move, and the store takes one move per turn, so more clocks add no speed.
"""

import asyncio
import logging
import secrets
from collections.abc import Callable
from typing import NamedTuple

from readon.errors import InputError, NotFound, Unavailable, quoted
from readon.play.clock import Clock
from readon.play.games.moving import Moves
from readon.play.games.paced.pauses import LEASE_MS, Cause
from readon.play.games.running import Games, Running
from readon.play.games.turns import Conflict, Turn
from readon.store.engine.database import Database
from readon.store.games.streams import StreamEnd, add_stream, set_cause, stream_news, update_streams

MAX_STREAMS_PER_GAME = 4
MAX_STREAMS_PER_PROCESS = 5_000
_POLL_S = 0.2  # How soon a stream learns of a move made through another process.
_RENEW_MS = 1_000
_log = logging.getLogger(__name__)


class TimedTurn(NamedTuple):
    """A turn, and when the clock will end it."""

    turn: Turn
    deadline_ms: int | None  # None when nothing more will happen.
    due_in_ms: int | None


class Stream:
    def __init__(self, stream_id: str, ticker: "_Ticker") -> None:
        self.id, self.ticker = stream_id, ticker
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
        self.task = asyncio.create_task(self._run())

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
        return TimedTurn(
            self.running.turn, self._deadline_ms, max(0, self._deadline_ms - self._clock())
        )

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

    async def attach(self, token: str | None, game_id: str) -> Stream:
        """Run the game's clock until `detach`."""
        if len(self._streams) >= MAX_STREAMS_PER_PROCESS:
            raise Unavailable(f"the limit of {MAX_STREAMS_PER_PROCESS:,} open streams is reached")
        await self._store_ends()  # A stream that has just closed must not count against the limit.
        stream_id = secrets.token_hex(8)
        running, finished = await asyncio.to_thread(self._admit, token, game_id, stream_id)
        if game_id not in self._tickers:
            self._tickers[game_id] = _Ticker(
                self._games, self._moves, self._clock, token, running, self.detach
            )
        ticker = self._tickers[game_id]
        stream = self._streams[stream_id] = Stream(stream_id, ticker)
        ticker.streams.add(stream)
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
        if not ticker.streams:
            ticker.task.cancel()
            del self._tickers[ticker.running.turn.id]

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
            try:
                await self._store_ends()
                if abs((now_ms := self._clock()) - renewed_ms) >= _RENEW_MS:
                    alive, renewed_ms = list(self._streams), now_ms
                    await asyncio.to_thread(update_streams, self._database, alive, now_ms, ())
                await self._follow_other_processes()
            except Unavailable as error:
                _log.warning("Streams not updated: %s", error)
                if self._stopping:
                    return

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
