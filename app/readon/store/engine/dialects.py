"""What SQLAlchemy does not offer in one form for both SQLite and PostgreSQL."""

from collections.abc import Mapping, Sequence
from functools import cache
from typing import TYPE_CHECKING

from sqlalchemy import Connection, Insert, Table
from sqlalchemy.dialects import sqlite
from sqlalchemy.types import UserDefinedType
from sqlmodel import SQLModel

from readon.store.tables import table_of

if TYPE_CHECKING:
    from sqlalchemy.dialects import postgresql


class JsonText(UserDefinedType[str]):
    """Binds text that is JSON already. PostgreSQL refuses a String in a JSON column."""

    cache_ok = True


def upsert(connection: Connection, table: Table) -> "sqlite.Insert | postgresql.Insert":
    """An INSERT that has `on_conflict_do_nothing` and `on_conflict_do_update`."""
    return _insert(connection.dialect.name, table)


def _insert(dialect: str, table: Table) -> "sqlite.Insert | postgresql.Insert":
    if dialect == "sqlite":
        return sqlite.insert(table)
    from sqlalchemy.dialects import postgresql  # Late: SQLite needs none of it.

    return postgresql.insert(table)


def insert_once(connection: Connection, table: Table, rows: Sequence[Mapping[str, object]]) -> None:
    """Leaves out the rows whose keys are there already."""
    connection.execute(_unless_there(connection.dialect.name, table), rows)


@cache  # Building a statement costs more than running it.
def _unless_there(dialect: str, table: Table) -> Insert:
    return _insert(dialect, table).on_conflict_do_nothing()


def add_once(connection: Connection, row: SQLModel) -> bool:
    """False, and nothing changes, if a row with one of its keys is there already."""
    table = table_of(type(row))
    insert = upsert(connection, table).values(row.model_dump()).on_conflict_do_nothing()
    return connection.execute(insert.returning(*table.primary_key)).first() is not None
