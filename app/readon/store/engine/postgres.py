"""PostgreSQL, set up to behave as the rest of the store expects a database to.

That is: writes that take turns at what they share, reads from one snapshot, whole numbers of
64 bits, and text that holds any character and sorts by code point.
"""

import re
from collections.abc import Callable, Iterable, Sequence
from typing import Any, ClassVar

from sqlalchemy import (
    URL,
    Column,
    Connection,
    Engine,
    Integer,
    String,
    Table,
    create_engine,
    event,
    exc,
    func,
)
from sqlalchemy.dialects import registry
from sqlalchemy.dialects.postgresql.base import PGDDLCompiler, PGTypeCompiler
from sqlalchemy.dialects.postgresql.psycopg import PGDialect_psycopg

from readon.errors import InputError
from readon.store.engine.locks import Lock, Shared, first_locks

POOL_SIZE = 20  # Two servers of two workers leave 20 of PostgreSQL's default 100 connections.
STATEMENT_WAIT_S = 30
MIGRATION_WAIT_S = 600
WRITE_LOCK = int.from_bytes(b"readon")

# A URL's own options win over these.
_CONNECT_OPTIONS = {
    "application_name": "readon",
    "connect_timeout": 5,
    # A machine that vanishes sends no goodbye.
    "keepalives_idle": 5,
    "keepalives_interval": 2,
    "keepalives_count": 3,
    "tcp_user_timeout": 10_000,
}


def open_engine(url: URL, wait_s: float) -> Engine:
    """`wait_s` bounds the wait for a lock, and for a connection of the pool."""
    try:
        import psycopg
    except ImportError:
        raise InputError(
            "PostgreSQL needs its driver: in Read On's folder, run scripts/setup postgres"
            " (or pip install '.[postgres]')"
        ) from None

    options = {name: value for name, value in _CONNECT_OPTIONS.items() if name not in url.query}
    engine = create_engine(
        url.set(drivername="postgresql+readon"),
        connect_args=options | {"client_encoding": "utf8"},
        pool_size=POOL_SIZE,
        max_overflow=0,
        pool_timeout=wait_s,
        pool_use_lifo=True,
        pool_pre_ping=True,
        use_native_hstore=False,
        hide_parameters=True,
    )

    @event.listens_for(engine, "connect")
    def configure(connection: psycopg.Connection[Any], _record: object) -> None:
        connection.execute(
            f"""
            SET default_transaction_isolation = 'repeatable read';
            SET lock_timeout = {round(wait_s * 1000)};
            SET statement_timeout = '{STATEMENT_WAIT_S}s';
            SET extra_float_digits = 3;
            SET jit = off;
            SELECT set_config('synchronous_commit', 'on', false)
            WHERE current_setting('synchronous_commit') = 'off'
            """
        )
        connection.commit()

    return engine


def lock_for_writing(
    connection: Connection, locks: Sequence[Lock], *, alone: bool, patient: bool
) -> None:
    """The first statement of every write. The locks end with the transaction.

    Writes share `WRITE_LOCK`, but for one that runs `alone`.
    """
    # A snapshot would date from before the wait, and miss what the last writer committed.
    statements = ["SET TRANSACTION ISOLATION LEVEL READ COMMITTED"]
    if patient:
        statements.append("SET LOCAL statement_timeout = 0")
        statements.append(f"SET LOCAL lock_timeout = '{MIGRATION_WAIT_S}s'")
    # A server that freezes while it holds the lock must not stop the others for good.
    idle_s = MIGRATION_WAIT_S if patient else STATEMENT_WAIT_S
    statements.append(f"SET LOCAL idle_in_transaction_session_timeout = '{idle_s}s'")
    statements.append(f"SELECT pg_advisory_xact_lock{'' if alone else '_shared'}({WRITE_LOCK})")
    named = [] if alone else first_locks(connection, locks)
    if any(lock.kind is Shared.STUDY for lock in locks):
        # A crowd that arrives together queues here, and the last must not be turned away.
        # A table that another program has locked is still given up on after the usual wait.
        named = [
            "SELECT set_config('readon.usual_wait', current_setting('lock_timeout'), true)",
            f"SET LOCAL lock_timeout = '{STATEMENT_WAIT_S}s'",
            *named,
            "SELECT set_config('lock_timeout', current_setting('readon.usual_wait'), true)",
        ]
    statements += named
    connection.exec_driver_sql("; ".join(statements))


def check_encoding(connection: Connection) -> None:
    encoding = connection.exec_driver_sql("SHOW server_encoding").scalar()
    if encoding != "UTF8":
        raise InputError(f"its encoding is {encoding}; make it with createdb -E UTF8 -T template0")


def copy_rows(connection: Connection, table: Table, rows: Iterable[Sequence[Any]]) -> None:
    """Insert whole rows, whose JSON is text, by COPY."""
    import psycopg

    names = ", ".join(f'"{column.name}"' for column in table.columns)
    driver = connection.connection.driver_connection
    assert isinstance(driver, psycopg.Connection)
    try:
        with driver.cursor().copy(f'COPY "{table.name}" ({names}) FROM STDIN') as copy:
            for row in rows:
                copy.write_row([_escape(value) for value in row])
    except psycopg.Error as error:
        if driver.broken:
            connection.invalidate()
        raise exc.DBAPIError.instance(
            None, None, error, psycopg.Error, connection_invalidated=driver.broken
        ) from None


def id_sequence(connection: Connection, table: Table) -> str:
    assert table.autoincrement_column is not None
    name = func.pg_get_serial_sequence(table.name, table.autoincrement_column.name)
    return str(connection.scalar(name.select()))


def _escape(text: Any) -> Any:
    """PostgreSQL's text cannot hold U+0000. This spelling is reversible, and keeps the order."""
    if not isinstance(text, str):
        return text
    return text.replace("\1", "\1\2").replace("\0", "\1\1")


def _unescape(text: Any) -> Any:
    if not isinstance(text, str):
        return text
    return text.replace("\1\1", "\0").replace("\1\2", "\1")


class _AnyText(String):
    render_bind_cast = True

    def bind_processor(self, dialect: object) -> Callable[[Any], Any]:
        return _escape

    def result_processor(self, dialect: object, coltype: object) -> Callable[[Any], Any]:
        return _unescape


class _Types(PGTypeCompiler):
    def visit_integer(self, type_: object, **options: Any) -> str:
        return "BIGINT"


class _Columns(PGDDLCompiler):
    def get_column_specification(self, column: Column[Any], **options: Any) -> str:
        text: str = super().get_column_specification(column, **options)  # type: ignore[no-untyped-call]
        text = re.sub(r" VARCHAR(\(\d+\))?", r'\g<0> COLLATE "C"', text)
        return text.replace(" SERIAL", " BIGSERIAL")


class Dialect(PGDialect_psycopg):
    """The same tables and migrations give the same kinds of column as on SQLite."""

    supports_statement_cache = True
    # A batch is one statement. As a pipeline, every doubled move would log a warning.
    use_insertmanyvalues_wo_returning = True
    type_compiler_cls = _Types
    ddl_compiler = _Columns
    # A plain Integer is bound without the cast to 32 bits.
    colspecs: ClassVar = {**PGDialect_psycopg.colspecs, String: _AnyText, Integer: Integer}  # type: ignore[misc]


registry.register("postgresql.readon", __name__, "Dialect")
