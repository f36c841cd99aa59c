"""What the hints promise, how well they keep it, and which of the paper's assumptions hold."""

from dataclasses import dataclass
from fractions import Fraction

from readon.game.feed import Amount, Feed


def hint_bound(feed: Feed, g: Fraction | None = None) -> Amount:
    """KPH: the best score if every rate equalled its hint. With g, of the cut instance."""
    cut = feed.budget if g is None else g * feed.budget
    left: Amount = feed.budget
    bound: Amount = 0
    for article in sorted(feed.articles, key=lambda article: -article.hint):
        time = min(article.length, cut, left)
        bound += time * article.hint
        left -= time
    return bound


def accuracy(feed: Feed) -> Fraction:
    """C: the worst ratio of a hint to its article's mean rate."""
    most, over = 0, 1  # Compared as whole numbers: a Fraction for each article is slow.
    for article in feed.articles:
        promised, paid = article.hint * article.length, sum(article.rates)
        if promised * over > most * paid:
            most, over = promised, paid
    return Fraction(most, over)


@dataclass(frozen=True)
class BrokenAssumption:
    name: str
    description: str
    articles: tuple[int, ...]  # Positions, from 0.


def broken_assumptions(feed: Feed) -> list[BrokenAssumption]:
    """A3, distinct hints, is left out: the tiebreaks provide it."""
    checks = [
        ("A1", "a rate is above its hint", [max(a.rates) > a.hint for a in feed.articles]),
        (
            "A2",
            "an article is longer than the budget",
            [a.length > feed.budget for a in feed.articles],
        ),
        ("A4", "rates rise within an article", [not a.diminishing for a in feed.articles]),
    ]
    return [
        BrokenAssumption(name, description, tuple(at for at, bad in enumerate(broken) if bad))
        for name, description, broken in checks
        if any(broken)
    ]
