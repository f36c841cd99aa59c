"""The race, as much of it as can be read from the back of a hall."""

from collections.abc import Sequence
from typing import NamedTuple

from readon.play.rooms.standings import RoomStanding, RoomState

LANES = 24
NAMED_STRAGGLERS = 6
_USUAL_POINTS_A_READ = 3  # So that the first point does not fill a bar. The optimum is sealed.


class RaceView(NamedTuple):
    lanes: list[RoomStanding]
    unshown: int
    stragglers: list[str]  # The last few to finish, who tend to be among the unshown.
    finished: int
    reading: int
    not_started: int
    latecomers: int
    budget: int
    full_bar: float  # In points or, where those are hidden, in reads.
    hides_points: bool


def leading(rows: Sequence[RoomStanding], most: int) -> list[RoomStanding]:
    """The first people, and every algorithm wherever it stands."""
    places = most - sum(row.algorithm for row in rows)
    people = {row.member_id for row in [row for row in rows if not row.algorithm][:places]}
    return [row for row in rows if row.algorithm or row.member_id in people]


def race_of(state: RoomState) -> RaceView:
    rows, budget = state.race, state.feed.budget if state.feed else 1
    if state.hides_points:
        rows = sorted(rows, key=lambda row: -row.reads)
    games = [state.game_of(member) for member in state.present]
    playing = [game for game in games if game and not game.over]
    lanes = leading(rows, LANES)
    unfinished = [row.name for row in rows if not (row.algorithm or row.finished)]
    most_points = max(budget * _USUAL_POINTS_A_READ, *(row.score for row in rows), 1)
    return RaceView(
        lanes=lanes,
        unshown=len(rows) - len(lanes),
        stragglers=unfinished if len(unfinished) <= NAMED_STRAGGLERS else [],
        finished=sum(bool(game and game.over) for game in games),
        reading=sum(game.moves > 0 for game in playing),
        not_started=sum(game.moves == 0 for game in playing),
        latecomers=games.count(None),
        budget=budget,
        full_bar=budget if state.hides_points else most_points,
        hides_points=state.hides_points,
    )
