"""Each claim of the paper beside the value computed now."""

from collections.abc import Iterator
from itertools import permutations
from math import e, factorial
from typing import NamedTuple

from readon.game.feed import Article, Feed
from readon.lab.bound import best_bound
from readon.lab.reproduce.claim import Claim, about, at_least, at_most
from readon.lab.reproduce.guarantees import guarantees
from readon.lab.reproduce.lemmas import lemmas, lower_bounds
from readon.lab.worst.search import find_worst
from readon.strategies.base import play_through
from readon.strategies.knapsack.akl import AKL
from readon.strategies.knapsack.krtv import KRTV
from readon.strategies.reduction import Reduction
from readon.strategies.secretary import Secretary
from readon.strategies.threshold import PAPER_G


class Effort(NamedTuple):
    random_feeds: int
    largest_side: int  # The square root of n, in the first lower bound.
    articles: int
    trials: int


FULL = Effort(random_feeds=3000, largest_side=5, articles=100, trials=600)
QUICK = Effort(random_feeds=200, largest_side=3, articles=24, trials=80)

SLIPS = (
    "Rates above hints: reading √n steps of each of the first √n articles is not the best policy, "
    "and the closing bound Opt/√n holds only up to a constant factor.",
    "Articles over the budget: C is 3M/(M + 2), which passes the stated 2 once M > 4, and a budget "
    "of 2 does not let the reader finish the first article.",
    "Secretary picks at most one article, not exactly one.",
    "The Reduction's proof must apply both guarantees to length × hint first, and turn that into "
    "points afterwards.",
    "Threshold's sample size runs from 0 to n, not from 1.",
)


def sections(effort: Effort, seed: int, workers: int) -> dict[str, Iterator[Claim]]:
    """Claims are computed as they are read, so that they can be shown one by one."""
    return {
        "Constants": _constants(),
        "Lemmas, on random feeds": lemmas(effort.random_feeds, seed),
        "Lower bounds: optimum / best online score": lower_bounds(effort.largest_side),
        "Guarantees: ratio/C, within 4 standard errors": guarantees(
            effort.articles, effort.trials, seed, workers
        ),
    }


def _constants() -> Iterator[Claim]:
    best = best_bound()
    printed = best_bound("0.021425", "0.565728", "1.478575").ratio
    rounded = best_bound(PAPER_G).ratio
    yield at_most("Threshold's bound, optimised", 246, best.ratio)
    yield about("The best g", "0.0214", best.g)
    yield at_most("The bound at the paper's g, β and γ", 246, printed)
    yield at_most("The bound at g = 0.0215", 246, rounded)
    yield at_most("The same, over e", 90.5, rounded / e)
    earlier = best_bound("1/81", "0.75", "1.5").ratio / e
    yield about("The bound at g = 1/81, β = 0.75, γ = 1.5, over e", "125.77", earlier)
    yield at_most("The same, against the earlier analysis", 162, earlier)
    worst = find_worst("threshold", PAPER_G, steps=0).ratio_over_c or float("inf")
    yield at_most("Threshold's exact ratio on a jackpot in a crowd", rounded, worst)
    delta = Reduction(knapsack=AKL).delta
    yield at_most("The Reduction's ratio α/δ with α = 6.65, over e", 3.45, AKL.alpha / delta / e)
    yield at_most("Its other branch, e/(1 − δ), over e", 3.45, 1 / (1 - delta))
    yield at_most("The knapsack ratio of Albers et al., over e", 2.45, AKL.alpha / e)
    yield at_most("The knapsack ratio of Kesselheim et al., over e", 2.97, KRTV.alpha / e)
    yield at_least("Secretary picks the best of 6", 1 / e, _secretary_wins(6), "all 720 orders")


def _secretary_wins(count: int) -> float:
    articles = [Article(hint, (hint,)) for hint in range(1, count + 1)]
    games = (play_through(Feed(1, order), Secretary()) for order in permutations(articles))
    return sum(game.score == count for game in games) / factorial(count)
