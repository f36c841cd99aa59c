"""Queries on the ranked and timed games that have not ended."""

from collections.abc import Mapping

from sqlalchemy import Connection, bindparam, select

from readon.store.engine.database import Database
from readon.store.tables import Game, OpenGame, table_of

SUPERSEDED = 0  # The `due_ms` of a skill game whose player has started another.
_OPEN, _GAMES = table_of(OpenGame), table_of(Game)
# Built once: these run at the start or the end of every ranked game.
_SKILL_OF_PLAYER = (_OPEN.c.player_id == bindparam("player")) & _OPEN.c.skill
_SUPERSEDE = _OPEN.update().where(_SKILL_OF_PLAYER).values(due_ms=SUPERSEDED)
_ADD, _REMOVE = _OPEN.insert(), _OPEN.delete().where(_OPEN.c.game_id == bindparam("game"))
_SKILL_GAMES = select(_GAMES.c.id, _GAMES.c.code).join_from(_OPEN, _GAMES).where(_SKILL_OF_PLAYER)
_DUE = (
    select(_OPEN.c.game_id, _OPEN.c.due_ms)
    .where(_OPEN.c.due_ms <= bindparam("now_ms"))
    .order_by(_OPEN.c.due_ms)
    .limit(bindparam("limit"))
)


def add_open_game(connection: Connection, game: OpenGame) -> bool:
    """Whether it supersedes another."""
    older = game.skill and connection.execute(_SUPERSEDE, {"player": game.player_id}).rowcount
    connection.execute(_ADD, game.model_dump())
    return bool(older)


def add_timed_games(connection: Connection, games: Mapping[int, int], due_ms: int) -> None:
    """`games` are ids by their player's."""
    rows = [
        {"game_id": game_id, "player_id": player_id, "skill": False, "due_ms": due_ms}
        for player_id, game_id in games.items()
    ]
    connection.execute(_ADD, rows)


def remove_open_game(connection: Connection, game_id: int) -> None:
    connection.execute(_REMOVE, {"game": game_id})


def open_skill_games(database: Database, player_id: int) -> list[tuple[int, str]]:
    """Each one's id and code, newest first."""
    found = database.rows(_SKILL_GAMES, {"player": player_id})
    return sorted(((n, code) for n, code in found), reverse=True)


def due_games(database: Database, now_ms: int, limit: int) -> list[tuple[int, int]]:
    found = database.rows(_DUE, {"now_ms": now_ms, "limit": limit})
    return [(game_id, due_ms) for game_id, due_ms in found]


def due_games_of(database: Database, player_id: int, now_ms: int) -> list[int]:
    due = (_OPEN.c.player_id == player_id) & (_OPEN.c.due_ms <= now_ms)
    with database.read_connection() as connection:
        return list(connection.scalars(select(_OPEN.c.game_id).where(due)))


def postpone(database: Database, game_id: int, due_ms: int) -> None:
    this = (_OPEN.c.game_id == game_id) & (_OPEN.c.due_ms != SUPERSEDED)
    with database.write_connection(exclusive=False) as connection:
        connection.execute(_OPEN.update().where(this).values(due_ms=due_ms))
