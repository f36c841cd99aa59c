"""The daily round's queries."""

import secrets
from collections.abc import Sequence

from sqlalchemy import ColumnElement, Connection, exists
from sqlmodel import col, select, update

from readon.game.feed import Feed
from readon.game.rules import parse_rules
from readon.store.engine.database import Database
from readon.store.engine.dialects import add_once
from readon.store.games.feeds import load_feed, pack
from readon.store.tables import (
    BoardEntry,
    DailyAttempt,
    DailyRound,
    DailySecret,
    Game,
    Player,
)


class AlreadyAttempted(Exception):
    """Another request began this player's first attempt."""


def daily_secret(database: Database, today: str) -> bytes:
    """Made by the first caller."""
    with database.write_connection(exclusive=False) as connection:
        add_once(connection, DailySecret(secret=secrets.token_hex(32), first_day=today))
        return bytes.fromhex(connection.execute(select(DailySecret.secret)).scalar_one())


def first_day(database: Database) -> str | None:
    with database.read() as session:
        return session.exec(select(DailySecret.first_day)).first()


def add_round(database: Database, row: DailyRound, feed: Feed, topics: Sequence[str] = ()) -> None:
    """Changes nothing if the day has been dealt."""
    stored = pack(feed, topics)
    row.feed_key = stored.key
    with database.write_connection(exclusive=False) as connection:
        add_once(connection, stored)
        add_once(connection, row)


def find_round(database: Database, day: str) -> tuple[DailyRound, Feed] | None:
    with database.read() as session:
        if (row := session.get(DailyRound, day)) is None:
            return None
        return row, load_feed(session.connection(), row.feed_key, parse_rules(row.rules))


def round_to_recall(database: Database, game_id: int) -> DailyRound | None:
    """None unless the game is a first attempt whose questions have not been answered."""
    query = select(DailyRound).join(DailyAttempt, col(DailyAttempt.day) == DailyRound.day)
    unanswered = (col(DailyAttempt.game_id) == game_id) & col(DailyAttempt.answers).is_(None)
    with database.read() as session:
        return session.exec(query.where(unanswered)).first()


def twists_dealt(database: Database, days: Sequence[str]) -> dict[str, tuple[str, str]]:
    """Each day's title and description."""
    query = select(DailyRound.day, DailyRound.title, DailyRound.description)
    with database.read() as session:
        rows = session.exec(query.where(col(DailyRound.day).in_(days)))
        return {day: (title, description) for day, title, description in rows}


def claim_attempt(connection: Connection, game: Game) -> None:
    assert game.day is not None
    if not add_once(
        connection, DailyAttempt(player_id=game.player_id, day=game.day, game_id=game.id)
    ):
        raise AlreadyAttempted


def attempts_of(database: Database, player_id: int) -> dict[str, tuple[DailyAttempt, Game]]:
    """By day."""
    query = select(DailyAttempt, Game).join(Game, col(Game.id) == DailyAttempt.game_id)
    with database.read() as session:
        rows = session.exec(
            query.where(DailyAttempt.player_id == player_id).order_by(DailyAttempt.day)
        )
        return {attempt.day: (attempt, game) for attempt, game in rows}


def games_on(database: Database, player_id: int, day: str) -> list[Game]:
    """A player's games on a day's feed, however they came to it. Oldest first."""
    query = select(Game).where(Game.player_id == player_id, Game.day == day)
    with database.read() as session:
        return list(session.exec(query.order_by(col(Game.id))))


def listed_game(database: Database, day: str, code: str) -> tuple[Game, Player] | None:
    query = select(Game, Player).join(Player).where(Game.code == code, _is_public(day))
    with database.read() as session:
        return session.exec(query).first()


def listed_codes(database: Database, day: str, player_ids: Sequence[int]) -> dict[int, str]:
    query = select(Game.player_id, Game.code).join(Player).where(col(Player.id).in_(player_ids))
    with database.read() as session:
        return dict(session.exec(query.where(_is_public(day))).all())


def _is_public(day: str) -> ColumnElement[bool]:
    """On the day's board: ranked, over, neither held nor hidden, and not kept private."""
    entry = exists().where(col(BoardEntry.game_id) == Game.id, col(BoardEntry.status) == "listed")
    return (col(Game.day) == day) & entry & ~col(Player.games_private)


def save_answers(database: Database, game_id: int, answers: Sequence[int], badge: bool) -> None:
    """Only the first answers count."""
    unanswered = (col(DailyAttempt.game_id) == game_id) & col(DailyAttempt.answers).is_(None)
    with database.write_connection(exclusive=False) as connection:
        connection.execute(
            update(DailyAttempt).where(unanswered).values(answers=list(answers), badge=badge)
        )
