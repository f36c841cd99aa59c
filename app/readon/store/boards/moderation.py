"""The operator's queries."""

from collections.abc import Generator

from sqlalchemy import ColumnElement, Connection, exists
from sqlmodel import col, select, update

from readon.store.engine.database import Database
from readon.store.tables import BoardEntry, Game, Membership, Participant, Player, PlayerGroup

Found = list[tuple[BoardEntry, Game, Player]]


def held_entries(database: Database, limit: int) -> Found:
    return _find(database, col(BoardEntry.status) == "held", limit)


def entries_of_player(database: Database, player_id: int, limit: int) -> Found:
    return _find(database, col(BoardEntry.player_id) == player_id, limit)


def entries_of_game(database: Database, code: str) -> Found:
    return _find(database, col(Game.code) == code, None)


def _find(database: Database, which: ColumnElement[bool], limit: int | None) -> Found:
    query = (
        select(BoardEntry, Game, Player)
        .join(Game, col(Game.id) == BoardEntry.game_id)
        .join(Player, col(Player.id) == BoardEntry.player_id)
    )
    with database.read() as session:
        newest = query.where(which).order_by(col(BoardEntry.game_id).desc(), BoardEntry.board)
        newest = newest.limit(limit)
        return [(entry, game, player) for entry, game, player in session.exec(newest)]


def players_in_groups(
    database: Database, group: str | None
) -> Generator[tuple[Player, str | None, str | None]]:
    """Newest first, once for each of their groups: its name, and theirs in it. No participants.

    `group` keeps to the one with that code or join code.
    """
    query = (
        select(Player, col(PlayerGroup.name), col(Membership.name))
        .outerjoin(Membership, col(Membership.player_id) == Player.id)
        .outerjoin(PlayerGroup, col(PlayerGroup.code) == Membership.group_code)
        .where(~exists().where(col(Participant.player_id) == Player.id))
        .order_by(col(Player.id).desc(), col(Membership.joined_ms))
    )
    if group is not None:
        query = query.where(
            (col(PlayerGroup.code) == group) | (col(PlayerGroup.join_code) == group)
        )
    with database.read() as session:
        yield from session.exec(query.execution_options(yield_per=1000))


def set_name_hidden(connection: Connection, player_id: int, hidden: bool) -> bool:
    """False if there is no such player."""
    change = update(Player).where(col(Player.id) == player_id).values(name_hidden=hidden)
    return connection.execute(change).rowcount > 0
