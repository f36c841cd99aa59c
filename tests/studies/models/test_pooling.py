from dataclasses import replace
from random import Random

import numpy as np
import pytest

from readon.studies.design import example_toml, load_design
from readon.studies.design.model_warnings import model_warnings
from readon.studies.models import MODELS, fit, log_likelihood
from readon.studies.models.pooled import Layout
from readon.studies.models.pooled_bars import BarPopulation
from readon.studies.models.pooling import compare_pooled, pooled_thresholds
from readon.studies.models.separation import alike_models
from tests.support.readers import choices_in, played
from tests.support.study_files import design_with

TIGHT, AMPLE = ("tight",), ("ample",)


def reader(model, tight, ample, seed, games=3):
    return {
        cell: choices_in(played(model, params, games, seed=f"{seed}/{cell}"))
        for cell, params in ((TIGHT, tight), (AMPLE, ample))
    }


def everyone(people):
    return people, [True] * len(people)


@pytest.fixture(scope="module")
def shifted():
    """Thresholds differ between people, and each falls by 2."""
    return [
        reader("one-threshold", {"threshold": own + 1}, {"threshold": own - 1}, seed)
        for seed, own in enumerate(np.linspace(4.5, 6.5, 10))
    ]


def only_first(choices, count):
    return replace(choices, free=choices.free & (choices.free.cumsum() <= count))


def test_a_threshold_that_the_cell_moved_is_not_a_moving_threshold(shifted):
    movers = [reader("moving-threshold", {}, {}, f"mover {seed}") for seed in range(5)]
    comparisons = compare_pooled(*everyone(shifted + movers))
    best = [each.best for each in comparisons]
    assert best[:10].count("one-threshold") >= 9 and best[10:] == ["moving-threshold"] * 5
    for each in comparisons[:10]:
        cells = each.by_cell["one-threshold"]
        assert cells[TIGHT]["threshold"] - cells[AMPLE]["threshold"] == pytest.approx(2, abs=0.8)
        assert sum(each.probability.values()) == pytest.approx(1)
        assert each.held_out["one-threshold"] < each.fits["one-threshold"].log_likelihood


def test_the_papers_cut_may_differ_by_cell():
    people = [reader("sample-threshold", {"cut": 2}, {"cut": 4}, seed) for seed in range(4)]
    for each in compare_pooled(*everyone(people)):
        cells = each.by_cell["sample-threshold"]
        assert (each.best, cells[TIGHT]["cut"], cells[AMPLE]["cut"]) == ("sample-threshold", 2, 4)


def test_one_free_choice_is_enough_for_an_estimate_and_none_is_not(shifted):
    once, never = (
        {TIGHT: only_first(shifted[0][TIGHT], count), AMPLE: only_first(shifted[0][AMPLE], 0)}
        for count in (1, 0)
    )
    people = everyone([*shifted, once, never])
    *_, barely, nothing = pooled_thresholds(*people)
    assert [barely[cell].estimate for cell in (TIGHT, AMPLE)] == pytest.approx([6.5, 4.5], abs=0.6)
    assert nothing == {}
    *_, barely, nothing = compare_pooled(*people)
    assert barely.fits["one-threshold"].threshold == pytest.approx(5.5, abs=0.6)
    assert (barely.best, nothing.best, nothing.fits) == (None, None, {})


def test_what_is_tested_has_the_spread_that_pooling_takes_away():
    people = [reader("one-threshold", {}, {}, f"alike {seed}", games=1) for seed in range(20)]
    found = pooled_thresholds(*everyone(people))
    estimates, tested = (
        [getattr(own[TIGHT], name) - getattr(own[AMPLE], name) for own in found]
        for name in ("estimate", "tested")
    )
    assert np.mean(tested) == pytest.approx(np.mean(estimates), abs=0.05)
    assert np.std(tested) > 2 * np.std(estimates)


def test_with_many_choices_what_is_tested_is_each_persons_own_fit():
    rng = Random(0)
    people = [
        reader("one-threshold", *({"threshold": rng.uniform(4, 7)} for _ in "ab"), seed, games=8)
        for seed in range(8)
    ]
    tested = [own[TIGHT].tested for own in pooled_thresholds(*everyone(people))]
    alone = [fit("one-threshold", person[TIGHT]).threshold for person in people]
    assert tested == pytest.approx(alone, abs=0.25)


def test_the_excluded_get_estimates_and_move_nobody(shifted):
    odd = reader("one-threshold", {"threshold": 2.5}, {"threshold": 8.5}, "odd")
    *kept, excluded = pooled_thresholds([*shifted, odd], [True] * 10 + [False])
    for own, alone in zip(kept, pooled_thresholds(*everyone(shifted)), strict=True):
        assert own[TIGHT].tested == pytest.approx(alone[TIGHT].tested)
    assert excluded.keys() == {TIGHT, AMPLE}


@pytest.mark.parametrize("name", [name for name, model in MODELS.items() if model.terms])
def test_the_pooled_likelihood_is_the_models_own(shifted, name):
    pooled = BarPopulation(MODELS[name], Layout(*everyone(shifted[:3]))).fit().described()
    names = [each.name for each in MODELS[name].parameters]
    expected = sum(
        log_likelihood(name, dict(zip(names, map(float, values), strict=True)), choices)
        for values, choices in zip(pooled.params[0].T, shifted[0].values(), strict=True)
    )
    assert pooled.log_likelihood[0] == pytest.approx(expected)


def test_without_hints_two_thresholds_are_one_and_never_best(shifted):
    people = [
        {cell: replace(own, free=own.free & (own.chunks_read > 0)) for cell, own in person.items()}
        for person in shifted
    ]
    same = [(pair.simpler, pair.other) for pair in alike_models(people) if pair.same]
    assert same == [("one-threshold", "two-thresholds")] and alike_models(shifted) == []
    for each in compare_pooled(*everyone(people)):
        assert each.probability["two-thresholds"] == 0
        assert each.fits["two-thresholds"].params["open_at"] is None


@pytest.mark.parametrize(
    ("base", "words"),
    [
        ("rules.hidden_hints = true", "two-thresholds is the same as one-threshold"),
        ("rules.hidden_hints = true", "The paper's Threshold cannot be fitted"),
        ("rules.hidden_hints = true\nrules.judge_by_text = true", "No reader model or threshold"),
        ("articles = 6\nbudget = 5", "marginal-value from one-threshold"),
    ],
)
def test_a_design_is_warned_of_what_it_cannot_tell_apart(base, words):
    assert words in " ".join(model_warnings(design_with(f"[base]\n{base}"), b""))


def test_the_example_tells_its_models_apart():
    assert [*model_warnings(load_design(example_toml()), b"")] == []
