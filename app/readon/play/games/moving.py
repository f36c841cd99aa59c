"""Starting games and making moves."""

import asyncio
import secrets
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

from cachetools import LRUCache

from readon.errors import Unavailable
from readon.game.coaching import preset_coaching
from readon.game.feed import Feed
from readon.game.moves import IllegalMove, Move, Resume, action_of
from readon.game.observation import observe
from readon.game.presets import PRESETS, SKILL_PRESETS
from readon.game.rules import dump_rules
from readon.game.state import State, clock_move, step
from readon.play.clock import Clock
from readon.play.collections.catalogue import Collections
from readon.play.games.deadlines import Deadlines, due_ms, watched
from readon.play.games.dealing import NewGame, Opening, deal
from readon.play.games.endings import Endings
from readon.play.games.paced.late_moves import check_in_view, is_in_view, is_repeat, names_article
from readon.play.games.stored_games import load_record, move_row, moves_in, state_of, turn_of
from readon.play.games.turns import DEVICES, Conflict, Delays, Timing, Turn, storable_ms
from readon.play.players.identity import Players, token_hash
from readon.store.engine.database import Database
from readon.store.games.move_writer import Ending, MoveRow, MoveWriter
from readon.store.games.records import GameRecord, WithGame, add_game, set_last_chunk_time
from readon.store.tables import Game, Player

CACHE_BYTES = 40 * 2**20  # About 1,250 usual games.
_ENDED_BYTES = 2 * 2**20  # Games that have just ended, whose results will be asked for next.
MAX_MOVES_FOR_BOOKMARKS = 5_000
_NO_TIMING = Timing()
_ATTEMPTS = 8
_QUICK_ARTICLES, _QUICK_BUDGET = 60, 100


class Running(NamedTuple):
    """A game as it stood after `turn.seq` moves. Traces only grow, so that never becomes false."""

    row_id: int
    owner: str
    state: State
    turn: Turn
    size_bytes: int
    moved_ms: int  # When the last move was made or, before the first, the game began.
    due_ms: int | None = None  # From then on the store must say whether a ranked game goes on.


class Games:
    def __init__(
        self, database: Database, players: Players, collections: Collections, clock: Clock
    ) -> None:
        self._database, self._clock = database, clock
        self._players, self._collections = players, collections
        self.writer = MoveWriter(database)
        self._running: LRUCache[str, Running] = LRUCache(CACHE_BYTES, lambda g: g.size_bytes)
        self._ended: LRUCache[str, Running] = LRUCache(_ENDED_BYTES, lambda g: g.size_bytes)
        self._running_lock = threading.Lock()
        self.on_move: list[Callable[[Running], None]] = []  # Called once a move is committed.
        self.endings = Endings(database)
        self._scorer = ThreadPoolExecutor(1, "scorer")
        self.deadlines = Deadlines(database, self.endings, clock)
        # Names that are given as a preset's but start a game in a way of their own.
        self.starters: dict[str, Callable[[Player, NewGame], Turn]] = {}

    def start(self, token: str | None, wanted: NewGame) -> Turn:
        player = self._players.require(token)
        if wanted.preset in self.starters:
            return self.starters[wanted.preset](player, wanted)
        feed = deal(wanted, self._collections, self.starters)
        preset = None if wanted.feed else feed.preset
        coaching = preset_coaching(preset)
        if wanted.collection is not None:
            coaching = self._collections.coaching(wanted.collection)
        ranked = (
            wanted.origin == "fresh"
            and wanted.collection is None
            and preset in SKILL_PRESETS
            and feed.rules == PRESETS[preset].rules
        )
        opening = Opening(
            feed, wanted.origin, coaching, preset, wanted.collection, ranked=ranked, bot=wanted.bot
        )
        return self.open(player, opening)

    def open(self, player: Player, opening: Opening, also: WithGame | None = None) -> Turn:
        """Store a game on a feed that the caller has chosen."""
        feed, now_ms = opening.feed, self._clock()
        game = Game(
            code=secrets.token_hex(10),
            player_id=player.id,
            feed_key="",  # The store works it out.
            rules=dump_rules(feed.rules),
            origin=opening.origin,
            preset=opening.preset,
            collection=opening.collection,
            day=opening.day,
            ranked=opening.ranked,
            bot=opening.bot,
            started_ms=now_ms,
        )
        made = (move_row(0, seq, move, "server", now_ms) for seq, move in enumerate(opening.moves))
        record = GameRecord(game, feed, (*made,), opening.coaching)
        record = add_game(self._database, record, watched(also))
        if game.ranked:
            self.deadlines.keep_newest(player.id)
            self.deadlines.sweep_in_passing()
        return self._resume(record, player.token_hash, state_of(record)).turn

    def turn(self, token: str | None, game_id: str) -> Turn:
        return self.load(token, game_id)[1].turn

    async def move(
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
        with self._running_lock:
            known = self._running.get(game_id)
        if (
            known is not None
            and known.owner == token_hash(token or "")
            and known.turn.seq == seq
            and (known.due_ms is None or self._clock() < known.due_ms)
            and action in known.turn.seen.legal
            and (not names_article(known.turn, article) or is_in_view(known.turn, action, article))
            and (moved := await self._advance(known, action, timing, delays=delays))
        ):
            return moved.turn
        # Not cached here, or another request got in first: the stored trace decides.
        for _ in range(_ATTEMPTS):
            record, running = await asyncio.to_thread(self.load, token, game_id)
            turn = running.turn
            if names_article(turn, article) and 0 <= seq <= turn.seq:
                if is_repeat(record, seq, action, article):
                    return turn
                check_in_view(turn, seq, action, article)
            elif 0 <= seq < turn.seq and moves_in(record)[seq] == action:
                return turn
            elif seq != turn.seq:
                raise Conflict(f"The game is at seq {turn.seq}, not {seq}.", turn)
            if moved := await self._advance(running, action, timing, delays=delays):
                return moved.turn
        raise Unavailable("other moves kept getting in first")

    async def tick(self, running: Running, shown_ms: int) -> Running | None:
        """Commit the clock's move. None if another move got in first."""
        return await self._advance(running, clock_move(running.state), Timing(shown_ms), "clock")

    def close(
        self,
        token: str | None,
        game_id: str,
        last_chunk_ms: float | None,
        device: str | None = None,
        hidden_ms: float | None = None,
    ) -> None:
        """Record how long the chunk that spent the budget was on screen."""
        with self._running_lock:
            running = self._ended.get(game_id)
        if running is None or running.owner != token_hash(token or ""):
            running = self.load(token, game_id)[1]
        time_ms = storable_ms(last_chunk_ms)
        if not running.state.time_left and time_ms is not None:
            hidden, device = storable_ms(hidden_ms), device if device in DEVICES else None
            set_last_chunk_time(self._database, running.row_id, time_ms, hidden, device)

    async def _advance(
        self,
        running: Running,
        move: Move | Resume,
        timing: Timing,
        actor: str = "player",
        delays: Delays | None = None,
    ) -> Running | None:
        """None if the store already has a move of this number."""
        undoable = move == Move.BOOKMARK or isinstance(move, Resume)  # So it could go on for ever.
        if undoable and running.turn.seq >= MAX_MOVES_FOR_BOOKMARKS:
            limit = f"Bookmarks stop working after {MAX_MOVES_FOR_BOOKMARKS:,} moves."
            raise Conflict(limit, running.turn)
        try:
            state = step(running.state, move)
        except IllegalMove as error:
            raise Conflict(str(error), running.turn) from None
        now_ms = self._clock()
        if delays:
            delays.check(running.turn, now_ms - running.moved_ms)
        row = move_row(running.row_id, running.turn.seq, move, actor, now_ms, timing)
        ending = None
        if state.over and not (ending := await self._ending(row, state.feed)):
            return None
        if not await self.writer.append(row, ending):
            return None
        turn = running.turn._replace(seq=row.seq + 1, seen=observe(state))
        moved = self._remember(running._replace(state=state, turn=turn, moved_ms=now_ms))
        for listener in self.on_move:
            listener(moved)
        return moved

    async def _ending(self, last: MoveRow, feed: Feed) -> Ending | None:
        """Usual rounds share one thread: several would only pass the interpreter's lock around."""
        quick = len(feed.articles) <= _QUICK_ARTICLES and feed.budget <= _QUICK_BUDGET
        thread = self._scorer if quick else None
        return await asyncio.get_running_loop().run_in_executor(thread, self.endings.after, last)

    def load(self, token: str | None, game_id: str) -> tuple[GameRecord, Running]:
        """The game as it is stored, whatever this process has cached."""
        record = load_record(self._database, token, game_id)
        if self.deadlines.enforce(record):
            record = load_record(self._database, token, game_id)
        return record, self._resume(record, token_hash(token or ""), state_of(record))

    def _resume(self, record: GameRecord, owner: str, state: State) -> Running:
        size = min(_size_bytes(record.feed), CACHE_BYTES)
        turn = turn_of(record, state)
        moved_ms = record.moves[-1].at_ms if record.moves else record.game.started_ms
        running = Running(record.game.id, owner, state, turn, size, moved_ms, due_ms(record))
        return self._remember(running)

    def _remember(self, running: Running) -> Running:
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
        400 + 70 * a.length + sum(map(len, (a.headline, a.source, a.url, *a.chunks)))
        for a in feed.articles
    )
