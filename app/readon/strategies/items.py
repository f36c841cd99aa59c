"""Articles as knapsack items, for algorithms that fix an article's time on seeing its headline.

An item's *weight* is its length, its *density* is its hint, and its *value* is their product.
"""

from abc import abstractmethod
from collections.abc import Callable, Sequence
from random import Random
from typing import NamedTuple

from readon.game.feed import Amount
from readon.game.moves import Action, Move
from readon.game.observation import Observation
from readon.strategies.base import Strategy, read_for
from readon.strategies.threshold import Rank


class Item(NamedTuple):
    weight: int
    by_value: Rank  # The value with the tiebreak. Compare these, so that equals have an order.
    by_density: Rank


def item_of(hint: int, length: int, tiebreak: float, budget: int) -> Item:
    """What lies beyond the budget can never be read, so it does not count."""
    weight = min(length, budget)
    return Item(weight, (weight * hint, tiebreak), (hint, tiebreak))


# Called once per item, in order, with its position from 0. It answers with the time to read.
Plan = Callable[[int, Item], Amount]


class ItemReader(Strategy):
    """A strategy that never looks at a rate."""

    def __init__(self, rng: Random | None = None) -> None:
        super().__init__(rng)
        self._plan: Plan | None = None
        self._time: Amount = 0

    @abstractmethod
    def plan(self, count: int, budget: int) -> Plan:
        """Start on a feed of `count` articles."""

    def choose(self, seen: Observation) -> Action:
        article = seen.current
        if not article.chunks:
            if self._plan is None:
                self._plan = self.plan(seen.articles, seen.budget)
            item = item_of(seen.hint, seen.length, article.tiebreak, seen.budget)
            self._time = self._plan(seen.position, item)
        if len(article.chunks) >= self._time:
            return Move.SKIP
        return read_for(self._time, seen)

    def times(self, items: Sequence[Item], budget: int) -> list[Amount]:
        """Each item's reading time, as a game would give it, without playing every step."""
        return list(map(self.plan(len(items), budget), range(len(items)), items))
