"""Geometry of the result chart: points collected along the feed, one line for each reader.

Coordinates are percentages of the plot, so the chart stretches to any width and its text does not.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate

MOST_VERTICES = 200
LABEL_GAP = 6.0  # The height of a line's end label.


@dataclass(frozen=True)
class Tick:
    value: int
    at: float


@dataclass(frozen=True)
class Line:
    vertices: str
    label_at: float


@dataclass(frozen=True)
class Chart:
    lines: list[Line]
    story_ticks: list[Tick]
    point_ticks: list[Tick]


def running_totals(points_by_reader: Sequence[Sequence[float]]) -> Chart:
    """Chart each reader's points so far, given their points from each article of one feed."""
    totals = [list(accumulate(points, initial=0.0)) for points in points_by_reader]
    stories = len(totals[0]) - 1
    top = max(1.0, *(total[-1] for total in totals))

    def across(story: int) -> float:
        return round(100 * story / stories, 2)

    def down(points: float) -> float:
        return round(100 - 100 * points / top, 2)

    drawn = [*range(0, stories, math.ceil(stories / MOST_VERTICES)), stories]
    starts = [(story, f"{across(story)},") for story in drawn]
    heights = {points: str(down(points)) for points in {t[at] for t in totals for at in drawn}}
    labels = spread([down(total[-1]) for total in totals])
    return Chart(
        lines=[
            Line(" ".join([start + heights[total[story]] for story, start in starts]), label_at)
            for total, label_at in zip(totals, labels, strict=True)
        ],
        story_ticks=[Tick(story, across(story)) for story in round_values(stories)[1:]],
        point_ticks=[Tick(points, down(points)) for points in round_values(top)],
    )


def round_values(top: float) -> range:
    """At most seven evenly spaced round numbers, from zero up to `top`."""
    power = 10 ** max(0, math.floor(math.log10(top / 6)))
    step = next(power * factor for factor in (1, 2, 4, 5, 10) if top / (power * factor) <= 6)
    return range(0, math.floor(top) + 1, step)


def spread(heights: Sequence[float]) -> list[float]:
    """Move labels apart so that none overlaps the next or falls below the plot."""
    placed = list(heights)
    floor = -LABEL_GAP
    for rank, index in enumerate(sorted(range(len(heights)), key=heights.__getitem__)):
        room_for_the_rest = 100 - LABEL_GAP * (len(heights) - 1 - rank)
        placed[index] = floor = min(max(heights[index], floor + LABEL_GAP), room_for_the_rest)
    return placed
