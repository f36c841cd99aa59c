"""Ends timed games, and closes ranked ones that were left, so that quitting does not pay.

Nothing depends on a process being there at a deadline. Loading a game enforces its own, and sweeps
do the rest.
"""

import random
import threading
from contextlib import suppress
from functools import partial

from readon.errors import Unavailable
from readon.play.calendar import closes_ms
from readon.play.clock import Clock
from readon.play.games.endings import Ended, Endings
from readon.play.games.stored_games import load_record
from readon.store.engine.database import Database, Transaction
from readon.store.games.deadlines import (
    SUPERSEDED,
    add_open_game,
    due_games,
    due_games_of,
    open_skill_games,
    postpone,
    remove_open_game,
)
from readon.store.games.move_writer import AlsoWrite
from readon.store.games.records import GameRecord, game_by_id
from readon.store.games.time_limits import room_games_due, soonest_deadline
from readon.store.tables import Game, OpenGame

AWAY_MS = 24 * 3600 * 1000
SWEEP_GAMES = 5
_ENDED_TOGETHER = 20


def due_ms(record: GameRecord) -> int | None:
    """When the game closes unless it is moved. None if it never will."""
    game = record.game
    if not is_watched(game) or game.ended_ms is not None:
        return None
    return _due_ms(game, record.moves[-1].at_ms if record.moves else game.started_ms)


def is_watched(game: Game) -> bool:
    return game.ranked or game.deadline_ms is not None


def _due_ms(game: Game, moved_ms: int) -> int:
    if game.deadline_ms is not None:
        return game.deadline_ms
    return closes_ms(game.day) if game.day else moved_ms + AWAY_MS


def watch(transaction: Transaction, game: Game) -> bool:
    """Add the row that the sweep finds a game by. True if an older game must now close."""
    due, skill = _due_ms(game, game.started_ms), game.ranked and not game.day
    row = OpenGame(game_id=game.id, player_id=game.player_id, skill=skill, due_ms=due)
    return add_open_game(transaction, row)


class Deadlines:
    def __init__(self, database: Database, endings: Endings, clock: Clock) -> None:
        self._database, self._endings, self._clock = database, endings, clock
        self._none_due_in: int | None = None  # The second in which a sweep last found nothing.
        self._soonest_ms: int | None = None  # Of the timed games that this process knows of.
        self._soonest_lock = threading.Lock()
        self._ending_lock = threading.Lock()  # A room's games all end at once, and many then ask.

    def expect(self, deadline_ms: int) -> None:
        """Call once a timed game's deadline is committed."""
        with self._soonest_lock:
            if self._soonest_ms is None or deadline_ms < self._soonest_ms:
                self._soonest_ms = deadline_ms

    @property
    def time_is_up(self) -> bool:
        """Whether `end_timed_games` may have something to do. It costs no query."""
        soonest_ms = self._soonest_ms
        return soonest_ms is not None and soonest_ms <= self._clock()

    def end_timed_games(self) -> None:
        """End all whose time is up, whichever process started them."""
        with self._ending_lock:
            self._end_timed_games()

    def _end_timed_games(self) -> None:
        with self._soonest_lock:
            self._soonest_ms = None
        try:
            ended = None
            while (soonest := soonest_deadline(self._database)) and soonest != ended:
                if self._clock() < soonest[1]:
                    self.expect(soonest[1])
                    return
                if due := room_games_due(self._database, soonest[1]):
                    # At random, so that several processes share the work and seldom double it.
                    some = random.sample(due, min(len(due), _ENDED_TOGETHER))
                    self._endings.abandon_together(some, soonest[1])
                self._endings.abandon(*soonest)
                ended = soonest
        except Unavailable:
            self.expect(self._clock())
            raise

    def enforce(self, record: GameRecord) -> bool:
        """Whether the game was overdue. If so it has now ended, as of its deadline."""
        due = due_ms(record)
        if due is None or self._clock() < due:
            return False
        self._endings.abandon(record.game.id, due)
        return True

    def load(self, token: str | None, game_id: str) -> GameRecord:
        """The player's game, ended first if it is overdue."""
        record = load_record(self._database, token, game_id)
        return load_record(self._database, token, game_id) if self.enforce(record) else record

    def enforce_for(self, player_id: int) -> None:
        """Before a page lists a player's games: the sweep may not have reached them yet."""
        with suppress(Unavailable):
            for game_id in due_games_of(self._database, player_id, self._clock()):
                if record := game_by_id(self._database, game_id):
                    self.enforce(record)

    def keep_newest(self, player_id: int) -> None:
        """A start calls this after its commit, so of simultaneous ones only one stays open."""
        with suppress(Unavailable):  # They are marked, so a later sweep closes them.
            for game_id, _ in open_skill_games(self._database, player_id)[1:]:
                self._endings.abandon(game_id, self._clock())

    def sweep(self, limit: int = SWEEP_GAMES) -> int:
        """Look at up to `limit` games that are due, and say how many. Usually one index seek."""
        now_ms = self._clock()
        due = due_games(self._database, now_ms, limit)
        for game_id, noted_ms in due:
            if noted_ms == SUPERSEDED:
                self._endings.abandon(game_id, now_ms)
            elif (record := game_by_id(self._database, game_id)) and not self.enforce(record):
                postpone(self._database, game_id, due_ms(record) or now_ms + AWAY_MS)
        return len(due)

    def sweep_in_passing(self) -> None:
        """A busy database must not fail the request that happens to sweep."""
        second = self._clock() // 1000
        with suppress(Unavailable):
            if second != self._none_due_in and not self.sweep():
                self._none_due_in = second


def unwatch(ended: Ended) -> AlsoWrite | None:
    """What a game's ending writes, so that the sweep no longer finds it."""
    game = ended.record.game
    return partial(remove_open_game, game_id=game.id) if is_watched(game) else None
