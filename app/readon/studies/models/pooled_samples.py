"""The paper's rule, fitted to everybody at once on a grid of its parameters.

A person has one sample share and one lapse. They keep one cut, or have one for each cell, as the
paper's rule does when budgets differ. How common each value is, is learned from everybody.
"""

from typing import NamedTuple

import numpy as np
from scipy import special  # type: ignore[import-untyped]

from readon.studies.models.choices import Choices, Floats
from readon.studies.models.fitting import FOLDS
from readon.studies.models.pooled import CellChoices, Layout, PooledModel
from readon.studies.models.sample_likelihood import SampleLikelihood

_SHARES = (0.001, 0.05, 0.12, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.85)
_LAPSES = (0.005, 0.02, 0.05, 0.1, 0.17, 0.27, 0.4, 0.55, 0.75, 0.95)
_SHARE, _LAPSE = (axis.ravel() for axis in np.meshgrid(_SHARES, _LAPSES))
_GUESSED_PEOPLE = 4  # Spread evenly over the grid, so that no value becomes impossible.
_ROUNDS = 8


class _Frequencies(NamedTuple):
    points: Floats  # Of the grid of shares and lapses.
    kept_cuts: Floats  # [cut], among those who keep one.
    cuts: Floats  # [cell, cut], among the others.
    keeping: Floats  # Of keeping one cut, and of not doing so.


class _Belief(NamedTuple):
    evidence: Floats  # [person]
    points: Floats  # [person, point]
    kept_cuts: Floats  # [person, cut]
    cuts: Floats  # [person, slot, cut]. With `kept_cuts`, a slot sums to 1.


def pooled_samples(layout: Layout) -> PooledModel:
    games = [_games_of(person) for person in layout.people]
    cuts = max(logs.shape[1] for logs, _ in games)

    def summed(without: int | None = None) -> Floats:
        """Log-likelihoods [person, slot, cut, point], without one fold of games."""
        total = np.zeros((len(games), layout.slots, cuts, len(_SHARE)))
        for own, (logs, slots) in zip(total, games, strict=True):
            used = np.arange(len(logs)) % FOLDS != without
            # A cut beyond a person's longest story acts like that length.
            padded = logs[:, np.minimum(np.arange(cuts), logs.shape[1] - 1)]
            np.add.at(own, slots[used], padded[used])
        return total

    logs = summed()
    shapes = (len(_SHARE), cuts, (len(layout.cells), cuts), 2)
    common = _Frequencies(*(_smoothed(np.zeros(shape)) for shape in shapes))
    for _ in range(_ROUNDS):
        common = _learned(_belief(logs, common, layout), layout)
    belief = _belief(logs, common, layout)
    cut = (belief.cuts + belief.kept_cuts[:, None]).argmax(axis=-1)
    point = belief.points.argmax(axis=-1)
    fitted = logs[np.arange(len(logs))[:, None], np.arange(layout.slots), cut, point[:, None]]
    means = ((belief.points @ axis)[:, None] for axis in (_SHARE, _LAPSE))
    params = np.stack(np.broadcast_arrays(cut + 1.0, *means), axis=1)
    held_out = np.sum(
        [belief.evidence - _belief(summed(fold), common, layout).evidence for fold in range(FOLDS)],
        axis=0,
    )
    met = layout.met_in_cell(layout.choices.free)[:, None]
    return PooledModel(np.where(met, params, np.nan), fitted.sum(axis=1), belief.evidence, held_out)


def _games_of(person: CellChoices) -> tuple[Floats, np.ndarray]:
    """Log-likelihoods [game, cut, point], and each game's slot."""
    logs = SampleLikelihood(Choices.join(person.values())).on_grid(_SHARE, _LAPSE)
    return logs, np.repeat(np.arange(len(person)), [each.games for each in person.values()])


def _belief(logs: Floats, common: _Frequencies, layout: Layout) -> _Belief:
    keeps, changes = np.log(common.keeping)[:, None] + np.log(common.points)
    kept = logs.sum(axis=1) + np.log(common.kept_cuts)[:, None] + keeps
    apart = logs + np.log(common.cuts)[layout.cell][..., None]
    by_slot = special.logsumexp(apart, axis=2, keepdims=True)
    changed = by_slot.sum(axis=1) + changes
    evidence = special.logsumexp(np.concatenate([kept, changed], axis=1), axis=(1, 2))
    kept, changed = (np.exp(each - evidence[:, None, None]) for each in (kept, changed))
    cuts = (np.exp(apart - by_slot) * changed[:, None]).sum(axis=-1)
    return _Belief(evidence, kept.sum(axis=1) + changed[:, 0], kept.sum(axis=-1), cuts)


def _learned(belief: _Belief, layout: Layout) -> _Frequencies:
    counted = layout.counted
    cuts = np.zeros((len(layout.cells), belief.cuts.shape[-1]))
    np.add.at(cuts, layout.cell, belief.cuts * (layout.played * counted[:, None])[..., None])
    kept = counted @ belief.kept_cuts
    keeping = np.array([kept.sum(), counted.sum() - kept.sum()])
    return _Frequencies(*map(_smoothed, (counted @ belief.points, kept, cuts, keeping)))


def _smoothed(counts: Floats) -> Floats:
    counts = counts + _GUESSED_PEOPLE / counts.shape[-1]
    shares: Floats = counts / counts.sum(axis=-1, keepdims=True)
    return shares
