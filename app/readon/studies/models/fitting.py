"""Maximum-likelihood fits, and the comparison of models on held-out games."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from math import sqrt

import numpy as np

from readon.errors import InputError
from readon.studies.models.bar_likelihood import BarLikelihood
from readon.studies.models.catalogue import MODELS, Model, find_model
from readon.studies.models.choices import Choices, Floats
from readon.studies.models.likelihood import EVIDENCE, Likelihood, coin_log_likelihood
from readon.studies.models.sample_likelihood import SampleLikelihood

FOLDS = 5


@dataclass(frozen=True)
class Fit:
    model: str
    params: dict[str, float | None]  # None where the choices do not identify it.
    log_likelihood: float
    choices: int

    @property
    def threshold(self) -> float | None:
        """The model's threshold (of two, the one to open), if it has one that is identified."""
        name = MODELS[self.model].threshold
        return self.params[name] if name else None


@dataclass(frozen=True)
class Comparison:
    fits: dict[str, Fit]  # To all the games.
    held_out: dict[str, float]  # Summed log-likelihood of unseen games. Empty with only one game.
    best: str | None  # None with one game, or if no model beats a constant rate of reading.
    left_out: dict[str, str]  # Models that cannot apply, with the reason.
    choices: int
    games: int


def why_not(model: Model | str, choices: Choices) -> str | None:
    """The reason why this model cannot be fitted to these choices, if there is one."""
    model = find_model(model)
    if not len(choices):
        if np.isnan(choices.cue).any():
            return "no choice was made with a hint or points in view"
        return "there are no free choices"
    if model.needs_coach and np.isnan(choices.advantage[choices.free]).any():
        return "some games have no coach"
    if model.needs_points and np.isnan(choices.score[choices.free]).any():
        return "some games hide their points"
    if model.needs_hints and np.isnan(choices.hint).any():
        return "some games hide their hints"
    return None


def log_likelihood(model: Model | str, params: Mapping[str, float], choices: Choices) -> float:
    model = find_model(model)
    values = np.array([[*model.complete(params).values()]], dtype=np.float64)
    if reason := why_not(model, choices):
        raise InputError(f"{model.name} does not apply: {reason}")
    return float(_likelihood(model, choices).by_game(values).sum())


def fit(model: Model | str, choices: Choices) -> Fit:
    """Where the model cannot apply (see `why_not`), no choice is used and nothing is identified."""
    model = find_model(model)
    if why_not(model, choices):
        return Fit(model.name, {each.name: None for each in model.parameters}, 0.0, 0)
    likelihood = _likelihood(model, choices)
    params = likelihood.maximise(np.ones((1, choices.games)))[0]
    return _described(model, likelihood, params, choices)


def coach_fit(model: Model | str, choices: Choices) -> Fit:
    """The model fitted to what the coach would have done in those very states.

    Its `threshold` is the coach's threshold. Nothing is identified if a game has no coach.
    """
    return fit(model, coach_choices(choices))


def coach_choices(choices: Choices) -> Choices:
    """What the coach would have done in those very states. None is free if a game has no coach."""
    coached = choices.free & (why_not("noisy-coach", choices) is None)
    return replace(choices, free=coached, read=choices.advantage >= 0)


def compare_on_held_out(choices: Choices) -> Comparison:
    """Fit every model that applies, and score it on games that it was not fitted to.

    Games are dealt in turn into five folds. Some models contain others, so the best is the one
    with the fewest parameters among those within one standard error of the top score.
    """
    games = choices.games
    folds = min(FOLDS, games) if games > 1 else 0
    unseen = np.arange(games) % FOLDS == np.arange(folds)[:, None]
    training = np.vstack([np.ones(games), ~unseen])
    fits, scores, left_out = {}, {}, {}
    for name, model in MODELS.items():
        if reason := why_not(model, choices):
            left_out[name] = reason
            continue
        likelihood = _likelihood(model, choices)
        params = likelihood.maximise(training)
        fits[name] = _described(model, likelihood, params[0], choices)
        if folds:
            scores[name] = (likelihood.by_game(params[1:]) * unseen).sum(axis=0)
    held_out = {name: float(by_game.sum()) for name, by_game in scores.items()}
    return Comparison(fits, held_out, _best(scores, choices), left_out, len(choices), games)


def _best(scores: dict[str, Floats], choices: Choices) -> str | None:
    if not scores:
        return None
    top = max(scores.values(), key=np.sum)
    reads = int(choices.read[choices.free].sum())
    if top.sum() <= coin_log_likelihood(reads, len(choices) - reads) + EVIDENCE:
        return None
    close = [
        name
        for name, score in scores.items()
        if (top - score).sum() <= (top - score).std(ddof=1) * sqrt(len(top))
    ]
    return min(close, key=lambda name: (len(MODELS[name].parameters), -scores[name].sum()))


def _likelihood(model: Model, choices: Choices) -> Likelihood:
    if model.terms is None:
        return SampleLikelihood(choices)
    return BarLikelihood(model.terms, model.parameters, choices)


def _described(model: Model, likelihood: Likelihood, params: Floats, choices: Choices) -> Fit:
    described = zip(model.parameters, params, likelihood.identified(params), strict=True)
    values = {each.name: float(value) if known else None for each, value, known in described}
    return Fit(model.name, values, float(likelihood.by_game(params[None]).sum()), len(choices))
