"""The models fitted to a whole sample: by cell, and partly pooled across people."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import isnan
from statistics import fmean

import numpy as np
from scipy import special  # type: ignore[import-untyped]

from readon.studies.models.catalogue import MODELS, THRESHOLD_MODEL, Model
from readon.studies.models.choices import Choices, Floats
from readon.studies.models.fitting import Comparison, Fit, why_not
from readon.studies.models.likelihood import EVIDENCE, coin_log_likelihood
from readon.studies.models.pooled import CellChoices, Layout, PooledThreshold
from readon.studies.models.pooled_bars import BarPopulation
from readon.studies.models.pooled_samples import pooled_samples

Params = dict[str, float | None]
_ROUNDS = 200  # Of finding how common each model is.
_SORTING_ROUNDS = 3
_PARAMETER_COST = 2  # In log-likelihood, for a first sorting: about what BIC charges.


@dataclass(frozen=True)
class PooledComparison(Comparison):
    """In `fits`, a parameter is its mean over the participant's cells."""

    by_cell: dict[str, dict[tuple[str, ...], Params]]  # By model.
    probability: dict[str, float]  # That each model is theirs, if one of them is.


def pooled_thresholds(
    people: Sequence[CellChoices], counted: Sequence[bool]
) -> list[dict[tuple[str, ...], PooledThreshold]]:
    """For everyone who made a choice, in each of their cells in which anybody did."""
    found: list[dict[tuple[str, ...], PooledThreshold]] = [{} for _ in people]
    if chose := [n for n, person in enumerate(people) if any(map(len, person.values()))]:
        population = BarPopulation(MODELS[THRESHOLD_MODEL], _layout(people, counted, chose)).fit()
        for n, *rows in zip(
            chose, population.params()[:, 0], population.pseudo_values(), strict=True
        ):
            found[n] = {
                cell: PooledThreshold(float(estimate), float(tested))
                for cell, estimate, tested in zip(people[n], *rows, strict=False)
                if not isnan(estimate)
            }
    return found


def compare_pooled(
    people: Sequence[CellChoices], counted: Sequence[bool]
) -> list[PooledComparison]:
    """Only the `counted` shape what is pooled. A person's best model is their likeliest."""
    joined = [Choices.join(person.values()) for person in people]
    fits: list[dict[str, Fit]] = [{} for _ in people]
    held_out: list[dict[str, float]] = [{} for _ in people]
    by_cell: list[dict[str, dict[tuple[str, ...], Params]]] = [{} for _ in people]
    left_out = [{m: why for m in MODELS if (why := why_not(m, own))} for own in joined]
    evidence = np.full((len(people), len(MODELS)), -np.inf)
    first_guess = evidence.copy()
    populations: dict[int, tuple[BarPopulation, list[int]]] = {}
    layouts: dict[tuple[int, ...], Layout] = {}
    for column, (name, model) in enumerate(MODELS.items()):
        if not (able := tuple(n for n, reasons in enumerate(left_out) if name not in reasons)):
            continue
        layout = layouts[able] = layouts.get(able) or _layout(people, counted, able)
        if model.terms:
            populations[column] = BarPopulation(model, layout).fit(), [*able]
        pooled = populations[column][0].described() if model.terms else pooled_samples(layout)
        for row, n in enumerate(able):
            cells = by_cell[n][name] = _by_cell(model, people[n], pooled.params[row])
            params = {each.name: _mean(cells, each.name) for each in model.parameters}
            fits[n][name] = Fit(name, params, float(pooled.log_likelihood[row]), len(joined[n]))
            if joined[n].games > 1:
                held_out[n][name] = float(pooled.held_out[row])
            # With a parameter that no choice bears on, it is a simpler model by another name.
            if None not in params.values() or name == THRESHOLD_MODEL:
                evidence[n, column] = pooled.evidence[row]
                first_guess[n, column] = pooled.log_likelihood[row] - _PARAMETER_COST * len(params)
    # A model that was stretched over people who do not follow it would lose its own followers.
    followers = _chances(first_guess, counted)
    for _ in range(_SORTING_ROUNDS):
        for column, (population, rows) in populations.items():
            among = population.evidence_among(followers[rows, column])
            evidence[rows, column] = np.where(np.isfinite(evidence[rows, column]), among, -np.inf)
        followers = _chances(evidence, counted)
    comparisons = []
    for n, (own, chances) in enumerate(zip(joined, followers, strict=True)):
        likely = {m: float(p) for m, p in zip(MODELS, chances, strict=True) if m in fits[n]}
        best = max(likely, key=likely.__getitem__) if _beats_a_coin(held_out[n], own) else None
        comparisons.append(
            PooledComparison(
                fits[n], held_out[n], best, left_out[n], len(own), own.games, by_cell[n], likely
            )
        )
    return comparisons


def _layout(people: Sequence[CellChoices], counted: Sequence[bool], some: Sequence[int]) -> Layout:
    return Layout([people[n] for n in some], [counted[n] for n in some])


def _by_cell(model: Model, person: CellChoices, params: Floats) -> dict[tuple[str, ...], Params]:
    return {
        cell: {
            each.name: None if isnan(value) else float(value)
            for each, value in zip(model.parameters, values, strict=True)
        }
        for cell, values in zip(person, params.T, strict=False)
    }


def _mean(cells: Mapping[tuple[str, ...], Params], name: str) -> float | None:
    known = [value for params in cells.values() if (value := params[name]) is not None]
    return fmean(known) if known else None


def _chances(evidence: Floats, counted: Sequence[bool]) -> Floats:
    """[person, model], given how common each model is: variational Bayes, with a flat prior."""
    chances, fitted = np.zeros(evidence.shape), np.isfinite(evidence).any(axis=1)
    common = np.ones(len(MODELS))
    for _ in range(_ROUNDS if fitted.any() else 0):
        chances[fitted] = special.softmax(evidence[fitted] + special.digamma(common), axis=1)
        common = 1 + np.array(counted) @ chances
    return chances


def _beats_a_coin(held_out: Mapping[str, float], choices: Choices) -> bool:
    reads = int(choices.read[choices.free].sum())
    coin = coin_log_likelihood(reads, len(choices) - reads)
    return any(score > coin + EVIDENCE for score in held_out.values())
