"""A plan is a reading time for each article. These turn plans into moves and back."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import accumulate, zip_longest
from typing import NamedTuple

from readon.errors import InputError
from readon.game.feed import Amount, Feed
from readon.game.moves import Action, Move, ReadPart
from readon.game.state import State, start, step


def moves_of(feed: Feed, times: Sequence[Amount], skimmed: Sequence[bool] = ()) -> list[Action]:
    """The whole game that reads each article for its time."""
    _check(feed, times)
    moves: list[Action] = []
    left: Amount = feed.budget
    for time, skims in zip_longest(times, skimmed, fillvalue=False):
        moves += [Move.SKIM if skims and not read else Move.READ for read in range(int(time))]
        if time % 1:
            moves.append(ReadPart(Fraction(time % 1)))
        left -= time
        if not left:
            break
        moves.append(Move.SKIP)
    return moves


class Reading(NamedTuple):
    """What a game made of each article."""

    times: list[Amount]
    points: list[Amount]
    skimmed: list[bool]


def reading_of(feed: Feed, moves: Iterable[Action]) -> Reading:
    return reading_along(feed, accumulate(moves, step, initial=start(feed)))


def reading_along(feed: Feed, states: Iterable[State]) -> Reading:
    """From a game's states, in order."""
    count = len(feed.articles)
    reading, before = Reading([0] * count, [0] * count, [False] * count), start(feed)
    for state in states:
        if state.time_left < before.time_left:
            reading.times[state.position] += before.time_left - state.time_left
            reading.points[state.position] += state.score - before.score
            reading.skimmed[state.position] = state.skimming
        before = state
    return reading


def times_of(feed: Feed, moves: Iterable[Action]) -> list[Amount]:
    return reading_of(feed, moves).times


def _check(feed: Feed, times: Sequence[Amount]) -> None:
    if len(times) != len(feed.articles):
        raise InputError(f"steps has {len(times)} entries for {len(feed.articles)} articles")
    for number, (article, time) in enumerate(zip(feed.articles, times, strict=True), start=1):
        if not 0 <= time <= article.length:
            raise InputError(f"article {number}: steps must be 0 to {article.length}, not {time}")
    if sum(times) > feed.budget:
        raise InputError(f"steps add up to {sum(times)}, over the budget of {feed.budget}")


def chunks_read(feed: Feed, moves: Sequence[Action]) -> list[Sequence[int]]:
    """Which chunks of each article were read, in the order met."""
    times, _, skimmed = reading_of(feed, moves)
    return [
        (article.richest_first if skims else range(article.length))[: int(time)]
        for article, time, skims in zip(feed.articles, times, skimmed, strict=True)
    ]
