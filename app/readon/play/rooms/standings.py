"""A room as it stands: who is in it, the race of the running round, and the standings.

A race gives scores and reads spent, and never says which story a reader is at. An algorithm keeps
level with the middle of the class: it has the points of the stories that half have left behind.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from math import fsum
from statistics import median_low
from typing import NamedTuple

from readon.game.feed import Feed
from readon.game.numbers import plain
from readon.game.state import State
from readon.play.players.names import display_name, told_apart
from readon.scoring.rivals import Rival
from readon.store.rooms.reading import MemberRow, Pulse, RoundGame
from readon.store.tables import Presence, Room, RoomRound

_LEADERS = 5


@dataclass(frozen=True)
class RoomStanding:
    name: str
    algorithm: bool
    rounds: tuple[float | None, ...]  # None for one that was missed, or whose points are hidden.
    member_id: int | None = None
    rank: int | None = None  # Among the people. Equal scores share one.
    in_round: bool = True  # These three are of the latest round.
    reads: float = 0
    finished: bool = False

    @cached_property
    def score(self) -> float:
        return plain(round(fsum(score or 0 for score in self.rounds), 9))

    @property
    def round_score(self) -> float | None:
        return self.rounds[-1] if self.rounds else None


class OwnRanks(NamedTuple):
    in_round: int | None
    overall: int | None
    total: float


def ranked(rows: Iterable[RoomStanding]) -> list[RoomStanding]:
    ordered = sorted(rows, key=lambda row: (-row.score, row.algorithm))
    first: dict[float, int] = {}
    for place, row in enumerate((row for row in ordered if not row.algorithm), start=1):
        first.setdefault(row.score, place)
    return [row if row.algorithm else replace(row, rank=first[row.score]) for row in ordered]


def rivals_of(round: RoomRound) -> list[Rival]:
    return [Rival(**stored) for stored in round.rivals]


@dataclass(frozen=True, eq=False)
class RoomState:
    pulse: Pulse
    room: Room
    members: Sequence[MemberRow]  # Those who left or were removed too.
    rounds: Sequence[RoomRound]
    earlier: Mapping[int, Mapping[int, float | None]]  # By member and round, but for the latest.
    games: Sequence[RoundGame] = ()  # These three are of the latest round.
    feed: Feed | None = None  # Only while it runs, as are the states.
    states: Mapping[str, tuple[int, State]] | None = None  # By game, with the moves made.
    read_ms: int = 0

    @property
    def round(self) -> RoomRound | None:
        return self.rounds[-1] if self.rounds else None

    @cached_property
    def running(self) -> bool:
        return any(not game.over for game in self.games)

    def ends_in_ms(self, now_ms: int) -> int | None:
        return max(0, self.round.deadline_ms - now_ms) if self.round and self.running else None

    @cached_property
    def present(self) -> list[MemberRow]:
        return [member for member in self.members if member.presence == Presence.IN]

    @cached_property
    def listed(self) -> list[MemberRow]:
        """Someone who has left keeps their place in the standings, if they have one."""
        return [
            member
            for member in self.members
            if member.presence == Presence.IN
            or (
                member.presence == Presence.LEFT
                and (member.id in self.earlier or self.game_of(member))
            )
        ]

    @cached_property
    def names(self) -> dict[int, str]:
        """By member. No two of those listed are alike."""
        shown = {each.id: display_name(each.player_id, each.name, False) for each in self.members}
        listed = [member.id for member in self.listed]
        return shown | dict(zip(listed, told_apart([shown[id] for id in listed]), strict=True))

    @cached_property
    def _members(self) -> dict[int, MemberRow]:
        return {member.player_id: member for member in self.members}

    @cached_property
    def _games(self) -> dict[int | None, RoundGame]:
        return {game.member_id: game for game in self.games}

    def member(self, player_id: int | None) -> MemberRow | None:
        return None if player_id is None else self._members.get(player_id)

    def game_of(self, member: MemberRow | None) -> RoundGame | None:
        """In the latest round."""
        return self._games.get(member.id) if member else None

    @property
    def hides_points(self) -> bool:
        return self.feed is not None and self.feed.rules.judge_by_text

    @cached_property
    def standings(self) -> list[RoomStanding]:
        """Over all rounds, the running one included. The highest come first."""
        return ranked([*map(self._standing_of, self.listed), *self._algorithms()])

    @cached_property
    def race(self) -> list[RoomStanding]:
        """The latest round alone."""
        rows = (row for row in self.standings if row.in_round)
        return ranked(replace(row, rounds=row.rounds[-1:]) for row in rows)

    @cached_property
    def leaders(self) -> list[tuple[int | None, str, float]]:
        """The rank, name and score of the first few over all rounds."""
        people = [row for row in self.standings if not row.algorithm and any(row.rounds)]
        return [(row.rank, row.name, row.score) for row in people[:_LEADERS]]

    @cached_property
    def _ranks(self) -> dict[int | None, OwnRanks]:
        latest = {row.member_id: row.rank for row in self.standings_in(len(self.rounds))}
        return {
            row.member_id: OwnRanks(latest.get(row.member_id), row.rank, row.score)
            for row in self.standings
            if not row.algorithm and any(score is not None for score in row.rounds)
        }

    def own_ranks(self, member: MemberRow) -> OwnRanks | None:
        """None until they have a score."""
        return self._ranks.get(member.id)

    def standings_in(self, number: int) -> list[RoomStanding]:
        """By that round alone, of those who have a score in it."""
        rows = (replace(row, rounds=row.rounds[number - 1 : number]) for row in self.standings)
        return ranked(row for row in rows if row.round_score is not None)

    def standings_after(self, number: int) -> list[RoomStanding]:
        return ranked(replace(row, rounds=row.rounds[:number]) for row in self.standings)

    def _standing_of(self, member: MemberRow) -> RoomStanding:
        before, game = self.earlier.get(member.id, {}), self.game_of(member)
        scores = [before.get(each.number) for each in self.rounds[:-1]]
        reads = 0.0
        if game and self.states and self.feed:
            state = self.states[game.code][1]
            reads = plain(self.feed.budget - state.time_left)
            scores.append(None if self.hides_points else float(state.score))
        elif self.rounds:
            scores.append(game.final_score if game else None)
        return RoomStanding(
            name=self.names[member.id],
            algorithm=False,
            rounds=tuple(None if score is None else plain(score) for score in scores),
            member_id=member.id,
            in_round=game is not None,
            reads=reads,
            finished=bool(game and game.over),
        )

    def _algorithms(self) -> list[RoomStanding]:
        by_round = [{rival.name: rival for rival in rivals_of(each)} for each in self.rounds]
        labels = {name: rival.label for rivals in by_round for name, rival in rivals.items()}
        rows = []
        for name, label in labels.items():
            scores = [rivals[name].score if name in rivals else None for rivals in by_round]
            latest, reads = by_round[-1].get(name), 0.0
            if latest and self.running:
                behind = self._stories_behind
                reads = fsum(latest.steps[:behind])
                scores[-1] = None if self.hides_points else plain(fsum(latest.points[:behind]))
            row = RoomStanding(label, True, tuple(scores), in_round=latest is not None, reads=reads)
            rows.append(replace(row, finished=not self.running))
        return rows

    @cached_property
    def _stories_behind(self) -> int:
        games = filter(None, map(self.game_of, self.present))
        behind = [_left_behind(self.states[game.code][1]) for game in games if self.states]
        return median_low(behind or [0])


def _left_behind(state: State) -> int:
    """How many stories, from the first on, the reader can no longer come to."""
    if state.over:
        return len(state.feed.articles)
    return min(place.position for place in (state.place, *state.bookmarks))
