"""A room's finished round, read from its traces: what each member did at each story."""

import threading
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from cachetools import LRUCache

from readon.errors import NotFound, NotNow
from readon.game.coaching import CoachKind
from readon.game.feed import Feed
from readon.game.kinds import Actor
from readon.game.moves import Move
from readon.game.numbers import plain
from readon.game.plans import reading_along
from readon.game.state import legal_moves, start, step
from readon.play.games.stored_games import action_in
from readon.play.rooms.standings import RoomState, rivals_of
from readon.scoring.review import review_game
from readon.scoring.rivals import Rival
from readon.store.collections import private_names
from readon.store.engine.database import Database
from readon.store.games.move_writer import MoveRow
from readon.store.games.records import GameRecord, game_by_id
from readon.store.rooms.reading import read_room
from readon.store.tables import RoomRound

_CACHED_READERS = 1_000


class Decision(NamedTuple):
    """To read or to skip, where both were open."""

    story: int
    opening: bool  # It was made at the headline.
    cue: float  # The hint there, and inside a story the points of the last paragraph.
    read: bool
    coach_reads: bool | None  # In the same position.


@dataclass(frozen=True)
class Performance:
    """One member's game."""

    gathered: float
    reads: tuple[float, ...]  # These two are by story.
    points: tuple[float, ...]
    reached: frozenset[int]  # The stories at whose headline they made a move.
    decisions: tuple[Decision, ...]
    finished: bool  # Before the round was closed.
    coach: CoachKind | None
    adjusted: float | None  # These two need a coach.
    luck: float | None


class MemberResult(NamedTuple):
    member_id: int
    name: str
    score: float | None  # None for a Briefing whose questions are unanswered.
    played: Performance


@dataclass(frozen=True)
class PlayedRoomRound:
    round: RoomRound
    feed: Feed | None  # None if nobody's game is left, or its collection has become private.
    readers: Sequence[MemberResult]  # The highest first. Those who made no move are not here.
    absent: Sequence[str]

    @property
    def rivals(self) -> list[Rival]:
        return rivals_of(self.round)


class PlayedRounds:
    def __init__(self, database: Database) -> None:
        self._database = database
        self._known: LRUCache[str, Performance] = LRUCache(_CACHED_READERS)
        self._lock = threading.Lock()

    def played(self, state: RoomState, number: int) -> PlayedRoomRound:
        """None is shown during a later one: a collection's stories may come again."""
        if not 1 <= number <= len(state.rounds):
            raise NotFound("This room has no such round.")
        if state.running:
            raise NotNow(f"Results are sealed until round {len(state.rounds)} ends.")
        round, listed = state.rounds[number - 1], {member.id for member in state.listed}
        with read_room(self._database, state.room.key) as reader:
            games = [game for game in reader.games(round) if game.member_id in listed]
            with self._lock:
                known = {game.id: self._known.get(game.code) for game in games}
            traces = reader.traces([game.id for game in games if known[game.id] is None])
        if not games or (record := game_by_id(self._database, games[0].id)) is None:
            return PlayedRoomRound(round, None, (), ())
        readers, absent = [], []
        for game in games:
            played = known[game.id] or _performance(record, traces[game.id])
            with self._lock:
                self._known[game.code] = played
            assert game.member_id is not None
            name, score = state.names[game.member_id], game.final_score
            if played.reached:
                shown = None if score is None else plain(score)
                readers.append(MemberResult(game.member_id, name, shown, played))
            else:
                absent.append(name)
        readers.sort(key=lambda each: (each.score is None, -(each.score or 0)))
        is_private = round.collection in private_names(self._database)
        return PlayedRoomRound(round, None if is_private else record.feed, readers, absent)


def _performance(record: GameRecord, trace: Sequence[MoveRow]) -> Performance:
    """`record` is any game of the round: they share a feed and a coach."""
    feed, moves = record.feed, [*map(action_in, trace)]
    review = review_game(feed, moves, record.coaching)
    states, reached, decisions = [start(feed)], set[int](), []
    for row, move in zip(trace, moves, strict=True):
        before = states[-1]
        states.append(step(before, move))
        if row.actor == Actor.SERVER or Move.READ not in legal_moves(before):
            continue
        story, paid = before.position, before.chunks_read
        reached.add(story)
        if move in (Move.READ, Move.SKIM, Move.SKIP):
            hint, points = feed.articles[story].hint, feed.points(story, before.skimming)
            values = review.moves[row.seq].values if review else None
            coach_reads = values and values.read is not None and values.read > values.skip
            cue = plain(points[paid - 1] if paid else hint)
            decisions.append(Decision(story, not paid, cue, move != Move.SKIP, coach_reads))
    reads, points_by_story, _skimmed = reading_along(feed, states)
    return Performance(
        gathered=plain(states[-1].score),
        reads=tuple(map(plain, reads)),
        points=tuple(map(plain, points_by_story)),
        reached=frozenset(reached),
        decisions=tuple(decisions),
        finished=bool(trace) and trace[-1].actor != Actor.SERVER,
        coach=review.coach if review else None,
        adjusted=review.adjusted if review else None,
        luck=review.luck if review else None,
    )
