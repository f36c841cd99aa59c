"""Making moves: checked by the step function, and committed before they are answered."""

import asyncio
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor

from readon.errors import Unavailable
from readon.game.kinds import Actor, Origin
from readon.game.moves import IllegalMove, Move, Resume, action_of
from readon.game.state import State, clock_move, step
from readon.play.clock import Clock
from readon.play.games.endings import Endings
from readon.play.games.large_games import is_large, size_in_moves
from readon.play.games.paced.late_moves import check_in_view, is_in_view, is_repeat, names_article
from readon.play.games.running import Games, Running
from readon.play.games.stored_games import NoSuchGame, action_in, move_row, moves_before_deadline
from readon.play.games.turns import DEVICES, Conflict, Delays, TimeIsUp, Timing, Turn, storable_ms
from readon.store.engine.database import Database
from readon.store.engine.locks import Shared
from readon.store.games.move_writer import Ending, MoveWriter
from readon.store.games.records import GameRecord, set_last_chunk_time
from readon.store.health import write_nothing_new
from readon.store.tables import Game

MAX_MOVES_FOR_BOOKMARKS = 5_000
MAX_LARGE_ENDINGS = 16  # Each holds a place among the moves while it waits.
_NO_TIMING = Timing()
_ATTEMPTS = 8
_USUAL_MOVES = 200


class Moves:
    def __init__(
        self,
        database: Database,
        games: Games,
        endings: Endings,
        clock: Clock,
        on_move: Sequence[Callable[[Running], None]],
    ) -> None:
        """`on_move` is told of each move once it is committed."""
        self._games, self._endings = games, endings
        self._clock, self._on_move = clock, on_move
        self._writer = MoveWriter(database)
        self.write_along = self._writer.write_along
        # One thread for each size: several would only pass the interpreter's lock around.
        self._usual = ThreadPoolExecutor(1, "scorer")
        self._longer = ThreadPoolExecutor(1, "longer-games")
        self._large = ThreadPoolExecutor(1, "large-games")
        self._large_endings = 0
        self._commit_failed = False

    def close(self) -> None:
        for thread in (self._usual, self._longer, self._large):
            thread.shutdown(cancel_futures=True)
        self._writer.close()

    async def check(self) -> None:
        """Raise Unavailable if the last move could not be committed, and a write still cannot."""
        if self._commit_failed:
            await self._writer.write_along(write_nothing_new)
            self._commit_failed = False

    async def make(
        self,
        token: str | None,
        game_id: str,
        seq: int,
        move: Move,
        timing: Timing = _NO_TIMING,
        article: int | None = None,
        delays: Delays | None = None,
    ) -> Turn:
        """Commit move number `seq`. Repeating a stored move changes nothing.

        In a paced game, a move that names its article may answer any earlier `seq`.
        """
        action = action_of(move, article)
        known = self._games.cached(token, game_id)
        if (
            known is not None
            and known.turn.seq == seq
            and action in known.turn.seen.legal
            and (not names_article(known.turn, article) or is_in_view(known.turn, action, article))
            and (moved := await self._advance(known, action, timing, delays=delays))
        ):
            return moved.turn
        # Not cached here, or another request got in first: the stored trace decides.
        for _ in range(_ATTEMPTS):
            record, running = await self._load(token, game_id)
            turn = running.turn
            if turn.awaits_start:
                raise Conflict("The clock has not been started.", turn)
            if turn.timed_out and seq >= moves_before_deadline(record):
                raise TimeIsUp("The time limit has passed, so the game is over.", turn)
            if names_article(turn, article) and 0 <= seq <= turn.seq:
                if is_repeat(record, seq, action, article):
                    return turn
                check_in_view(turn, seq, action, article)
            elif 0 <= seq < turn.seq and action_in(record.moves[seq]) == action:
                return turn
            elif seq != turn.seq:
                raise Conflict(f"The game is at seq {turn.seq}, not {seq}.", turn)
            if moved := await self._advance(running, action, timing, delays=delays):
                return moved.turn
        raise Unavailable("other moves kept getting in first")

    async def tick(self, running: Running, shown_ms: int) -> Running | None:
        """Commit the clock's move. None if another move got in first."""
        return await self._advance(
            running, clock_move(running.state), Timing(shown_ms), Actor.CLOCK
        )

    async def time_last_chunk(
        self,
        token: str | None,
        game_id: str,
        last_chunk_ms: float | None,
        device: str | None = None,
        hidden_ms: float | None = None,
    ) -> None:
        """Record how long the chunk that spent the budget was on screen."""
        running = self._games.cached(token, game_id)
        if running is None or not running.state.over:
            _, running = await self._load(token, game_id)
        time_ms = storable_ms(last_chunk_ms)
        if not running.state.time_left and time_ms is not None:
            hidden, device = storable_ms(hidden_ms), device if device in DEVICES else None
            await self._writer.write_along(
                lambda transaction: set_last_chunk_time(
                    transaction, running.row_id, time_ms, hidden, device
                ),
                Shared.PLAYER.lock(running.game.player_id),
            )

    async def _advance(
        self,
        running: Running,
        move: Move | Resume,
        timing: Timing,
        actor: Actor = Actor.PLAYER,
        delays: Delays | None = None,
    ) -> Running | None:
        """None if the store already has a move of this number, or the time is up."""
        if running.may_be_hidden and not await asyncio.to_thread(self._games.is_visible, running):
            raise NoSuchGame
        undoable = move == Move.BOOKMARK or isinstance(move, Resume)  # So it could go on for ever.
        if undoable and running.turn.seq >= MAX_MOVES_FOR_BOOKMARKS:
            limit = f"Bookmarks stop working after {MAX_MOVES_FOR_BOOKMARKS:,} moves."
            raise Conflict(limit, running.turn)
        try:
            state = step(running.state, move)
        except IllegalMove as error:
            raise Conflict(str(error), running.turn) from None
        now_ms = self._clock()
        if running.turn.ends_in_ms(now_ms) == 0:
            return None
        if delays:
            delays.check(running.turn, now_ms - running.moved_ms)
        row = move_row(running.row_id, running.turn.seq, move, actor, now_ms, timing)
        game, ending = (
            await self._ending(running.record(row), state) if state.over else (running.game, None)
        )
        try:
            stored = await self._writer.append(row, ending)
        except Unavailable:
            self._commit_failed = True
            raise
        if not stored:
            return None
        self._commit_failed = False
        moved = self._games.remember(running.after(row, state, game))
        for hook in self._on_move:
            hook(moved)
        return moved

    async def _load(self, token: str | None, game_id: str) -> tuple[GameRecord, Running]:
        """Long traces stay out of the default threads, which studies' and paced moves need."""
        known = self._games.cached(token, game_id)
        is_long = known and known.turn.seq > _USUAL_MOVES and known.game.origin != Origin.STUDY
        thread = self._longer if is_long else None
        return await asyncio.get_running_loop().run_in_executor(
            thread, self._games.load, token, game_id
        )

    async def _ending(self, record: GameRecord, last: State) -> tuple[Game, Ending]:
        run, work_out = asyncio.get_running_loop().run_in_executor, self._endings.work_out
        if record.game.origin == Origin.STUDY or (
            max(size_in_moves(record.feed), len(record.moves)) <= _USUAL_MOVES
        ):
            return await run(self._usual, work_out, record, last)
        if not is_large(record):
            return await run(self._longer, work_out, record, last)
        if self._large_endings >= MAX_LARGE_ENDINGS:
            raise Unavailable(f"{MAX_LARGE_ENDINGS} large games, the limit, are being scored")
        self._large_endings += 1
        try:
            return await run(self._large, work_out, record, last)
        finally:
            self._large_endings -= 1
