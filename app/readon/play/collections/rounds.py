"""Makes a feed of imported articles."""

from collections.abc import Sequence
from dataclasses import replace
from random import Random

from readon.content.collection import Rating, RealArticle, round_budget
from readon.content.file_names import is_file_name
from readon.content.importing.revising import CollectionMember
from readon.game.feed import Article, Feed

_NO_CATEGORY = "Other"
_LONGEST_SECTION = 100  # What a feed file takes.


def playable(rated: Sequence[tuple[RealArticle, Rating]]) -> list[Article]:
    """Categories become sections. Where only some have one, the rest share a section."""
    rest = _NO_CATEGORY if any(article.category for article, _ in rated) else ""
    return [
        Article(
            hint=rating.hint,
            rates=rating.rates,
            headline=article.headline,
            chunks=article.chunks,
            section=article.category[:_LONGEST_SECTION] or rest,
            source=article.source,
            url=article.url or "",
            teaser=article.teaser,
            image=article.image,
            image_alt=article.image_alt,
        )
        for article, rating in rated
    ]


def round_of(members: Sequence[CollectionMember], rng: Random, *, for_players: bool) -> Feed:
    """These articles in this order. Players are not shown the names of files."""
    bare = playable([(each.article, each.rating) for each in members])
    if for_players:
        bare = [replace(a, source="") if is_file_name(a.source, a.url) else a for a in bare]
    articles = tuple(replace(article, tiebreak=rng.random()) for article in bare)
    return Feed(round_budget([article.length for article in articles]), articles)
