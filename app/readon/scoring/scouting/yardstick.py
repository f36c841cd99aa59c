"""What the coach makes of one feed, and how often a coach that errs reaches each score on it."""

from collections.abc import Iterable
from functools import cached_property
from math import ceil, erfc, sqrt
from typing import NamedTuple

import numpy as np

from readon.game.feed import Feed
from readon.game.observation import glance
from readon.game.state import State
from readon.scoring.scouting.choices import Crossroads, ReadOrLeave
from readon.strategies.coach import Coach

NOISES = (0.5, 1.0, 2.0, 4.0)  # Standard deviations of the error in a choice's worth, in levels.
TOP_LEVEL = 10


class ErringCoach(NamedTuple):
    noise: float
    eagerness: float = 0  # Added to every read's worth, in levels.
    coin_tosses: float = 0  # The share of its choices that are left to chance.

    def chance(self, edge: float, read: bool) -> float:
        """That it reads, or that it leaves."""
        against = (edge + self.eagerness) * (-1 if read else 1)
        weighed = erfc(against / self.noise / sqrt(2)) / 2
        return (1 - self.coin_tosses) * weighed + self.coin_tosses / 2


TALLIED_COACHES = (*map(ErringCoach, NOISES), ErringCoach(0.05, coin_tosses=0.12))


class Yardstick:
    """A *level* is a point, or several where a collection's rates run above TOP_LEVEL."""

    def __init__(self, feed: Feed, coach: Coach, top_rate: int) -> None:
        self._feed, self._coach = feed, coach
        self.points_per_level = ceil(top_rate / TOP_LEVEL)

    def levels_of(self, made: Iterable[ReadOrLeave]) -> int:
        """A game's score."""
        articles = self._feed.articles
        return sum(
            self._level(articles[at.position].rates[at.chunks_read]) for at, read in made if read
        )

    def edge(self, at: Crossroads) -> float:
        """What the coach expects reading to gain over leaving, in levels."""
        state = State(self._feed, at.time_left, 0, at.position, at.chunks_read)
        read, skip = self._coach.values(glance(state))
        return ((read or 0.0) - skip) / self.points_per_level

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
        return float(self.chances_by_score[: len(NOISES), levels:].sum()) / len(NOISES)

    @property
    def chances_by_score(self) -> np.ndarray:
        """[each of TALLIED_COACHES, score in levels]"""
        return self._by_score[:-1]

    @property
    def plans_by_score(self) -> np.ndarray:
        """How many different plans earn each score in levels."""
        return self._by_score[-1, :]

    @cached_property
    def _by_score(self) -> np.ndarray:
        """Carried forward article by article. The last row goes both ways at every choice."""
        budget, rows = self._feed.budget, len(TALLIED_COACHES) + 1
        weights = np.zeros((budget + 1, rows, budget * TOP_LEVEL + 1))  # By time left.
        weights[budget, :, 0] = 1
        for position, article in enumerate(self._feed.articles):
            staying, weights = weights, np.zeros_like(weights)
            for read, rate in enumerate(article.rates[:budget]):
                reads, leaves = np.zeros((budget + 1, rows, 1)), np.ones((budget + 1, rows, 1))
                reads[1:, -1] = 1
                for left in range(1, budget + 1):
                    if staying[left].any():
                        edge = self.edge(Crossroads(position, read, left))
                        for row, coach in enumerate(TALLIED_COACHES):
                            reads[left, row, 0] = coach.chance(edge, read=True)
                            leaves[left, row, 0] = coach.chance(edge, read=False)
                weights += staying * leaves
                staying = np.roll(staying * reads, (-1, self._level(rate)), axis=(0, 2))
            weights += staying
        by_score: np.ndarray = weights.sum(axis=0)
        return by_score

    def _level(self, rate: int) -> int:
        return ceil(rate / self.points_per_level)
