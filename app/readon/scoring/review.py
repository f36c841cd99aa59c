"""A game judged move by move: score = expected − skill lost + luck."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from math import fsum

from readon.game.coaching import Coaching, CoachKind
from readon.game.feed import Feed
from readon.game.moves import Action, Move
from readon.game.observation import Observation, observe
from readon.game.state import start, step
from readon.strategies.coach import Values, coach_for

_ROUNDING = 1e-9


@dataclass(frozen=True)
class ReviewedMove:
    seq: int
    seen: Observation
    move: Action
    values: Values
    regret: float  # The best move's value minus this move's.


@dataclass(frozen=True)
class Review:
    coach: CoachKind
    expected: float  # V₀.
    score: float
    moves: tuple[ReviewedMove, ...]

    @cached_property
    def skill_lost(self) -> float:
        return fsum(move.regret for move in self.moves)

    @property
    def adjusted(self) -> float:
        """The luck-adjusted score."""
        return self.expected - self.skill_lost

    @property
    def luck(self) -> float:
        return self.score - self.adjusted


def review_game(feed: Feed, moves: Iterable[Action], coaching: Coaching | None) -> Review | None:
    """None where there is no coach for this game."""
    coach = coach_for(coaching, feed) if coaching else None
    if coaching is None or coach is None:
        return None
    state, reviewed = start(feed), []
    for seq, move in enumerate(moves):
        seen = observe(state)
        state = step(state, move)
        values = coach.values(seen)
        taken = values.skip if move == Move.SKIP or values.read is None else values.read
        regret = values.best - taken
        reviewed.append(ReviewedMove(seq, seen, move, values, regret * (regret > _ROUNDING)))
    return Review(coaching.kind_for(feed), coach.expected, float(state.score), tuple(reviewed))
