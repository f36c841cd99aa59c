"""Geometry of the result chart: points collected along the feed, one line for each reader.

Coordinates are percentages of the plot, so the chart stretches to any width and its text does not.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate
from math import ceil

from readon.lab.charts.ticks import round_ticks
from readon.play.results.move_by_move import ReviewedGame

MOST_VERTICES = 200
LABEL_GAP = 6.0  # The height of a line's end label.
_TREND_STEPS = 4


@dataclass(frozen=True)
class Tick:
    value: int
    at: float


@dataclass(frozen=True)
class ReaderLine:
    vertices: str
    label_at: float


@dataclass(frozen=True)
class Chart:
    lines: list[ReaderLine]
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

    drawn = [*range(0, stories, ceil(stories / MOST_VERTICES)), stories]
    starts = [(story, f"{across(story)},") for story in drawn]
    heights = {points: str(down(points)) for points in {t[at] for t in totals for at in drawn}}
    labels = spread([down(total[-1]) for total in totals])
    return Chart(
        lines=[
            ReaderLine(
                " ".join([start + heights[total[story]] for story, start in starts]), label_at
            )
            for total, label_at in zip(totals, labels, strict=True)
        ],
        story_ticks=[Tick(story, across(story)) for story in round_values(stories)[1:]],
        point_ticks=[Tick(points, down(points)) for points in round_values(top)],
    )


def round_values(top: float) -> list[int]:
    """The ticks of an axis that ends at `top` itself. With 4, a round's 24 stories end on one."""
    ticks = round_ticks(0, top, whole=True, factors=(1, 2, 4, 5))
    return [int(tick) for tick in ticks if tick <= top]


def spread(heights: Sequence[float]) -> list[float]:
    """Move labels apart so that none overlaps the next or falls below the plot."""
    placed = list(heights)
    floor = -LABEL_GAP
    for rank, index in enumerate(sorted(range(len(heights)), key=heights.__getitem__)):
        room_for_the_rest = 100 - LABEL_GAP * (len(heights) - 1 - rank)
        placed[index] = floor = min(max(heights[index], floor + LABEL_GAP), room_for_the_rest)
    return placed


@dataclass(frozen=True)
class Trend:
    places: list[tuple[float, float]]
    ticks: dict[int, float]  # Heights by value.

    @property
    def vertices(self) -> str:
        return " ".join(f"{x},{y}" for x, y in self.places)


def line_of(values: Sequence[float], *also_show: float) -> Trend:
    shown = [*values, *also_show]
    ticks = round_ticks(min(shown), max(shown), _TREND_STEPS, whole=True)
    low, high = ticks[0], ticks[-1]

    def height(value: float) -> float:
        return round(100 * (high - value) / (high - low), 2)

    gaps = len(values) - 1
    places = [(round(100 * n / gaps, 2) if gaps else 50, height(v)) for n, v in enumerate(values)]
    return Trend(places, {int(tick): height(tick) for tick in ticks})


def forecast_of(shown: ReviewedGame) -> Trend | None:
    """The final score that best play would average: before each move, then the score itself."""
    if shown.review is None:
        return None
    before = [m.score - m.points + m.values.best for m in shown.moves if m.values]
    return line_of([*before, shown.review.score])
