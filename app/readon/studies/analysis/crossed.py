"""Effects where people and articles are both samples.

An observation is one person's meeting with one article. People and articles each have a random
intercept, and a random slope for every effect whose factors vary within them.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import product
from math import nan
from statistics import fmean
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import linalg  # type: ignore[import-untyped]

from readon.studies.analysis.effects import (
    Contrast,
    Effect,
    EffectFactor,
    contrast_weights,
    effects,
)
from readon.studies.analysis.mixed_model import Grouping, MixedFit, fit_mixed
from readon.studies.analysis.outcomes import Cell, CellMean, cells_of


class ArticleValue(NamedTuple):
    participant: str
    article: Hashable
    cell: Cell  # A level of every factor, the item factors too.
    value: float


class LevelMean(NamedTuple):
    factor: str
    level: str
    observations: int
    mean: CellMean  # Of each participant's own mean.
    by_participant: dict[str, float]


@dataclass(frozen=True)
class CrossedAnalysis:
    effects: list[Effect]
    participants: int
    articles: int
    sd: float  # What an effect is standardised by.


def analyse_crossed(
    factors: Sequence[EffectFactor], rows: Sequence[ArticleValue]
) -> CrossedAnalysis:
    """The same effects and contrasts as `effects` gives for people alone."""
    factors = [factor._replace(within=True) for factor in factors]
    cells = {cell: at for at, cell in enumerate(cells_of(factors))}
    found = effects(factors, [np.empty((0, len(cells)))])
    people, articles = (
        _numbered([r.participant for r in rows]),
        _numbered([r.article for r in rows]),
    )
    fit = None
    if rows:
        places = np.array([cells[row.cell] for row in rows])
        levels = np.unravel_index(places, [len(factor.levels) for factor in factors])
        groupings = (_grouping(units, factors, levels) for units in (people, articles))
        values = np.array([row.value for row in rows])
        if all(_is_replicated(units, places) for units in (people, articles)):
            fit = fit_mixed(values, np.eye(len(cells))[places], *groupings)
    if fit:
        found = [_estimated(effect, factors, fit) for effect in found]
    return CrossedAnalysis(found, len({*people}), len({*articles}), fit.sd if fit else nan)


def level_means(
    factors: Sequence[EffectFactor], rows: Sequence[ArticleValue]
) -> Iterator[LevelMean]:
    for at, factor in enumerate(factors):
        for level in factor.levels:
            own = defaultdict(list)
            for row in rows:
                if row.cell[at] == level:
                    own[row.participant].append(row.value)
            means = {name: fmean(values) for name, values in own.items()}
            mean = CellMean.of((level,), [*means.values()])
            yield LevelMean(factor.name, level, sum(map(len, own.values())), mean, means)


def _numbered(names: Sequence[Hashable]) -> NDArray[np.intp]:
    numbers: dict[Hashable, int] = {}
    return np.array([numbers.setdefault(name, len(numbers)) for name in names], dtype=np.intp)


def _is_replicated(units: NDArray[np.intp], places: NDArray[np.intp]) -> bool:
    """One person or one article in a cell cannot be told from the cell."""
    return all(len({*units[places == place]}) > 1 for place in {*places})


def _grouping(
    units: NDArray[np.intp], factors: Sequence[EffectFactor], levels: Sequence[NDArray[np.intp]]
) -> Grouping:
    columns = ones = np.ones((len(units), 1))
    for factor, level in zip(factors, levels, strict=True):
        if len({*zip(units, level, strict=True)}) > units.max() + 1:
            # Helmert's contrasts favour no level. With two levels they are ±½.
            codes = linalg.helmert(len(factor.levels)).T[level] / np.sqrt(2)
            columns = columns[:, :, None] * np.hstack([ones, codes])[:, None]
            columns = columns.reshape(len(units), -1)
    return Grouping(units, columns)


def _estimated(effect: Effect, factors: Sequence[EffectFactor], fit: MixedFit) -> Effect:
    compared = product(*(factor.levels[1:] for factor in effect.factors))
    weights = np.vstack(
        [contrast_weights(factors, dict(zip(effect.factors, c, strict=True))) for c in compared]
    )
    contrasts = (
        Contrast(contrast.label, fit.interval(row))
        for contrast, row in zip(effect.contrasts, weights, strict=True)
    )
    return replace(effect, contrasts=tuple(contrasts), test=fit.test(weights))
