from math import nan

import numpy as np
import pytest
from scipy import stats

from readon.studies.analysis.conduct import conduct_of
from readon.studies.analysis.course import Occasion, order_effects, practice_effect
from readon.studies.analysis.effects import EffectFactor
from readon.studies.analysis.outcomes import analyse
from readon.studies.analysis.reliability import cronbachs_alpha, split_half
from readon.studies.analysis.verdicts import hedges_g, holm

WITHIN = [EffectFactor("time", ("a", "b"), within=True)]
A, B = ("a",), ("b",)


def test_holm_steps_down_and_counts_a_test_that_was_not_made():
    assert holm([0.04, 0.01, 0.03]) == pytest.approx([0.06, 0.03, 0.06])
    assert holm([0.02, nan]) == pytest.approx([0.04, nan], nan_ok=True)


def test_hedges_g_of_two_groups():
    people = [{A: value} for value in (1, 2, 3)] + [{B: value} for value in (3, 4, 5)]
    analysis = analyse([EffectFactor("f", ("a", "b"), within=False)], people)
    assert hedges_g(2, analysis) == pytest.approx(2 * (2 / np.pi) ** 0.5)  # d = 2, times J(4).


def test_someone_with_one_cell_counts_in_its_mean_and_is_counted_as_left_out():
    analysis = analyse(WITHIN, [{A: 1, B: 2}, {A: 2, B: 5}, {A: 6}])
    assert [(row.participants, row.mean.value) for row in analysis.means] == [(3, 3), (2, 3.5)]
    assert (analysis.participants, analysis.incomplete) == (2, 1)


def test_alpha_and_split_half():
    assert cronbachs_alpha([[1, 1], [2, 3], [3, 2]]).value == pytest.approx(2 / 3)
    assert cronbachs_alpha([[1, 1]] * 3) is None
    people = [
        [Occasion(cell, 0, value + shift) for value in pair]
        for cell, shift in ((A, 0), (B, 100))
        for pair in ((1, 1), (2, 3), (3, 2))
    ]
    assert split_half(people) == ("split-half", pytest.approx(2 / 3), 6)


def test_practice_in_one_cell_is_the_t_test_of_each_persons_slope():
    values = np.random.default_rng(0).normal(size=(9, 4))
    found = practice_effect([[Occasion(A, *each) for each in enumerate(row)] for row in values])
    slopes = np.polyfit(range(4), values.T, 1)[0]
    assert found.effect.contrasts[0].interval.value == pytest.approx(slopes.mean())
    assert found.effect.test.p == pytest.approx(stats.ttest_1samp(slopes, 0).pvalue)


def test_practice_is_told_from_the_cells_even_if_the_orders_are_uneven():
    def slope(orders):
        people = [
            [Occasion(c, at, 7 * own + 50 * (c == B) + 2 * at) for at, c in enumerate(order)]
            for own, order in enumerate(orders)
        ]
        return practice_effect(people).effect.contrasts[0].interval.value

    assert slope([(A, B)] * 5 + [(B, A)] * 2) == pytest.approx(2)
    assert np.isnan(slope([(A, B)] * 5))


def test_order_compares_those_who_began_with_each_block():
    one, other = np.random.default_rng(0).normal(size=(2, 6, 2))
    people = [{A: a, B: b} for a, b in one] + [{B: b, A: a} for a, b in other]
    alone, with_time = order_effects(WITHIN, people)
    for found, weights in ((alone, [0.5, 0.5]), (with_time, [-1, 1])):
        expected = stats.ttest_ind(other @ weights, one @ weights, equal_var=False)
        assert found.effect.contrasts[0].interval.t == pytest.approx(expected.statistic)


def test_a_paragraphs_time_is_that_of_the_move_after_it():
    both = ["read", "skip"]
    columns = ("article", "move", "legal", "decision_ms", "hidden_ms", "words_in_view")
    moves = [
        (0, "read", both, 500, 0, None),
        (0, "read", both, 2000, 0, 10),
        (0, "skip", ["skip"], 6000, 0, 20),
        (1, "skip", both, None, None, None),
        (2, "read", both, 700, 0, None),
        (2, "skip", both, 9000, 8000, 10),
    ]
    rows = [
        dict(zip(columns, move, strict=True), seq=seq, actor="player", server_ms=900)
        for seq, move in enumerate(moves)
    ]
    assert conduct_of(rows[::-1]) == ([2, 0, 1], [500, 2000, 900, 700], [200, 300])
