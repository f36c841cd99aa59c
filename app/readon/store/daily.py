"""The daily rounds' queries. A `collection` of None stands for the fictional one."""

import secrets
from collections.abc import Sequence

from sqlalchemy import ColumnElement, Connection, exists, or_
from sqlmodel import col, delete, select, update

from readon.game.feed import Feed
from readon.game.rules import parse_rules
from readon.store.collections import PRIVATE_NAMES
from readon.store.engine.database import Database
from readon.store.engine.dialects import add_once, insert_once
from readon.store.engine.locks import Shared
from readon.store.games.feeds import load_feed, pack
from readon.store.tables import (
    FICTION,
    BoardEntry,
    Collection,
    CollectionArticle,
    DailyArticle,
    DailyAttempt,
    DailyCollection,
    DailyRound,
    DailySecret,
    Game,
    Player,
    table_of,
)

_PUBLIC_DAILIES = select(DailyCollection.name).where(
    col(DailyCollection.name).not_in(PRIVATE_NAMES)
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


def add_daily(database: Database, collection: str) -> None:
    with database.write_connection(exclusive=False) as connection:
        add_once(connection, DailyCollection(name=collection))


def remove_daily(database: Database, collection: str) -> bool:
    """False if it had none."""
    removal = delete(DailyCollection).where(col(DailyCollection.name) == collection)
    with database.write_connection(exclusive=False) as connection:
        return connection.execute(removal).rowcount > 0


def has_daily(database: Database, collection: str) -> bool:
    """Never while it is private."""
    return bool(database.rows(_PUBLIC_DAILIES.where(DailyCollection.name == collection), {}))


def running_dailies(database: Database, today: str) -> list[str]:
    """The public collections with a daily that have articles, a feed or a round today."""
    name = col(DailyCollection.name)
    stocked = exists().where(
        col(Collection.name) == name, col(CollectionArticle.collection_id) == Collection.id
    )
    followed = exists().where(col(Collection.name) == name, col(Collection.every_s).is_not(None))
    dealt = exists().where(col(DailyRound.day) == today, col(DailyRound.collection) == name)
    return [
        each for (each,) in database.rows(_PUBLIC_DAILIES.where(or_(stocked, followed, dealt)), {})
    ]


def unused_articles(database: Database, collection: str, limit: int) -> list[int]:
    """The row ids of the newest that no day has used."""
    used = exists().where(
        col(DailyArticle.collection) == collection, col(DailyArticle.key) == CollectionArticle.key
    )
    query = (
        select(CollectionArticle.id).join(Collection).where(Collection.name == collection, ~used)
    )
    newest = (
        col(CollectionArticle.published_ms).desc().nulls_last(),
        col(CollectionArticle.id).desc(),
    )
    with database.read() as session:
        return list(session.exec(query.order_by(*newest).limit(limit)))


def days_dealt(database: Database, collection: str) -> list[str]:
    query = select(DailyRound.day).where(DailyRound.collection == collection)
    with database.read() as session:
        return list(session.exec(query))


def add_round(
    database: Database,
    row: DailyRound,
    feed: Feed,
    topics: Sequence[str] = (),
    used: Sequence[str] = (),
) -> None:
    """Changes nothing if the day has been dealt. `used` are the keys of its real articles."""
    stored = pack(feed, topics)
    row.feed_key = stored.key
    dealt = select(DailyRound.day).filter_by(day=row.day, collection=row.collection)
    with database.write_connection(Shared.COLLECTION.lock(row.collection)) as connection:
        if connection.scalar(dealt):
            return
        add_once(connection, stored)
        add_once(connection, row)
        if rows := [{"collection": row.collection, "key": key} for key in used]:
            insert_once(connection, table_of(DailyArticle), rows)


def find_round(
    database: Database, day: str, collection: str | None = None
) -> tuple[DailyRound, Feed] | None:
    with database.read() as session:
        if (row := session.get(DailyRound, (day, collection or FICTION))) is None:
            return None
        return row, load_feed(session.connection(), row.feed_key, parse_rules(row.rules))


def round_to_recall(database: Database, game_id: int) -> DailyRound | None:
    """None unless the game is a first attempt whose questions have not been answered."""
    query = select(DailyRound).join(DailyAttempt, col(DailyAttempt.day) == DailyRound.day)
    query = query.where(DailyAttempt.collection == DailyRound.collection)
    unanswered = (col(DailyAttempt.game_id) == game_id) & col(DailyAttempt.answers).is_(None)
    with database.read() as session:
        return session.exec(query.where(unanswered)).first()


def twists_dealt(
    database: Database, days: Sequence[str], collection: str | None = None
) -> dict[str, tuple[str, str]]:
    """Each day's title and description."""
    query = select(DailyRound.day, DailyRound.title, DailyRound.description)
    query = query.where(DailyRound.collection == (collection or FICTION))
    with database.read() as session:
        rows = session.exec(query.where(col(DailyRound.day).in_(days)))
        return {day: (title, description) for day, title, description in rows}


def claim_attempt(connection: Connection, game: Game) -> None:
    assert game.day is not None
    attempt = DailyAttempt(
        player_id=game.player_id,
        day=game.day,
        collection=game.collection or FICTION,
        game_id=game.id,
    )
    if not add_once(connection, attempt):
        raise AlreadyAttempted


def attempts_of(
    database: Database, player_id: int, collection: str | None = None
) -> dict[str, tuple[DailyAttempt, Game]]:
    """By day."""
    query = select(DailyAttempt, Game).join(Game, col(Game.id) == DailyAttempt.game_id)
    query = query.where(DailyAttempt.collection == (collection or FICTION))
    with database.read() as session:
        rows = session.exec(
            query.where(DailyAttempt.player_id == player_id).order_by(DailyAttempt.day)
        )
        return {attempt.day: (attempt, game) for attempt, game in rows}


def games_on(
    database: Database, player_id: int, day: str, collection: str | None = None
) -> list[Game]:
    """A player's games on a day's feed, however they came to it. Oldest first."""
    query = select(Game).where(Game.player_id == player_id, is_on_day(day, collection))
    with database.read() as session:
        return list(session.exec(query.order_by(col(Game.id))))


def listed_game(
    database: Database, day: str, code: str, collection: str | None
) -> tuple[Game, Player] | None:
    query = select(Game, Player).join(Player).where(Game.code == code, _is_public(day, collection))
    with database.read() as session:
        return session.exec(query).first()


def listed_codes(
    database: Database, day: str, player_ids: Sequence[int], collection: str | None
) -> dict[int, str]:
    query = select(Game.player_id, Game.code).join(Player).where(col(Player.id).in_(player_ids))
    with database.read() as session:
        return dict(session.exec(query.where(_is_public(day, collection))).all())


def is_on_day(day: str | None, collection: str | None) -> ColumnElement[bool]:
    """The game is on the feed of that day's round."""
    return (col(Game.day) == day) & (col(Game.collection) == collection)


def _is_public(day: str, collection: str | None) -> ColumnElement[bool]:
    """On the day's board: ranked, over, neither held nor hidden, and not kept private."""
    entry = exists().where(col(BoardEntry.game_id) == Game.id, col(BoardEntry.status) == "listed")
    return is_on_day(day, collection) & entry & ~col(Player.games_private)


def save_answers(database: Database, game_id: int, answers: Sequence[int], badge: bool) -> None:
    """Only the first answers count."""
    unanswered = (col(DailyAttempt.game_id) == game_id) & col(DailyAttempt.answers).is_(None)
    with database.write_connection(exclusive=False) as connection:
        connection.execute(
            update(DailyAttempt).where(unanswered).values(answers=list(answers), badge=badge)
        )
