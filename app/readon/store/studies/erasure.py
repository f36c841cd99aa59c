"""Deletes what identifies participants, and clears deleted rows out of the files themselves."""

import sqlite3
import time
from collections.abc import Sequence
from contextlib import closing
from pathlib import Path

from sqlalchemy import exc, select

from readon.store.engine.database import LOCK_WAIT_S, Database
from readon.store.tables import Participant, PlatformIdentity, table_of

_PEOPLE, _IDS = table_of(Participant), table_of(PlatformIdentity)
_READER_WAIT_MS = 1_500
_HAS_SAMPLES = "SELECT 1 FROM sqlite_master WHERE name = 'sqlite_stat4'"
_OLDER_TRANSACTIONS = """
    SELECT count(*) FROM pg_stat_activity
    WHERE pid <> pg_backend_pid() AND usesysid IS NOT NULL AND (
        age(backend_xid) > age(%(now)s::xid)
        OR datname = current_database() AND age(backend_xmin) > age(%(now)s::xid)
    )
"""


def delete_platform_ids(database: Database, study_ids: Sequence[int], *, hashes_too: bool) -> int:
    """Returns how many there were."""
    in_study = _PEOPLE.c.study_id.in_(study_ids)
    theirs = _IDS.c.participant_id.in_(select(_PEOPLE.c.id).where(in_study))
    with database.write_connection() as connection:
        if hashes_too:
            connection.execute(_PEOPLE.update().where(in_study).values(identity_hash=None))
        return connection.execute(_IDS.delete().where(theirs)).rowcount


def scrub(database: Database) -> bool:
    """False if a long read or a full disk was in the way."""
    return _scrub_file(database.file) if database.file else _scrub_postgres(database)


def _scrub_file(file: Path) -> bool:
    """Rewrite the file and empty its log.

    SQLite's `secure_delete` would not do: it misses the copies that moving a row leaves behind.
    """
    try:
        # A connection of its own, since neither statement can run inside a transaction.
        with closing(
            sqlite3.connect(file, timeout=LOCK_WAIT_S, isolation_level=None)
        ) as connection:
            # In some builds of SQLite, the planner's statistics hold samples of indexed values.
            if connection.execute(_HAS_SAMPLES).fetchone():
                connection.execute("DELETE FROM sqlite_stat4")
            connection.execute("VACUUM")
            # Briefly, since writers wait as long as this waits for readers.
            connection.execute(f"PRAGMA busy_timeout={_READER_WAIT_MS}")
            busy, _, _ = connection.execute("PRAGMA wal_checkpoint(TRUNCATE)").fetchone()
    except sqlite3.OperationalError:
        return False
    return not busy


def _scrub_postgres(database: Database) -> bool:
    """Rewrite the tables of ids and answers. Rewriting the games' too would stop all play."""
    try:
        with database.engine.connect() as connection:
            run = connection.execution_options(isolation_level="AUTOCOMMIT").exec_driver_sql
            # A snapshot from before the deletion makes even a rewrite keep the rows.
            now = run("SELECT pg_current_xact_id()::xid").scalar()
            deadline = time.monotonic() + _READER_WAIT_MS / 1000
            while run(_OLDER_TRANSACTIONS, {"now": now}).scalar():
                if time.monotonic() > deadline:
                    return False
                time.sleep(0.05)
            try:
                run(f"SET lock_timeout = {_READER_WAIT_MS}")
                run("VACUUM (FULL, ANALYZE) platform_identity, participant, answer")
            finally:
                connection.invalidate()  # The setting must not reach its next user.
    except (exc.OperationalError, exc.TimeoutError):
        return False
    return True
