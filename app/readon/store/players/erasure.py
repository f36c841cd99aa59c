"""Everything about one player, found by following the foreign keys: to move or erase.

These writes name no lock, and so run alone: they reach others' answers, groups and shared feeds.
"""

from collections.abc import Callable, Sequence
from typing import Any

from sqlalchemy import Column, ColumnElement, Connection, Table, and_, exists, select
from sqlalchemy.exc import IntegrityError
from sqlmodel import SQLModel

from readon.store.engine.database import Database, Vanished
from readon.store.pictures import pictures_in_feeds, remove_unused_pictures
from readon.store.sendings import erase_answers
from readon.store.studies.reports import discard_reports
from readon.store.tables import (
    FeedPicture,
    Game,
    Participant,
    Player,
    SimulatedRival,
    StoredFeed,
    table_of,
)

_PLAYERS, _GAMES, _FEEDS = table_of(Player), table_of(Game), table_of(StoredFeed)
_PARTS_OF_FEEDS = table_of(SimulatedRival), table_of(FeedPicture)
_GAMES_AT_ONCE = 100  # So that others' moves get their turn at the write lock.

# Given a player's id, in the transaction that goes on to remove their rows. It may come again.
OnLeaving = Callable[[Connection, int], None]


def erase_player(database: Database, player_id: int, on_leaving: Sequence[OnLeaving]) -> None:
    """If it is interrupted, the player remains with fewer games, and can ask again."""
    pictures: set[str] = set()
    while True:
        with database.write_connection() as connection:
            for hook in on_leaving:
                hook(connection, player_id)
            batch = _next_games(connection, player_id)
            if not batch:
                erase_answers(connection, player_id)
                discard_reports(connection, table_of(Participant).c.player_id == player_id)
                _erase(connection, _PLAYERS, _PLAYERS.c.id == player_id)
                break
            chosen = _GAMES.c.id.in_(batch)
            feeds = connection.scalars(select(_GAMES.c.feed_key).where(chosen)).all()
            _erase(connection, _GAMES, chosen)
            pictures |= pictures_in_feeds(connection, feeds)
            _erase_unused_feeds(connection, feeds)
    if pictures:
        remove_unused_pictures(database, pictures)


def merge_player(
    database: Database, player_id: int, into_id: int, on_leaving: Sequence[OnLeaving]
) -> None:
    """Hand everything over, the games unranked. Where both have a row, `into_id`'s stays."""
    with database.write_connection() as connection:
        if connection.scalar(select(_PLAYERS.c.id).where(_PLAYERS.c.id == into_id)) is None:
            raise Vanished("That player was just deleted, or brought along to another.")
        for hook in on_leaving:
            hook(connection, player_id)
        mine = _GAMES.update().where(_GAMES.c.player_id == player_id)
        connection.execute(mine.values(player_id=into_id, ranked=False))
        for column in _pointing_at(_PLAYERS):
            key = list(column.table.primary_key)
            for row in connection.execute(select(*key).where(column == player_id)).all():
                this = and_(*(part == value for part, value in zip(key, row, strict=True)))
                try:
                    with connection.begin_nested():
                        connection.execute(
                            column.table.update().where(this).values({column: into_id})
                        )
                except IntegrityError:
                    continue
        erase_answers(connection, player_id)
        _erase(connection, _PLAYERS, _PLAYERS.c.id == player_id)


def _next_games(connection: Connection, player_id: int) -> Sequence[int]:
    query = select(_GAMES.c.id).where(_GAMES.c.player_id == player_id)
    return connection.scalars(query.order_by(_GAMES.c.id).limit(_GAMES_AT_ONCE)).all()


def _pointing_at(target: Table) -> list[Column[Any]]:
    tables = SQLModel.metadata.tables.values()
    return [key.parent for table in tables for key in table.foreign_keys if key.references(target)]


def _erase(connection: Connection, table: Table, which: ColumnElement[bool]) -> None:
    """Delete rows and all that depends on them. An optional reference is cleared instead."""
    for column in _pointing_at(table):
        (key,) = column.foreign_keys
        dependent = column.in_(select(key.column).where(which))
        if column.nullable:
            connection.execute(column.table.update().where(dependent).values({column: None}))
        else:
            _erase(connection, column.table, dependent)
    connection.execute(table.delete().where(which))


def _erase_unused_feeds(connection: Connection, keys: Sequence[str]) -> None:
    users = (column for column in _pointing_at(_FEEDS) if column.table not in _PARTS_OF_FEEDS)
    unused = select(_FEEDS.c.key).where(
        _FEEDS.c.key.in_(keys), *(~exists().where(column == _FEEDS.c.key) for column in users)
    )
    _erase(connection, _FEEDS, _FEEDS.c.key.in_(connection.scalars(unused).all()))
