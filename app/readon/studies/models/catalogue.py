"""The six models and their parameters.

Five of them read when a *cue* is above a *bar*, which is a weighted sum of their parameters:
P(read) = lapse/2 + (1 − lapse)·logistic((cue − bar)/noise). A *lapse* is a coin toss.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from math import inf
from random import Random
from typing import Any

import numpy as np

from readon.errors import InputError, quoted
from readon.game.json_input import finite_number
from readon.studies.models.choices import Choices, Situation

THRESHOLD_MODEL = "one-threshold"  # One model for everyone, so that thresholds can be compared.
PRIOR_CHUNKS = 4  # How much reading the forager's first guess counts for.

# The cue, and each parameter's weight in the bar: numbers for a situation, columns for choices.
Terms = Callable[[Situation | Choices], tuple[Any, ...]]


@dataclass(frozen=True)
class Parameter:
    name: str
    label: str
    default: float
    least: float = -inf
    most: float = inf
    is_threshold: bool = False  # It is in points, and is sought among the cues that were met.


@dataclass(frozen=True)
class Model:
    name: str
    label: str
    parameters: tuple[Parameter, ...]
    terms: Terms | None = None  # None for the paper's rule, which has no bar.
    needs_coach: bool = False
    needs_points: bool = False
    needs_hints: bool = False

    @property
    def threshold(self) -> str | None:
        """The parameter that is reported as this model's threshold, if it has one."""
        return next((each.name for each in self.parameters if each.is_threshold), None)

    def complete(self, params: Mapping[str, float]) -> dict[str, float]:
        """Checked values for every parameter, in order, with defaults for those not given."""
        values = {each.name: params.get(each.name, each.default) for each in self.parameters}
        for name in params.keys() - values.keys():
            known = ", ".join(values)
            raise InputError(f"{self.name}: unknown parameter {quoted(name)}; choose from {known}")
        for each in self.parameters:
            place = f"{self.name}: {each.name}"
            value = values[each.name] = finite_number(values[each.name], place)
            if not each.least <= value <= each.most:
                span = f"from {each.least:g} to {each.most:g}"
                raise InputError(f"{place} must be {span}, not {value:g}")
        if values.get("cut", 0) % 1:
            raise InputError(f"{self.name}: cut must be a whole number, not {values['cut']:g}")
        return values


def _forager(at: Situation | Choices) -> tuple[Any, ...]:
    time = PRIOR_CHUNKS + at.budget - at.time_left
    return at.cue, PRIOR_CHUNKS / time, at.score / time


_LAPSE = Parameter("lapse", "Share of choices made by a coin toss", 0.05, 0, 1)
_ERRORS = (Parameter("noise", "Noise in the comparison, in points", 0.4, 0), _LAPSE)


def _threshold(label: str, name: str = "threshold", default: float = 5.5) -> Parameter:
    return Parameter(name, label, default, is_threshold=True)


MODELS = {
    model.name: model
    for model in (
        Model(
            "sample-threshold",
            "Sample, then threshold",
            (
                Parameter("cut", "Most paragraphs read of one story", 3, 1),
                Parameter("sample_share", "Mean share of the feed that is only watched", 0.5, 0, 1),
                _LAPSE,
            ),
            needs_hints=True,
        ),
        Model(
            "one-threshold",
            "One fixed threshold",
            (_threshold("Threshold"), *_ERRORS),
            lambda at: (at.cue, 1.0),
        ),
        Model(
            "two-thresholds",
            "Thresholds to open and to stay",
            (
                _threshold("Threshold to open", "open_at"),
                _threshold("Threshold to stay", "stay_at", 4.5),
                *_ERRORS,
            ),
            lambda at: (at.cue, at.chunks_read == 0, at.chunks_read > 0),
        ),
        Model(
            "moving-threshold",
            "Threshold that moves with the time left",
            (
                _threshold("Threshold at one step per story left"),
                Parameter("slope", "Its fall when the time per story doubles", 1.5, -10, 10),
                *_ERRORS,
            ),
            lambda at: (at.cue, 1.0, np.log2(at.articles_left / at.time_left)),
        ),
        Model(
            "marginal-value",
            "Marginal-value rule",
            (
                _threshold("Rate expected before reading"),
                Parameter("demand", "Share of the rate so far that is demanded", 1, 0.5, 1.5),
                *_ERRORS,
            ),
            _forager,
            needs_points=True,
        ),
        Model("noisy-coach", "Noisy coach", _ERRORS, lambda at: (at.advantage,), needs_coach=True),
    )
}


def find_model(model: Model | str) -> Model:
    if isinstance(model, Model):
        return model
    if model not in MODELS:
        raise InputError(f"unknown model {quoted(model)}; choose from {', '.join(MODELS)}")
    return MODELS[model]


def draw_params(model: Model | str, rng: Random) -> dict[str, float]:
    """A simulated participant's parameters: each threshold uniform from 3 to 8, and 5% lapses."""
    model = find_model(model)
    spans = {"slope": (1, 2), "demand": (0.8, 1), "noise": (0.2, 0.6)}
    params = model.complete({})
    for each in model.parameters:
        if span := (3, 8) if each.is_threshold else spans.get(each.name):
            params[each.name] = rng.uniform(*span)
    if "cut" in params:
        params["cut"] = rng.randint(2, 6)
    return params
