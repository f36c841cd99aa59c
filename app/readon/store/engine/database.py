"""Opens the database, and gives the one way to read from it and the one way to write."""

import logging
import sqlite3
import threading
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any, cast

from sqlalchemy import URL, Connection, Engine, Executable, Row, create_engine, event, exc
from sqlmodel import Session

from readon.errors import InputError, NotFound, Unavailable
from readon.store.engine.locations import database_name, database_url
from readon.store.engine.locks import Lock
from readon.store.engine.riders import waiting_rider
from readon.store.engine.schema import is_behind, upgrade

LOCK_WAIT_S = 5.0
OPEN_WAIT_S = 600
_CACHE_KIB = 500  # For each connection. Any other connection's commit empties it, so more is waste.
_DURABLE = ("synchronous=FULL", "fullfsync=ON")  # On macOS, fsync stops at the drive's cache.
_log = logging.getLogger(__name__)

# What a use case calls an open write. It only hands it on to the store's functions.
Transaction = Connection


class Vanished(NotFound):
    """A write refers to a row that another request has deleted since it was read."""


class Database:
    """`location` is a file path or a database URL. Opening applies any pending migrations."""

    def __init__(self, location: str | Path, *, migrate: bool = True) -> None:
        self.url = database_url(location)
        self.file = Path(self.url.database or "") if self.url.drivername == "sqlite" else None
        self.name = database_name(self.url)
        # Writes that run alone queue here: SQLite's own wait polls, and is slow and unfair,
        # and on PostgreSQL each waiting writer would take up a connection.
        self._write_lock = threading.Lock()
        self.engine = _open_sqlite(self.url) if self.file else _open_postgres(self.url)
        try:
            self._prepare_when_free(migrate)
        except (Unavailable, OSError, sqlite3.Error, exc.DBAPIError, InputError) as error:
            self.close()
            cause = _first_line(getattr(error, "orig", error))
            raise InputError(f"cannot open the database {self.name}: {cause}") from None

    def _prepare_when_free(self, migrate: bool) -> None:
        """Another program may hold a lock for long: a second server, for one, while it migrates."""
        began, announced = time.monotonic(), False
        while True:
            try:
                return self._prepare(migrate)
            except (Unavailable, sqlite3.Error) as error:
                waited_s = time.monotonic() - began
                if not _is_locked(error) or waited_s > (OPEN_WAIT_S if migrate else LOCK_WAIT_S):
                    raise
            if waited_s > 1 and not announced:
                announced = True
                _log.warning("Waiting for another program to unlock the database %s", self.name)
            time.sleep(0.05)  # SQLite does not wait for the lock that turns its log on.

    def _prepare(self, migrate: bool) -> None:
        """A database in the current format is only read, and so is one that is refused."""
        if self.file:
            self.file.parent.mkdir(parents=True, exist_ok=True)
        with self.read_connection() as connection:
            if not self.file:
                from readon.store.engine.postgres import check_encoding

                check_encoding(connection)
            migrate = migrate and is_behind(connection)
        if self.file:
            with closing(self.engine.raw_connection()) as connection:
                connection.cursor().execute("PRAGMA journal_mode=WAL")  # The file remembers it.
        if migrate:
            with self.write_connection():
                pass  # Unlike a patient write, this gives up soon enough to announce the wait.
            with self.write_connection(patient=True) as connection:
                upgrade(connection)

    @contextmanager
    def read(self) -> Iterator[Session]:
        """A session on one consistent snapshot. Rows stay usable after it closes."""
        with _failures_named(), Session(self.engine) as session:
            yield session

    @contextmanager
    def read_connection(self) -> Iterator[Connection]:
        """The same snapshot for Core statements, at half the cost."""
        with _failures_named(), self.engine.connect() as connection:
            yield connection

    def rows(
        self, query: Executable, given: Mapping[str, object]
    ) -> "Sequence[Row[*tuple[Any, ...]]]":
        """The answer to a single statement, which is a snapshot by itself."""
        with _failures_named(), self.engine.connect() as connection:
            return connection.execution_options(readon_single=True).execute(query, given).all()

    @contextmanager
    def write(self, *locks: Lock) -> Iterator[Session]:
        """A session that commits on leaving. It locks as `write_connection` does."""
        with (
            self.write_connection(*locks) as connection,
            Session(connection, expire_on_commit=False) as session,
        ):
            yield session
            session.flush()

    @contextmanager
    def write_connection(
        self, *locks: Lock, exclusive: bool = True, patient: bool = False
    ) -> Iterator[Connection]:
        """A transaction that commits on leaving. Keep it short: by default it runs alone.

        On PostgreSQL, one that names `locks` runs beside all that name others. One that reads
        nothing, and that a constraint guards, needs no lock and need not be `exclusive`.
        A `patient` one may wait and run for minutes.
        """
        alone = (exclusive and not locks) or self.file is not None
        if alone and not self._write_lock.acquire(timeout=LOCK_WAIT_S):
            raise Unavailable("the database is busy")
        try:
            with _failures_named(), self.engine.connect() as connection:
                connection.execution_options(readon_write=True)
                with connection.begin():
                    if self.file is None:
                        from readon.store.engine.postgres import lock_for_writing

                        lock_for_writing(connection, locks, alone=alone, patient=patient)
                    if rider := waiting_rider():
                        rider.write(connection)
                    yield connection
                if rider:
                    rider.committed = True
        except exc.IntegrityError as error:
            if patient or not _breaks_foreign_key(error):  # In a copy or a migration it is damage.
                raise
            raise Vanished("A player, game or group that this needs was just deleted.") from error
        finally:
            if alone:
                self._write_lock.release()

    def check(self) -> None:
        """Raise Unavailable unless the database answers."""
        with _failures_named(), self.engine.connect() as connection:
            connection.exec_driver_sql("SELECT version_num FROM alembic_version").one()

    def close(self) -> None:
        self.engine.dispose()


@contextmanager
def _failures_named() -> Iterator[None]:
    try:
        yield
    except exc.DBAPIError as error:
        read_only = getattr(error.orig, "sqlstate", None) == "25006"  # A standby, in a failover.
        # A deadlock and a failure to serialise are operational errors too.
        if isinstance(error, exc.OperationalError) or error.connection_invalidated or read_only:
            raise Unavailable(_first_line(error.orig)) from error
        raise
    except exc.TimeoutError as error:
        raise Unavailable("the database is busy") from error


def _is_locked(error: Exception) -> bool:
    source = getattr(error.__cause__, "orig", error)
    busy = getattr(source, "sqlite_errorname", "").startswith("SQLITE_BUSY")
    return busy or getattr(source, "sqlstate", None) == "55P03"


def _breaks_foreign_key(error: exc.IntegrityError) -> bool:
    on_sqlite = getattr(error.orig, "sqlite_errorname", None) == "SQLITE_CONSTRAINT_FOREIGNKEY"
    return on_sqlite or getattr(error.orig, "sqlstate", None) == "23503"


def _first_line(error: object) -> str:
    return str(error).partition("\n")[0]


def _open_postgres(url: URL) -> Engine:
    from readon.store.engine.postgres import open_engine  # Late: SQLite needs none of it.

    return open_engine(url, LOCK_WAIT_S)


def _open_sqlite(url: URL) -> Engine:
    engine = create_engine(
        url,
        connect_args={"timeout": LOCK_WAIT_S},
        pool_size=8,
        max_overflow=40,
        pool_use_lifo=True,
        pool_timeout=LOCK_WAIT_S,
        hide_parameters=True,
    )
    event.listen(engine, "connect", _configure_sqlite)
    event.listen(engine, "begin", _begin_sqlite)
    return engine


def _configure_sqlite(connection: sqlite3.Connection, _record: object) -> None:
    connection.isolation_level = None  # We say BEGIN ourselves.
    try:
        for pragma in (*_DURABLE, "foreign_keys=ON", f"cache_size=-{_CACHE_KIB}"):
            connection.execute(f"PRAGMA {pragma}")
    except sqlite3.Error:
        connection.close()
        raise


def _begin_sqlite(connection: Connection) -> None:
    # A plain BEGIN that later writes fails at once on a busy database, whatever the timeout.
    options = connection.get_execution_options()
    if options.get("readon_single"):
        return
    driver = cast(sqlite3.Connection, connection.connection.driver_connection)
    if not options.get("readon_write"):
        driver.execute("BEGIN")
        return
    # SQLite's own wait sleeps ever longer, up to 100 ms, while a busy worker beside this one takes
    # the lock again and again. So it is asked to wait a millisecond at a time.
    patiently = f"PRAGMA busy_timeout={LOCK_WAIT_S * 1000:.0f}"
    until = time.monotonic() + LOCK_WAIT_S
    while True:
        try:
            driver.executescript(f"PRAGMA busy_timeout=1; BEGIN IMMEDIATE; {patiently}")
            return
        except sqlite3.Error as error:
            if not _is_locked(error) or time.monotonic() > until:
                driver.execute(patiently)
                failure = exc.DBAPIError.instance("BEGIN IMMEDIATE", None, error, sqlite3.Error)
                raise failure from error
