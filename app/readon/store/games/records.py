"""Queries on games and their moves. New moves go through the move writer."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

from sqlalchemy import Executable, bindparam, or_
from sqlalchemy.exc import IntegrityError
from sqlmodel import col, func, select

from readon.game.coaching import Coaching
from readon.game.feed import Feed
from readon.game.kinds import Actor, Origin
from readon.game.rules import Rules, parse_rules
from readon.store.collections import PRIVATE_NAMES
from readon.store.engine.database import Database, Transaction, Vanished
from readon.store.engine.locks import Shared
from readon.store.games.feeds import (
    FeedToStore,
    load_coaching,
    load_feed,
    save_coaching,
    shared_feed,
)
from readon.store.games.move_writer import Ending, MoveRow, write_ending, write_moves
from readon.store.rooms.sealing import in_running_rounds
from readon.store.tables import Game, Player, StoredMove, StoredStream, table_of

_GAMES, _MOVES = table_of(Game), table_of(StoredMove)
_PLAYERS, _STREAMS = table_of(Player), table_of(StoredStream)
IS_OWN_ATTEMPT = _GAMES.c.origin.in_([each for each in Origin if each.is_own_attempt])
# A game holds its collection's articles, so it is hidden for as long as the collection is private.
IS_VISIBLE = or_(
    _GAMES.c.collection.is_(None),
    _GAMES.c.origin == Origin.STUDY,
    _GAMES.c.collection.not_in(PRIVATE_NAMES),
)
NEXT_SEQ = func.coalesce(func.max(_MOVES.c.seq) + 1, 0)
# Built once: building a statement costs more than running it.
_ADD = _GAMES.insert().returning(_GAMES.c.id)
_BY_ID = _GAMES.select().where(_GAMES.c.id == bindparam("id"))
_EVEN_HIDDEN = (
    _GAMES.select()
    .join(_PLAYERS)
    .where(_GAMES.c.code == bindparam("code"), _PLAYERS.c.token_hash == bindparam("token_hash"))
)
_BY_CODE = _EVEN_HIDDEN.where(IS_VISIBLE)
_OTHER_ON_FEED = select(_GAMES.c.id).where(
    _GAMES.c.feed_key == bindparam("feed"),
    _GAMES.c.player_id == bindparam("player"),
    _GAMES.c.id != bindparam("game"),
)
_MOVES_MADE = (
    select(select(NEXT_SEQ).where(_MOVES.c.game_id == _GAMES.c.id).scalar_subquery())
    .select_from(_GAMES.join(_PLAYERS))
    .where(_GAMES.c.id == bindparam("id"), _PLAYERS.c.token_hash == bindparam("token_hash"))
    .where(IS_VISIBLE)
)
_STREAMS_OF_GAME = _STREAMS.select().where(_STREAMS.c.game_id == bindparam("id"))
_TRACE = _MOVES.select().where(_MOVES.c.game_id == bindparam("id")).order_by(_MOVES.c.seq)
_TIME_LAST_CHUNK = _GAMES.update().where(
    _GAMES.c.id == bindparam("game_id"), _GAMES.c.last_chunk_ms.is_(None)
)


@dataclass(frozen=True)
class GameRecord:
    game: Game
    feed: Feed
    moves: tuple[MoveRow, ...]
    coaching: Coaching | None
    room_is_done: bool = False  # Known only from the store, and only once this game has ended.

    @property
    def awaits_room(self) -> bool:
        """Others may still be playing its feed, so nothing unread may be shown."""
        return self.game.origin == Origin.ROOM and not self.room_is_done


# Runs in the transaction that adds a game, once the game has its id. Raising undoes it all.
# It holds the player's lock, and no other.
WithGame = Callable[[Transaction, Game], None]


def add_game(
    database: Database, record: GameRecord, also: WithGame | None = None, topics: Sequence[str] = ()
) -> GameRecord:
    """Store a new game with its feed and any opening moves. Returns it with its keys filled in."""
    game, feed = record.game, FeedToStore(record.feed, topics)
    game.feed_key = feed.key
    with database.write_connection(Shared.PLAYER.lock(game.player_id)) as connection:
        feed.add(connection)
        save_coaching(connection, game, record.coaching)
        game.id = connection.execute(_ADD, game.model_dump(exclude={"id"})).scalar_one()
        moves = tuple(move._replace(game_id=game.id) for move in record.moves)
        if moves:
            write_moves(connection, moves)
        if also:
            also(connection, game)
    return replace(record, feed=shared_feed(feed.key, record.feed), moves=moves)


def add_games(
    connection: Transaction, like: GameRecord, codes: Mapping[int, str], topics: Sequence[str]
) -> dict[int, int]:
    """The same game for several players. `codes` and the new games' ids are by the player's id."""
    game, feed = like.game, FeedToStore(like.feed, topics)
    game.feed_key = feed.key
    feed.add(connection)
    save_coaching(connection, game, like.coaching)
    columns = game.model_dump(exclude={"id"})
    rows = [columns | {"player_id": player, "code": code} for player, code in codes.items()]
    added = connection.execute(_GAMES.insert().returning(*_GAMES.c["player_id", "id"]), rows)
    return {player_id: game_id for player_id, game_id in added}  # noqa: C416


class RepeatedFeed(Exception):
    """The player has another game on this feed."""


def refuse_repeated_feed(connection: Transaction, game: Game) -> None:
    given = {"feed": game.feed_key, "player": game.player_id, "game": game.id}
    if connection.execute(_OTHER_ON_FEED, given).first():
        raise RepeatedFeed


def find_game(database: Database, code: str, token_hash: str) -> GameRecord | None:
    """None also where the game is another player's, or is hidden."""
    return _find(database, _BY_CODE, code=code, token_hash=token_hash)


def find_even_hidden(database: Database, code: str, token_hash: str) -> GameRecord | None:
    return _find(database, _EVEN_HIDDEN, code=code, token_hash=token_hash)


def moves_made(database: Database, game_id: int, token_hash: str) -> int | None:
    """None if the game is gone or hidden, or is now another player's."""
    found = database.rows(_MOVES_MADE, {"id": game_id, "token_hash": token_hash})
    return found[0][0] if found else None


def game_by_id(database: Database, game_id: int) -> GameRecord | None:
    """Whoever's it is: the caller decides who may see it."""
    return _find(database, _BY_ID, id=game_id)


def _find(database: Database, query: Executable, **given: object) -> GameRecord | None:
    with database.read_connection() as connection:
        found = connection.execute(query, given).first()
        if found is None:
            return None
        game, this = Game(**found._asdict()), {"id": found.id}
        feed = load_feed(connection, game.feed_key, rules_of(game))
        moves = tuple(map(MoveRow._make, connection.execute(_TRACE, this).all()))
        if feed.rules.paced:
            streams = connection.execute(_STREAMS_OF_GAME, this).mappings()
            game.streams = [StoredStream(**stream) for stream in streams]
        ended_in_room = game.origin == Origin.ROOM and game.ended_ms is not None
        room_is_done = ended_in_room and not in_running_rounds(connection, [game.code])
        return GameRecord(game, feed, moves, load_coaching(connection, game), room_is_done)


def rules_of(game: Game) -> Rules:
    return _parsed(*game.rules.items())


@lru_cache(256)
def _parsed(*stored: tuple[str, object]) -> Rules:
    return parse_rules(dict(stored))


def end_game(database: Database, moves: Sequence[MoveRow], ending: Ending) -> bool:
    """Commit a game's last moves. False if another move got in first, or its player has left."""
    try:
        with database.write_connection(*ending.locks) as connection:
            write_moves(connection, moves)
            write_ending(connection, moves[0].game_id, ending)
    except (IntegrityError, Vanished):
        return False
    return True


def end_games(database: Database, endings: Sequence[tuple[Sequence[MoveRow], Ending]]) -> set[int]:
    """`end_game` for several in one commit. Returns the ids of those that it ended."""
    locks = [lock for _, ending in endings for lock in ending.locks]
    by_id = {moves[0].game_id: (moves, ending) for moves, ending in endings}
    traces = select(_MOVES.c.game_id, NEXT_SEQ).where(_MOVES.c.game_id.in_(by_id))
    try:
        with database.write_connection(*locks) as connection:
            for game_id, next_seq in connection.execute(traces.group_by(_MOVES.c.game_id)).all():
                if by_id[game_id][0][0].seq != next_seq:  # Another move got in first.
                    del by_id[game_id]
            # In the move writer's order, so that the two cannot deadlock.
            if rows := [move for game_id in sorted(by_id) for move in by_id[game_id][0]]:
                write_moves(connection, rows)
            for game_id, (_, ending) in by_id.items():
                write_ending(connection, game_id, ending)
    except (IntegrityError, Vanished):
        return set()
    return set(by_id)


def list_games(
    database: Database, player_id: int, offset: int, limit: int
) -> tuple[list[Game], int]:
    """One page of a player's visible games, newest first, and how many there are in all."""
    mine = (col(Game.player_id) == player_id) & IS_VISIBLE
    with database.read() as session:
        page = select(Game).where(mine).order_by(col(Game.id).desc()).offset(offset).limit(limit)
        total = session.exec(select(func.count()).select_from(Game).where(mine)).one()
        return list(session.exec(page)), total


def ended_by_server(database: Database, codes: Sequence[str]) -> set[str]:
    """Those of these finished games in which the server made the last move."""
    moves = select(_MOVES.c.actor).where(_MOVES.c.game_id == _GAMES.c.id)
    last_actor = moves.order_by(_MOVES.c.seq.desc()).limit(1).scalar_subquery()
    query = select(_GAMES.c.code).where(_GAMES.c.code.in_(codes), last_actor == Actor.SERVER)
    with database.read_connection() as connection:
        return set(connection.scalars(query))


def awaiting_rooms(database: Database, games: Sequence[Game]) -> set[str]:
    """The codes of those whose room is still playing their feed."""
    if not (codes := [game.code for game in games if game.origin == Origin.ROOM]):
        return set()
    with database.read_connection() as connection:
        return in_running_rounds(connection, codes)


def count_games(database: Database, player_id: int) -> int:
    """The hidden ones too."""
    with database.read() as session:
        return session.exec(select(func.count()).where(Game.player_id == player_id)).one()


def set_last_chunk_time(
    connection: Transaction, game_id: int, time_ms: int, hidden_ms: int | None, device: str | None
) -> None:
    """Only the first report counts: a later one is of a second look."""
    timed = {
        "last_chunk_ms": time_ms,
        "last_chunk_hidden_ms": hidden_ms,
        "last_chunk_device": device,
    }
    connection.execute(_TIME_LAST_CHUNK, timed | {"game_id": game_id})


def coached_game_ids(database: Database, player_id: int, limit: int) -> list[int]:
    """The player's latest finished attempts that had a coach, newest first."""
    query = (
        select(Game.id)
        .where(Game.player_id == player_id, col(Game.expected) > 0)
        .where(IS_OWN_ATTEMPT, IS_VISIBLE)
        .order_by(col(Game.id).desc())
        .limit(limit)
    )
    with database.read() as session:
        return list(session.exec(query))
