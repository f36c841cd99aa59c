import pytest

from readon.lab.charts.ticks import round_ticks


@pytest.mark.parametrize(
    ("low", "high", "options", "expected"),
    [
        (0, 0.1 + 0.2, {"steps": 4}, [0, 0.1, 0.2, 0.3]),
        (-3, 7, {}, [-4, -2, 0, 2, 4, 6, 8]),
        (0, 24, {"factors": (1, 2, 4, 5)}, [0, 4, 8, 12, 16, 20, 24]),
        (0, 1.5, {"whole": True}, [0, 1, 2]),
        (80, 80, {"whole": True}, [80, 81]),
        (0, 0, {"steps": 2}, [0, 0.5, 1]),
    ],
)
def test_ticks_are_round_and_enclose_the_range(low, high, options, expected):
    assert round_ticks(low, high, **options) == pytest.approx(expected)
