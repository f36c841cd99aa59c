"""Threshold's exact expectation on a feed in its given order, over r ~ Bin(n, 1/2)."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from heapq import heappop, heappush
from itertools import accumulate
from typing import Any

import numpy as np

from readon.game.feed import Feed
from readon.strategies.threshold import NO_THRESHOLD, PAPER_G, Rank, checked_g

_ARRAYS_FROM = 100  # Articles. With fewer, a plain loop is faster.


@dataclass(frozen=True)
class ThresholdExpectation:
    score: Fraction
    steps: tuple[float, ...]  # Expected reading time of each article.
    points: tuple[float, ...]  # Expected points from each.


def threshold_expectation(feed: Feed, g: Fraction | float | str = PAPER_G) -> ThresholdExpectation:
    # Time is counted in ticks, so many to a step that the cut and half the budget are whole.
    g = checked_g(g)
    ticks = 2 * g.denominator
    count, budget = len(feed.articles), feed.budget * ticks
    ranks = [feed.rank(position) for position in range(count)]
    cut = int(g * budget)
    lengths = [min(article.length * ticks, cut) for article in feed.articles]
    prefixes = [[0, *accumulate(article.rates)] for article in feed.articles]

    def gain(position: int, time: int) -> int:
        whole, part = divmod(time, ticks)
        last = part * feed.articles[position].rates[whole] if part else 0
        return prefixes[position][whole] * ticks + last

    gains = [gain(position, length) for position, length in enumerate(lengths)]
    fits_arrays = count >= _ARRAYS_FROM and max(sum(gains), sum(lengths), budget) < 2**63
    tally = (_ArrayTally if fits_arrays else _Tally)(ranks, lengths, gains, gain, budget)
    total, ways = 0, 1  # `ways` is binom(count, sample_size).
    for sample_size, rho in enumerate(_thresholds(ranks, lengths, budget // 2)):
        total += ways * tally.play(sample_size, rho, ways / (ticks << count))
        ways = ways * (count - sample_size) // (sample_size + 1)
    steps, points = tuple(map(float, tally.steps)), tuple(map(float, tally.points))
    return ThresholdExpectation(Fraction(total, ticks << count), steps, points)


class _Tally:
    """Adds up each article's time and points over the games of all sample sizes."""

    def __init__(
        self,
        ranks: list[Rank],
        lengths: list[int],
        gains: list[int],
        gain: Callable[[int, int], int],
        budget: int,
    ) -> None:
        self._ranks, self._lengths, self._gains = ranks, lengths, gains
        self._gain, self._budget = gain, budget
        self.steps: Any = [0.0] * len(ranks)
        self.points: Any = [0.0] * len(ranks)

    def play(self, sample_size: int, rho: Rank, weight: float) -> int:
        """Add one game, and return its points."""
        ranks, lengths, steps, points = self._ranks, self._lengths, self.steps, self.points
        left, value = self._budget, 0
        for position in range(sample_size, len(ranks)):
            if ranks[position] < rho:
                continue
            time = lengths[position] if lengths[position] < left else left
            whole = time == lengths[position]
            earned = self._gains[position] if whole else self._gain(position, time)
            value += earned
            steps[position] += weight * time
            points[position] += weight * earned
            left -= time
            if not left:
                break
        return value


class _ArrayTally(_Tally):
    """The same sums to the last bit, a whole game at a time."""

    def __init__(self, *given: Any) -> None:
        super().__init__(*given)
        self._places = {rank: at for at, rank in enumerate(sorted({NO_THRESHOLD, *self._ranks}))}
        self._place_of = np.array([self._places[rank] for rank in self._ranks])
        self._whole = np.array([self._lengths, self._gains], dtype=np.int64)
        self.steps, self.points = np.zeros((2, len(self._ranks)))

    def play(self, sample_size: int, rho: Rank, weight: float) -> int:
        chosen = self._place_of[sample_size:] >= self._places[rho]
        times, earned = self._whole[:, sample_size:] * chosen
        spent = times.cumsum()
        if spent[-1] > self._budget:
            last = int(spent.searchsorted(self._budget, "right"))
            left = self._budget - int(spent[last] - times[last])
            times[last:] = earned[last:] = 0
            times[last], earned[last] = left, self._gain(sample_size + last, left)
        self.steps[sample_size:] += weight * times
        self.points[sample_size:] += weight * earned
        return int(earned.sum())


def _thresholds(ranks: list[Rank], lengths: list[int], room: int) -> Iterator[Rank]:
    """rho for each sample size below n. A sample of all n articles leaves nothing to read."""
    best: list[tuple[Rank, int]] = []  # A heap of the fewest that fill the room, or else of all.
    for entry in zip(ranks, lengths, strict=True):
        yield best[0][0] if room <= 0 else NO_THRESHOLD
        heappush(best, entry)
        room -= entry[1]
        while room + best[0][1] <= 0:
            room += heappop(best)[1]
