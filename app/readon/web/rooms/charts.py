"""The geometry of the debrief's charts. Positions and sizes are in per cent."""

from collections import Counter
from collections.abc import Sequence
from math import ceil
from statistics import median
from typing import NamedTuple

from readon.game.numbers import plain
from readon.play.rooms.debrief import CueTally
from readon.play.rooms.played_rounds import PlayedRoomRound

_BINS = 25
_FEWEST_ROWS = 5  # So that a lone reader is no tower.
_MOST_COLUMNS = 10


class SpreadBlock(NamedTuple):
    """One reader."""

    x: float
    y: float
    width: float
    height: float


class SpreadMark(NamedTuple):
    name: str
    label: str
    score: float
    x: float


class RoomSpread(NamedTuple):
    blocks: list[SpreadBlock]
    marks: list[SpreadMark]  # The lowest first.
    scores: list[float]
    median: float


def spread_of(played: PlayedRoomRound) -> RoomSpread | None:
    scores = [reader.score for reader in played.readers if reader.score is not None]
    if not scores:
        return None
    top = played.round.optimum
    bins = min(_BINS, ceil(top))
    counts = Counter(min(int(max(score, 0) / top * bins), bins - 1) for score in scores)
    width, height = 100 / bins, 100 / max(_FEWEST_ROWS, *counts.values())
    blocks = [
        SpreadBlock(at * width, 100 - row * height, width, height)
        for at, count in counts.items()
        for row in range(1, count + 1)
    ]
    named = [(rival.name, rival.label, rival.score) for rival in played.rivals]
    marks = [
        SpreadMark(name, label, plain(score), 100 * score / top)
        for name, label, score in (*named, ("optimum", "The optimum", top))
    ]
    return RoomSpread(blocks, sorted(marks, key=lambda mark: mark.x), scores, plain(median(scores)))


class CueColumn(NamedTuple):
    lowest: float
    highest: float
    read: int
    decisions: int


def columns_of(tallies: Sequence[CueTally]) -> list[CueColumn]:
    """Neighbours share a column where there are too many to read."""
    size = ceil(len(tallies) / _MOST_COLUMNS)
    groups = (tallies[at : at + size] for at in range(0, len(tallies), size))
    return [
        CueColumn(
            some[0].cue,
            some[-1].cue,
            sum(each.read for each in some),
            sum(each.decisions for each in some),
        )
        for some in groups
    ]
