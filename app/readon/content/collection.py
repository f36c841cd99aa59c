"""Real articles, and the points they give as members of one collection."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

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
class Variant:
    """What one level shows in place of the article's own. What is empty falls back on that."""

    headline: str = ""
    teaser: str = ""
    image: str = ""
    image_alt: str = ""
    chunks: tuple[str, ...] = ()
    signals: tuple[Signals, ...] = ()
    given_rates: tuple[int, ...] | None = None  # Only with `chunks`.
    given_hint: int | None = None  # Only with `chunks`.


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
    teaser: str = ""
    image: str = ""  # A stored picture's key.
    image_alt: str = ""
    # The researcher's further columns, by name: one text for the article, or one for each chunk.
    columns: Mapping[str, str] = field(default_factory=dict, hash=False)
    chunk_columns: Mapping[str, tuple[str, ...]] = field(default_factory=dict, hash=False)
    variants: Mapping[str, Variant] = field(default_factory=dict, hash=False)  # By level.
    # Levels whose picture an import named but could not read, with "" for the article's own.
    unread_images: tuple[str, ...] = field(default=(), compare=False)

    @property
    def images(self) -> list[str]:
        """The keys of its pictures, at any level."""
        keys = (self.image, *(each.image for each in self.variants.values()))
        return [key for key in dict.fromkeys(keys) if key]


@dataclass(frozen=True, slots=True)
class Rating:
    hint: int
    rates: tuple[int, ...]
    # By level, for the variants that have a text of their own.
    variants: Mapping[str, "Rating"] = field(default_factory=dict, hash=False)


def at_level(article: RealArticle, rating: Rating, level: str) -> tuple[RealArticle, Rating]:
    """The article as a level shows it, without variants. Only another text changes its numbers."""
    variant = article.variants.get(level, Variant())
    shown = replace(
        article,
        headline=variant.headline or article.headline,
        teaser=variant.teaser or article.teaser,
        image=variant.image or article.image,
        image_alt=variant.image_alt or article.image_alt,
        variants={},
    )
    if not variant.chunks:
        return shown, Rating(rating.hint, rating.rates)
    shown = replace(
        shown,
        chunks=variant.chunks,
        signals=variant.signals,
        given_rates=variant.given_rates,
        given_hint=variant.given_hint or article.given_hint,
    )
    if len(variant.chunks) != len(article.chunks):  # Then its chunks are not counterparts.
        moved = {text: at for at, text in enumerate(variant.chunks)}
        asked = ((each, moved.get(article.chunks[each.chunk])) for each in article.recall)
        recall = tuple(replace(each, chunk=at) for each, at in asked if at is not None)
        shown = replace(shown, recall=recall, chunk_columns={})
    return shown, rating.variants[level]


def variant_levels(articles: Iterable[RealArticle]) -> list[str]:
    """The levels that any of the articles has, in the order of their columns."""
    return list({level: None for article in articles for level in article.variants})


def rate(collection: Sequence[RealArticle], hints: Hints = _HIGHEST_RATE) -> list[Rating]:
    """Rate each article and each variant's text against all the others. What was given stays."""
    texts = [each for article in collection for each in _measured_texts(article)]
    estimates = iter(estimate_rates(texts))
    ratings = []
    for article in collection:
        estimated = next(estimates)
        rates = article.given_rates or estimated
        hint = article.given_hint or hints.of(article.headline, article.chunks[0], rates)
        rewritten = {level: next(estimates) for level, v in article.variants.items() if v.chunks}
        ratings.append(Rating(hint, rates, rate_variants(article, rewritten, hints)))
    return ratings


def rate_variants(
    article: RealArticle, estimates: Mapping[str, tuple[int, ...]], hints: Hints
) -> dict[str, Rating]:
    """Hints are made from the article's own words, so that clickbait is alike at every level."""
    ratings = {}
    for level, variant in article.variants.items():
        if variant.chunks:
            rates = variant.given_rates or estimates[level]
            made = hints.of(article.headline, article.chunks[0], rates)
            ratings[level] = Rating(variant.given_hint or article.given_hint or made, rates)
    return ratings


def _measured_texts(article: RealArticle) -> list[tuple[Signals, ...]]:
    return [article.signals, *(each.signals for each in article.variants.values() if each.chunks)]


def round_budget(lengths: Sequence[int]) -> int:
    """One read for each article, but never enough for more than half of their chunks."""
    return max(1, min(len(lengths), sum(lengths) // 2))
