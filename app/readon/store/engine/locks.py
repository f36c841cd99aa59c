"""What a write names as shared, so that on PostgreSQL it waits only for writes that name the same.

A write that names nothing runs alone, as every write does on SQLite.
"""

from collections.abc import Iterable
from enum import IntEnum
from typing import NamedTuple
from zlib import crc32

from sqlalchemy import Connection

_HELD = "readon_locks"


class Shared(IntEnum):
    """In the order in which locks are taken. All servers on a database must agree on it."""

    STUDY = 1  # Its places: who holds one, and who has finished.
    PLAYER = 2  # Their games' starts and endings, their entries and the scores of their rows.
    GROUPS = 3  # All of them, since the limits count both a group's players and a player's groups.
    COLLECTION = 4
    STREAMS = 5  # Of one game.
    TALLY = 6  # One score on one board: how many have it, and their places.
    SENDING = 7  # The kept answer to one form.
    ROOM = 8  # Its members and its rounds.

    def lock(self, *name: object) -> "Lock":
        """Two names may share a key. They then take turns, which does no harm."""
        return Lock(self, crc32(ascii([str(part) for part in name]).encode()) >> 1)


class Lock(NamedTuple):
    kind: Shared
    key: int


def first_locks(connection: Connection, locks: Iterable[Lock]) -> list[str]:
    """The statements that take the locks of a write which runs beside others."""
    connection.execution_options(**{_HELD: set()})
    return _in_order(connection, locks)


def runs_alone(connection: Connection) -> bool:
    return _HELD not in connection.get_execution_options()


def take_locks(connection: Connection, locks: Iterable[Lock]) -> None:
    """For locks whose names a write learns on its way. They end with the transaction."""
    if not runs_alone(connection) and (statements := _in_order(connection, locks)):
        connection.exec_driver_sql("; ".join(statements))


def _in_order(connection: Connection, locks: Iterable[Lock]) -> list[str]:
    """Every lock passes here. Since each comes after all that are held, none can deadlock."""
    held: set[Lock] = connection.get_execution_options()[_HELD]
    new = sorted(set(locks) - held)
    if new and held and new[0] < max(held):
        raise RuntimeError(f"{new[0]} must be taken before {max(held)}.")
    held.update(new)
    return [f"SELECT pg_advisory_xact_lock({kind:d}, {key})" for kind, key in new]
