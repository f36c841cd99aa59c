"""The coach: the best online policy for a known chain, by backward induction.

The state is (articles left, time left, hint, steps left, last rate) and, with tells, what the words
say of the next chunk. A move's *value* is the points still to come, on average, with best play.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from readon.game.coaching import Coaching, preset_coaching
from readon.game.feed import Feed, is_substance
from readon.game.moves import Move
from readon.game.observation import Observation

_SOLUTIONS_KEPT = 16


class Values(NamedTuple):
    read: float | None  # None where reading is not legal.
    skip: float

    @property
    def best(self) -> float:
        return self.skip if self.read is None else max(self.read, self.skip)


class Coach:
    """It remembers nothing of a game, so one serves them all."""

    def __init__(self, coaching: Coaching, articles: int, budget: int, tells: bool) -> None:
        chain, rates = coaching.chain, coaching.rates
        self._hints = {hint: index for index, hint in enumerate(chain.hints)}
        self._lasts = {rate: index for index, rate in enumerate(rates, start=1)}  # 0 is unopened.
        self._rates = np.array(rates, dtype=np.float64)
        following = np.zeros((len(chain.hints), len(rates) + 1, len(rates)))
        for hint, row in self._hints.items():
            for last, column in (*self._lasts.items(), (0, 0)):
                odds = chain.following.get((hint, last), chain.first[hint])
                following[row, column] = [odds.get(rate, 0) for rate in rates]
        right = coaching.tell_accuracy
        substance = np.array([right if is_substance(rate) else 1 - right for rate in rates])
        signals = np.array([substance, 1 - substance] if tells else [np.ones(len(rates))])
        # [tell, hint, last, rate]: the chance that this is told and this rate comes.
        joint = signals[:, None, None, :] * following
        told = joint.sum(axis=-1, keepdims=True)
        self._given_tell = joint / np.where(told, told, 1)

        longest, hint_odds = max(chain.lengths), np.array([*chain.hints.values()])
        # [articles to come, time], before their first headline is seen.
        self._between = np.zeros((articles + 1, budget + 1))
        # [articles to come, steps left, hint, last, time], before the next tell is seen.
        self._within = np.zeros((articles, longest + 1, *following.shape[:2], budget + 1))
        for later, within in enumerate(self._within):
            leaving = self._between[later]
            within[0] = leaving
            for steps in range(1, longest + 1):
                reading = joint @ (self._rates[:, None] + within[steps - 1, :, 1:, :-1])
                within[steps, :, :, 1:] = np.maximum(reading, told * leaving[1:]).sum(axis=0)
            for length, chance in chain.lengths.items():
                self._between[later + 1] += chance * hint_odds @ within[length, :, 0]
        self.expected = float(self._between[articles, budget])  # V₀.

    def values(self, seen: Observation) -> Values:
        later, time = seen.articles - seen.position - 1, int(seen.time_left)
        skip = self._between.item(later, time)
        if Move.READ not in seen.legal:
            return Values(None, skip)
        odds, hint = self._odds(seen), self._hints[seen.hint]
        after = self._within[later, seen.length - seen.chunks_read - 1, hint, 1:, time - 1]
        return Values(float(odds @ (self._rates + after)), skip)

    def next_rate(self, seen: Observation) -> float:
        """What the next chunk gives on average."""
        return float(self._odds(seen) @ self._rates)

    def choose(self, seen: Observation) -> Move:
        read, skip = self.values(seen)
        return Move.READ if read is not None and read >= skip else Move.SKIP

    def _odds(self, seen: Observation) -> np.ndarray:
        article, rates = seen.current, seen.rates
        last = self._lasts[int(rates[-1])] if rates else 0
        odds: np.ndarray = self._given_tell[
            int(article.tell == "padding"), self._hints[article.hint], last
        ]
        return odds


def coach_for(coaching: Coaching, feed: Feed) -> Coach | None:
    """None where the coach cannot value this feed's moves. Only the feed's size is passed on."""
    if coaching.kind_for(feed) == "none":
        return None
    return _solved(coaching.text, len(feed.articles), feed.budget, feed.rules.tells)


def preset_coach(feed: Feed) -> Coach | None:
    coaching = preset_coaching(feed.preset)
    return coach_for(coaching, feed) if coaching else None


@lru_cache(_SOLUTIONS_KEPT)
def _solved(coaching: str, articles: int, budget: int, tells: bool) -> Coach:
    return Coach(Coaching.from_text(coaching), articles, budget, tells)
