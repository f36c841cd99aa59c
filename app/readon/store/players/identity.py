"""Queries on players."""

from sqlalchemy import bindparam
from sqlmodel import col, select, update

from readon.errors import UnknownPlayer
from readon.store.engine.database import Database
from readon.store.engine.locks import Shared
from readon.store.tables import Player, table_of

_PLAYERS = table_of(Player)
_ADD = _PLAYERS.insert().returning(_PLAYERS.c.id)
_BY_TOKEN = _PLAYERS.select().where(_PLAYERS.c.token_hash == bindparam("token_hash"))


def add_player(database: Database, player: Player) -> None:
    with database.write_connection(exclusive=False) as connection:
        player.id = connection.execute(_ADD, player.model_dump(exclude={"id"})).scalar_one()


def find_player(database: Database, token_hash: str) -> Player | None:
    found = database.rows(_BY_TOKEN, {"token_hash": token_hash})
    return Player(**found[0]._asdict()) if found else None


def find_by_recovery(database: Database, recovery_hash: str) -> Player | None:
    with database.read() as session:
        return session.exec(select(Player).where(Player.recovery_hash == recovery_hash)).first()


def update_player(database: Database, player_id: int, **columns: object) -> None:
    change = update(Player).where(col(Player.id) == player_id).values(columns)
    with database.write_connection(Shared.PLAYER.lock(player_id)) as connection:
        if not connection.execute(change).rowcount:
            raise UnknownPlayer("This player was just deleted.")
