"""Reads a room: cheaply whether it has changed, and then all that its standings need."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from sqlalchemy import ColumnElement, Connection, bindparam, case, func, select

from readon.game.presets import BRIEFING
from readon.store.engine.database import Database
from readon.store.games.move_writer import MoveRow
from readon.store.games.records import NEXT_SEQ
from readon.store.tables import (
    Game,
    Presence,
    Room,
    RoomGame,
    RoomMember,
    RoomRound,
    StoredMove,
    table_of,
)

MAX_ROOMS_LISTED = 50
_ROOMS, _MEMBERS, _ROUNDS = table_of(Room), table_of(RoomMember), table_of(RoomRound)
_LINKS, _GAMES, _MOVES = table_of(RoomGame), table_of(Game), table_of(StoredMove)
_MOVES_MADE = select(NEXT_SEQ).where(_MOVES.c.game_id == _GAMES.c.id).scalar_subquery()
_FINAL_SCORE = case((_GAMES.c.preset == BRIEFING, _GAMES.c.kept), else_=_GAMES.c.score)
_LATEST_ROUND = (
    select(_ROUNDS.c.id)
    .where(_ROUNDS.c.room_key == _ROOMS.c.key)
    .order_by(_ROUNDS.c.number.desc())
    .limit(1)
    .correlate(_ROOMS)
    .scalar_subquery()
)
# Built once: a whole class may ask for these every second.
_PULSE = (
    select(
        _ROOMS.c.key,
        _ROOMS.c.revision,
        func.count(_GAMES.c.id) - func.count(_GAMES.c.ended_ms),
        func.count(_GAMES.c.kept),
        func.coalesce(func.sum(_MOVES_MADE), 0),
    )
    .select_from(_ROOMS.outerjoin(_LINKS, _LINKS.c.round_id == _LATEST_ROUND).outerjoin(_GAMES))
    .where(_ROOMS.c.code == bindparam("code"))
    .group_by(_ROOMS.c.key)
)
_ROOM = _ROOMS.select().where(_ROOMS.c.key == bindparam("key"))
_ROUNDS_OF = _ROUNDS.select().where(_ROUNDS.c.room_key == bindparam("key")).order_by("number")
_MEMBERS_OF = (
    select(*_MEMBERS.c["id", "player_id", "name", "named_by_host", "presence"])
    .where(_MEMBERS.c.room_key == bindparam("key"))
    .order_by(_MEMBERS.c.id)
)
_GAMES_OF = (
    select(
        *_GAMES.c["id", "code"],
        _LINKS.c.member_id,
        _GAMES.c.ended_ms.is_not(None),
        _FINAL_SCORE,
        _MOVES_MADE,
    )
    .join_from(_LINKS, _GAMES)
    .where(_LINKS.c.round_id == bindparam("round"))
    .order_by(_GAMES.c.id)
)
_SCORES_BEFORE = (
    select(_LINKS.c.member_id, _ROUNDS.c.number, _FINAL_SCORE)
    .select_from(_ROUNDS.join(_LINKS).join(_GAMES))
    .where(_ROUNDS.c.room_key == bindparam("key"), _ROUNDS.c.number < bindparam("number"))
)
_ROUND_OF_GAME = (
    select(_LINKS.c.round_id)
    .join_from(_LINKS, _GAMES)
    .where(_GAMES.c.code == bindparam("game"))
    .correlate(None)
    .scalar_subquery()
)
_PLACES = (
    select(_GAMES.c.code, _ROOMS.c.code, _ROOMS.c.language)
    .select_from(_GAMES.join(_LINKS).join(_ROUNDS).join(_ROOMS))
    .where(_LINKS.c.round_id == _ROUND_OF_GAME)
)
_TRACES = (
    _MOVES.select()
    .where(_MOVES.c.game_id.in_(bindparam("games", expanding=True)))
    .order_by(_MOVES.c.game_id, _MOVES.c.seq)
)


class Pulse(NamedTuple):
    """It differs after anything has happened in a room. The counts are of the latest round."""

    key: str
    revision: int
    unfinished: int
    answered: int  # Briefings.
    moves: int


class MemberRow(NamedTuple):
    id: int
    player_id: int
    name: str
    named_by_host: bool
    presence: Presence


class RoundGame(NamedTuple):
    id: int
    code: str
    member_id: int | None
    over: bool
    final_score: float | None
    moves: int


class RoomPlace(NamedTuple):
    code: str
    language: str | None


def pulse_of(database: Database, code: str) -> Pulse | None:
    found = database.rows(_PULSE, {"code": code})
    return Pulse(*found[0]) if found else None


class RoomReader:
    """One room, on one snapshot of the database."""

    def __init__(self, connection: Connection, key: str) -> None:
        self._connection, self._key = connection, {"key": key}

    def room(self) -> Room | None:
        found = self._connection.execute(_ROOM, self._key).mappings().first()
        return Room(**found) if found else None

    def rounds(self) -> list[RoomRound]:
        found = self._connection.execute(_ROUNDS_OF, self._key).mappings()
        return [RoomRound(**row) for row in found]

    def members(self) -> list[MemberRow]:
        """In the order in which they came."""
        return [*map(MemberRow._make, self._connection.execute(_MEMBERS_OF, self._key))]

    def games(self, round: RoomRound) -> list[RoundGame]:
        return [*map(RoundGame._make, self._connection.execute(_GAMES_OF, {"round": round.id}))]

    def scores_before(self, round: RoomRound) -> dict[int, dict[int, float | None]]:
        """By member, and then by the number of the round."""
        scores = defaultdict[int, dict[int, float | None]](dict)
        found = self._connection.execute(_SCORES_BEFORE, self._key | {"number": round.number})
        for member_id, number, score in found:
            scores[member_id][number] = score
        return dict(scores)

    def traces(self, game_ids: Sequence[int]) -> dict[int, list[MoveRow]]:
        traces: dict[int, list[MoveRow]] = {game_id: [] for game_id in game_ids}
        for row in self._connection.execute(_TRACES, {"games": game_ids}) if game_ids else ():
            traces[row[0]].append(MoveRow._make(row))
        return traces


@contextmanager
def read_room(database: Database, key: str) -> Iterator[RoomReader]:
    with database.read_connection() as connection:
        yield RoomReader(connection, key)


def rooms_hosted(database: Database, player_id: int, now_ms: int) -> list[Room]:
    return _newest(database, _ROOMS.c.host_id == player_id, now_ms)


def rooms_joined(database: Database, player_id: int, now_ms: int) -> list[Room]:
    return _newest(database, _joined_by(player_id), now_ms)


def count_rooms(database: Database, player_id: int) -> int:
    """Those that a player hosts or is in."""
    theirs = (_ROOMS.c.host_id == player_id) | _joined_by(player_id)
    return len(database.rows(select(_ROOMS.c.key).where(theirs), {}))


def _joined_by(player_id: int) -> ColumnElement[bool]:
    theirs = _MEMBERS.c.player_id == player_id, _MEMBERS.c.presence == Presence.IN
    return _ROOMS.c.key.in_(select(_MEMBERS.c.room_key).where(*theirs))


def rooms_of_group(database: Database, group_code: str, now_ms: int) -> list[Room]:
    return _newest(database, _ROOMS.c.group_code == group_code, now_ms)


def _newest(database: Database, which: ColumnElement[bool], now_ms: int) -> list[Room]:
    query = _ROOMS.select().where(which, _ROOMS.c.expires_ms > now_ms)
    found = database.rows(query.order_by(_ROOMS.c.created_ms.desc()).limit(MAX_ROOMS_LISTED), {})
    return [Room(**row._asdict()) for row in found]


def places_in_round_of(database: Database, game_code: str) -> dict[str, RoomPlace]:
    """By game, for this one and the others of its round. Empty once the room is gone."""
    found = database.rows(_PLACES, {"game": game_code})
    return {game: RoomPlace(code, language) for game, code, language in found}
