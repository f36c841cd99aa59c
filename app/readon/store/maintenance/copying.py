"""Copies every row of one database into an empty one, of either kind, and checks the copy."""

import itertools
from collections.abc import Generator, Sequence
from contextlib import closing
from typing import Any

from sqlalchemy import JSON, Connection, MetaData, Table, Text, cast, exc, select

from readon.errors import InputError
from readon.store.engine import postgres
from readon.store.engine.database import Database
from readon.store.engine.schema import revisions, stored_revision, upgrade

ROWS_AT_ONCE = 500
_USE_NEW = "copy into a new database"


def copy_database(source: Database, target: Database, *, live: bool = False) -> dict[str, int]:
    """The rows copied, by table. It is one transaction, so a failure leaves `target` as it was.

    Open `target` with `migrate=False`. A change to `source` meanwhile fails the check, since it
    would be left behind, unless `source` is `live`: then the copy is of the moment it began.
    """
    with target.write_connection(patient=True) as writing, source.read() as session:
        reading = session.connection()
        revision = stored_revision(reading)
        if revision not in revisions():
            raise InputError(f"{source.name} is not a database of this or an earlier Read On")
        if stored_revision(writing) not in (None, revision):
            raise InputError(f"{target.name} has tables of another format; {_USE_NEW}")
        upgrade(writing, revision)
        tables = _tables(writing)
        for table in tables:
            if writing.execute(select(1).select_from(table).limit(1)).first():
                raise InputError(f"{target.name} is not empty: {table.name} has rows; {_USE_NEW}")
        for table in tables:
            _copy_table(reading, writing, table)
        if target.file is None:  # Or the first queries would be planned for empty tables.
            writing.exec_driver_sql("ANALYZE")
        if not live:
            session.rollback()  # The check then reads what is there now.
        return {table.name: _compare(session.connection(), writing, table) for table in tables}


def _tables(connection: Connection) -> list[Table]:
    """Each after those that it refers to."""
    found = MetaData()
    found.reflect(connection)
    return [table for table in found.sorted_tables if table.name != "alembic_version"]


def _rows(connection: Connection, table: Table) -> Generator[Sequence[Any], None, None]:
    """In the order of their keys. JSON stays the text that was stored."""
    columns = (cast(c, Text) if isinstance(c.type, JSON) else c for c in table.columns)
    query = select(*columns).order_by(*table.primary_key)
    with connection.execute(query.execution_options(yield_per=ROWS_AT_ONCE)) as rows:
        yield from rows


def _copy_table(reading: Connection, writing: Connection, table: Table) -> None:
    insert = postgres.copy_rows if writing.dialect.name == "postgresql" else _insert_rows
    try:
        with closing(_rows(reading, table)) as rows:
            while batch := list(itertools.islice(rows, ROWS_AT_ONCE)):
                insert(writing, table, batch)
    except exc.DatabaseError as error:
        if isinstance(error, exc.OperationalError) or error.connection_invalidated:
            raise
        cause = str(error.orig).partition("\n")[0]
        raise InputError(f"nothing was copied: in the table {table.name}, {cause}") from None
    # The id of a deleted row is never given out again.
    if (column := table.autoincrement_column) is not None:
        _set_last_id(writing, table, _last_id(reading, table, column.name))


def _insert_rows(connection: Connection, table: Table, rows: Sequence[Sequence[Any]]) -> None:
    names = ", ".join(f'"{column.name}"' for column in table.columns)
    marks = ", ".join("?" * len(table.columns))
    statement = f'INSERT INTO "{table.name}" ({names}) VALUES ({marks})'
    connection.exec_driver_sql(statement, [tuple(row) for row in rows])


def _last_id(connection: Connection, table: Table, column: str) -> int:
    if connection.dialect.name == "postgresql":
        sequence = postgres.id_sequence(connection, table)
        counter = f"(SELECT last_value - (NOT is_called)::int FROM {sequence})"
    else:
        counter = f"(SELECT seq FROM sqlite_sequence WHERE name = '{table.name}')"
    query = f'SELECT {counter}, (SELECT max("{column}") FROM "{table.name}")'
    return max(int(last or 0) for last in connection.exec_driver_sql(query).one())


def _set_last_id(connection: Connection, table: Table, last: int) -> None:
    if connection.dialect.name == "postgresql":
        # Unlike setval, this is undone by a rollback.
        sequence = postgres.id_sequence(connection, table)
        connection.exec_driver_sql(f"ALTER SEQUENCE {sequence} RESTART {last + 1}")
        return
    known = "SELECT 1 FROM sqlite_master WHERE name = ? AND sql LIKE '%AUTOINCREMENT%'"
    if connection.exec_driver_sql(known, (table.name,)).first():
        connection.exec_driver_sql("DELETE FROM sqlite_sequence WHERE name = ?", (table.name,))
        connection.exec_driver_sql("INSERT INTO sqlite_sequence VALUES (?, ?)", (table.name, last))


def _compare(source: Connection, target: Connection, table: Table) -> int:
    """How many rows both have, if every value is the same."""
    count = 0
    with closing(_rows(source, table)) as originals, closing(_rows(target, table)) as copies:
        for original, copy in itertools.zip_longest(originals, copies):
            count += 1
            if original != copy:
                raise InputError(
                    f"nothing was copied: row {count:,} of the table {table.name} differs "
                    "from its copy; if a server still uses the database, stop it first"
                )
    return count
