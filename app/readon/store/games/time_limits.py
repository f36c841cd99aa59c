"""Queries on the clocks of games with a time limit."""

from sqlalchemy import select

from readon.game.kinds import Origin
from readon.store.engine.database import Database
from readon.store.engine.locks import Shared
from readon.store.games.deadlines import add_open_game
from readon.store.tables import Game, OpenGame, table_of

_OPEN, _GAMES = table_of(OpenGame), table_of(Game)
_SOONEST = (
    select(_OPEN.c.game_id, _GAMES.c.deadline_ms)
    .join_from(_OPEN, _GAMES)
    .where(_GAMES.c.deadline_ms.is_not(None))
    .order_by(_OPEN.c.due_ms)
    .limit(1)
)


def set_deadline(database: Database, game: Game, started_ms: int, deadline_ms: int) -> None:
    """Only the first call counts, so a second press of Start refunds nothing."""
    waiting = (_GAMES.c.id == game.id) & _GAMES.c.deadline_ms.is_(None)
    start = _GAMES.update().where(waiting).values(started_ms=started_ms, deadline_ms=deadline_ms)
    with database.write_connection(Shared.PLAYER.lock(game.player_id)) as connection:
        if owner := connection.scalar(start.returning(_GAMES.c.player_id)):
            row = OpenGame(game_id=game.id, player_id=owner, skill=False, due_ms=deadline_ms)
            add_open_game(connection, row)


def soonest_deadline(database: Database) -> tuple[int, int] | None:
    """Of the timed games that have not ended: the game's id, and its deadline."""
    found = database.rows(_SOONEST, {})
    return (found[0][0], found[0][1]) if found else None


def room_games_due(database: Database, deadline_ms: int) -> list[int]:
    """The ids of rooms' unfinished games that have this deadline."""
    due = _OPEN.c.due_ms == deadline_ms, _GAMES.c.origin == Origin.ROOM
    query = select(_OPEN.c.game_id).join_from(_OPEN, _GAMES).where(*due)
    return [game_id for (game_id,) in database.rows(query, {})]


def set_away(database: Database, game: Game, seq: int, away_ms: int, since_ms: int | None) -> None:
    running = (_GAMES.c.id == game.id) & _GAMES.c.ended_ms.is_(None)
    away = {"away_seq": seq, "away_ms": away_ms, "away_since_ms": since_ms}
    with database.write_connection(Shared.PLAYER.lock(game.player_id)) as connection:
        connection.execute(_GAMES.update().where(running).values(away))
