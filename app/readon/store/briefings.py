"""A Briefing's questions, from those that could be asked to their answers."""

from collections.abc import Sequence
from typing import Any

from sqlalchemy import Connection, select

from readon.store.engine.database import Database
from readon.store.tables import Game, StoredBriefing, table_of

_BRIEFINGS, _GAMES = table_of(StoredBriefing), table_of(Game)


def add_briefing(connection: Connection, game_id: int, possible: list[dict[str, Any]]) -> None:
    connection.execute(_BRIEFINGS.insert(), {"game_id": game_id, "possible": possible})


def possible_questions(connection: Connection, game_id: int) -> list[dict[str, Any]]:
    query = select(_BRIEFINGS.c.possible).where(_BRIEFINGS.c.game_id == game_id)
    return connection.scalar(query) or []


def set_asked(connection: Connection, game_id: int, asked: list[dict[str, Any]]) -> None:
    this = _BRIEFINGS.update().where(_BRIEFINGS.c.game_id == game_id)
    connection.execute(this.values(asked=asked))


def asked_and_answered(
    database: Database, game_id: int
) -> tuple[list[dict[str, Any]], list[int | None] | None, float | None]:
    """The questions, their answers and the points kept, as of one moment."""
    query = select(*_BRIEFINGS.c["asked", "answers"], _GAMES.c.kept).select_from(
        _GAMES.outerjoin(_BRIEFINGS)
    )
    with database.read_connection() as connection:
        row = connection.execute(query.where(_GAMES.c.id == game_id)).first()
    return (row.asked or [], row.answers, row.kept) if row else ([], None, None)


def set_answers(
    connection: Connection, game_id: int, answers: Sequence[int | None], kept: float
) -> None:
    """Only the first answers count."""
    unanswered = _GAMES.update().where(_GAMES.c.id == game_id, _GAMES.c.kept.is_(None))
    if connection.execute(unanswered.values(kept=kept)).rowcount:
        this = _BRIEFINGS.update().where(_BRIEFINGS.c.game_id == game_id)
        connection.execute(this.values(answers=list(answers)))
