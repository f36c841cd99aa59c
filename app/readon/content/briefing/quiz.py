"""Which questions a reader is asked, and how many points the answers keep.

The questions are a sample of all that was read, so the share that is known stands for the whole.
"""

from collections.abc import Container, Iterable, Sequence
from dataclasses import dataclass
from enum import IntEnum
from fractions import Fraction
from random import Random
from typing import Any, Self

from readon.game.feed import Feed

MOST_QUESTIONS = 8
_MOST_HARD = 2  # Asked only where what was read offers too little else.


class Detail(IntEnum):
    """What a question asks for, from the easiest to remember to the hardest."""

    THING = 0  # A teapot, a kazoo, a grandmother. Also any question of a researcher's.
    SIZE = 1  # A number, among others that are far from it.
    LABEL = 2  # A weekday, or the name of a street or a firm.
    FIGURE = 3  # A year, a time, or a number among others that are near it.


@dataclass(frozen=True)
class BriefingQuestion:
    """Indexes count from 0; `answer` is an index into `options`."""

    article: int
    chunk: int
    prompt: str
    options: tuple[str, ...]
    answer: int
    detail: int = Detail.THING

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> Self:
        fields: dict[str, Any] = stored | {"options": tuple(stored["options"])}
        return cls(**fields)


def in_asking_order(
    questions: Iterable[BriefingQuestion], feed: Feed, rng: Random
) -> list[BriefingQuestion]:
    """One for each paragraph, in a random order that favours rich paragraphs and plain things.

    The order is drawn with the feed, so friends who read the same are asked the same.
    """
    best: dict[tuple[int, int], BriefingQuestion] = {}
    for question in sorted(questions, key=lambda each: (each.detail, rng.random())):
        best.setdefault((question.article, question.chunk), question)

    def wait(question: BriefingQuestion) -> float:
        rate = max(feed.articles[question.article].rates[question.chunk], 1)
        return rng.expovariate(rate * (3 if question.detail == Detail.THING else 1))

    return sorted(best.values(), key=wait)


def pick_questions(
    possible: Sequence[BriefingQuestion], read: Container[tuple[int, int]]
) -> list[BriefingQuestion]:
    """In the feed's order. `read` holds the article and chunk of each paragraph that was read."""
    on_read = [each for each in possible if (each.article, each.chunk) in read]
    picked = [each for each in on_read if each.detail <= Detail.SIZE][:MOST_QUESTIONS]
    labels = [each for each in on_read if each.detail == Detail.LABEL]
    picked += labels[: min(MOST_QUESTIONS - len(picked), _MOST_HARD)]
    return sorted(picked or on_read[:_MOST_HARD], key=lambda each: (each.article, each.chunk))


def points_kept(
    gathered: float, asked: Sequence[BriefingQuestion], answers: Sequence[int | None]
) -> float:
    """A wrong answer costs just enough that a guess is worth what None, "I don't know", is."""
    known = sum(
        1 if given == question.answer else Fraction(-1, len(question.options) - 1)
        for question, given in zip(asked, answers, strict=True)
        if given is not None
    )
    if known == len(asked):  # Also where only padding was read, so that nothing was asked.
        return gathered
    return round(gathered * float(max(known, 0)) / len(asked), 1)
