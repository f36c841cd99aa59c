"""The hot path: one writer commits all waiting moves together, and only then answers.

On PostgreSQL a game's last move has a transaction of its own, so that no other game waits for it.
"""

import asyncio
from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import islice
from operator import attrgetter
from time import monotonic
from typing import NamedTuple

from sqlalchemy import Connection, bindparam
from sqlalchemy.exc import IntegrityError

from readon.errors import Unavailable
from readon.game.kinds import Actor
from readon.store.engine.database import LOCK_WAIT_S, Database, Vanished
from readon.store.engine.locks import Lock
from readon.store.tables import Game, StoredMove, table_of

MAX_WAITING = 4_096
_THREADS_APART = 8  # Each takes one of the process's connections to PostgreSQL.
# A commit costs more than a move. So one that was shared puts the next off, by this for each other
# move in it, and more moves share that one. A lone player never waits.
_GAP_S, _LONGEST_GAP_S = 0.002, 0.010
_GAMES = table_of(Game)
_TURN = attrgetter("game_id", "seq")
_END = _GAMES.update().where(_GAMES.c.id == bindparam("game_id"))
_INSERT = table_of(StoredMove).insert()


class MoveRow(NamedTuple):
    """A row of the move table, in its column order."""

    game_id: int
    seq: int
    kind: str
    argument: int | None
    actor: Actor
    at_ms: int
    decision_ms: int | None
    hidden_ms: int | None
    device: str | None


_INSERT_INTO = f"INSERT INTO move ({', '.join(MoveRow._fields)})"
_PLACES = f"({', '.join('?' * len(MoveRow._fields))})"
_ROWS_A_STATEMENT = 32
AlsoWrite = Callable[[Connection], None]


class Ending(NamedTuple):
    """What is committed together with a game's last move."""

    columns: Mapping[str, object]
    also: Sequence[AlsoWrite] = ()
    locks: Sequence[Lock] = ()


def write_ending(connection: Connection, game_id: int, ending: Ending) -> None:
    connection.execute(_END, {**ending.columns, "game_id": game_id})
    for write in ending.also:
        write(connection)


def write_moves(connection: Connection, moves: Iterable[MoveRow]) -> None:
    if connection.dialect.name != "sqlite":
        connection.execute(_INSERT, [move._asdict() for move in moves])
        return
    # SQLite's driver gives up the interpreter's lock twice for each statement that it runs, and a
    # page's thread then keeps it for a while. So the rows go many to a statement.
    rows = iter(moves)
    while some := tuple(islice(rows, _ROWS_A_STATEMENT)):
        values = ", ".join([_PLACES] * len(some))
        connection.exec_driver_sql(f"{_INSERT_INTO} VALUES {values}", sum(some, ()))


class _Write(NamedTuple):
    move: MoveRow | None
    also: AlsoWrite | None
    locks: Sequence[Lock]
    stored: asyncio.Future[bool]

    def settle(self, outcome: bool | Exception) -> None:
        if self.stored.cancelled():
            return
        if isinstance(outcome, Exception):
            self.stored.set_exception(outcome)
        else:
            self.stored.set_result(outcome)


class MoveWriter:
    def __init__(self, database: Database) -> None:
        self._database = database
        self._thread = ThreadPoolExecutor(1, "move-writer")
        self._threads_apart = ThreadPoolExecutor(_THREADS_APART, "ending-writer")
        self._apart: set[asyncio.Task[None]] = set()
        self._waiting: list[_Write] = []
        self._draining: asyncio.Task[None] | None = None
        self._next_commit = 0.0

    async def append(self, move: MoveRow, ending: Ending | None = None) -> bool:
        """Commit a move, with the game's final columns if it is the last.

        False if the game already has a move of that number, or is gone.
        """
        end = ending and partial(write_ending, game_id=move.game_id, ending=ending)
        return await self._queue(move, end, ending.locks if ending else ())

    async def write_along(self, write: AlsoWrite, *locks: Lock) -> None:
        """Commit a small change. On SQLite it goes with the waiting moves, and saves a commit."""
        await self._queue(None, write, locks)

    def _queue(
        self, move: MoveRow | None, also: AlsoWrite | None, locks: Sequence[Lock]
    ) -> asyncio.Future[bool]:
        if len(self._waiting) + len(self._apart) >= MAX_WAITING:
            raise Unavailable(f"{MAX_WAITING:,} moves, the limit, are waiting to be stored")
        stored: asyncio.Future[bool] = asyncio.get_running_loop().create_future()
        write = _Write(move, also, locks, stored)
        if also and self._database.file is None:
            task = asyncio.create_task(self._write_apart(write))
            self._apart.add(task)
            task.add_done_callback(self._apart.discard)
            return stored
        self._waiting.append(write)
        if self._draining is None or self._draining.done():
            self._draining = asyncio.create_task(self._drain())
        return stored

    def close(self) -> None:
        self._thread.shutdown()
        self._threads_apart.shutdown()

    async def _write_apart(self, write: _Write) -> None:
        until = monotonic() + LOCK_WAIT_S

        def commit() -> bool | Exception:
            late = monotonic() > until  # Or the waits of a queue behind a lock would add up.
            return Unavailable("the database is busy") if late else self._commit([write])[0]

        write.settle(await asyncio.get_running_loop().run_in_executor(self._threads_apart, commit))

    async def _drain(self) -> None:
        loop = asyncio.get_running_loop()
        while self._waiting:
            if (early_s := self._next_commit - monotonic()) > 0:
                await asyncio.sleep(early_s)
            batch, self._waiting = self._waiting, []
            self._next_commit = monotonic() + min(_GAP_S * (len(batch) - 1), _LONGEST_GAP_S)
            outcomes = await loop.run_in_executor(self._thread, self._commit, batch)
            for write, outcome in zip(batch, outcomes, strict=True):
                write.settle(outcome)

    def _commit(self, batch: list[_Write]) -> list[bool | Exception]:
        try:
            further = [write.also for write in batch if write.also]
            locks = [lock for write in batch for lock in write.locks]
            with self._database.write_connection(*locks, exclusive=bool(further)) as connection:
                # In one order, so that two servers with the same doubled moves cannot deadlock.
                if moves := sorted((write.move for write in batch if write.move), key=_TURN):
                    write_moves(connection, moves)
                for also in further:
                    also(connection)
        except (IntegrityError, Vanished):
            # A doubled move is rare. Halving finds it without failing its neighbours.
            half = len(batch) // 2
            return self._commit(batch[:half]) + self._commit(batch[half:]) if half else [False]
        except Exception as error:
            return [error] * len(batch)
        return [True] * len(batch)
