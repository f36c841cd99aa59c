"""SQLite databases as files: copying, checking and replacing them, and never migrating."""

import os
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path, PurePath
from urllib.parse import quote

from readon.errors import InputError, Unavailable

COMPANIONS = ("-wal", "-shm", "-journal")
_LOCK_WAIT_S = 5
_WAL_RESET_FIX, _WAL_RESET_BACKPORTS = (3, 51, 3), ((3, 44, 6), (3, 50, 7))
_DAMAGED = (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB)


def companion(path: Path, suffix: str) -> Path:
    return path.with_name(path.name + suffix)


def format_of(path: Path) -> str:
    with _opened(path) as database:
        named = "SELECT 1 FROM sqlite_master WHERE name = 'alembic_version'"
        if database.execute(named).fetchone():
            for (revision,) in database.execute("SELECT version_num FROM alembic_version"):
                return str(revision)
    raise InputError(f"{path} is not a Read On database")


def copy_file(source: Path, target: Path) -> None:
    """One snapshot, with what is still in the write-ahead log. Writers go on meanwhile."""
    with _opened(source) as original, closing(_connect(target, 0)) as copy:
        # The snapshot is taken here, where a lock times out: backup() would wait for ever.
        original.execute("BEGIN")
        original.execute("SELECT count(*) FROM sqlite_master").fetchone()
        try:
            original.backup(copy)
        except sqlite3.OperationalError as error:
            raise Unavailable(f"cannot copy {source}: {error}") from error


def make_self_contained(path: Path) -> None:
    """Without a write-ahead log it is one file, and can be read on a read-only disk."""
    with _opened(path) as database:
        database.execute("PRAGMA journal_mode=DELETE")


def is_self_contained(path: Path) -> bool:
    with _opened(path) as database:
        return bool(database.execute("PRAGMA journal_mode").fetchone() != ("wal",))


def damage_in(path: Path) -> str | None:
    """The first fault in its pages, indexes or references."""
    with _opened(path) as database:
        try:
            (verdict,) = database.execute("PRAGMA integrity_check(1)").fetchone()
            orphan = database.execute("PRAGMA foreign_key_check").fetchone()
        except sqlite3.DatabaseError as error:
            if error.sqlite_errorcode & 0xFF not in _DAMAGED:
                raise
            return str(error)
    if verdict != "ok":
        return " ".join(verdict.split())
    return f"a row of {orphan[0]} refers to a missing {orphan[2]}" if orphan else None


def count_games(path: Path) -> tuple[int, int]:
    """Games and moves."""
    with _opened(path) as database:
        query = "SELECT (SELECT count(*) FROM game), (SELECT count(*) FROM move)"
        games, moves = database.execute(query).fetchone()
    return games, moves


def is_in_use(path: Path) -> bool:
    """With a write-ahead log, even an idle connection keeps an exclusive lock from being had."""
    try:
        with closing(_connect(path, wait_s=0)) as database:
            database.execute("PRAGMA locking_mode=EXCLUSIVE")
            database.execute("BEGIN EXCLUSIVE")
    except sqlite3.DatabaseError as error:
        if error.sqlite_errorcode & 0xFF == sqlite3.SQLITE_BUSY:
            return True
        if error.sqlite_errorcode & 0xFF not in _DAMAGED:
            raise InputError(f"cannot tell whether {path} is in use: {error}") from None
    return False


def fold_log(path: Path) -> None:
    """The last connection to close empties the log, but two that close at once both leave it."""
    with suppress(InputError, Unavailable), _opened(path) as database:
        database.execute("PRAGMA wal_checkpoint(PASSIVE)")


def concurrent_writers_warning() -> str | None:
    """Two processes that write and checkpoint at one instant can hit SQLite's WAL-reset bug."""
    version = sqlite3.sqlite_version_info
    backported = any(version[:2] == fix[:2] and version >= fix for fix in _WAL_RESET_BACKPORTS)
    if version >= _WAL_RESET_FIX or backported:
        return None
    return (
        f"SQLite {sqlite3.sqlite_version} has a rare bug that can corrupt a database when several "
        "processes write to it (sqlite.org/wal.html#walresetbug). Use one worker, PostgreSQL, or "
        "a Python with SQLite 3.51.3 or newer"
    )


def file_uri(path: PurePath) -> str:
    """Of an absolute path. `as_uri` makes a share's server a host, which SQLite refuses."""
    written = quote(os.fsencode(path.as_posix()), safe="/:")
    return f"file://{written}" if written.startswith("/") else f"file:///{written}"


def _connect(path: Path, wait_s: float) -> sqlite3.Connection:
    # Not mode=ro, which leaves -wal and -shm files behind. Neither mode creates a database.
    address = f"{file_uri(path.absolute())}?mode=rw"
    database = sqlite3.connect(address, timeout=wait_s, isolation_level=None, uri=True)
    database.execute("PRAGMA fullfsync=ON")  # Closing may empty the log into the file.
    return database


@contextmanager
def _opened(path: Path) -> Iterator[sqlite3.Connection]:
    if not path.is_file():
        raise InputError(f"there is no database at {path}")
    try:
        with closing(_connect(path, _LOCK_WAIT_S)) as database:
            yield database
    except sqlite3.OperationalError as error:
        raise Unavailable(f"{path}: {error}") from error
    except sqlite3.DatabaseError as error:
        raise InputError(f"{path}: {error}") from None
