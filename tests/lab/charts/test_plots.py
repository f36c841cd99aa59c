from math import inf, nan
from xml.etree.ElementTree import fromstring

import pytest

from readon.lab.charts.plots import Axis, Bar, Point, Series, bar_chart, line_chart


def test_bars_are_in_proportion_and_labels_stay_text():
    bars = [Bar("<script>&\x00", 4, (3, 5)), Bar("loss", -2), Bar("undefined", nan)]
    chart = fromstring(bar_chart("A & B", bars, Axis()))
    gain, loss = (rect.attrib for rect in chart.findall("{*}rect[@fill-opacity]"))
    assert float(gain["width"]) == pytest.approx(2 * float(loss["width"]), abs=0.1)
    assert float(loss["x"]) + float(loss["width"]) == pytest.approx(float(gain["x"]), abs=0.1)
    assert "<script>& " in [text.text for text in chart.findall("{*}text")]


def test_a_log_axis_spaces_equal_factors_equally():
    line = Series("a", [Point(x, 1, (0.5, inf)) for x in (100, 1, 10)])
    chart = fromstring(line_chart("t", [line], Axis(log=True), Axis()))
    first, second, third = (float(dot.get("cx")) for dot in chart.findall("{*}circle"))
    assert 0 < second - first == pytest.approx(third - second, abs=0.1)


@pytest.mark.parametrize("points", [[], [Point(1, 0)], [Point(0, 5), Point(2, inf)]])
def test_degenerate_data_still_draws(points):
    svg = line_chart("t", [Series("a", points)], Axis(log=True), Axis(from_zero=False))
    assert len(fromstring(svg).findall("{*}circle")) == min(1, len(points))


def test_labels_of_equal_lines_do_not_overlap():
    lines = [Series(f"line {number}", [Point(1, 0), Point(2, 0)]) for number in range(25)]
    texts = fromstring(line_chart("t", lines, Axis(), Axis())).findall("{*}text")
    heights = {float(text.get("y")) // 14 for text in texts if (text.text or "").startswith("line")}
    assert len(heights) == 25
