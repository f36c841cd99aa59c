"""The best score with everything known in advance: a knapsack over the articles' prefixes.

Under skimming, each prefix is the better of reading and skimming for that long. No other rule
changes the optimum: a reader who knows everything has no use for a hint or a bookmark.
"""

from dataclasses import dataclass
from itertools import accumulate

import numpy as np

from readon.game.feed import Amount, Feed
from readon.game.moves import Action
from readon.game.plans import moves_of


@dataclass(frozen=True)
class Optimum:
    score: Amount
    steps: tuple[int, ...]  # One per article, as are `points` and `skimmed`.
    moves: tuple[Action, ...]  # A whole game that earns the score.
    points: tuple[Amount, ...]
    skimmed: tuple[bool, ...]


def optimum(feed: Feed) -> Optimum:
    if sum(article.length for article in feed.articles) <= feed.budget:
        steps = [article.length for article in feed.articles]
    elif all(article.diminishing for article in feed.articles):
        steps = _richest_chunks(feed)
    else:
        steps = _best_prefixes(feed)
    read = [article.gain(time) for article, time in zip(feed.articles, steps, strict=True)]
    points = read
    if feed.rules.skimming:
        skims = [
            feed.rules.skim_share * sum(sorted(article.rates, reverse=True)[:time])
            for article, time in zip(feed.articles, steps, strict=True)
        ]
        points = [skim if skim > plain else plain for skim, plain in zip(skims, read, strict=True)]
    skimmed = tuple(best > plain for best, plain in zip(points, read, strict=True))
    moves = tuple(moves_of(feed, steps, skimmed))
    return Optimum(sum(points), tuple(steps), moves, tuple(points), skimmed)


def _richest_chunks(feed: Feed) -> list[int]:
    """Where rates never rise, the richest chunks of the feed form prefixes by themselves."""
    chunks = sorted(
        (-rate, position)
        for position, article in enumerate(feed.articles)
        for rate in article.rates
    )
    steps = [0] * len(feed.articles)
    for _, position in chunks[: feed.budget]:
        steps[position] += 1
    return steps


def _best_prefixes(feed: Feed) -> list[int]:
    best = np.zeros(feed.budget + 1, dtype=np.int64)  # By time allowed, over the articles so far.
    choices = []
    for article in feed.articles:
        before = best.copy()
        choice = np.zeros(feed.budget + 1, dtype=np.min_scalar_type(article.length))
        for time, gain in enumerate(_whole_gains(feed, article.rates)[: feed.budget], start=1):
            reading = before[:-time] + gain
            np.putmask(choice[time:], reading > best[time:], time)
            np.maximum(best[time:], reading, out=best[time:])
        choices.append(choice)
    steps, left = [], feed.budget
    for choice in reversed(choices):
        steps.append(int(choice[left]))
        left -= steps[-1]
    return steps[::-1]


def _whole_gains(feed: Feed, rates: tuple[int, ...]) -> list[int]:
    """The best gain for each reading time, scaled so that a skim's is a whole number."""
    if not feed.rules.skimming:
        return list(accumulate(rates))
    share = feed.rules.skim_share
    both = zip(accumulate(rates), accumulate(sorted(rates, reverse=True)), strict=True)
    return [max(read * share.denominator, skim * share.numerator) for read, skim in both]
