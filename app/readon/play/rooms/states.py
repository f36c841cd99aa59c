"""Keeps each room's state in memory, and reads again only what has changed.

A move does nothing for its room. The standings are worked out from the stored traces, by whichever
process is asked for them.
"""

import threading
from contextlib import suppress
from dataclasses import replace
from functools import reduce

from cachetools import LRUCache

from readon.errors import Unavailable
from readon.game.state import start, step
from readon.play.clock import Clock
from readon.play.games.deadlines import Deadlines
from readon.play.games.stored_games import action_in
from readon.play.rooms.standings import RoomState
from readon.store.engine.database import Database
from readon.store.games.records import game_by_id
from readon.store.rooms.reading import Pulse, RoomReader, pulse_of, read_room

_CACHED_SEATS = 10_000  # A few megabytes, beside the feeds of the rounds that are running.
_SEATS_LIKE_A_ROOM = 50
CROWD_FROM_MEMBERS, CROWDS_LAG_MS = 50, 500


class RoomStates:
    def __init__(self, database: Database, deadlines: Deadlines, clock: Clock) -> None:
        self._database, self._deadlines, self._clock = database, deadlines, clock
        self._known: LRUCache[str, RoomState] = LRUCache(
            _CACHED_SEATS, lambda state: min(_SEATS_LIKE_A_ROOM + len(state.members), _CACHED_SEATS)
        )
        self._lock = threading.Lock()

    def find(self, code: str, *, with_moves: bool = True) -> RoomState | None:
        """Without moves it costs less, and a running round's scores may be old."""
        state = self._current(code, with_moves)
        if state is None or state.room.expires_ms <= (now_ms := self._clock()):
            return None
        if state.running and state.round and state.round.deadline_ms <= now_ms:
            with suppress(Unavailable):  # The timekeeper tries again.
                self._deadlines.end_timed_games()
            return self._current(code, with_moves)
        return state

    def find_for(self, code: str, player_id: int) -> RoomState | None:
        """With the moves. A crowd's members share one reading of them, and its host never does."""
        state = self.find(code, with_moves=False)
        if state is None or not state.running:
            return state
        shares = len(state.members) >= CROWD_FROM_MEMBERS and player_id != state.room.host_id
        is_recent = 0 <= self._clock() - state.read_ms < CROWDS_LAG_MS
        return state if shares and is_recent else self.find(code)

    def _current(self, code: str, with_moves: bool) -> RoomState | None:
        if not code or (pulse := pulse_of(self._database, code)) is None:
            return None
        with self._lock:
            known = self._known.get(pulse.key)
        # A game's end always counts: its player comes to the room's page next, through any process.
        if known and known.pulse == (
            pulse if with_moves else pulse._replace(moves=known.pulse.moves)
        ):
            return known
        # The pulse was taken first, so a state is never older than its pulse says.
        with read_room(self._database, pulse.key) as reader:
            state = self._read(reader, pulse, known)
        if state:
            with self._lock:
                self._known[pulse.key] = state
        return state

    def _read(self, reader: RoomReader, pulse: Pulse, known: RoomState | None) -> RoomState | None:
        if known and not _differ(known.pulse, pulse):
            state = replace(known, pulse=pulse)
        elif room := reader.room():
            rounds = reader.rounds()
            earlier = reader.scores_before(rounds[-1]) if rounds else {}
            state = RoomState(pulse, room, reader.members(), rounds, earlier)
        else:
            return None
        if state.round is None:
            return state
        games = reader.games(state.round)
        state = replace(state, games=games, feed=None, states=None, read_ms=self._clock())
        return self._with_race(reader, state, known) if state.running else state

    def _with_race(
        self, reader: RoomReader, state: RoomState, known: RoomState | None
    ) -> RoomState:
        states = dict(known.states or {}) if known else {}
        if known and known.feed and state.games[0].code in states:
            feed = known.feed
        elif record := game_by_id(self._database, state.games[0].id):
            feed = record.feed
        else:
            raise Unavailable("a player of this room was just deleted")
        fresh = 0, start(feed)
        states = {game.code: states.get(game.code, fresh) for game in state.games}
        moved = [game for game in state.games if game.moves > states[game.code][0]]
        traces = reader.traces([game.id for game in moved])
        for game in moved:
            (made, before), trace = states[game.code], traces[game.id]
            states[game.code] = len(trace), reduce(step, map(action_in, trace[made:]), before)
        return replace(state, feed=feed, states=states)


def _differ(old: Pulse, new: Pulse) -> bool:
    """In more than the moves that were made, and the games that ended before the last."""
    return (old.revision, old.answered, not old.unfinished) != (
        new.revision,
        new.answered,
        not new.unfinished,
    )
