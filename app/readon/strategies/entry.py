"""What the registry knows of a strategy."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal

from readon.game.feed import Feed
from readon.game.rules import Rules
from readon.strategies.base import Reader

# The offline optimum; the 0/1 knapsack on the values length × hint; the largest such value.
Yardstick = Literal["optimum", "hint-knapsack", "best-value"]
_HIDDEN_BY = {"lengths": "hidden_lengths", "points": "judge_by_text"}


@dataclass(frozen=True)
class Entry:
    name: str
    label: str
    summary: str
    make: Callable[..., Reader]  # make(rng), and make(rng, g=g) where there is a `default_g`.
    guarantee: float | None = None  # The ratio when hints are exact; it grows in proportion to C.
    against: Yardstick = "optimum"
    limit_only: bool = False  # The guarantee is a limit for many articles.
    unconfirmed: str = ""  # What is not confirmed against its source.
    feed_check: Callable[[Feed], str | None] | None = None
    default_g: Callable[[Feed | None], Fraction] | None = None  # None if it has no g.
    needs: Literal["lengths", "points", "advice"] | None = "lengths"  # What it must be shown.
    made_for: tuple[str, ...] = ()  # The rules that it is there to use.
    alias: bool = False  # A short name for another entry.
    # In place of `make`, for one that is told which model the feed came from.
    for_feed: Callable[[Feed], Reader | None] | None = None
    needs_hints: bool = True

    def obstacle(self, feed: Feed) -> str | None:
        """Why it cannot play this feed under its rules."""
        if self.needs_hints and feed.rules.hidden_hints:
            return "it needs hints, which these rules hide"
        if self.needs == "advice":
            return None if feed.rules.advice else "it needs advice, which these rules do not offer"
        if self.needs and getattr(feed.rules, _HIDDEN_BY[self.needs]):
            return f"it needs {self.needs}, which these rules hide"
        if self.for_feed and not self.for_feed(feed):
            return "it needs a preset's feed, under rules whose moves it can value"
        return self.feed_check(feed) if self.feed_check else None

    def suits(self, rules: Rules) -> bool:
        """False where it would only repeat another: one made for several rules needs two."""
        in_force = sum(bool(getattr(rules, name)) for name in self.made_for)
        return not self.alias and in_force >= min(2, len(self.made_for))
