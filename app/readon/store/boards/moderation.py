"""The operator's queries."""

from sqlalchemy import ColumnElement, Connection
from sqlmodel import col, select, update

from readon.store.engine.database import Database
from readon.store.tables import BoardEntry, Game, Player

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


def set_name_hidden(connection: Connection, player_id: int, hidden: bool) -> bool:
    """False if there is no such player."""
    change = update(Player).where(col(Player.id) == player_id).values(name_hidden=hidden)
    return connection.execute(change).rowcount > 0
