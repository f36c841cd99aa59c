"""Changes to the boards, each inside its caller's transaction, which holds the player's lock."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from sqlalchemy import Connection, bindparam, select

from readon.store.engine.dialects import insert_once
from readon.store.engine.locks import Shared, runs_alone, take_locks
from readon.store.tables import (
    BoardEntry,
    BoardMark,
    BoardRow,
    BoardTally,
    Game,
    OpenGame,
    table_of,
)

_ENTRIES, _ROWS = table_of(BoardEntry), table_of(BoardRow)
_TALLIES, _MARKS = table_of(BoardTally), table_of(BoardMark)


class Counted(NamedTuple):
    """What an entry adds to its player's row."""

    player_id: int
    board: str
    score: float
    adjusted: float | None
    status: str
    reason: str | None


# Built once: these run at the end of every ranked game.
_ADD_ENTRY, _ADD_ROW = _ENTRIES.insert(), _ROWS.insert()
_RECENT = (
    select(*(_ENTRIES.c[name] for name in Counted._fields))
    .where(_ENTRIES.c.player_id == bindparam("player"), _ENTRIES.c.board == bindparam("on"))
    .where(_ENTRIES.c.status != "hidden")
    .order_by(_ENTRIES.c.game_id.desc())
    .limit(bindparam("limit"))
)
_SCORES = select(_ROWS.c.board, _ROWS.c.hundredths).where(
    _ROWS.c.player_id == bindparam("player"), _ROWS.c.board.in_(bindparam("on", expanding=True))
)
_REMOVE_ROW = (
    _ROWS.delete()
    .where(_ROWS.c.player_id == bindparam("player"), _ROWS.c.board == bindparam("on"))
    .returning(_ROWS.c.hundredths, _ROWS.c.place)
)
_TALLY = (_TALLIES.c.board == bindparam("on")) & (_TALLIES.c.hundredths == bindparam("at"))
_COUNT = (
    _TALLIES.update()
    .where(_TALLY)
    .values(players=_TALLIES.c.players + bindparam("more"))
    .returning(_TALLIES.c.players)
)
_ADD_TALLY, _REMOVE_TALLY = _TALLIES.insert(), _TALLIES.delete().where(_TALLY)
_MOVE_ROW = _ROWS.update().where(
    _ROWS.c.board == bindparam("on"),
    _ROWS.c.hundredths == bindparam("at"),
    _ROWS.c.place == bindparam("last"),
)


def add_entry(connection: Connection, entry: BoardEntry) -> None:
    connection.execute(_ADD_ENTRY, entry.model_dump())


def add_marks(connection: Connection, marks: Sequence[BoardMark]) -> None:
    insert_once(connection, _MARKS, [mark.model_dump() for mark in marks])


def recent_entries(connection: Connection, player_id: int, board: str, limit: int) -> list[Counted]:
    """Newest first, without the hidden ones."""
    found = connection.execute(_RECENT, {"player": player_id, "on": board, "limit": limit})
    return [*map(Counted._make, found.all())]


def coached_entries(connection: Connection, player_id: int, limit: int) -> list[BoardEntry]:
    """A person's latest games with an exact coach, on any board."""
    query = _ENTRIES.select().where(
        _ENTRIES.c.player_id == player_id, _ENTRIES.c.flawless.is_not(None)
    )
    found = connection.execute(query.order_by(_ENTRIES.c.game_id.desc()).limit(limit))
    return [BoardEntry(**row) for row in found.mappings()]


def save_status(connection: Connection, entry: BoardEntry) -> None:
    this = (_ENTRIES.c.game_id == entry.game_id) & (_ENTRIES.c.board == entry.board)
    change = _ENTRIES.update().where(this).values(status=entry.status, reason=entry.reason)
    connection.execute(change)


def replace_rows(
    connection: Connection, player_id: int, rows: Mapping[str, BoardRow | None]
) -> None:
    """By board. Give all of a transaction's at once, since their tallies are locked in order."""
    if not runs_alone(connection):
        old = connection.execute(_SCORES, {"player": player_id, "on": list(rows)}).all()
        new = [(row.board, row.hundredths) for row in rows.values() if row]
        take_locks(connection, [Shared.TALLY.lock(*tally) for tally in (*old, *new)])
    for board, row in rows.items():
        _remove_row(connection, player_id, board)
        if row:
            _add_row(connection, row)


def _add_row(connection: Connection, row: BoardRow) -> None:
    equals = connection.scalar(_COUNT, {"on": row.board, "at": row.hundredths, "more": 1})
    if equals is None:
        equals = 1
        tally = {"board": row.board, "hundredths": row.hundredths, "players": equals}
        connection.execute(_ADD_TALLY, tally)
    connection.execute(_ADD_ROW, row.model_dump() | {"place": equals - 1})


def _remove_row(connection: Connection, player_id: int, board: str) -> None:
    gone = connection.execute(_REMOVE_ROW, {"player": player_id, "on": board}).first()
    if gone is None:
        return
    tally = {"on": board, "at": gone.hundredths}
    if left := connection.execute(_COUNT, tally | {"more": -1}).scalar_one():
        connection.execute(_MOVE_ROW, tally | {"last": left, "place": gone.place})
    else:
        connection.execute(_REMOVE_TALLY, tally)


def leave_boards(connection: Connection, player_id: int) -> None:
    """Before a player is deleted or merged away: tallies have no foreign key to follow."""
    boards = select(_ROWS.c.board).where(_ROWS.c.player_id == player_id)
    replace_rows(connection, player_id, dict.fromkeys(connection.scalars(boards)))
    connection.execute(_ENTRIES.delete().where(_ENTRIES.c.player_id == player_id))
    # A timed game must still end at its deadline, ranked or not: a room may be waiting for it.
    games, watched = table_of(Game), table_of(OpenGame)
    untimed = select(games.c.id).where(
        games.c.player_id == player_id, games.c.deadline_ms.is_(None)
    )
    connection.execute(watched.delete().where(watched.c.game_id.in_(untimed)))
