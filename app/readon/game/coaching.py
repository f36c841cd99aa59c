"""What a coach is told about where a feed came from."""

import json
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import pairwise
from typing import Literal, Self

from readon.game.feed import Feed
from readon.game.model import TELL_ACCURACY, ArticleModel, Chain, odds_of
from readon.game.presets import PRESETS
from readon.game.rules import rules_in_force

CoachKind = Literal["exact", "estimate", "none"]
MAX_COACH_STATES = 4_000_000


@dataclass(frozen=True, eq=False)
class Coaching:
    chain: Chain
    exact: bool  # The feed was drawn from this very chain, rather than the chain fitted to it.
    tell_accuracy: float = TELL_ACCURACY

    @cached_property
    def text(self) -> str:
        """The stored form. Equal text means equal coaching."""
        chain = self.chain
        return json.dumps(
            {
                "exact": self.exact,
                "tell_accuracy": self.tell_accuracy,
                "hints": [*chain.hints.items()],
                "lengths": [*chain.lengths.items()],
                "first": [[hint, [*odds.items()]] for hint, odds in chain.first.items()],
                "following": [[*key, [*odds.items()]] for key, odds in chain.following.items()],
            },
            separators=(",", ":"),
        )

    @classmethod
    def from_text(cls, text: str) -> Self:
        data = json.loads(text)
        chain = Chain(
            dict(data["hints"]),
            dict(data["lengths"]),
            {hint: dict(odds) for hint, odds in data["first"]},
            {(hint, rate): dict(odds) for hint, rate, odds in data["following"]},
        )
        return cls(chain, data["exact"], data["tell_accuracy"])

    @cached_property
    def rates(self) -> list[int]:
        odds = (*self.chain.first.values(), *self.chain.following.values())
        return sorted(
            {rate for each in odds for rate in each} | {r for _, r in self.chain.following}
        )

    def kind_for(self, feed: Feed) -> CoachKind:
        chain = self.chain
        if not all(rule.keeps_coach for rule in rules_in_force(feed.rules).values()):
            return "none"
        per_article = (max(chain.lengths) + 1) * len(chain.hints) * (len(self.rates) + 1)
        if per_article * len(feed.articles) * (feed.budget + 1) > MAX_COACH_STATES:
            return "none"
        rates = set(self.rates)
        for article in feed.articles:
            known = article.hint in chain.hints and article.length in chain.lengths
            if not (known and rates.issuperset(article.rates)):
                return "none"
        return "exact" if self.exact else "estimate"


@cache
def exact_coaching(model: ArticleModel) -> Coaching:
    return Coaching(model.chain, exact=True, tell_accuracy=model.tell_accuracy)


def preset_coaching(name: str | None) -> Coaching | None:
    return exact_coaching(PRESETS[name].model) if name in PRESETS else None


def fitted_coaching(articles: Iterable[tuple[int, Sequence[int]]]) -> Coaching:
    """Count the chain from (hint, rates) pairs."""
    hints, lengths = Counter[int](), Counter[int]()
    first: defaultdict[int, Counter[int]] = defaultdict(Counter)
    following: defaultdict[tuple[int, int], Counter[int]] = defaultdict(Counter)
    for hint, rates in articles:
        hints[hint] += 1
        lengths[len(rates)] += 1
        first[hint][rates[0]] += 1
        for rate, after in pairwise(rates):
            following[hint, rate][after] += 1
        following.setdefault((hint, rates[-1]), Counter())
    chain = Chain(
        odds_of(hints.items()),
        odds_of(lengths.items()),
        {hint: odds_of(counts.items()) for hint, counts in sorted(first.items())},
        # A rate that was only ever seen last is followed as a start is.
        {key: odds_of((n or first[key[0]]).items()) for key, n in sorted(following.items())},
    )
    return Coaching(chain, exact=False)
