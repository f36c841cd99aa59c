"""Reading the boards."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

from sqlalchemy import ColumnElement, Connection, Select, bindparam, func, select

from readon.store.boards.writing import Counted, recent_entries
from readon.store.engine.database import Database
from readon.store.tables import (
    FICTION,
    BoardEntry,
    BoardMark,
    BoardRow,
    BoardTally,
    Player,
    table_of,
)

_ROWS, _TALLIES, _PLAYERS = table_of(BoardRow), table_of(BoardTally), table_of(Player)
_MARKS, _ENTRIES = table_of(BoardMark), table_of(BoardEntry)

PlayerIds = Select[Any] | Iterable[int]
Tallies = list[tuple[int, int]]  # A score in hundredths and how many have it, best first.


class NamedRow(NamedTuple):
    player_id: int
    name: str | None
    name_hidden: bool
    hundredths: int
    place: int
    games: int
    adjusted: float | None
    margin: float | None


_NAMED = select(
    *(_ROWS.c[name] if name in _ROWS.c else _PLAYERS.c[name] for name in NamedRow._fields)
).join_from(_ROWS, _PLAYERS)
_ON_BOARD = _NAMED.where(_ROWS.c.board == bindparam("board"))
_ROW_OF = _ON_BOARD.where(_ROWS.c.player_id == bindparam("player"))
_EQUALS = _ON_BOARD.where(
    _ROWS.c.hundredths == bindparam("score"),
    _ROWS.c.place.between(bindparam("first"), bindparam("last")),
)
_BETWEEN = _ON_BOARD.where(_ROWS.c.hundredths.between(bindparam("low"), bindparam("high")))
_TALLIES_OF = (
    select(_TALLIES.c.hundredths, _TALLIES.c.players)
    .where(_TALLIES.c.board == bindparam("board"))
    .order_by(_TALLIES.c.hundredths.desc())
)
# Counted in the query's columns, so that the planner uses the player's index.
_HIDDEN_GAMES = select(func.count().filter(_ENTRIES.c.status == "hidden")).where(
    _ENTRIES.c.player_id == bindparam("player"), _ENTRIES.c.board == bindparam("board")
)
_MARKS_OF = (
    select(_MARKS.c.label, _MARKS.c.hundredths)
    .where(_MARKS.c.day == bindparam("day"), _MARKS.c.collection == bindparam("collection"))
    .order_by(_MARKS.c.name)
)


_STATUSES = select(*_ENTRIES.c["board", "status", "reason"]).where(
    _ENTRIES.c.game_id == bindparam("game")
)


def statuses_of(database: Database, game_id: int) -> list[tuple[str, str, str | None]]:
    """The board, status and reason of each of a game's entries."""
    return [
        (board, status, why) for board, status, why in database.rows(_STATUSES, {"game": game_id})
    ]


def games_off_board(database: Database, game_ids: Sequence[int]) -> set[int]:
    """Those of these games that are held or hidden."""
    query = select(_ENTRIES.c.game_id).where(
        _ENTRIES.c.game_id.in_(game_ids), _ENTRIES.c.status != "listed"
    )
    with database.read_connection() as connection:
        return set(connection.execute(query).scalars())


class BoardReader:
    """One snapshot of one board, or of some players' part of it."""

    def __init__(self, connection: Connection, board: str, players: PlayerIds | None) -> None:
        self._connection, self._board, self._whole = connection, board, players is None
        self._mine: ColumnElement[bool] = _ROWS.c.board == board
        if players is not None:
            self._mine &= _ROWS.c.player_id.in_(
                players if isinstance(players, Select) else list(players)
            )
        self._part = [] if self._whole else self._read_part()
        self.tallies = self._read_tallies()

    def _read_part(self) -> list[NamedRow]:
        # Sorted here: ORDER BY would tempt the planner to walk the whole board's index.
        rows = self._named(_NAMED.where(self._mine))
        rows.sort(key=lambda row: (-row.hundredths, row.place))
        firsts: dict[int, int] = {}
        return [
            row._replace(place=n - firsts.setdefault(row.hundredths, n))
            for n, row in enumerate(rows)
        ]

    def _read_tallies(self) -> Tallies:
        if not self._whole:
            return list({row.hundredths: row.place + 1 for row in self._part}.items())
        return [(score, players) for score, players in self._ask(_TALLIES_OF)]

    def rows(self, offset: int, limit: int) -> list[NamedRow]:
        if not self._whole:
            return self._part[offset : offset + limit]
        # Only the page's first and last scores can have more rows than are on it.
        rows, whole = [], []
        for score, players in self.tallies:
            if offset <= 0 and offset + limit >= players:
                whole.append(score)
            elif offset < players and offset + limit > 0:
                rows += self._named(_EQUALS, score=score, first=offset, last=offset + limit - 1)
            offset -= players
        if whole:
            rows += self._named(_BETWEEN, low=whole[-1], high=whole[0])
        return sorted(rows, key=lambda row: (-row.hundredths, row.place))

    def row_of(self, player_id: int) -> NamedRow | None:
        rows = self._named(_ROW_OF, player=player_id) if self._whole else self._part
        return next((row for row in rows if row.player_id == player_id), None)

    def entries_of(self, player_id: int, limit: int) -> list[Counted]:
        return recent_entries(self._connection, player_id, self._board, limit)

    def hidden_games_of(self, player_id: int) -> int:
        return int(self._ask(_HIDDEN_GAMES, player=player_id)[0][0])

    def marks(self, day: str, collection: str | None) -> list[tuple[str, int]]:
        found = self._ask(_MARKS_OF, day=day, collection=collection or FICTION)
        return [(label, score) for label, score in found]

    def _named(self, query: Any, **given: object) -> list[NamedRow]:
        return [*map(NamedRow._make, self._ask(query, **given))]

    def _ask(self, query: Any, **given: object) -> Sequence[Any]:
        return self._connection.execute(query, {"board": self._board, **given}).all()


@contextmanager
def read_board(
    database: Database, board: str, players: PlayerIds | None = None
) -> Iterator[BoardReader]:
    with database.read_connection() as connection:
        yield BoardReader(connection, board, players)
