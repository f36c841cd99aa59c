"""Changes a room. One change to it runs at a time, and each counts its revision up."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager

from sqlalchemy import ColumnElement, Connection, select

from readon.store.engine.database import Database, Vanished
from readon.store.engine.dialects import add_once
from readon.store.engine.locks import Shared
from readon.store.rooms.reading import RoomReader
from readon.store.tables import Game, OpenGame, Room, RoomGame, RoomMember, RoomRound, table_of

_ROOMS, _MEMBERS, _ROUNDS = table_of(Room), table_of(RoomMember), table_of(RoomRound)
_LINKS, _GAMES, _OPEN = table_of(RoomGame), table_of(Game), table_of(OpenGame)
_REVISE = _ROOMS.update().values(revision=_ROOMS.c.revision + 1)


class RoomWriter(RoomReader):
    def __init__(self, connection: Connection, key: str) -> None:
        super().__init__(connection, key)
        self.transaction, self._this = connection, _ROOMS.c.key == key

    def change(self, **columns: object) -> None:
        self.transaction.execute(_ROOMS.update().where(self._this).values(columns))

    def add_member(self, member: RoomMember) -> None:
        self.transaction.execute(_MEMBERS.insert(), member.model_dump(exclude={"id"}))

    def change_member(self, member_id: int, **columns: object) -> None:
        change = _MEMBERS.update().where(_MEMBERS.c.id == member_id)
        self.transaction.execute(change.values(columns))

    def add_round(self, round: RoomRound, games: Mapping[int, int]) -> None:
        """`games` are ids by their member's."""
        add = _ROUNDS.insert().returning(_ROUNDS.c.id)
        round_id = self.transaction.execute(add, round.model_dump(exclude={"id"})).scalar_one()
        links = [
            {"game_id": game_id, "round_id": round_id, "member_id": member_id}
            for member_id, game_id in games.items()
        ]
        self.transaction.execute(_LINKS.insert(), links)

    def move_deadline(self, round: RoomRound, game_ids: Sequence[int], deadline_ms: int) -> None:
        this = _ROUNDS.update().where(_ROUNDS.c.id == round.id)
        self.transaction.execute(this.values(deadline_ms=deadline_ms))
        self.move_deadline_of_games(game_ids, deadline_ms)

    def move_deadline_of_games(self, game_ids: Sequence[int], deadline_ms: int) -> None:
        games = _GAMES.update().where(_GAMES.c.id.in_(game_ids))
        self.transaction.execute(games.values(deadline_ms=deadline_ms))
        watched = _OPEN.update().where(_OPEN.c.game_id.in_(game_ids))
        self.transaction.execute(watched.values(due_ms=deadline_ms))


@contextmanager
def change_room(database: Database, key: str) -> Iterator[RoomWriter]:
    with database.write_connection(Shared.ROOM.lock(key)) as connection:
        if not connection.execute(_REVISE.where(_ROOMS.c.key == key)).rowcount:
            raise Vanished("This room was just deleted.")
        yield RoomWriter(connection, key)


def add_room(database: Database, room: Room) -> bool:
    """False if its code is taken."""
    with database.write_connection(exclusive=False) as connection:
        return add_once(connection, room)


def remove_room(database: Database, key: str) -> None:
    _remove(database, _ROOMS.c.key == key)


def remove_expired_rooms(database: Database, now_ms: int) -> None:
    expired = _ROOMS.c.expires_ms <= now_ms
    if database.rows(select(_ROOMS.c.key).where(expired).limit(1), {}):
        _remove(database, expired)


def _remove(database: Database, which: ColumnElement[bool]) -> None:
    """The games stay with their players."""
    keys = select(_ROOMS.c.key).where(which)
    rounds = select(_ROUNDS.c.id).where(_ROUNDS.c.room_key.in_(keys))
    with database.write_connection() as connection:
        connection.execute(_LINKS.delete().where(_LINKS.c.round_id.in_(rounds)))
        for table in (_ROUNDS, _MEMBERS):
            connection.execute(table.delete().where(table.c.room_key.in_(keys)))
        connection.execute(_ROOMS.delete().where(which))


def revise_rooms_of(connection: Connection, player_id: int) -> None:
    """Before a player is deleted or merged, so that no process goes on showing them."""
    joined = select(_MEMBERS.c.room_key).where(_MEMBERS.c.player_id == player_id)
    connection.execute(_REVISE.where((_ROOMS.c.host_id == player_id) | _ROOMS.c.key.in_(joined)))
