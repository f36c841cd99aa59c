"""The rules that shape a feed before it is played: hints, order, sources, tells and advice.

Each has a random stream of its own, so turning one on leaves the others as they were.
"""

from dataclasses import replace
from math import ceil
from random import Random
from statistics import NormalDist, fmean

from readon.content.stories import SECTIONS
from readon.content.stories.recall import shuffled
from readon.errors import InputError
from readon.game.feed import Article, Feed, Tell, is_substance
from readon.game.model import TELL_ACCURACY
from readon.game.presets import tuned_g
from readon.game.rules import Rules
from readon.language import marked
from readon.strategies.threshold import threshold_rank

SOURCES = (marked("The Lantern"), marked("Evening Owl"), marked("The Bugle"))
LETTERED_SECTIONS = tuple(f"Section {letter}" for letter in "ABCDEF")
# An article goes to a source by its mean rate over its hint, plus noise, cut at these points.
_SOURCE_CUTS = (0.40, 0.65)
_SOURCE_NOISE = 0.10
_SECTION_SIZE = 6
# In units of the feed's mean rate.
_SECTION_NOISE = 0.5
_RECOMMENDER_NOISE = 0.5


def shape(feed: Feed, rules: Rules, seed: object, tell_accuracy: float = TELL_ACCURACY) -> Feed:
    """Put `feed` under `rules`. What its own rules already include is left as it is."""
    had, articles = feed.rules, list(feed.articles)
    if rules.noisy_hints and not had.noisy_hints:
        rng = Random(f"hints/{seed}")
        articles = [replace(a, hint=a.rates[int(rng.random() * a.length)]) for a in articles]
    if rules.richer_hints and not all(a.source for a in articles):
        articles = _with_sources(articles, Random(f"sources/{seed}"))
    if rules.tells and not all(a.tells for a in articles):
        articles = _with_tells(articles, tell_accuracy, Random(f"tells/{seed}"))
    if rules.sections and rules.sections != had.sections:
        rng = Random(f"sections/{seed}")
        if not all(a.section for a in articles):
            articles = _with_sections(articles, rng)
        articles = (_grouped if rules.sections == "grouped" else _recommended)(articles, rng)
    feed = replace(feed, articles=tuple(articles), rules=rules)
    if rules.advice and (feed.advice is None or rules.advice_error != had.advice_error):
        error = rules.advice_error * (1 if Random(f"advice/{seed}").random() < 0.5 else -1)
        feed = replace(feed, advice=round(max(0.0, right_threshold(feed) + error), 2))
    return feed


def right_threshold(feed: Feed) -> int:
    """The lowest hint with any time when the whole feed, cut at its tuned g, fills the budget."""
    cut = tuned_g(feed) * feed.budget
    sizes = [
        (feed.rank(at), a.length if a.length < cut else cut) for at, a in enumerate(feed.articles)
    ]
    return threshold_rank(sorted(sizes, reverse=True), feed.budget)[0]


def _with_tells(articles: list[Article], accuracy: float, rng: Random) -> list[Article]:
    if any(article.chunks for article in articles):
        raise InputError("rules: tells need generated stories, whose words can be written to match")

    def tell(rate: int) -> Tell:
        return "substance" if is_substance(rate) == (rng.random() < accuracy) else "padding"

    return [replace(article, tells=tuple(map(tell, article.rates))) for article in articles]


def _with_sources(articles: list[Article], rng: Random) -> list[Article]:
    worst_first = shuffled(SOURCES, rng)

    def source(article: Article) -> str:
        kept = fmean(article.rates) / article.hint + _noise(_SOURCE_NOISE, rng)
        return worst_first[sum(kept > cut for cut in _SOURCE_CUTS)]

    return [replace(article, source=source(article)) for article in articles]


def _with_sections(articles: list[Article], rng: Random) -> list[Article]:
    """Deal the articles into equal sections by their quality, judged with noise."""
    count = min(max(ceil(len(articles) / _SECTION_SIZE), 2), len(SECTIONS))
    # Text that is already written is not about Sport or Science just because we say so.
    written = any(article.chunks for article in articles)
    names = shuffled(LETTERED_SECTIONS[:count] if written else SECTIONS, rng)
    ranking = _best_first(articles, _SECTION_NOISE, rng)
    sections = {at: names[rank * count // len(articles)] for rank, at in enumerate(ranking)}
    return [replace(article, section=sections[at]) for at, article in enumerate(articles)]


def _grouped(articles: list[Article], rng: Random) -> list[Article]:
    order = shuffled(sorted({article.section for article in articles}), rng)
    return sorted(articles, key=lambda article: order.index(article.section))


def _recommended(articles: list[Article], rng: Random) -> list[Article]:
    return [articles[at] for at in _best_first(articles, _RECOMMENDER_NOISE, rng)]


def _best_first(articles: list[Article], noise: float, rng: Random) -> list[int]:
    quality = [fmean(article.rates) for article in articles]
    spread = noise * fmean(quality)
    judged = [value + _noise(spread, rng) for value in quality]
    return sorted(range(len(articles)), key=lambda at: -judged[at])


# Both are built on random(), the one method whose sequence Python promises to keep.
def _noise(spread: float, rng: Random) -> float:
    return NormalDist(0, spread).inv_cdf(rng.random() or 0.5)
