"""How much likelier a game's choices are from a scout than from anyone who cannot see ahead.

A choice's *worth* is the most that reading on could gain in that article, with hindsight, when each
read has a price. The scout mostly reads where the worth is high. Each choice multiplies the ratio
by the scout's chance of making it, over that chance averaged across all that the chain could have
put there, given what was seen and chosen so far. For any reader who knows only what they have seen,
the ratio therefore has a mean of 1, and reaches k in at most one game in k.
"""

from collections.abc import Sequence

import numpy as np

from readon.game.coaching import Coaching
from readon.game.feed import Article, Feed, is_substance
from readon.scoring.scouting.choices import ReadOrLeave
from readon.scoring.scouting.yardstick import Yardstick

_LOOK_AHEAD = 8  # Chunks of an article. Choices after these are not judged.
_WORTHS = np.arange(-20, 61)  # In half levels.
_NOTHING = 20  # The index of a worth of 0.
# These three were tuned on seeds of their own. Any values keep the mean at 1.
_PRICES = np.array([-1, 1, 3])  # Half levels above the coach's. The ratio is averaged over them.
_KEEN = 1 / (1 + np.exp(-_WORTHS / 3.5))
_AS_THE_COACH = 0.2  # The share of the scout's choices that are simply the coach's.
_EACH_PRICE = np.arange(len(_PRICES))


class Foresight:
    def __init__(self, feed: Feed, coaching: Coaching, yardstick: Yardstick) -> None:
        self._feed, self._coaching, self._yardstick = feed, coaching, yardstick
        prices = (round(2 * yardstick.price) + _PRICES)[:, None]
        # [price, the next choice's worth]: this choice's worth, if its chunk has that rate.
        self._before = {
            rate: _NOTHING
            + np.clip(
                2 * yardstick.level(rate) - prices + np.maximum(_WORTHS, 0), *_WORTHS[[0, -1]]
            )
            for rate in coaching.rates
        }
        self._worth_odds = {hint: self._solve(hint) for hint in {a.hint for a in feed.articles}}

    def ratio(self, made: Sequence[ReadOrLeave]) -> float:
        by_article: dict[int, list[ReadOrLeave]] = {}
        for choice in made:
            by_article.setdefault(choice.at.position, []).append(choice)
        ratios = [self._in_article(self._feed.articles[at], own) for at, own in by_article.items()]
        return float(np.prod(ratios, axis=0).mean())

    def _in_article(self, article: Article, made: Sequence[ReadOrLeave]) -> np.ndarray:
        rates = article.rates[: min(made[0].at.time_left, _LOOK_AHEAD)]
        worths = [np.full(len(_PRICES), _NOTHING)]  # Of the last choice first.
        for rate in reversed(rates):
            worths.append(self._before[rate][_EACH_PRICE, worths[-1]])
        ratio = np.ones(len(_PRICES))
        fit = np.ones((len(_PRICES), len(_WORTHS)))  # Of each worth, to the choices so far.
        for (at, read), rate in zip(made, rates, strict=False):
            steps = len(rates) - at.chunks_read
            keen = (1 - _AS_THE_COACH) * _KEEN + _AS_THE_COACH * (self._yardstick.edge(at) >= 0)
            chosen = keen if read else 1 - keen
            by_rate = self._worth_odds[article.hint][steps - 1]
            belief = fit * (by_rate @ self._next_rates(article, at.chunks_read))
            ratio *= chosen[worths[steps]] * belief.sum(axis=1) / (belief @ chosen)
            fit = (fit * chosen)[_EACH_PRICE[:, None], self._before[rate]]
        return ratio

    def _next_rates(self, article: Article, chunks_read: int) -> np.ndarray:
        """In proportion to each rate's chance, for a reader who heeds the tell."""
        odds = self._following(article.hint, article.rates[chunks_read - 1] if chunks_read else 0)
        if self._feed.rules.tells:
            promised, right = (
                article.tells[chunks_read] == "substance",
                self._coaching.tell_accuracy,
            )
            odds *= [right if is_substance(r) == promised else 1 - right for r in self._before]
        return odds

    def _following(self, hint: int, last: int) -> np.ndarray:
        chain = self._coaching.chain
        odds = chain.following.get((hint, last), chain.first[hint])
        return np.array([odds.get(rate, 0.0) for rate in self._before])

    def _solve(self, hint: int) -> list[np.ndarray]:
        """By chunks left, from 1: [price, worth, rate], a worth's chance if that rate is next."""
        following = np.array([self._following(hint, last) for last in self._before])
        after = np.zeros((len(_PRICES), len(_WORTHS), len(following)))
        after[:, _NOTHING] = 1
        solved = []
        for _ in range(min(max(self._coaching.chain.lengths), _LOOK_AHEAD)):
            by_rate = np.zeros_like(after)
            for column, before in enumerate(self._before.values()):
                for price, worths in enumerate(before):
                    np.add.at(by_rate[price, :, column], worths, after[price, :, column])
            solved.append(by_rate)
            after = by_rate @ following.T
        return solved
