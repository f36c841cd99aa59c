"""Games as they stand: loaded from the store, and kept in memory so that a move need not read."""

import threading
from functools import reduce
from typing import NamedTuple

from cachetools import LRUCache

from readon.game.coaching import Coaching
from readon.game.feed import Feed
from readon.game.kinds import Origin
from readon.game.observation import observe
from readon.game.state import State, start, step
from readon.play.clock import Clock
from readon.play.games.deadlines import Deadlines, due_ms
from readon.play.games.large_games import LARGE_FROM_MOVES, make_way
from readon.play.games.stored_games import action_in, load_record, turn_of
from readon.play.games.turns import Turn
from readon.play.players.identity import token_hash
from readon.store.engine.database import Database
from readon.store.games.move_writer import MoveRow
from readon.store.games.records import GameRecord, moves_made
from readon.store.tables import Game

CACHE_BYTES = 40 * 2**20  # About 1,250 usual games.
_ENDED_BYTES = 8 * 2**20  # Games that have just ended, whose results will be asked for next.


class Running(NamedTuple):
    """A game as it stood after `turn.seq` moves. Traces only grow, so that never becomes false."""

    game: Game
    coaching: Coaching | None
    trace: list[MoveRow]  # Shared with the same game's later turns, which append to it.
    owner: str
    state: State
    turn: Turn
    size_bytes: int
    due_ms: int | None = None  # From then on the store must say whether the game goes on.
    room_is_done: bool = False

    @property
    def moved_ms(self) -> int:
        return self.turn.moved_ms

    @property
    def row_id(self) -> int:
        return self.game.id

    @property
    def may_be_hidden(self) -> bool:
        """Its collection can turn private at any time, through any process."""
        return self.game.collection is not None and self.game.origin != Origin.STUDY

    @property
    def awaits_more(self) -> bool:
        """It is over, but for its answers or the rest of its room. They may have come since."""
        in_room = self.game.origin == Origin.ROOM and not self.room_is_done
        return self.state.over and (in_room or self.game.awaits_answers)

    def record(self, *further: MoveRow) -> GameRecord:
        moves = (*self.trace[: self.turn.seq], *further)
        return GameRecord(self.game, self.state.feed, moves, self.coaching, self.room_is_done)

    def after(self, move: MoveRow, state: State, game: Game) -> "Running":
        """Call once `move` is committed. Only one move of each number ever is."""
        self.trace.append(move)
        turn = self.turn._replace(seq=move.seq + 1, seen=observe(state), moved_ms=move.at_ms)
        return self._replace(game=game, state=state, turn=turn)


class Games:
    def __init__(self, database: Database, deadlines: Deadlines, clock: Clock) -> None:
        self._database, self._deadlines, self._clock = database, deadlines, clock
        self._running: LRUCache[str, Running] = LRUCache(CACHE_BYTES, lambda g: g.size_bytes)
        self._ended: LRUCache[str, Running] = LRUCache(_ENDED_BYTES, lambda g: g.size_bytes)
        self._running_lock = threading.Lock()

    def turn(self, token: str | None, game_id: str) -> Turn:
        return self.load(token, game_id)[1].turn

    def current(self, token: str | None, game_id: str) -> Running:
        """Its owner, moves and scores are up to date. Its streams and last time may not be."""
        known = self.cached(token, game_id)
        if known and known.awaits_more:
            known = None
        if known and moves_made(self._database, known.row_id, known.owner) == known.turn.seq:
            return known
        return self.load(token, game_id)[1]

    def is_visible(self, running: Running) -> bool:
        return moves_made(self._database, running.row_id, running.owner) is not None

    def cached(self, token: str | None, game_id: str) -> Running | None:
        """The player's game as this process last saw it. Another may have moved it since."""
        with self._running_lock:
            known = self._running.get(game_id) or self._ended.get(game_id)
        if known is None or known.owner != token_hash(token or ""):
            return None
        if known.turn.awaits_start:  # Starting is no move, so `seq` would not show it.
            return None
        return known if known.due_ms is None or self._clock() < known.due_ms else None

    def load(self, token: str | None, game_id: str) -> tuple[GameRecord, Running]:
        """The game as it is stored, whatever this process has cached."""
        record = load_record(self._database, token, game_id)
        if len(record.moves) >= LARGE_FROM_MOVES:
            make_way(record)
        if self._deadlines.enforce(record):
            record = load_record(self._database, token, game_id)
        return record, self.resume(record, token_hash(token or ""))

    def resume(self, record: GameRecord, owner: str) -> Running:
        state = self._state_of(record)
        size = min(_size_bytes(record.feed), CACHE_BYTES)
        turn = turn_of(record, state)
        running = Running(
            game=record.game,
            coaching=record.coaching,
            trace=list(record.moves),
            owner=owner,
            state=state,
            turn=turn,
            size_bytes=size,
            due_ms=due_ms(record),
            room_is_done=record.room_is_done,
        )
        return self.remember(running)

    def _state_of(self, record: GameRecord) -> State:
        """Of a long trace, only the moves that this process has not seen are replayed."""
        with self._running_lock:
            known = self._running.get(record.game.code) or self._ended.get(record.game.code)
        state, seq = start(record.feed), 0
        if known and LARGE_FROM_MOVES <= known.turn.seq <= len(record.moves):
            state, seq = known.state, known.turn.seq
        return reduce(step, map(action_in, record.moves[seq:]), state)

    def remember(self, running: Running) -> Running:
        with self._running_lock:
            if running.state.over:
                self._running.pop(running.turn.id, None)
                if running.size_bytes <= _ENDED_BYTES:
                    self._ended[running.turn.id] = running
            else:
                self._running[running.turn.id] = running
        return running


def _size_bytes(feed: Feed) -> int:
    """Roughly what the feed's objects take in memory."""
    return 1_000 + sum(
        400
        + 70 * a.length
        + sum(map(len, (a.headline, a.source, a.url, a.teaser, a.image_alt, *a.chunks)))
        for a in feed.articles
    )
