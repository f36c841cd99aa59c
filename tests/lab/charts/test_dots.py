from math import nan
from xml.etree.ElementTree import fromstring

import pytest

from readon.lab.charts.dots import DotRow, dot_chart
from readon.lab.charts.svg import Axis


@pytest.mark.parametrize("narrow", [False, True])
def test_each_person_is_a_dot_and_is_joined_across_their_own_rows(narrow):
    rows = [
        DotRow("<a>" + "long" * 20, {n: n / 30 for n in range(300)}, 5, (4, 6)),
        DotRow("b", {0: 0, 1: 10, 300: 5}, 5, (1, 9)),
        DotRow("other group", {400: 2}, 2, (nan, nan)),
        DotRow("nobody", {}, nan, (nan, nan)),
    ]
    text = dot_chart("Score", rows, Axis(), "", narrow=narrow)
    chart = fromstring(text)
    words = {each.text: each for each in chart.findall("{*}text")}
    assert {"n = 300", "n = 3", "n = 1", "n = 0"} <= words.keys() and "nan" not in text
    assert max(map(len, words)) <= 28
    dots = [float(dot.get("cx")) for dot in chart.findall("{*}circle")]
    assert len(dots) == 304
    zero, ten, five = dots[300:303]
    assert zero == pytest.approx(float(words["0"].get("x")), abs=0.1)
    assert five == pytest.approx((zero + ten) / 2, abs=0.1)
    [joins] = chart.findall("{*}path[@stroke-opacity]")
    assert joins.get("d").count("M") == 2
