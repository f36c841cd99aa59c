from itertools import pairwise
from random import Random

import pytest

from readon.web.views.charts import LABEL_GAP, MOST_VERTICES, round_values, running_totals, spread


def test_a_line_climbs_by_the_points_of_each_story():
    best, other = running_totals([[10, 0, 30, 0], [0, 10, 0, 10]]).lines
    assert best.vertices == "0.0,100.0 25.0,75.0 50.0,75.0 75.0,0.0 100.0,0.0"
    assert other.vertices == "0.0,100.0 25.0,100.0 50.0,75.0 75.0,75.0 100.0,50.0"


def test_a_long_feed_is_thinned_but_ends_at_the_score():
    vertices = running_totals([[1] * 999]).lines[0].vertices.split()
    assert len(vertices) <= MOST_VERTICES + 1
    assert vertices[-1] == "100.0,0.0"


def test_an_axis_has_a_few_ticks_at_any_scale():
    for top in [*range(1, 700), 59.9, 60.1, 10**6, 10**12 + 1]:
        ticks = round_values(top)
        assert 2 <= len(ticks) <= 7
        assert ticks[-1] <= top


@pytest.mark.parametrize("seed", range(20))
def test_end_labels_never_overlap_or_leave_the_plot(seed):
    random = Random(seed)
    placed = sorted(spread([random.choice([0, 1, 50, 99, 100]) for _ in range(7)]))
    assert 0 <= placed[0] <= placed[-1] <= 100
    assert all(below - above >= LABEL_GAP for above, below in pairwise(placed))
