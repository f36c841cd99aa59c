"""Our own reader. It knows no distribution, and learns the feed as it goes.

A chunk's *yield* is its rate over its article's hint. From the yields so far it predicts the next
chunk's rate, and from the hints so far, how many richer chunks the rest of the feed holds. It reads
when those would not use up its time.
"""

from bisect import bisect_right, insort
from collections.abc import Sequence
from math import log, tanh
from random import Random

from readon.game.feed import Amount
from readon.game.moves import Action, Move
from readon.game.observation import Hidden, Observation, SeenArticle
from readon.strategies.base import Strategy
from readon.strategies.lengths import Lengths

# It starts from a guess that counts as this many chunks: hints are three-quarters true, and a
# chunk is three-quarters of the one before.
_GUESS = 0.75
_GUESS_WEIGHT = 8.0
_HINT_BLUR = 0.25  # A hint that was seen stands for those within about this proportion of it.
_HINTS_CONSULTED = 24
_YIELDS_SET_ASIDE_AT = 1_024  # Inserting into one sorted list would cost more with each chunk read.
# Tuned on standard feeds with seeds of their own.
_OPENING_CAUTION = 0.96
_SUPPLY_MARGIN = 1.1


class Forecast:
    """Predicts yields: a first chunk's by their mean, a later one's by a line through the last."""

    def __init__(self) -> None:
        self._first_total, self._first_count = _GUESS * _GUESS_WEIGHT, _GUESS_WEIGHT
        self._weight = self._x = self._y = self._xx = self._xy = 0.0
        self.yields = [_GUESS]  # The latest. Sorted, as are the earlier ones.
        self.earlier_yields: list[float] = []
        for last in (0.0, 1.0):
            self._fit(last, _GUESS * last, _GUESS_WEIGHT)

    def learn(self, hint: float, rates: Sequence[Amount | float]) -> None:
        """The last two rates are enough."""
        found = float(rates[-1] / hint)
        insort(self.yields, found)
        if len(self.yields) == _YIELDS_SET_ASIDE_AT:
            self.earlier_yields, self.yields = sorted(self.earlier_yields + self.yields), []
        if len(rates) == 1:
            self._first_total += found
            self._first_count += 1
        else:
            self._fit(float(rates[-2] / hint), found, 1)

    def first(self) -> float:
        return self._first_total / self._first_count

    def line(self) -> tuple[float, float]:
        """The intercept and slope of the least-squares line."""
        spread = self._weight * self._xx - self._x**2
        slope = max(0.01, (self._weight * self._xy - self._x * self._y) / spread)
        return (self._y - slope * self._x) / self._weight, slope

    def _fit(self, last: float, found: float, weight: float) -> None:
        self._weight += weight
        self._x += weight * last
        self._y += weight * found
        self._xx += weight * last * last
        self._xy += weight * last * found


class Adaptive(Strategy):
    def __init__(self, rng: Random | None = None) -> None:
        super().__init__(rng)
        self.forecast = Forecast()
        self.lengths = Lengths()
        self._hints: list[float] = []  # Sorted.

    def choose(self, seen: Observation) -> Action:
        self._learn(seen)
        keen = Move.READ in seen.legal and self._worth_reading(self._offer(seen.current), seen)
        return Move.READ if keen else Move.SKIP

    def _learn(self, seen: Observation) -> None:
        article = seen.current
        if article.hint is None:
            raise Hidden("hints are hidden under these rules")
        self.lengths.learn(article)
        if seen.rates:
            self.forecast.learn(self._scale(article), self._rates(article))
        else:
            insort(self._hints, self._scale(article))

    def _scale(self, article: SeenArticle) -> float:
        """What the article's yields are measured against."""
        return article.hint

    def _rates(self, article: SeenArticle, start: int = -2) -> Sequence[Amount | float]:
        """From `start` on: going through all of them at each move would make a long read slow."""
        return (article.rates or ())[start:]

    def _offer(self, article: SeenArticle) -> float:
        """The predicted rate of the next chunk."""
        if not article.chunks:
            return self.forecast.first() * _OPENING_CAUTION * self._scale(article)
        base, slope = self.forecast.line()
        return max(1, base * self._scale(article) + slope * self._rates(article)[-1])

    def _worth_reading(self, offer: float, seen: Observation, reserved: float = 0) -> bool:
        supply = self._richer_chunks(offer) * (seen.articles - seen.position - 1)
        return supply * _SUPPLY_MARGIN + reserved < seen.time_left

    def _hints_to_come(self) -> Sequence[float]:
        stride = -(-len(self._hints) // _HINTS_CONSULTED)
        return self._hints[stride // 2 :: stride]

    def _richer_chunks(self, offer: float) -> float:
        """How many chunks that promise more than `offer` an average later article holds."""
        base, slope = self.forecast.line()
        yields, length = self.forecast.yields, self.lengths.mean
        earlier = self.forecast.earlier_yields
        rival_hint = offer / (self.forecast.first() * _OPENING_CAUTION)
        known = len(yields) + len(earlier)
        hints = self._hints_to_come()
        total, chunks, last = 0.0, 0.0, None
        for hint in hints:
            if hint != last:  # They are sorted, and most repeat.
                opens = (1 + tanh(log(hint / rival_hint) / _HINT_BLUR)) / 2
                needed = (offer / (hint if hint > rival_hint else rival_hint) - base) / slope
                poorer = bisect_right(earlier, needed) if earlier else 0
                stays = 1 - (poorer + bisect_right(yields, needed)) / known
                chunks = opens * (length if stays == 1 else (1 - stays**length) / (1 - stays))
                last = hint
            total += chunks
        return total / len(hints)
