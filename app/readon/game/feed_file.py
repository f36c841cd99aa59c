"""The feed file: from JSON to a checked Feed, and back."""

from dataclasses import dataclass, fields
from typing import cast, get_args

from readon.errors import InputError, TooLarge, quoted
from readon.game.feed import Article, Feed, Tell
from readon.game.json_input import (
    filled_list,
    finite_number,
    known_fields,
    parse_json,
    text,
    whole_number,
)
from readon.game.rules import Rules, dump_rules, parse_rules

MAX_FILE_BYTES = 16 * 2**20
MAX_NUMBER = 10**9
MAX_BUDGET = 10**6
MAX_CHUNK_CHARACTERS = 10_000
MAX_PRESET_CHARACTERS = 100
MAX_LABEL_CHARACTERS = {
    "headline": 1_000,
    "section": 100,
    "source": 300,
    "url": 2_000,
    "teaser": 1_000,
    "image": 100,
    "image_alt": 1_000,
}
_ARTICLE_FIELDS = [field.name for field in fields(Article)]


@dataclass(frozen=True)
class FeedLimits:
    articles: int
    chunks: int
    work: int  # Chunks times budget: the cost of the exact optimum.


FILE_LIMITS = FeedLimits(articles=5_000, chunks=250_000, work=10**9)
SERVER_LIMITS = FeedLimits(articles=1_000, chunks=50_000, work=10**8)


def load_feed(data: bytes | str) -> Feed:
    """Read the contents of a feed file."""
    if len(data) > MAX_FILE_BYTES:
        raise TooLarge(f"the feed is over the limit of {MAX_FILE_BYTES // 2**20} MiB")
    return parse_feed(parse_json(data))


def parse_feed(value: object, limits: FeedLimits = FILE_LIMITS) -> Feed:
    """Check a decoded feed file. Messages count articles from 1."""
    given = known_fields(value, ("budget", "articles", "rules", "preset", "advice"), "the feed")
    budget = whole_number(_required(given, "budget", "the feed"), "budget", MAX_BUDGET)
    entries = filled_list(_required(given, "articles", "the feed"), "articles")
    if len(entries) > limits.articles:
        raise TooLarge(f"the feed has {len(entries):,} articles; the limit is {limits.articles:,}")
    articles = []
    room = limits.chunks
    for number, entry in enumerate(entries, start=1):
        place = f"article {number}"
        found = known_fields(entry, _ARTICLE_FIELDS, place)
        rates = filled_list(_required(found, "rates", place), f"{place}: rates")
        room -= len(rates)
        if room < 0:
            raise TooLarge(f"{place}: rates take the feed past {limits.chunks:,} chunks, the limit")
        articles.append(_article(found, rates, place))
    chunks = limits.chunks - room
    if budget < chunks and chunks * budget > limits.work and not _diminishing(articles):
        raise TooLarge(
            f"the feed's {chunks:,} chunks times its budget of {budget:,} "
            f"is over the limit of {limits.work:,}"
        )
    rules = parse_rules(given["rules"]) if "rules" in given else Rules()
    preset = text(given["preset"], "preset", MAX_PRESET_CHARACTERS) if "preset" in given else None
    advice = finite_number(given["advice"], "advice") if "advice" in given else None
    feed = Feed(budget, tuple(articles), rules, preset, advice)
    _check_against_rules(feed)
    return feed


def _check_against_rules(feed: Feed) -> None:
    if feed.rules.advice and feed.advice is None:
        raise InputError("the feed: advice is missing, and the rule advice needs it")
    for rule, name in (("tells", "tells"), ("sections", "section"), ("richer_hints", "source")):
        for number, article in enumerate(feed.articles, start=1):
            if getattr(feed.rules, rule) and not getattr(article, name):
                raise InputError(
                    f"article {number}: {name} is missing, and the rule {rule} needs it"
                )


def _diminishing(articles: list[Article]) -> bool:
    return all(article.diminishing for article in articles)


def _required(given: dict[str, object], name: str, place: str) -> object:
    if name not in given:
        raise InputError(f"{place}: {name} is missing")
    return given[name]


def _article(given: dict[str, object], rates: list[object], place: str) -> Article:
    labels = {
        name: text(given.get(name, ""), f"{place}: {name}", most)
        for name, most in MAX_LABEL_CHARACTERS.items()
    }
    if labels["url"] and not labels["url"].lower().startswith(("http://", "https://")):
        raise InputError(f"{place}: url must start with http(s)://, not {quoted(labels['url'])}")
    tiebreak = given.get("tiebreak")
    return Article(
        hint=whole_number(_required(given, "hint", place), f"{place}: hint", MAX_NUMBER),
        rates=tuple(
            whole_number(rate, f"{place}: rates, entry {number},", MAX_NUMBER)
            for number, rate in enumerate(rates, start=1)
        ),
        chunks=_chunks(given["chunks"], len(rates), place) if "chunks" in given else (),
        tiebreak=None if tiebreak is None else finite_number(tiebreak, f"{place}: tiebreak"),
        headline=labels["headline"],
        section=labels["section"],
        source=labels["source"],
        url=labels["url"],
        tells=_tells(given["tells"], len(rates), place) if "tells" in given else (),
        teaser=labels["teaser"],
        image=labels["image"],
        image_alt=labels["image_alt"],
    )


def _tells(value: object, length: int, place: str) -> tuple[Tell, ...]:
    tells = filled_list(value, f"{place}: tells")
    if len(tells) != length or any(tell not in get_args(Tell) for tell in tells):
        raise InputError(f"{place}: tells must say substance or padding for each of {length} rates")
    return cast(tuple[Tell, ...], tuple(tells))


def _chunks(value: object, length: int, place: str) -> tuple[str, ...]:
    chunks = filled_list(value, f"{place}: chunks")
    if len(chunks) != length:
        raise InputError(f"{place}: chunks has {len(chunks)} texts but rates has {length}")
    return tuple(
        text(chunk, f"{place}: chunks, entry {number},", MAX_CHUNK_CHARACTERS)
        for number, chunk in enumerate(chunks, start=1)
    )


def dump_feed(feed: Feed) -> dict[str, object]:
    """The feed as a JSON value that `parse_feed` reads back unchanged."""
    value: dict[str, object] = {"budget": feed.budget}
    if feed.preset is not None:
        value["preset"] = feed.preset
    if feed.advice is not None:
        value["advice"] = feed.advice
    if feed.rules != Rules():
        value["rules"] = dump_rules(feed.rules)
    return value | {"articles": [dump_article(article) for article in feed.articles]}


def dump_article(article: Article) -> dict[str, object]:
    given = {name: getattr(article, name) for name in _ARTICLE_FIELDS}
    return {
        name: list(value) if isinstance(value, tuple) else value
        for name, value in given.items()
        if value not in (None, "", ())
    }
