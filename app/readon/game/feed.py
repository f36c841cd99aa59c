"""A feed: a budget, and articles in the order shown. It includes the future."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import pairwise
from typing import Literal, NamedTuple

from readon.game.rules import Rules

# Time and points are whole for people, and exact fractions for algorithms that read part steps.
Amount = int | Fraction
Tell = Literal["substance", "padding"]


def is_substance(rate: int) -> bool:
    """What a tell is about. A chunk worth 1 is padding."""
    return rate > 1


@dataclass(frozen=True, slots=True)
class Article:
    hint: int
    rates: tuple[int, ...]
    headline: str = ""
    chunks: tuple[str, ...] = ()  # One text per rate, or none at all.
    tiebreak: float | None = None
    section: str = ""
    source: str = ""
    url: str = ""
    tells: tuple[Tell, ...] = ()  # What is said of each chunk before it is read, or none at all.
    teaser: str = ""
    image: str = ""  # The key of a stored picture.
    image_alt: str = ""

    @property
    def length(self) -> int:
        return len(self.rates)

    @property
    def diminishing(self) -> bool:
        return all(earlier >= later for earlier, later in pairwise(self.rates))

    @property
    def richest_first(self) -> list[int]:
        """The order in which a skim meets the chunks."""
        return sorted(range(self.length), key=lambda index: -self.rates[index])

    def gain(self, time: Amount) -> Amount:
        """The points for reading this long, where part of a step gives that part of its rate."""
        whole = int(time)
        points = sum(self.rates[:whole])
        return points if time == whole else points + (time - whole) * self.rates[whole]


class Skim(NamedTuple):
    """An article as a skim meets it."""

    points: tuple[Amount, ...]
    chunks: tuple[str, ...]


class _KeepsSkims:
    """A slot that is no field, so that copies, comparisons and pickles leave it out."""

    __slots__ = ("_skims",)
    _skims: dict[int, Skim]


@dataclass(frozen=True, slots=True, weakref_slot=True)
class Feed(_KeepsSkims):
    budget: int
    articles: tuple[Article, ...]
    rules: Rules = field(default_factory=Rules)
    preset: str | None = None  # The preset that it was drawn from, if any.
    advice: float | None = None  # The outside threshold that the advice rule offers.

    def points(self, position: int, skimming: bool = False) -> tuple[Amount, ...]:
        """What an article's chunks give, in the order that they come."""
        return self.skim(position).points if skimming else self.articles[position].rates

    def skim(self, position: int) -> Skim:
        """Sorted once, since every read of a skim needs it."""
        if not hasattr(self, "_skims"):
            object.__setattr__(self, "_skims", {})
        if position not in self._skims:
            article, share = self.articles[position], self.rules.skim_share
            order, paid = article.richest_first, {rate: rate * share for rate in {*article.rates}}
            self._skims[position] = Skim(
                tuple([paid[article.rates[at]] for at in order]),
                tuple([article.chunks[at] for at in order]) if article.chunks else (),
            )
        return self._skims[position]

    def tiebreak(self, position: int) -> float:
        """Orders equal hints, larger first."""
        given = self.articles[position].tiebreak
        return _scrambled(position) if given is None else given

    def rank(self, position: int) -> tuple[int, float]:
        return self.articles[position].hint, self.tiebreak(position)

    def gain(self, times: Sequence[Amount]) -> Amount:
        return sum(article.gain(time) for article, time in zip(self.articles, times, strict=True))


def _scrambled(position: int) -> float:
    """SplitMix64, scaled to [0, 1). Stored games are scored with it, so it must never change."""
    mask = 2**64 - 1
    bits = (position + 1) * 0x9E3779B97F4A7C15 & mask
    bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9 & mask
    bits = (bits ^ bits >> 27) * 0x94D049BB133111EB & mask
    return ((bits ^ bits >> 31) >> 11) / 2**53
