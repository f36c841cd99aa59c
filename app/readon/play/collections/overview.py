"""What kind of game a collection makes."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from statistics import fmean
from typing import TYPE_CHECKING

from readon.content.collection import ROUND_ARTICLES, Rating, round_budget, variant_levels
from readon.content.hints import Hints
from readon.content.importing.revising import CollectionMember
from readon.content.importing.stimulus_columns import further_names
from readon.game.feed import Article, Feed
from readon.scoring.hints import accuracy, broken_assumptions

if TYPE_CHECKING:
    from readon.lab.playability import Playability

_ASSUMPTIONS = {
    "A1": "No rate is above its hint",
    "A2": "No story is longer than the budget",
    "A3": "Hints differ, or tiebreaks order them",
    "A4": "Rates never rise within a story",
}


@dataclass(frozen=True, slots=True)
class Assumption:
    name: str
    statement: str
    broken_by: int  # How many articles.


@dataclass(frozen=True, slots=True)
class Overview:
    name: str
    hints: Hints
    articles: int
    given_rates: int  # How many articles have them, as in the next field.
    given_hints: int
    recall_questions: int
    top: int  # The highest rate or hint.
    hint_counts: Mapping[int, int]
    category_counts: Mapping[str, int]
    accuracy: float  # C of the whole collection, which no round's exceeds.
    round_accuracy: float  # The mean C of a round.
    assumptions: Sequence[Assumption]
    readers: "Playability"
    warnings: Sequence[str]
    pictures: int = 0
    levels: Sequence[str] = ()
    further_columns: Sequence[str] = ()

    @property
    def shares(self) -> list[tuple[str, float]]:
        """Each simple reader in words, with its share of the optimum."""
        readers = self.readers
        rule = f"Opens at a hint of {readers.open_at}, stays at a rate of {readers.stay_at}"
        return [
            ("Reads everything until time runs out", readers.read_everything),
            ("Reads first paragraphs only", readers.first_chunks),
            (rule, readers.two_thresholds),
        ]


def overview_of(name: str, hints: Hints, members: Sequence[CollectionMember]) -> Overview:
    from readon.lab.playability import draw_rounds, playability  # It loads NumPy.

    ratings = [each.rating for each in members]
    articles = [each.article for each in members]
    whole, readers = _tightest_feed(ratings), playability(ratings)
    broken = {each.name: len(each.articles) for each in broken_assumptions(whole)}
    rounds = draw_rounds(ratings, readers.rounds, 0)
    warnings = teaser_warnings(ratings)
    if readers.choices_hardly_matter:
        warnings.append(
            "choices hardly matter: a reader who makes none earns "
            f"{max(readers.first_chunks, readers.read_everything):.0%} of the optimum, "
            f"and the best thresholds {readers.two_thresholds:.0%}"
        )
    return Overview(
        name=name,
        hints=hints,
        articles=len(members),
        given_rates=sum(each.given_rates is not None for each in articles),
        given_hints=sum(each.given_hint is not None for each in articles),
        recall_questions=sum(len(each.recall) for each in articles),
        top=max(max(each.hint, *each.rates) for each in ratings),
        hint_counts=dict(sorted(Counter(each.hint for each in ratings).items())),
        category_counts=dict(Counter(a.category for a in articles if a.category).most_common()),
        accuracy=float(accuracy(whole)),
        round_accuracy=fmean(accuracy(_tightest_feed(each)) for each in rounds),
        assumptions=[Assumption(n, says, broken.get(n, 0)) for n, says in _ASSUMPTIONS.items()],
        readers=readers,
        warnings=warnings,
        pictures=len({key for each in articles for key in each.images}),
        levels=variant_levels(articles),
        further_columns=further_names(articles),
    )


def teaser_warnings(ratings: Sequence[Rating]) -> list[str]:
    short = sum(len(rating.rates) == 1 for rating in ratings)
    if 2 * short <= len(ratings):
        return []
    return [
        f"{short} of {len(ratings)} articles have only one chunk; "
        "full texts make a better game than teasers"
    ]


def _tightest_feed(ratings: Sequence[Rating]) -> Feed:
    """All these articles, with the smallest budget that a round of them can have."""
    shortest = sorted(len(each.rates) for each in ratings)[:ROUND_ARTICLES]
    return Feed(round_budget(shortest), tuple(Article(each.hint, each.rates) for each in ratings))
