"""The paper's three lower-bound families, as short games."""

from dataclasses import dataclass, replace
from functools import cached_property
from random import Random

from readon.game.feed import Article, Feed
from readon.lab.families import LowerBound, lower_bound

_FILLER = "Sources confirm that there is nothing to report."
_SCOOP = "Hold the front page: this is the scoop."


@dataclass(frozen=True)
class Puzzle:
    name: str  # Given as a preset's name is.
    title: str
    family: str
    size: int
    headline: str  # Every story has it, so it states the puzzle and gives nothing away.
    setup: str
    best_play: str
    lesson: str

    @cached_property
    def bound(self) -> LowerBound:
        return lower_bound(self.family, self.size)

    def draw(self, rng: Random) -> Feed:
        """A shuffled feed. Until it is read, a story shows only what its position decides."""
        family = self.bound.feed
        shuffled = rng.sample(family.articles, len(family.articles))
        articles = (
            Article(
                article.hint,
                article.rates,
                self.headline,
                tuple(_FILLER if rate == 1 else _SCOOP for rate in article.rates),
                section=f"Puzzle · story {number}",
            )
            for number, article in enumerate(shuffled, start=1)
        )
        return replace(family, articles=tuple(articles), preset=self.name)


PUZZLES = {
    puzzle.name: puzzle
    for puzzle in (
        Puzzle(
            name="puzzle-scoop",
            title="The hidden scoop",
            family="L1",
            size=3,
            headline="Three stories pay 81 points in paragraph 3, and the rest in paragraph 9",
            setup=(
                "Nine stories look alike and each hides an 81-point scoop, three of them in "
                "paragraph 3 and the rest in paragraph 9, but you have only nine reads."
            ),
            best_play=(
                "Read three paragraphs of the first story. If no scoop came, finish it. If one "
                "did, try three paragraphs of each of the next two."
            ),
            lesson=(
                "When a paragraph can pay more than its hint, no reader can keep up with the "
                "optimum: the ratio between them grows with the square root of the number of "
                "stories."
            ),
        ),
        Puzzle(
            name="puzzle-long",
            title="Too long to finish",
            family="L2",
            size=10,
            headline="One story has its 10-point scoop in paragraph 2, and the rest in paragraph 3",
            setup=(
                "Ten stories look alike and each holds a 10-point scoop, but you have two reads "
                "and only one story gets to the point before its third paragraph."
            ),
            best_play="Read two paragraphs of any one story.",
            lesson=(
                "An honest hint is no help when a story is longer than your time: the ratio "
                "between the optimum and any reader grows in step with the number of stories."
            ),
        ),
        Puzzle(
            name="puzzle-clickbait",
            title="All clickbait but one",
            family="L3",
            size=12,
            headline="Twelve stories promise 12 points, and just one pays it, in paragraph 2",
            setup=(
                "Twelve stories promise 12 points and only one delivers, in its second paragraph, "
                "and you have two reads to find it."
            ),
            best_play="Read both paragraphs of any one story.",
            lesson=(
                "No reader can make up for hints that exaggerate. That is why the paper’s "
                "guarantees weaken in proportion to C, the most that a hint overstates its story."
            ),
        ),
    )
}
