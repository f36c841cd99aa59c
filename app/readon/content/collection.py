"""Real articles, and the points they give as members of one collection."""

from collections.abc import Sequence
from dataclasses import dataclass

from readon.content.estimator import Signals, estimate_rates
from readon.content.hints import Hints

ROUND_ARTICLES = 24
_HIGHEST_RATE = Hints()


@dataclass(frozen=True, slots=True)
class GivenQuestion:
    """A researcher's question on one chunk. `chunk` and `answer` are indexes, from 0."""

    chunk: int
    prompt: str
    options: tuple[str, ...]
    answer: int


@dataclass(frozen=True, slots=True)
class RealArticle:
    """An imported article before it is rated: what stays the same in any collection."""

    headline: str
    chunks: tuple[str, ...]
    signals: tuple[Signals, ...]  # One for each chunk.
    source: str
    url: str | None = None
    id: str | int | None = None
    curated: bool = False  # Someone prepared it by hand, so its id can be trusted.
    given_rates: tuple[int, ...] | None = None
    given_hint: int | None = None
    category: str = ""
    recall: tuple[GivenQuestion, ...] = ()


@dataclass(frozen=True, slots=True)
class Rating:
    hint: int
    rates: tuple[int, ...]


def rate(collection: Sequence[RealArticle], hints: Hints = _HIGHEST_RATE) -> list[Rating]:
    """Rate each article against all the others. Rates and hints that were given stay."""
    estimates = estimate_rates([article.signals for article in collection])
    ratings = []
    for article, estimated in zip(collection, estimates, strict=True):
        rates = article.given_rates or estimated
        hint = article.given_hint or hints.of(article.headline, article.chunks[0], rates)
        ratings.append(Rating(hint, rates))
    return ratings


def round_budget(lengths: Sequence[int]) -> int:
    """One read for each article, but never enough for more than half of their chunks."""
    return max(1, min(len(lengths), sum(lengths) // 2))
