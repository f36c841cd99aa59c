import numpy as np
import pytest

from readon.errors import InputError
from readon.studies.analysis.effects import EffectFactor, effects
from readon.studies.analysis.population import Population, Readers
from readon.studies.analysis.power import PowerQuery, power_analysis
from readon.studies.analysis.sample_size import Spread
from readon.studies.design import load_design
from tests.support.analysis import READABLE_STUDY


def needs_of(question, source=READABLE_STUDY, participants=20, **readers):
    population = Population(load_design(source), b"", 0, Readers(**readers))
    return {n.outcome: n for n in power_analysis(population, question, participants, 0).needs}


# The textbook sizes for 80% power at a two-sided 5%, with Cohen's small, medium and large d.
@pytest.mark.parametrize(
    ("d", "per_group", "pairs"), [(0.2, 394, 199), (0.5, 64, 34), (0.8, 26, 15)]
)
def test_sizes_equal_the_textbooks(d, per_group, pairs):
    assert Spread([1, 1], [1, 1]).per_group(d, 0.8, 0.05) == per_group
    assert Spread([1], [1]).per_group(-d, 0.8, 0.05) == pairs


def test_the_reports_own_test_has_that_power():
    size, rng = Spread([1, 4], [1, 1]).per_group(1, 0.8, 0.05), np.random.default_rng(1)
    factors = [EffectFactor("f", ("a", "b"), within=False)]
    studies = ([rng.normal(0, 1, (size, 1)), rng.normal(1, 2, (size, 1))] for _ in range(1000))
    found = [effects(factors, groups)[0].test.p < 0.05 for groups in studies]
    assert np.mean(found) == pytest.approx(0.8, abs=0.04)


def test_sizes_at_the_extremes():
    assert Spread([1, 1], [0.5, 0.5]).per_group(0.5, 0.8, 0.05) == 128
    assert Spread([1, 1], [1, 1]).per_group(1000, 0.8, 0.05) == 2
    assert Spread([1, 1], [1, 1]).per_group(0, 0.8, 0.05) is None
    powers = [Spread([1], [1]).power(d / 10, 500, 0.05) for d in range(200)]
    assert powers[0] == pytest.approx(0.05) and min(np.diff(powers)) > -1e-9


@pytest.mark.slow
def test_a_simulated_shift_of_half_an_sd_needs_about_64_a_group():
    needs = needs_of(PowerQuery(0.5), participants=240, spread=1, cell_spread=0)
    threshold = needs["threshold"]
    assert threshold.effect == pytest.approx(0.5, abs=0.06)
    assert threshold.participants_range[0] <= 128 <= threshold.participants_range[1] < 256
    assert needs["adjusted"].participants < needs["score"].participants


def test_a_larger_budget_is_built_in_and_no_part_of_the_effect():
    score = needs_of(PowerQuery(0.01, ("time",)), threshold=4)["score"]
    assert score.built_in > 10 and abs(score.effect) < 1


def test_an_interaction_and_an_effect_in_points():
    needs = needs_of(PowerQuery(1, ("time", "clickbait"), score_effect=5))
    assert needs["threshold"].effect == pytest.approx(1, abs=0.3)
    assert needs["score"].effect == needs["adjusted"].effect == 5


def test_the_adjusted_score_needs_an_exact_coach_in_every_cell():
    noisy = READABLE_STUDY.replace("generator.first_dud = 0.45", "hint_noise = 0.5")
    assert [*needs_of(PowerQuery(), noisy)] == ["score", "threshold"]


def test_an_unknown_factor_is_refused_with_the_choices():
    with pytest.raises(InputError, match="no factor 'tme'; choose from clickbait, time"):
        needs_of(PowerQuery(factors=("tme",)))


def test_declared_outcomes_are_simulated_where_they_can_be():
    source = READABLE_STUDY + '\n[analysis]\nprimary = ["opened", "decision_time"]\n'
    population = Population(load_design(source), b"", 0, Readers(lapse=0))
    found = power_analysis(population, PowerQuery(2), 20, 0)
    [need] = found.needs
    # Hints are uniform on eight values, so two points more close a quarter of them.
    assert (need.outcome, need.alpha) == ("opened", 0.025)
    assert need.effect == pytest.approx(-0.25, abs=0.07)
    assert "times do not depend" in found.withheld["Decision time"]


def test_the_gap_to_the_coach_moves_with_the_threshold():
    gap = needs_of(PowerQuery(1, outcomes=("threshold_gap",)))["threshold_gap"]
    assert gap.effect > 0.7  # More than the shift at times, since the coach spends what was saved.


def test_an_effect_may_be_given_in_the_outcomes_own_unit():
    assert needs_of(PowerQuery(outcomes=("share",), outcome_effect=0.1))["share"].effect == 0.1


@pytest.mark.parametrize(
    ("question", "message"),
    [
        (PowerQuery(outcomes=("shar",)), "did you mean share"),
        (PowerQuery(outcomes=("recall",)), "cannot be simulated for Recall, since"),
        (PowerQuery(outcome_effect=1), "name that one with --outcome"),
    ],
)
def test_an_outcome_that_cannot_be_simulated_is_refused_with_the_reason(question, message):
    with pytest.raises(InputError, match=message):
        needs_of(question)
