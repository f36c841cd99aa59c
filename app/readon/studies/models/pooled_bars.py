"""A model with a bar, fitted to everybody at once by empirical Bayes.

Each parameter, for a person in a cell, is the cell's mean, plus the person's own difference, plus
their difference in that cell. Both differences are normal. People's values are found by Fisher
scoring, and the means and spreads by maximising Laplace's approximation to the likelihood.
"""

from copy import copy
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse, special  # type: ignore[import-untyped]

from readon.studies.models.catalogue import Model, Parameter
from readon.studies.models.choices import Floats
from readon.studies.models.fitting import FOLDS
from readon.studies.models.likelihood import LEAST_LAPSE, MOST_LAPSE
from readon.studies.models.pooled import Layout, PooledModel

_STANDARD_CUE_SD = 2.5  # Guesses in points are scaled from this to the study's own cues.
_LEAST_NOISE = 0.15  # Below it, the likelihood between two whole hints is too flat to measure.
_GUESSED_PEOPLE = 2  # How many participants the guessed spreads count for.
_STEP_SIZES = (1, 0.4, 0.1, 0.02)
_MOST_STEPS = 12
_MOST_ROUNDS = 15
_FOLLOWING_ROUNDS = 2
_CONVERGED = 0.005  # In one person's log-likelihood.


class Guess(NamedTuple):
    """What is assumed of a parameter before any choice is seen. All but `mean` are SDs.

    Each is a number, or an array over a model's parameters.
    """

    mean: Any
    doubt: Any  # Of that mean.
    cells: Any  # Between the cells' means.
    people: Any
    # If people could be all alike, a model could shrink into one that it contains, at no cost.
    least_people: Any
    own_cells: Any  # Between the cells of one person.


_NOISE = Guess(-1, 1, 0.2, 0.6, 0.3, 0.1)  # Its logarithm.
_LAPSE = Guess(-3, 1, 0.2, 0.8, 0.5, 0.1)  # Its log-odds.
_OTHERS = {"slope": Guess(0, 2, 0.2, 1, 0.7, 0.1), "demand": Guess(1, 0.2, 0.02, 0.1, 0.08, 0.01)}


class BarPopulation:
    """`values` are [person, parameter, slot], with noise and lapse on their unbounded scales."""

    def __init__(self, model: Model, layout: Layout) -> None:
        assert model.terms is not None
        self._layout, self.place = layout, layout.place
        table = np.array(np.broadcast_arrays(*model.terms(layout.choices)), dtype=np.float64)
        self.cue, self.weights = table[0], table[1:]
        self.read = layout.choices.read.astype(np.float64)  # Or the chance of it.
        counted = self.cue[layout.counted[layout.person] > 0]
        self.centre = float(counted.mean())
        self.unit = float(counted.std()) / _STANDARD_CUE_SD or 1.0
        bar = model.parameters[:-2]
        self._guess = Guess(*np.array([*map(self._guess_of, bar), _NOISE, _LAPSE]).T)
        bounds = [*((each.least, each.most) for each in bar), (-8, 8), (-12, 12)]
        self._least, self._most = np.array(bounds).T[..., None]
        self._means = np.tile(self._guess.mean[:, None], len(layout.cells))  # [parameter, cell]
        self._people, self._own_cells = self._guess.people**2, self._guess.own_cells**2
        self.values = self._expected()
        self.values[:, -2] = 0.5  # With much noise the likelihood has one hill.
        self._all = np.ones(len(self.cue))
        self.into_places = sparse.csc_array(
            (self._all, (layout.place, np.arange(len(self.cue)))),
            (layout.cell.size, len(self.cue)),
        )

    def fit(self) -> "BarPopulation":
        before = -np.inf
        for _ in range(_MOST_ROUNDS):
            self.climb()
            evidence = np.average(self._evidence(), weights=self._layout.counted)
            if abs(evidence - before) < _CONVERGED:
                return self
            before = evidence
            self._learn(self._layout.counted)
        self.climb()
        return self

    def evidence_among(self, followers: Floats) -> Floats:
        """Each person's evidence, once the population is that of the model's own followers."""
        for _ in range(_FOLLOWING_ROUNDS):
            self._learn(followers * self._layout.counted)
            self.climb()
        return self._evidence()

    def climb(self) -> None:
        """Move each person to their likeliest values, given the population's."""
        self.values = self._climbed(self.values, self._all)

    def described(self) -> PooledModel:
        layout, held_out = self._layout, np.zeros(len(self.values))
        for fold in range(FOLDS):
            unseen = layout.fold == fold
            values = self._climbed(self.values, 1.0 - unseen)
            held_out += layout.by_person(self.logs(values) * unseen)
        fitted = layout.by_person(self.logs(self.values))
        return PooledModel(self.params(), fitted, self._evidence(), held_out)

    def params(self) -> Floats:
        params = self.values.copy()
        params[:, -2], params[:, -1] = self._errors(params[:, -2], params[:, -1])
        bears = (*self.weights, self._all, self._all)
        met = np.stack([self._layout.met_in_cell(weights != 0) for weights in bears], axis=1)
        return np.where(met, params, np.nan)

    def pseudo_values(self) -> Floats:
        """[person, slot]: the first parameter's cell mean, plus n times the person's pull on it.

        These are the infinitesimal jackknife's. Their mean is the cell's, and their spread gives
        its sandwich standard error, so they can be tested as independent observations.
        """
        layout, cells = self._layout, len(self._layout.cells)
        pull, information = self._pull_on_means(self._covariance())
        met = ~np.isnan(self.params()[:, 0])
        # Where nobody in a cell is counted, those who are there must stand for it.
        counts = np.bincount(layout.cell.ravel(), (met * layout.counted[:, None]).ravel(), cells)
        weights = np.maximum(layout.counted, (met & (counts[layout.cell] == 0)).any(axis=1))
        counts = np.bincount(layout.cell.ravel(), (met * weights[:, None]).ravel(), cells)
        total = np.eye(cells) / self._guess.doubt[0] ** 2
        first = information[:, : layout.slots, : layout.slots] * weights[:, None, None]
        pairs = layout.cell[:, :, None], layout.cell[:, None]
        np.add.at(total, pairs, first)
        moved = (np.linalg.inv(total)[pairs] @ pull[:, : layout.slots, None])[..., 0]
        return np.where(met, self._means[0, layout.cell] + counts[layout.cell] * moved, np.nan)

    def chance(self, values: Floats) -> Floats:
        """Of reading, at each choice."""
        drive, _, lapse = self._drive(values)
        chance: Floats = 0.5 + (1 - lapse) / 2 * np.tanh(drive / 2)
        return chance

    def logs(self, values: Floats) -> Floats:
        chance = self.chance(values)
        logs: Floats = self.read * np.log(chance) + (1 - self.read) * np.log(1 - chance)
        return logs

    def _guess_of(self, parameter: Parameter) -> Guess:
        if parameter.is_threshold:
            return Guess(self.centre, *self.unit * np.array([5, 3, 1.5, 0.7, 0.4]))
        scale = self.unit if parameter.name == "slope" else 1
        return Guess(*scale * np.array(_OTHERS[parameter.name]))

    def _errors(self, noise: Floats, lapse: Floats) -> tuple[Floats, Floats]:
        lapse = LEAST_LAPSE + (MOST_LAPSE - LEAST_LAPSE) * special.expit(lapse)
        return self.unit * (_LEAST_NOISE + np.exp(noise)), lapse

    def _drive(self, values: Floats) -> tuple[Floats, Floats, Floats]:
        *bar, noise, lapse = values.transpose(1, 0, 2).reshape(values.shape[1], -1)
        place = self.place
        noise, lapse = (each[place] for each in self._errors(noise, lapse))
        height = sum(each[place] * w for each, w in zip(bar, self.weights, strict=True))
        return (self.cue - height) / noise, noise, lapse

    def _expected(self) -> Floats:
        return self._means[:, self._layout.cell].transpose(1, 0, 2).copy()

    def _precision(self) -> Floats:
        return _precision(self._people, self._own_cells, self._layout.slots)

    def _differences(self, values: Floats) -> Floats:
        return (values - self._expected()).reshape(len(values), -1)

    def posterior(self, values: Floats, used: Floats, precision: Floats) -> Floats:
        differences = self._differences(values)
        prior: Floats = (differences @ precision * differences).sum(axis=1) / 2
        logs = self.into_places @ (self.logs(values) * used)
        posterior: Floats = logs.reshape(len(values), -1).sum(axis=1) - prior
        return posterior

    def slopes(self, values: Floats, used: Floats) -> tuple[Floats, Floats]:
        """Each person's gradient and Fisher information, with [parameter, slot] laid flat."""
        people, count, slots = values.shape
        drive, noise, lapse = self._drive(values)
        lean = np.tanh(drive / 2)
        chance = 0.5 + (1 - lapse) / 2 * lean
        by_bar = (lapse - 1) * (1 - lean**2) / (4 * noise)
        by_noise = by_bar * drive * (noise - self.unit * _LEAST_NOISE)
        by_lapse = lean * (lapse - LEAST_LAPSE) * (lapse - MOST_LAPSE) / (MOST_LAPSE - LEAST_LAPSE)
        slopes = np.column_stack([*(by_bar * self.weights), by_noise, by_lapse / 2])
        weighed = slopes * (used / (chance * (1 - chance)))[:, None]
        gradient = self.into_places @ (weighed * (self.read - chance)[:, None])
        products = np.stack([self.into_places @ (weighed * s[:, None]) for s in slopes.T], axis=1)
        information = np.einsum(
            "nkpq,kl->npkql", products.reshape(people, slots, count, count), np.eye(slots)
        )
        return (
            gradient.reshape(people, slots, count).transpose(0, 2, 1).reshape(people, -1),
            information.reshape(people, count * slots, -1),
        )

    def _climbed(self, values: Floats, used: Floats) -> Floats:
        values, precision = values.copy(), self._precision()
        best = self.posterior(values, used, precision)
        moving = np.ones(len(values), dtype=np.bool_)
        rest = self
        for _ in range(_MOST_STEPS):
            gradient, information = rest.slopes(values, used)
            gradient -= self._differences(values) @ precision
            step = np.linalg.solve(information + precision, gradient[..., None])
            start, before = values.copy(), best.copy()
            for size in _STEP_SIZES:
                tried = np.clip(start + size * step.reshape(start.shape), self._least, self._most)
                posterior = rest.posterior(tried, used, precision)
                better = moving & (posterior > best)
                values[better], best[better] = tried[better], posterior[better]
                if size < 1 and (best > before)[moving].all():
                    break
            moving &= best - before > _CONVERGED
            if not moving.any():
                break
            # Most people arrive in a step or two, and should not wait for the slowest.
            rows = np.flatnonzero(moving[rest.place // self._layout.slots])
            rest, used = rest.with_only(rows), used[rows]
        return values

    def with_only(self, rows: NDArray[np.intp]) -> "BarPopulation":
        """For climbing on these choices alone."""
        part = copy(self)
        part.cue, part.weights, part.read = (
            self.cue[rows],
            self.weights[:, rows],
            self.read[rows],
        )
        part.place, part.into_places = self.place[rows], self.into_places[:, rows]
        return part

    def _covariance(self) -> Floats:
        information = self.slopes(self.values, self._all)[1]
        return np.asarray(np.linalg.inv(information + self._precision()), dtype=np.float64)

    def _evidence(self) -> Floats:
        precision = self._precision()
        narrowing: Floats = np.linalg.slogdet(self._covariance() @ precision)[1]
        return self.posterior(self.values, self._all, precision) + narrowing / 2

    def _pull_on_means(self, covariance: Floats) -> tuple[Floats, Floats]:
        """The gradient of each person's evidence in their cells' means, and its information."""
        precision = self._precision()
        pull = self._differences(self.values) @ precision
        return pull, precision - precision @ covariance @ precision

    def _learn(self, weights: Floats) -> None:
        """A Newton step for the cells' means, and an EM step for the spreads."""
        layout, guess, covariance = self._layout, self._guess, self._covariance()
        people, count, slots = self.values.shape
        pull, information = self._pull_on_means(covariance)
        total = _precision(guess.doubt**2, guess.cells**2, len(layout.cells))
        gradient = total @ (guess.mean[:, None] - self._means).ravel()
        at = np.arange(count)[:, None] * len(layout.cells) + layout.cell[:, None]
        at = at.reshape(people, -1)
        np.add.at(gradient, at, pull * weights[:, None])
        np.add.at(total, (at[:, :, None], at[:, None]), information * weights[:, None, None])
        step = np.linalg.solve(total, gradient).reshape(count, -1)
        step /= max(1, (abs(step) / guess.people[:, None]).max())
        self._means = np.clip(self._means + step, self._least, self._most)

        differences = self._differences(self.values)
        squares = covariance + differences[:, :, None] * differences[:, None]
        summed = np.tensordot(weights, squares, 1).reshape(count, slots, count, slots)
        shared, whole = np.einsum("pkpl->p", summed) / slots, np.einsum("pkpk->p", summed)
        counted = weights.sum()
        self._own_cells = (whole - shared + _GUESSED_PEOPLE * guess.own_cells**2) / (
            counted * (slots - 1) + _GUESSED_PEOPLE
        )
        between = (shared - counted * self._own_cells) / slots + _GUESSED_PEOPLE * guess.people**2
        self._people = np.maximum(between / (counted + _GUESSED_PEOPLE), guess.least_people**2)


def _precision(shared: Floats, separate: Floats, size: int) -> Floats:
    """Of `size` values of each parameter, from the variances that they share and do not share."""
    together = np.diag(shared / (separate * (separate + size * shared)))
    return np.kron(np.diag(1 / separate), np.eye(size)) - np.kron(together, np.ones((size, size)))
