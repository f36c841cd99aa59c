"""Chooses the topics of a player's fresh round by those of their latest rounds.

A round keeps to one half of the library where it can. A feed from the other half then suits
everyone who has just played this one, so that a crowd can still share feeds.
"""

from collections.abc import Sequence
from functools import cache
from random import Random

from readon.content.stories.library import current_library

ROUNDS_REMEMBERED = 3


def half_of(topics: Sequence[str]) -> int:
    """The half, 0 or 1, that most of them are in."""
    return int(2 * sum(topic in _halves()[1] for topic in topics) > len(topics))


def topics_to_avoid(latest: Sequence[Sequence[str]], seed: int | str) -> dict[str, int]:
    """Highest for the last round's, then for its half, then for earlier rounds. Newest first."""
    half = half_of(latest[0]) if latest else Random(f"half/{seed}").randrange(2)
    avoided = _halves()[half].copy()
    for age, topics in enumerate(latest):
        weight = ROUNDS_REMEMBERED - age if age else ROUNDS_REMEMBERED**3
        for topic in topics:
            avoided[topic] = avoided.get(topic, 0) + weight
    return avoided


@cache
def _halves() -> tuple[dict[str, int], ...]:
    """Each topic has a weight above that of all the earlier rounds together."""
    names = current_library().topic_names
    return tuple(dict.fromkeys(names[half::2], ROUNDS_REMEMBERED**2) for half in (0, 1))
