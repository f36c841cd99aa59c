"""A search for the feed on which a strategy does worst: the highest ratio/C.

It climbs from several hand-made starting points. What it finds is a lower bound on the true
worst case, and evidence only: a worse feed may exist.
"""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from math import ceil
from random import Random

from readon.errors import InputError
from readon.game.feed_file import FILE_LIMITS
from readon.lab.own_strategy import is_own
from readon.lab.simulation import simulate
from readon.lab.worst.blueprints import Blueprint, mutated, starting_points
from readon.lab.worst.threshold import states, threshold_mean
from readon.strategies.registry import find_strategy
from readon.strategies.threshold import PAPER_G, checked_g

G_GRID = (
    "0.01",
    "0.0215",
    "0.05",
    "0.1",
    "0.15",
    "0.25",
    "0.35",
    "0.5",
    "0.6",
    "0.75",
    "0.85",
    "1",
)
EXACT_STEPS, SAMPLED_STEPS, TRIALS = 1200, 45, 200

_CLIMBS = 3
_FRESH_TRIALS = 20  # The winner is measured again, on so many times the trials.
_EXACT_BUDGET, _MAX_STATES = 600, 1000
_SAMPLED_BUDGET, _SAMPLED_CROWD, _MAX_SAMPLED_ARTICLES = 24, 24, 48


@dataclass(frozen=True)
class WorstCase:
    blueprint: Blueprint
    g: Fraction | None
    mean: float
    stderr: float
    trials: int  # 0 where the mean is exact.
    feeds_tried: int

    @property
    def ratio_over_c(self) -> float | None:
        """None if the strategy scored nothing in any trial."""
        return _ratio_over_c(self.blueprint, self.mean) if self.mean else None

    @property
    def ratio_stderr(self) -> float | None:
        return self.ratio_over_c and self.ratio_over_c * self.stderr / self.mean


def find_worst(
    strategy: str,
    g: Fraction | float | str | None = None,
    steps: int | None = None,
    trials: int = TRIALS,
    seed: int = 0,
    workers: int = 1,
) -> WorstCase:
    """Try `steps` changes to the worst starting points. Only Threshold needs no `trials`."""
    cut = None if g is None else checked_g(g)
    if strategy == "threshold":
        return _search_exactly(cut or PAPER_G, EXACT_STEPS if steps is None else steps, seed)
    entry = None if is_own(strategy) else find_strategy(strategy)

    @cache
    def badness(plan: Blueprint) -> float:
        if plan.articles > _MAX_SAMPLED_ARTICLES or (entry and entry.obstacle(plan.feed())):
            return 0
        found = simulate(plan.feed(), strategy, trials, seed, cut)
        # Err on the strategy's side, or the search would chase jackpots missed by bad luck.
        return _ratio_over_c(plan, found.mean + found.stderr + plan.optimum / trials)

    starts = starting_points(_SAMPLED_BUDGET, _SAMPLED_CROWD, Fraction(_SAMPLED_BUDGET, 4))
    worst = _climb(list(starts), badness, SAMPLED_STEPS if steps is None else steps, seed)
    if not badness(worst):
        raise InputError(f"{strategy} can play none of the feeds that the search starts from")
    fresh_trials = trials * _FRESH_TRIALS
    fresh = simulate(worst.feed(), strategy, fresh_trials, seed + 1, cut, workers)
    tried = badness.cache_info().currsize
    return WorstCase(worst, cut, fresh.mean, fresh.stderr, fresh_trials, tried)


def _search_exactly(g: Fraction, steps: int, seed: int) -> WorstCase:
    crowd = min(max(ceil(2 / g) + 12, 32), _MAX_STATES // 2 - 1)

    @cache
    def badness(plan: Blueprint) -> float:
        chunks = sum(group.size * group.length for group in plan.groups)
        if states(plan) > _MAX_STATES or chunks > FILE_LIMITS.chunks:
            return 0
        return _ratio_over_c(plan, threshold_mean(plan, g))

    starts = starting_points(_EXACT_BUDGET, crowd, g * _EXACT_BUDGET)
    worst = _climb(list(starts), badness, steps, seed)
    return WorstCase(worst, g, threshold_mean(worst, g), 0.0, 0, badness.cache_info().currsize)


def _ratio_over_c(plan: Blueprint, mean: float) -> float:
    return plan.optimum / mean / plan.accuracy


def _climb(
    starts: list[Blueprint], badness: Callable[[Blueprint], float], steps: int, seed: int
) -> Blueprint:
    def appeal(plan: Blueprint) -> float:
        """Of two feeds that are about as bad, the simpler one is easier to learn from."""
        padded = sum(group.padding > 0 for group in plan.groups)
        return badness(plan) * (1 - 1e-6 * (len(plan.groups) + padded))

    rng = Random(seed)
    climbers = sorted(dict.fromkeys(starts), key=appeal, reverse=True)[:_CLIMBS]
    for step in range(steps):
        at = step % len(climbers)
        candidate = mutated(climbers[at], rng)
        if rng.random() < 0.3:  # Some improvements need two changes at once.
            candidate = mutated(candidate, rng)
        if appeal(candidate) > appeal(climbers[at]) * (1 + 1e-7):
            climbers[at] = candidate
    return max(climbers, key=appeal)
