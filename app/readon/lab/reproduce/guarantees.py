"""Each algorithm's measured ratio against its guarantee, on feeds made to be hard."""

from collections.abc import Iterator
from math import inf, sqrt
from typing import NamedTuple

from readon.game.feed import Feed
from readon.lab.estimate import Estimate
from readon.lab.experiment import Experiment
from readon.lab.families import scalable_family
from readon.lab.reproduce.claim import Claim
from readon.lab.reproduce.lemmas import best_value, whole_hint_bound
from readon.lab.simulation import run_experiments, simulate
from readon.lab.sources import Shuffled
from readon.lab.worst.blueprints import JACKPOT, ArticleGroup, Blueprint
from readon.scoring.hints import accuracy
from readon.scoring.optimum import optimum
from readon.strategies.registry import STRATEGIES, Entry

# Several guarantees are tight, so a mean falls short of them in about half of all runs.
STANDARD_ERRORS = 4
_ALIASES = ("reduction-akl", "direct-akl")
_KLEINBERG_K = 50  # Its guarantee says nothing up to k = 25.


class _Measured(NamedTuple):
    feed_name: str
    promised: float  # The yardstick over C.
    estimate: Estimate

    @property
    def ratio(self) -> float:
        return self.promised / self.estimate.mean if self.estimate.mean else inf

    def within(self, guarantee: float) -> bool:
        most = self.estimate.mean + STANDARD_ERRORS * self.estimate.stderr
        return most * guarantee >= self.promised


def guarantees(articles: int, trials: int, seed: int, workers: int) -> Iterator[Claim]:
    feeds = _hard_feeds(articles)
    limits = {
        name: entry.guarantee
        for name, entry in STRATEGIES.items()
        if entry.guarantee is not None and name not in _ALIASES
    }
    experiments = [Experiment(Shuffled(feed), tuple(limits)) for feed in feeds.values()]
    by_strategy = zip(*run_experiments(experiments, trials, seed, workers), strict=True)
    for (name, limit), outcomes in zip(limits.items(), by_strategy, strict=True):
        entry = STRATEGIES[name]
        measured = [
            _Measured(feed_name, _promised(entry, feed), outcome)
            for (feed_name, feed), outcome in zip(feeds.items(), outcomes, strict=True)
            if isinstance(outcome, Estimate)  # Else it needs equal lengths.
        ]
        yield _claim(entry, limit, measured)

    entry = STRATEGIES["kleinberg"]
    feed = scalable_family("jackpots", 4 * _KLEINBERG_K, fit=_KLEINBERG_K, length=1)
    estimate = simulate(feed, entry.name, trials // 4, seed)
    measured = [_Measured(f"{_KLEINBERG_K} jackpots", _promised(entry, feed), estimate)]
    yield _claim(entry, 1 / (1 - 5 / sqrt(_KLEINBERG_K)), measured)


def _hard_feeds(articles: int) -> dict[str, Feed]:
    pair = Blueprint(2, (ArticleGroup(2, JACKPOT, 1), ArticleGroup(articles - 2, 1, 2)))
    return {
        "1 jackpot": scalable_family("jackpots", articles, fit=1, length=1),
        "2 jackpots": pair.feed(),
        "3 jackpots": scalable_family("jackpots", articles, fit=3, length=1),
        "decoys, C = 4": scalable_family("decoys", articles, fit=5, accuracy=4, length=2),
    }


def _promised(entry: Entry, feed: Feed) -> float:
    yardsticks = {
        "optimum": optimum(feed).score,
        "hint-knapsack": whole_hint_bound(feed),
        "best-value": best_value(feed),
    }
    return float(yardsticks[entry.against] / accuracy(feed))


def _claim(entry: Entry, guarantee: float, measured: list[_Measured]) -> Claim:
    worst = max(measured, key=lambda each: each.ratio)
    error = worst.ratio * worst.estimate.stderr / (worst.estimate.mean or 1)
    notes = [f"± {error:.2f} on {worst.feed_name}"]
    notes += ["proved for large n"] * entry.limit_only
    notes += ["not confirmed against its source"] * bool(entry.unconfirmed)
    holds = all(each.within(guarantee) for each in measured)
    subject = f"{entry.name}, against the {entry.against.replace('-', ' ')}"
    return Claim(subject, f"≤ {guarantee:.4g}", worst.ratio, holds, "; ".join(notes))
