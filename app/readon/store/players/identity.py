"""Queries on players."""

from sqlalchemy import bindparam
from sqlmodel import col, select, update

from readon.store.engine.database import Database
from readon.store.tables import Player, table_of

_PLAYERS = table_of(Player)
_BY_TOKEN = _PLAYERS.select().where(_PLAYERS.c.token_hash == bindparam("token_hash"))


def add_player(database: Database, player: Player) -> None:
    with database.write() as session:
        session.add(player)


def find_player(database: Database, token_hash: str) -> Player | None:
    found = database.rows(_BY_TOKEN, {"token_hash": token_hash})
    return Player(**found[0]._asdict()) if found else None


def find_by_recovery(database: Database, recovery_hash: str) -> Player | None:
    with database.read() as session:
        return session.exec(select(Player).where(Player.recovery_hash == recovery_hash)).first()


def update_player(database: Database, player_id: int, **columns: object) -> None:
    with database.write_connection() as connection:
        connection.execute(update(Player).where(col(Player.id) == player_id).values(columns))
