"""What the coach makes of one feed, and how often a coach that errs reaches each score on it."""

from functools import cached_property
from math import ceil, erf, sqrt

import numpy as np

from readon.game.feed import Feed
from readon.game.observation import glance
from readon.game.state import State
from readon.scoring.scouting.choices import Crossroads
from readon.strategies.coach import Coach, Values

NOISES = (0.5, 1.0, 2.0, 4.0)  # Standard deviations of the error in a choice's worth, in levels.
TOP_LEVEL = 10


class Yardstick:
    """A *level* is a point, or several where a collection's rates run above TOP_LEVEL."""

    def __init__(self, feed: Feed, coach: Coach, top_rate: int) -> None:
        self._feed, self._coach = feed, coach
        self.points_per_level = ceil(top_rate / TOP_LEVEL)

    def level(self, rate: int) -> int:
        return ceil(rate / self.points_per_level)

    def edge(self, at: Crossroads) -> float:
        """What the coach expects reading to gain over leaving, in levels."""
        read, skip = self._values(at)
        return ((read or 0.0) - skip) / self.points_per_level

    @cached_property
    def price(self) -> float:
        """What one more read is worth at the start, in levels."""
        budget = self._feed.budget
        more, less = (self._values(Crossroads(0, 0, time)).skip for time in (budget, budget - 1))
        return (more - less) / self.points_per_level

    @cached_property
    def coach_score(self) -> int:
        """In points."""
        score, left = 0, self._feed.budget
        for position, article in enumerate(self._feed.articles):
            for read, rate in enumerate(article.rates):
                if not left or self.edge(Crossroads(position, read, left)) < 0:
                    break
                score, left = score + rate, left - 1
        return score

    def share_reaching(self, levels: int) -> float:
        """Of the games of noisy coaches, with each of NOISES equally often."""
        return float(self._noisy_scores[levels:].sum())

    @cached_property
    def _noisy_scores(self) -> np.ndarray:
        """The exact chance of each score in levels, carried forward article by article."""
        budget = self._feed.budget
        chances = np.zeros((budget + 1, len(NOISES), budget * TOP_LEVEL + 1))  # By time left.
        chances[budget, :, 0] = 1 / len(NOISES)
        for position, article in enumerate(self._feed.articles):
            staying, chances = chances, np.zeros_like(chances)
            for read, rate in enumerate(article.rates[:budget]):
                keen = np.zeros((budget + 1, len(NOISES), 1))
                for left in range(1, budget + 1):
                    if staying[left].any():
                        edge = self.edge(Crossroads(position, read, left))
                        keen[left, :, 0] = [(1 + erf(edge / sd / sqrt(2))) / 2 for sd in NOISES]
                chances += staying * (1 - keen)
                staying = np.roll(staying * keen, (-1, self.level(rate)), axis=(0, 2))
            chances += staying
        by_score: np.ndarray = chances.sum(axis=(0, 1))
        return by_score

    def _values(self, at: Crossroads) -> Values:
        state = State(self._feed, at.time_left, 0, at.position, at.chunks_read)
        return self._coach.values(glance(state))
