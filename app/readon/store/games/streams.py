"""Queries on the streams of paced games."""

from collections.abc import Sequence
from typing import NamedTuple

from sqlalchemy import bindparam, func, select

from readon.store.engine.database import Database
from readon.store.engine.locks import Shared
from readon.store.games.records import NEXT_SEQ
from readon.store.tables import StoredMove, StoredStream, table_of

_STREAMS, _MOVES = table_of(StoredStream), table_of(StoredMove)
_OPEN = _STREAMS.c.cause.is_(None)
_CHOSEN = _STREAMS.c.id.in_(bindparam("ids", expanding=True))
_NEXT_SEQ = select(NEXT_SEQ).where(_MOVES.c.game_id == _STREAMS.c.game_id)
_NEWS = select(_STREAMS.c.id, _NEXT_SEQ.scalar_subquery(), _STREAMS.c.cause).where(_CHOSEN)
_END = (
    _STREAMS.update()
    .where(_STREAMS.c.id == bindparam("stream_id"))
    .values(until_ms=bindparam("at_ms"), cause=func.coalesce(_STREAMS.c.cause, bindparam("reason")))
)


class StreamEnd(NamedTuple):
    stream_id: str
    at_ms: int
    reason: str


def add_stream(
    database: Database, stream_id: str, game_id: int, now_ms: int, *, limit: int, lease_ms: int
) -> bool:
    """False if the game has `limit` streams already, over all processes."""
    alive = _OPEN & (_STREAMS.c.game_id == game_id) & (_STREAMS.c.until_ms > now_ms - lease_ms)
    row = {"id": stream_id, "game_id": game_id, "attached_ms": now_ms, "until_ms": now_ms}
    with database.write_connection(Shared.STREAMS.lock(game_id)) as connection:
        if connection.execute(select(func.count()).where(alive)).scalar_one() >= limit:
            return False
        connection.execute(_STREAMS.insert(), row)
    return True


def update_streams(
    database: Database, alive: Sequence[str], now_ms: int, ends: Sequence[StreamEnd]
) -> None:
    with database.write_connection(exclusive=False) as connection:
        if alive:
            renewal = _STREAMS.update().where(_CHOSEN).values(until_ms=now_ms)
            connection.execute(renewal, {"ids": alive})
        if ends:
            connection.execute(_END, [end._asdict() for end in ends])


def set_cause(database: Database, stream_id: str, game_id: int, cause: str, replacing: str) -> None:
    """Give a cause to a stream that has none yet, or only the cause `replacing`."""
    mine = (_STREAMS.c.id == stream_id) & (_STREAMS.c.game_id == game_id)
    unexplained = _OPEN | (_STREAMS.c.cause == replacing)
    with database.write_connection(exclusive=False) as connection:
        connection.execute(_STREAMS.update().where(mine, unexplained).values(cause=cause))


def open_since_ms(database: Database, stream_id: str, game_id: int) -> int | None:
    """When the game's stream was attached. None if it has ended, or never began."""
    mine = (_STREAMS.c.id == stream_id) & (_STREAMS.c.game_id == game_id)
    with database.read_connection() as connection:
        row = connection.execute(select(_STREAMS.c.attached_ms).where(mine, _OPEN)).first()
    return None if row is None else int(row.attached_ms)


def stream_news(database: Database, ids: Sequence[str]) -> list[tuple[str, int, str | None]]:
    """Each stream's id, its game's number of moves, and the cause if it was told to end."""
    with database.read_connection() as connection:
        return [(row[0], row[1], row[2]) for row in connection.execute(_NEWS, {"ids": ids})]
