from dataclasses import replace
from random import Random

import pytest

from readon import PRESETS
from readon.errors import InputError
from readon.studies.models import (
    MODELS,
    Choices,
    coach_fit,
    compare_on_held_out,
    fit,
    log_likelihood,
    simulated_reader,
)
from tests.support.readers import choices_in, played

CLEAR = {"two-thresholds": {"open_at": 7, "stay_at": 3.5}}


@pytest.mark.parametrize("model", MODELS)
def test_the_model_and_its_threshold_are_recovered(model):
    truth = MODELS[model].complete(CLEAR.get(model, {}))
    choices = choices_in(played(model, truth, 10))
    comparison = compare_on_held_out(choices)
    assert comparison.best == model
    assert comparison == compare_on_held_out(choices)
    assert comparison.fits[model].params == pytest.approx(fit(model, choices).params)
    name = MODELS[model].threshold
    assert comparison.fits[model].threshold == (name and pytest.approx(truth[name], abs=0.5))


def test_held_out_games_are_scored_by_a_fit_that_never_saw_them():
    rounds = played("two-thresholds", {"lapse": 0.1}, 7)
    held_out = compare_on_held_out(choices_in(rounds)).held_out
    expected = 0
    for fold in range(5):
        seen = choices_in(game for index, game in enumerate(rounds) if index % 5 != fold)
        params = fit("two-thresholds", seen).params
        expected += log_likelihood("two-thresholds", params, choices_in(rounds[fold::5]))
    assert held_out["two-thresholds"] == pytest.approx(expected, abs=0.01)


@pytest.mark.parametrize("threshold", [99, -99])
def test_someone_who_never_or_always_reads_has_no_threshold(threshold):
    choices = choices_in(played("one-threshold", {"threshold": threshold, "lapse": 0}, 4))
    comparison = compare_on_held_out(choices)
    assert comparison.best is None
    assert {value for each in comparison.fits.values() for value in each.params.values()} == {None}


@pytest.mark.parametrize("params", [{"threshold": 99}, {"lapse": 1}])
def test_lapses_alone_seldom_give_a_threshold(params):
    people = [choices_in(played("one-threshold", params, 3, seed=seed)) for seed in range(40)]
    assert sum(fit("two-thresholds", each).threshold is not None for each in people) <= 3


def test_someone_who_never_leaves_has_a_threshold_to_open_only():
    choices = choices_in(played("two-thresholds", {"open_at": 6.5, "stay_at": -9, "lapse": 0}, 5))
    fitted = fit("two-thresholds", choices)
    assert (fitted.threshold, fitted.params["stay_at"]) == (pytest.approx(6.5, abs=0.5), None)


def test_a_sharp_threshold_is_put_between_the_hints_that_it_parts():
    choices = choices_in(played("one-threshold", {"threshold": 6, "noise": 0, "lapse": 0}, 5))
    assert fit("one-threshold", choices).threshold == pytest.approx(5.5, abs=0.1)


def test_no_choices_and_one_game_are_not_compared():
    nothing = compare_on_held_out(Choices.join([]))
    assert (nothing.best, nothing.fits, [*nothing.left_out]) == (None, {}, [*MODELS])
    assert fit("one-threshold", Choices.join([])).threshold is None
    one = compare_on_held_out(choices_in(played("one-threshold", {}, 1)))
    assert (one.best, one.held_out, [*one.fits]) == (None, {}, [*MODELS])


def test_the_coachs_threshold_falls_with_more_time_and_is_a_perfect_readers_own():
    tight, ample = (choices_in(played("one-threshold", {}, 6, budget=time)) for time in (12, 48))
    assert coach_fit("one-threshold", tight).threshold > 6
    assert coach_fit("one-threshold", ample).threshold < 4.5
    perfect = choices_in(played("noisy-coach", {"noise": 0, "lapse": 0}, 4))
    assert coach_fit("two-thresholds", perfect) == fit("two-thresholds", perfect)


def test_models_that_cannot_apply_are_left_out_with_the_reason():
    choices = choices_in(
        played("one-threshold", {}, 2) + played("one-threshold", {}, 2, "judge-by-text")
    )
    assert compare_on_held_out(choices).left_out == {
        "marginal-value": "some games hide their points",
        "noisy-coach": "some games have no coach",
    }
    assert coach_fit("one-threshold", choices).threshold is None


# A Briefing shows no number for a model to go by.
@pytest.mark.parametrize("preset", [name for name in PRESETS if name != "briefing"])
def test_readers_play_and_are_fitted_under_every_rule(preset):
    rounds = [played(name, {}, 1, preset)[0] for name in MODELS if not MODELS[name].needs_coach]
    comparison = compare_on_held_out(choices_in(rounds))
    assert len(comparison.held_out) >= 4
    assert all(-2 * comparison.choices < score < 0 for score in comparison.held_out.values())


def test_thresholds_are_found_on_a_wide_scale_of_points():
    wide = replace(PRESETS["standard"].model, min_hint=10, max_hint=90)
    truth = {"open_at": 63, "stay_at": 41, "noise": 3}
    fitted = fit("two-thresholds", choices_in(played("two-thresholds", truth, 10, model=wide)))
    assert (fitted.threshold, fitted.params["stay_at"]) == pytest.approx((63, 41), abs=6)


@pytest.mark.parametrize(
    ("model", "params", "message"),
    [
        ("oracle", {}, "choose from sample-threshold"),
        ("one-threshold", {"open_at": 5}, "choose from threshold, noise, lapse"),
        ("one-threshold", {"lapse": 2}, "lapse must be from 0 to 1"),
        ("one-threshold", {"threshold": "high"}, "one-threshold: threshold"),
        ("sample-threshold", {"cut": 2.5}, "whole number"),
        ("noisy-coach", {}, "no coach"),
    ],
)
def test_a_mistake_is_named(model, params, message):
    with pytest.raises(InputError, match=message):
        simulated_reader(model, params, Random(0))
