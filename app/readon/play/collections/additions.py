"""What became of the articles offered to a collection, and what to warn of."""

from collections.abc import Sequence
from dataclasses import dataclass

from readon.content.collection import Rating, RealArticle
from readon.content.hints import Hints
from readon.content.importing.revising import Outcome, Revision


@dataclass(frozen=True, slots=True)
class Addition:
    repeats: Sequence[str | None]  # For each article offered: why it was left out, or None.
    outcomes: Sequence[Outcome]  # For each article offered.
    ratings: Sequence[Rating]  # Of the whole collection.
    warnings: Sequence[str]

    @property
    def counts(self) -> dict[str, int]:
        return {each: self.outcomes.count(each) for each in ("added", "updated", "unchanged")}


def hint_warnings(hints: Hints | None, articles: Sequence[RealArticle]) -> list[str]:
    """What someone who has just chosen `hints` should know."""
    if hints is None:
        return []
    warnings = [f"these hints break the paper’s assumption {hints.breaks}"] if hints.breaks else []
    if given := sum(article.given_hint is not None for article in articles):
        warnings.append(
            f"{given:,} of {len(articles):,} hints were given, and stay as they are; "
            "empty a table’s hint column to have them made"
        )
    return warnings


def addition_of(
    articles: Sequence[RealArticle], revision: Revision, hints: Hints | None
) -> Addition:
    """`articles` are those offered, and `hints` is None unless they were just chosen."""
    warnings = hint_warnings(hints, [each.article for each in revision.members])
    if low := sum(
        outcome == "updated" and 0 < (new.given_hint or 0) < max(new.given_rates or (0,))
        for new, outcome in zip(articles, revision.outcomes, strict=True)
    ):
        warnings.append(
            f"a rate is above its hint in {low:,} of the updated articles; "
            "raise the hint, or empty it to have it made again"
        )
    if held := revision.outcomes.count("held_back"):
        warnings.append(
            f"edited articles that were not stored: {held:,}; to replace the stored ones, "
            "import with --update, or tick “Replace edited articles” on the page"
        )
    ratings = [each.rating for each in revision.members]
    return Addition(revision.repeats, revision.outcomes, ratings, warnings)
