"""Walks through everything that has a score. Snapshots are short, so a server can run meanwhile."""

from collections.abc import Iterator
from dataclasses import dataclass

from sqlalchemy import Connection, func, literal, select, union_all
from sqlmodel import Session

from readon.errors import Unavailable
from readon.game.rules import parse_rules
from readon.store.engine.database import Database
from readon.store.games.feeds import is_intact, load_coaching, unpack
from readon.store.games.move_writer import MoveRow
from readon.store.games.records import GameRecord
from readon.store.tables import (
    BoardEntry,
    BoardRow,
    BoardTally,
    Game,
    Player,
    StoredFeed,
    StoredMove,
    table_of,
)

BATCH = 100
_GAMES, _MOVES, _PLAYERS = table_of(Game), table_of(StoredMove), table_of(Player)
_ENTRIES, _ROWS, _TALLIES = table_of(BoardEntry), table_of(BoardRow), table_of(BoardTally)


@dataclass(frozen=True)
class StoredGame:
    code: str
    record: GameRecord | None = None
    entries: tuple[BoardEntry, ...] = ()
    damage: str = ""  # Why there is no record.


def stored_games(database: Database) -> Iterator[StoredGame]:
    """Oldest first. Games that are started meanwhile are left out, so that it ends."""
    with database.read() as session:
        after, last = 0, session.scalar(select(func.max(_GAMES.c.id))) or 0
    while True:
        query = select(_GAMES.c.id, _GAMES.c.code).where(_GAMES.c.id > after, _GAMES.c.id <= last)
        with database.read_connection() as connection:
            batch = connection.execute(query.order_by(_GAMES.c.id).limit(BATCH)).all()
        if not batch:
            return
        after = batch[-1].id
        for game_id, code in batch:
            try:
                with database.read() as session:
                    stored = _load(session, game_id)
            except Unavailable:
                raise
            except Exception as error:  # A damaged row can fail in any way.
                stored = StoredGame(code, damage=f"it cannot be read ({type(error).__name__})")
            if stored is not None:
                yield stored


def _load(session: Session, game_id: int) -> StoredGame | None:
    if (game := session.get(Game, game_id)) is None:  # Its player has just left.
        return None
    feed = session.get_one(StoredFeed, game.feed_key)
    if not is_intact(feed):
        return StoredGame(game.code, damage="its feed has changed since it was stored")
    connection = session.connection()
    trace = _MOVES.select().where(_MOVES.c.game_id == game_id).order_by(_MOVES.c.seq)
    moves = tuple(MoveRow(*row) for row in connection.execute(trace))
    listed = connection.execute(_ENTRIES.select().where(_ENTRIES.c.game_id == game_id)).mappings()
    entries = tuple(BoardEntry(**row) for row in listed)
    coaching = load_coaching(connection, game)
    record = GameRecord(game, unpack(feed, parse_rules(game.rules)), moves, coaching)
    return StoredGame(game.code, record, entries)


def board_places(database: Database) -> Iterator[tuple[Connection, int, str, BoardRow | None]]:
    """Each player and board with an entry or a row, and the snapshot that they were seen in."""
    after = 0
    while True:
        players = select(_PLAYERS.c.id).where(_PLAYERS.c.id > after).order_by(_PLAYERS.c.id)
        with database.read_connection() as connection:
            if not (ids := connection.scalars(players.limit(BATCH)).all()):
                return
            after = ids[-1]
            shown = connection.execute(_ROWS.select().where(_ROWS.c.player_id.in_(ids))).mappings()
            rows = {(row["player_id"], row["board"]): BoardRow(**row) for row in shown}
            entered = select(_ENTRIES.c.player_id, _ENTRIES.c.board).distinct()
            pairs = connection.execute(entered.where(_ENTRIES.c.player_id.in_(ids)))
            for player_id, board in sorted({(p, b) for p, b in pairs} | rows.keys()):
                yield connection, player_id, board, rows.get((player_id, board))


def miscounted_boards(database: Database) -> list[str]:
    """Those whose tallies, which give the ranks, are not the counts of their rows."""
    both = union_all(
        select(_TALLIES.c.board, _TALLIES.c.hundredths, _TALLIES.c.players),
        select(_ROWS.c.board, _ROWS.c.hundredths, literal(-1)),
    ).subquery()
    query = select(both.c.board).group_by(both.c.board, both.c.hundredths)
    with database.read() as session:
        return sorted(set(session.scalars(query.having(func.sum(both.c.players) != 0))))
