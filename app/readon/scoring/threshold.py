"""Threshold's exact expectation on a feed in its given order, over r ~ Bin(n, 1/2)."""

from bisect import insort
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import accumulate

from readon.game.feed import Feed
from readon.strategies.threshold import PAPER_G, Rank, checked_g, threshold_rank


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
    total, ways = 0, 1  # `ways` is binom(count, sample_size).
    steps, points = [0.0] * count, [0.0] * count
    for sample_size, rho in enumerate(_thresholds(ranks, lengths, budget // 2)):
        weight = ways / (ticks << count)
        left, value = budget, 0
        for position in range(sample_size, count):
            if ranks[position] < rho:
                continue
            time = lengths[position] if lengths[position] < left else left
            earned = gains[position] if time == lengths[position] else gain(position, time)
            value += earned
            steps[position] += weight * time
            points[position] += weight * earned
            left -= time
            if not left:
                break
        total += ways * value
        ways = ways * (count - sample_size) // (sample_size + 1)
    return ThresholdExpectation(Fraction(total, ticks << count), tuple(steps), tuple(points))


def _thresholds(ranks: list[Rank], lengths: list[int], room: int) -> Iterator[Rank]:
    """rho for each sample size below n. A sample of all n articles leaves nothing to read."""
    sample: list[tuple[Rank, int]] = []
    for entry in zip(ranks, lengths, strict=True):
        yield threshold_rank(reversed(sample), room)
        insort(sample, entry)
