"""Several strategies on the same trials: the work that one process does at a time."""

import sys
from collections.abc import Callable, Iterable
from contextlib import nullcontext, redirect_stdout
from dataclasses import dataclass, field
from fractions import Fraction
from random import Random
from typing import NamedTuple

import numpy as np

from readon.errors import InputError
from readon.game.feed import Feed
from readon.game.moves import IllegalMove
from readon.game.rules import Rules
from readon.lab.fast_threshold import FastThreshold
from readon.lab.own_strategy import StrategyFailed, describe, is_own, load_strategy
from readon.lab.sources import Deal, Floats, Orders, Seed, Source, random_for
from readon.strategies.base import Reader, play_through
from readon.strategies.registry import find_strategy, make_strategy
from readon.strategies.threshold import Threshold

# A built-in name, `module:Class`, or a function that makes a reader from a random source.
Entrant = str | Callable[[Random], Reader]


def takes_g(entrant: Entrant) -> bool:
    """Raises InputError if there is no such strategy."""
    if not isinstance(entrant, str):
        return False
    if is_own(entrant):
        return "g" in load_strategy(entrant).parameters
    return find_strategy(entrant).default_g is not None


def needless_g(entrants: Iterable[Entrant]) -> InputError:
    names = ", ".join(map(_name, entrants))
    return InputError(f"g has no effect on {names}; it is the cut of threshold")


class Batch(NamedTuple):
    optima: Floats
    scores: list[Floats | str]  # By entrant: a score per trial, or why it cannot play.


@dataclass(frozen=True)
class Experiment:
    source: Source
    entrants: tuple[Entrant, ...]
    g: Fraction | None = None
    _fast: dict[Fraction, FastThreshold] = field(default_factory=dict, init=False, compare=False)

    def __post_init__(self) -> None:
        with_g = [takes_g(entrant) for entrant in self.entrants]
        if self.g is not None and not any(with_g):
            raise needless_g(self.entrants)

    def batches(self, trials: int) -> list[range]:
        """Small enough to bound memory. Orders are seeded by batch, so keep the sizes fixed."""
        size = max(1, min(200, 20_000 // self.source.articles))
        return [range(first, min(first + size, trials)) for first in range(0, trials, size)]

    def play(self, seed: Seed, trials: range) -> Batch:
        deal = self.source.deal(seed, trials)
        scores = [self._outcome(entrant, deal, seed, trials) for entrant in self.entrants]
        return Batch(deal.optima, scores)

    def _outcome(self, entrant: Entrant, deal: Deal, seed: Seed, trials: range) -> Floats | str:
        name = _name(entrant)
        built_in = isinstance(entrant, str) and not is_own(entrant)
        try:
            # What a person's strategy prints must not spoil the JSON on standard output.
            with nullcontext() if built_in else redirect_stdout(sys.stderr):
                return self._scores(entrant, deal, [coins_for(seed, trial) for trial in trials])
        except StrategyFailed:
            raise
        except (Exception, SystemExit) as error:
            if built_in and isinstance(error, InputError):
                return str(error)
            illegal = isinstance(error, IllegalMove)
            reason = f"{name}: {error}" if illegal else f"{name} crashed: {describe(error)}"
            if built_in or len(self.entrants) == 1:
                raise StrategyFailed(reason) from error
            return reason

    def _scores(self, entrant: Entrant, deal: Deal, coins: list[Random]) -> Floats:
        if isinstance(deal, Orders):
            readers = [self._reader(entrant, rng, deal.source.feed) for rng in coins]
            if (scores := self._fast_scores(readers, deal)) is not None:
                return scores
        else:
            readers = [self._reader(entrant, *pair) for pair in zip(coins, deal.feeds, strict=True)]
        games = map(play_through, deal.feeds, readers)
        return np.array([float(game.score) for game in games])

    def _reader(self, entrant: Entrant, rng: Random, feed: Feed) -> Reader:
        if not isinstance(entrant, str):
            return entrant(rng)
        if is_own(entrant):
            return load_strategy(entrant).make(rng, self.g)
        return make_strategy(entrant, rng, feed=feed, g=self.g if takes_g(entrant) else None)

    def _fast_scores(self, readers: list[Reader], orders: Orders) -> Floats | None:
        """None unless these are plain Thresholds with one g, under the paper's rules."""
        feed = orders.source.feed
        plain = [reader for reader in readers if type(reader) is Threshold]
        cuts = {reader.g for reader in plain}
        if len(plain) < len(readers) or len(cuts) > 1 or feed.rules != Rules():
            return None
        if (g := cuts.pop()) not in self._fast:
            self._fast[g] = FastThreshold(feed, g)
        sample_sizes = [
            reader.rng.getrandbits(len(feed.articles)).bit_count()
            if reader.sample_size is None
            else reader.sample_size
            for reader in plain
        ]
        return self._fast[g].scores(orders, sample_sizes)


def _name(entrant: Entrant) -> str:
    return entrant if isinstance(entrant, str) else getattr(entrant, "__name__", "the strategy")


def coins_for(seed: Seed, trial: int) -> Random:
    return random_for(seed, trial, "coins")
