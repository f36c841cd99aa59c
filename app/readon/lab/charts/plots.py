"""Self-contained SVG charts with confidence intervals. They know nothing of what they show."""

from collections.abc import Sequence
from math import isfinite
from typing import NamedTuple

from readon.lab.charts.svg import (
    COLOURS,
    FAINT,
    INK,
    MARGIN,
    NARROW_WIDTH,
    PAPER,
    WIDTH,
    Axis,
    Canvas,
    Scale,
    percent,
)

__all__ = ["Axis", "Bar", "Point", "Series", "bar_chart", "line_chart", "percent"]

_ROW, _LABEL_GAP, _LETTER_WIDTH, _LONGEST_LABEL = 26, 16, 7.4, 32
_LONGEST_NARROW_LABEL = 44
_DASHES = ("none", "7 4", "2 3", "9 3 2 3")

Interval = tuple[float, float]


class Bar(NamedTuple):
    label: str
    value: float
    interval: Interval | None = None
    highlighted: bool = False


class Point(NamedTuple):
    x: float
    y: float
    interval: Interval | None = None


class Series(NamedTuple):
    label: str
    points: Sequence[Point]


def bar_chart(
    title: str, bars: Sequence[Bar], axis: Axis, subtitle: str = "", *, narrow: bool = False
) -> str:
    """Horizontal bars in the order given, with whiskers. Values not finite are left out.

    A narrow chart fits a phone: each label stands above its bar.
    """
    bars = [bar for bar in bars if isfinite(bar.value)]
    width, pitch = (NARROW_WIDTH, _ROW + _LABEL_GAP) if narrow else (WIDTH, _ROW)
    description = "; ".join(f"{bar.label}: {axis.format(bar.value)}" for bar in bars)
    canvas = Canvas(title, subtitle, description, width)
    left = MARGIN + (0 if narrow else _room_for([bar.label for bar in bars]))
    bottom = canvas.top + pitch * len(bars)
    spans = [_span(bar.value, bar.interval) for bar in bars]
    x = Scale(axis, [end for span in spans for end in span], left, width - MARGIN - 64)
    _draw_x_axis(canvas, axis, x, canvas.top - 4, bottom + 4)
    base = x(max(0, x.ticks[0]) if x.ticks[-1] >= 0 else x.ticks[-1])
    for row, (bar, (low, high)) in enumerate(zip(bars, spans, strict=True)):
        y, end = canvas.top + pitch * (row + 1) - _ROW / 2, x(bar.value)
        colour = COLOURS[1 if bar.highlighted else 0]
        if narrow:
            canvas.text(left + 4, y - 13, _shortened(bar.label, _LONGEST_NARROW_LABEL))
        else:
            canvas.text(left - 10, y + 4.5, _shortened(bar.label), text_anchor="end")
        box = {"x": min(base, end), "y": y - 8, "width": abs(end - base), "height": 16}
        canvas.add("rect", **box, fill=colour, fill_opacity=0.7)
        if bar.interval:
            canvas.line(x(low), y, x(high), y, INK)
            for whisker in (x(low), x(high)):
                canvas.line(whisker, y - 4, whisker, y + 4, INK)
        canvas.text(width - MARGIN, y + 4.5, axis.format(bar.value), text_anchor="end")
    canvas.line(base, canvas.top - 4, base, bottom + 4, INK)
    return canvas.finish(bottom + 66)


def line_chart(
    title: str, series: Sequence[Series], x_axis: Axis, y_axis: Axis, subtitle: str = ""
) -> str:
    """A line and a band per series, named at the right. Points not finite are left out."""
    series = [
        Series(label, sorted(kept, key=lambda point: point.x))
        for label, points in series
        if (kept := [point for point in points if isfinite(point.y)])
    ]
    canvas = Canvas(title, subtitle, _in_words(series, x_axis, y_axis))
    points = [point for line in series for point in line.points]
    left, right = MARGIN + 46, WIDTH - MARGIN - 24 - _room_for([line.label for line in series])
    top = canvas.top + 24
    bottom = top + max(300, _LABEL_GAP * len(series))
    x = Scale(x_axis, [point.x for point in points], left, right)
    y = Scale(y_axis, [end for point in points for end in _span(*point[1:])], bottom, top)
    canvas.text(MARGIN, top - 18, y_axis.label, font_weight=600)
    for tick in y.ticks:
        canvas.line(left, y(tick), right, y(tick))
        canvas.text(left - 8, y(tick) + 4.5, y_axis.format(tick), text_anchor="end", fill=FAINT)
    _draw_x_axis(canvas, x_axis, x, bottom, bottom + 5)
    canvas.line(left, bottom, right, bottom, INK)
    heights = _spread([y(line.points[-1].y) for line in series], bottom)
    for number, (line, height) in enumerate(zip(series, heights, strict=True)):
        dashes, colour = divmod(number, len(COLOURS))
        pen = {"stroke": COLOURS[colour], "stroke_dasharray": _DASHES[dashes % len(_DASHES)]}
        _draw_series(canvas, line.points, x, y, pen)
        canvas.add("path", d=f"M{right + 10:.1f} {height:.1f}h18", stroke_width=2, **pen)
        canvas.text(right + 34, height + 4.5, _shortened(line.label), fill=COLOURS[colour])
    return canvas.finish(bottom + 66)


def _draw_series(
    canvas: Canvas, points: Sequence[Point], x: Scale, y: Scale, pen: dict[str, str]
) -> None:
    def path(pairs: Sequence[tuple[float, float]]) -> str:
        return " ".join(f"{x(across):.1f},{y(up):.1f}" for across, up in pairs)

    spans = [(point.x, *_span(point.y, point.interval)) for point in points]
    band = [(at, high) for at, _, high in spans] + [(at, low) for at, low, _ in spans[::-1]]
    canvas.add("polygon", points=path(band), fill=pen["stroke"], fill_opacity=0.16)
    curve = path([(point.x, point.y) for point in points])
    canvas.add("polyline", points=curve, fill="none", stroke_width=2, **pen)
    for point, (at, low, high) in zip(points, spans, strict=True):
        canvas.line(x(at), y(low), x(at), y(high), pen["stroke"])
        canvas.add("circle", cx=x(at), cy=y(point.y), r=3.5, fill=pen["stroke"], stroke=PAPER)


def _draw_x_axis(canvas: Canvas, axis: Axis, x: Scale, top: float, bottom: float) -> None:
    for tick in x.ticks:
        canvas.line(x(tick), top, x(tick), bottom)
        canvas.text(x(tick), bottom + 17, axis.format(tick), text_anchor="middle", fill=FAINT)
    middle = (x(x.ticks[0]) + x(x.ticks[-1])) / 2
    canvas.text(middle, bottom + 40, axis.label, text_anchor="middle", font_weight=600)


def _span(value: float, interval: Interval | None) -> Interval:
    low, high = interval or (value, value)
    return low if isfinite(low) else value, high if isfinite(high) else value


def _spread(heights: list[float], bottom: float) -> list[float]:
    """Move labels apart just enough not to overlap, keeping their order."""
    placed, downwards = list(heights), sorted(range(len(heights)), key=heights.__getitem__)
    limit = 0.0
    for index in downwards:
        limit = placed[index] = max(placed[index], limit + _LABEL_GAP)
    limit = bottom + _LABEL_GAP
    for index in reversed(downwards):
        limit = placed[index] = min(placed[index], limit - _LABEL_GAP)
    return placed


def _in_words(series: Sequence[Series], x_axis: Axis, y_axis: Axis) -> str:
    return "; ".join(
        f"{label}: " + ", ".join(f"{y_axis.format(p.y)} at {x_axis.format(p.x)}" for p in points)
        for label, points in series
    )


def _shortened(label: str, longest: int = _LONGEST_LABEL) -> str:
    return label if len(label) <= longest else label[: longest - 1] + "…"


def _room_for(labels: Sequence[str]) -> float:
    return 10 + _LETTER_WIDTH * max((len(_shortened(label)) for label in labels), default=0)
