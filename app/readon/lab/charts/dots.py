"""A chart with a dot for each person, under their mean and its interval. It needs no colour."""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from math import isfinite
from textwrap import wrap
from typing import NamedTuple

from readon.lab.charts.svg import FAINT, INK, MARGIN, NARROW_WIDTH, WIDTH, Axis, Canvas, Scale

_WHITE, _GREY, _GRID = "#ffffff", "#555555", "#e2e2e2"
_LINE_HEIGHT, _LETTER_WIDTH = 16, 7.6
_SPREAD = 26  # The height over which a row's dots lie.
_GOLDEN = 0.6180339887  # Its multiples spread any number of dots evenly, the same in every run.


class DotRow(NamedTuple):
    label: str
    values: Mapping[int, float]  # By person. Whoever is in two neighbouring rows is joined.
    mean: float
    interval: tuple[float, float]
    hollow: bool = False  # The mean of a reference, such as the coach.


def dot_chart(
    title: str, rows: Sequence[DotRow], axis: Axis, subtitle: str, *, narrow: bool = False
) -> str:
    width, letters = (NARROW_WIDTH, 12) if narrow else (WIDTH, 28)
    told = (
        f"{row.label}: n = {len(row.values)}"
        + (f", mean {axis.format(row.mean)}" if isfinite(row.mean) else "")
        for row in rows
    )
    canvas = Canvas(title, subtitle, "; ".join(told), width, _WHITE)
    labels = [[*wrap(row.label, letters), f"n = {len(row.values):,}"] for row in rows]
    left = MARGIN + 14 + _LETTER_WIDTH * max(len(line) for lines in labels for line in lines)
    drawn = [v for row in rows for v in (*row.values.values(), *row.interval) if isfinite(v)]
    scale = Scale(axis, drawn, left, width - MARGIN)
    heights = [max(62, _LINE_HEIGHT * len(lines) + 14) for lines in labels]
    middles = [canvas.top + sum(heights[:at]) + height / 2 for at, height in enumerate(heights)]
    bottom = canvas.top + sum(heights)

    for at, tick in enumerate(scale.ticks):
        canvas.line(scale(tick), canvas.top, scale(tick), bottom, _GRID)
        if not narrow or at % 2 == 0:
            canvas.text(scale(tick), bottom + 18, axis.format(tick), text_anchor="middle")
    canvas.line(left, bottom, width - MARGIN, bottom, INK)
    captions = wrap(axis.label, int((width - MARGIN - left) / _LETTER_WIDTH))
    for at, line in enumerate(captions):
        y: float = bottom + 40 + _LINE_HEIGHT * at
        canvas.text((left + width - MARGIN) / 2, y, line, text_anchor="middle")

    places = [
        {
            person: f"{scale(value):.1f} {middle - _SPREAD * (person * _GOLDEN % 1) + 4:.1f}"
            for person, value in row.values.items()
        }
        for row, middle in zip(rows, middles, strict=True)
    ]
    crowded = max(len(row.values) for row in rows) > 60
    for above, below in pairwise(places):
        if joins := "".join(f"M{above[one]}L{below[one]}" for one in above if one in below):
            thickness = 0.25 if crowded else 0.7
            canvas.add("path", d=joins, stroke=_GREY, stroke_opacity=0.35, stroke_width=thickness)
    for row, lines, middle, dots in zip(rows, labels, middles, places, strict=True):
        for at, line in enumerate(lines):
            y = middle + _LINE_HEIGHT * (at - len(lines) / 2) + 12
            canvas.text(MARGIN, y, line, fill=FAINT if at == len(lines) - 1 else INK)
        for dot in dots.values():
            x, _, level = dot.partition(" ")
            radius = "1.7" if crowded else "2.8"
            canvas.add("circle", cx=x, cy=level, r=radius, fill_opacity="0.45")
        _draw_mean(canvas, row, scale, middle + 16)
    return canvas.finish(bottom + 40 + _LINE_HEIGHT * len(captions))


def _draw_mean(canvas: Canvas, row: DotRow, scale: Scale, y: float) -> None:
    if all(map(isfinite, row.interval)):
        low, high = map(scale, row.interval)
        whisker = f"M{low:.1f} {y - 5}v10m0 -5H{high:.1f}m0 -5v10"
        canvas.add("path", d=whisker, stroke=INK, stroke_width=2, fill="none")
    if isfinite(row.mean):
        diamond = f"M{scale(row.mean):.1f} {y - 6}l5 6l-5 6l-5 -6z"
        canvas.add("path", d=diamond, stroke=INK, fill=_WHITE if row.hollow else INK)
