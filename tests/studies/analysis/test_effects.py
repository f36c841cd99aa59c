from itertools import product
from math import isnan, sqrt
from statistics import fmean, variance

import numpy as np
import pytest
from scipy import stats

from readon.studies.analysis.effects import EffectFactor, effects, level_combinations, mean_of

HINTS = EffectFactor("hints", ("honest", "noisy"), within=False)
PACE = EffectFactor("pace", ("slow", "brisk", "fast"), within=False)
BUDGET = EffectFactor("budget", ("short", "long"), within=True)
TEXT = EffectFactor("text", ("none", "plain", "rich"), within=True)


def sample(seed, sizes, cells):
    """Groups with unequal spread, and people who differ more than their games do."""
    rng = np.random.default_rng(seed)
    return [
        (1 + group) * rng.normal(size=(size, cells)) + 3 * rng.normal(size=(size, 1))
        for group, size in enumerate(sizes)
    ]


def assert_same_test(effect, reference):
    interval = effect.contrasts[0].interval
    assert (interval.t, interval.df) == pytest.approx((reference.statistic, reference.df))
    assert interval.bounds == pytest.approx(tuple(reference.confidence_interval()))
    assert (interval.p, effect.test.p) == pytest.approx((reference.pvalue,) * 2)


def test_two_groups_give_welchs_test():
    first, second = sample(1, [9, 14], 1)
    (effect,) = effects([HINTS], [first, second])
    assert effect.contrasts[0].label == "noisy − honest"
    assert_same_test(effect, stats.ttest_ind(second[:, 0], first[:, 0], equal_var=False))


def test_two_within_levels_give_the_paired_test():
    (group,) = sample(2, [11], 2)
    assert_same_test(effects([BUDGET], [group])[0], stats.ttest_rel(group[:, 1], group[:, 0]))


def test_a_mixed_interaction_is_welchs_test_on_differences():
    first, second = sample(3, [8, 12], 2)
    effect = effects([BUDGET, HINTS], [first, second])[2]
    assert effect.name == "budget × hints"
    changes = [np.diff(group)[:, 0] for group in (second, first)]
    assert_same_test(effect, stats.ttest_ind(*changes, equal_var=False))


def test_three_groups_give_welchs_anova():
    pytest.importorskip("scipy", minversion="1.16")  # For the reference.
    groups = sample(4, [7, 12, 9], 1)
    reference = stats.f_oneway(*(group[:, 0] for group in groups), equal_var=False)
    test = effects([PACE], groups)[0].test
    assert (test.f, test.p) == pytest.approx((reference.statistic, reference.pvalue))


def test_three_within_levels_give_hotellings_test():
    (group,) = sample(5, [10], 3)
    steps = np.diff(group)  # Any basis of the differences gives the same statistic.
    squared = 10 * steps.mean(axis=0) @ np.linalg.inv(np.cov(steps.T)) @ steps.mean(axis=0)
    assert effects([TEXT], [group])[0].test.p == pytest.approx(stats.f.sf(squared * 8 / 18, 2, 8))


def naive_contrast(factors, groups, compared):
    between, within = ([f for f in factors if f.within == kind] for kind in (False, True))

    def weight(some, levels):
        total = 1.0
        for factor, level in zip(some, levels, strict=True):
            if factor.name in compared:
                total *= (level == compared[factor.name]) - (level == factor.levels[0])
            else:
                total /= len(factor.levels)
        return total

    value = spread = doubt = 0.0
    for levels, rows in zip(level_combinations(factors, within=False), groups, strict=True):
        weights = [weight(within, cell) for cell in level_combinations(factors, within=True)]
        scores = [weight(between, levels) * float(np.dot(weights, row)) for row in rows]
        value += fmean(scores)
        spread += variance(scores) / len(scores)
        doubt += (variance(scores) / len(scores)) ** 2 / (len(scores) - 1)
    return value, sqrt(spread), spread**2 / doubt


def test_every_contrast_of_four_factors_equals_a_naive_sum():
    factors, groups = [TEXT, HINTS, BUDGET, PACE], sample(6, [7, 9, 8, 12, 7, 10], 6)
    found = effects(factors, groups)
    assert len(found) == 15
    for effect in found:
        names = [factor.name for factor in effect.factors]
        levels = product(*(factor.levels[1:] for factor in effect.factors))
        for contrast, chosen in zip(effect.contrasts, levels, strict=True):
            expected = naive_contrast(factors, groups, dict(zip(names, chosen, strict=True)))
            assert tuple(contrast.interval) == pytest.approx(expected)


def test_without_an_effect_each_test_rejects_one_time_in_twenty():
    runs = [effects([PACE, TEXT], sample(seed, [25, 20, 15], 3)) for seed in range(600)]
    rates = np.mean([[effect.test.p < 0.05 for effect in run] for run in runs], axis=0)
    assert rates == pytest.approx([0.05] * 3, abs=0.025)


@pytest.mark.parametrize(
    ("second", "value"), [(np.empty((0, 1)), None), (np.ones((1, 1)), 1), (np.ones((4, 1)), 1)]
)
def test_too_little_data_gives_no_test(second, value):
    (effect,) = effects([HINTS], [np.zeros((3, 1)), second])
    interval = effect.contrasts[0].interval
    assert effect.test is None and isnan(interval.bounds[0]) and isnan(interval.p)
    assert isnan(interval.value) if value is None else interval.value == value


def test_a_mean_has_students_interval():
    values = np.array([3.0, 5.0, 4.0, 9.0])
    expected = stats.ttest_1samp(values, 0).confidence_interval()
    assert mean_of(values).bounds == pytest.approx(tuple(expected))


@pytest.mark.parametrize(("size", "rough"), [(3, True), (15, False)])
def test_many_contrasts_in_tiny_groups_are_marked_rough(size, rough):
    factors = [EffectFactor("b", ("a", "b", "c"), False), EffectFactor("w", ("x", "y", "z"), True)]
    assert effects(factors, sample(0, [size] * 3, 3))[-1].test.rough is rough
