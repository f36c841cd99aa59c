"""Chooses the recall questions that a reader is asked.

Stored answers are matched with their questions by picking again, so the draws must never change.
"""

from collections.abc import Iterable, Sequence
from itertools import zip_longest
from random import Random
from typing import TypeVar

T = TypeVar("T")


def pick_across_stories(by_story: Iterable[Sequence[T]], count: int, rng: Random) -> list[T]:
    """Up to `count` questions: every story's first, in a random order, then every second one.

    The caller gives each story's questions on what was read, in the order to ask them.
    """
    turns = zip_longest(*shuffled(by_story, rng))
    return [question for turn in turns for question in turn if question is not None][:count]


def shuffled(items: Iterable[T], rng: Random) -> list[T]:
    # Only random() is promised to give the same sequence in every Python version.
    return sorted(items, key=lambda _: rng.random())
