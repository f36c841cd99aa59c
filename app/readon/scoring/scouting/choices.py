"""A game's choices between reading on and leaving, and whether a fixed rule makes them all."""

from collections.abc import Iterable, Sequence
from math import inf
from typing import NamedTuple

from readon.game.feed import Feed, is_substance
from readon.game.moves import Action, Move
from readon.game.state import start, step

_Case = tuple[float, bool, bool]  # A value, whether padding was announced, and whether they read.


class Crossroads(NamedTuple):
    """Before a chunk that can be read."""

    position: int
    chunks_read: int
    time_left: int


class ReadOrLeave(NamedTuple):
    at: Crossroads
    read: bool


def reads_and_leaves(feed: Feed, moves: Iterable[Action]) -> list[ReadOrLeave]:
    """A bookmark only puts the choice off, so it is none."""
    state, made = start(feed), []
    for move in moves:
        if move in (Move.READ, Move.SKIP) and (
            state.chunks_read < feed.articles[state.position].length
        ):
            at = Crossroads(state.position, state.chunks_read, int(state.time_left))
            made.append(ReadOrLeave(at, move == Move.READ))
        state = step(state, move)
    return made


def follows_fixed_rule(feed: Feed, made: Sequence[ReadOrLeave]) -> bool:
    """It opens from some hint, and stays from some rate or for some number of chunks.

    It may also leave when padding is announced, and stay after padding when substance is.
    """
    by_hint, by_rate, by_rate_trusting, by_count = (list[_Case]() for _ in range(4))
    for (position, chunks_read, _), read in made:
        article = feed.articles[position]
        warned = feed.rules.tells and article.tells[chunks_read] == "padding"
        if not chunks_read:
            by_hint.append((article.hint, warned, read))
            continue
        last = article.rates[chunks_read - 1]
        revives = feed.rules.tells and not warned and not is_substance(last)
        by_rate.append((last, warned, read))
        by_rate_trusting.append((inf if revives else last, warned, read))
        by_count.append((-chunks_read, warned, read))
    return _has_threshold(by_hint) and any(
        map(_has_threshold, (by_rate, by_rate_trusting, by_count))
    )


def _has_threshold(cases: Sequence[_Case]) -> bool:
    taken = [value for value, _, read in cases if read]
    heeds = not any(warned and read for _, warned, read in cases)
    left = [value for value, warned, read in cases if not (read or (heeds and warned))]
    return not taken or not left or min(taken) > max(left)
