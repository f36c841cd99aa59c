"""The parts that charts are drawn with. No CSS or script, so a strict page may inline them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import ceil, log10
from textwrap import wrap
from xml.etree.ElementTree import Element, SubElement, tostring

from readon.lab.charts.ticks import log_ticks, round_ticks

PAPER, RULE, FAINT, INK = "#f8f3e8", "#d3c8b1", "#675f52", "#1e1b16"
COLOURS = ("#1f5c8b", "#a3261b", "#35704a", "#8f6208", "#74489b", INK)
SERIF = "Newsreader, 'Iowan Old Style', Georgia, serif"
SANS = "system-ui, 'Segoe UI', 'Helvetica Neue', sans-serif"
WIDTH, NARROW_WIDTH, MARGIN = 760, 360, 28


def plain_number(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.3g}"


def percent(value: float) -> str:
    return f"{100 * value:.3g}%"


@dataclass(frozen=True)
class Axis:
    label: str = ""
    format: Callable[[float], str] = plain_number
    log: bool = False  # Ignored unless every value is positive.
    from_zero: bool = True
    whole: bool = False  # For counts, which have no ticks between whole numbers.


class Scale:
    """Maps values to pixels, between round ticks that enclose them all."""

    def __init__(self, axis: Axis, values: Sequence[float], start: float, end: float) -> None:
        low, high = min(values, default=0), max(values, default=1)
        self._log = axis.log and 0 < low < high
        if self._log:
            self.ticks = log_ticks(low, high)
        elif axis.from_zero:
            self.ticks = round_ticks(min(low, 0), max(high, 0), whole=axis.whole)
        else:
            self.ticks = round_ticks(low, high, whole=axis.whole)
        self._start, self._end = start, end

    def __call__(self, value: float) -> float:
        points = (self.ticks[0], value, self.ticks[-1])
        low, value, high = map(log10, points) if self._log else points
        return self._start + (self._end - self._start) * (value - low) / (high - low)


class Canvas:
    """A sheet with a heading. `top` is where the free space begins."""

    def __init__(
        self, title: str, subtitle: str, description: str, width: int = WIDTH, ground: str = PAPER
    ) -> None:
        self._width = width
        self._root = Element("svg", xmlns="http://www.w3.org/2000/svg", role="img")
        self._root.attrib |= {"font-family": SANS, "font-size": "13", "fill": INK}
        SubElement(self._root, "title").text = _printable(title)
        SubElement(self._root, "desc").text = _printable(description)
        self.add("rect", width="100%", height="100%", fill=ground)
        self.add("rect", x=MARGIN, y=18, width=width - 2 * MARGIN, height=2)
        self.top, room = 24, (width - 2 * MARGIN) / (WIDTH - 2 * MARGIN)
        for line in wrap(title, int(54 * room)):
            self.top += 27
            self.text(MARGIN, self.top, line, font_family=SERIF, font_size=22, font_weight=600)
        for line in wrap(subtitle, int(100 * room)):
            self.top += 21
            self.text(MARGIN, self.top, line, fill=FAINT)
        self.top += 22

    def add(self, tag: str, **attributes: float | str) -> Element:
        written = {
            name.replace("_", "-"): f"{value:.2f}" if isinstance(value, float) else str(value)
            for name, value in attributes.items()
        }
        return SubElement(self._root, tag, written)

    def text(self, x: float, y: float, words: str, **attributes: float | str) -> None:
        self.add("text", x=x, y=y, **attributes).text = _printable(words)

    def line(self, x1: float, y1: float, x2: float, y2: float, stroke: str = RULE) -> None:
        self.add("line", x1=x1, y1=y1, x2=x2, y2=y2, stroke=stroke)

    def finish(self, height: float) -> str:
        height = ceil(height)
        self._root.attrib |= {"width": str(self._width), "height": str(height)}
        self._root.set("viewBox", f"0 0 {self._width} {height}")
        return tostring(self._root, encoding="unicode") + "\n"


def _printable(words: str) -> str:
    """XML has no way to write most control characters."""
    return "".join(letter if letter.isprintable() else " " for letter in words)
