"""Main effects and interactions for any mix of between and within factors.

The participant is the unit. Each gives one row, with one value per within cell, so repeated games
never count as more people. A *contrast* weights the cell means; its variance is summed over the
groups, with Welch's degrees of freedom. An effect of several contrasts gets the Welch–James test.
Neither equal variances nor sphericity is assumed.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import reduce
from itertools import combinations, product
from math import nan, sqrt
from typing import NamedTuple

import numpy as np
from scipy import special  # type: ignore[import-untyped]

from readon.lab.sources import Floats

CONFIDENCE = 0.95
_NO_SPREAD = 1e-18  # Of the variance: what rounding leaves of identical values.


class EffectFactor(NamedTuple):
    name: str
    levels: tuple[str, ...]
    within: bool


class Interval(NamedTuple):
    """What cannot be estimated is NaN."""

    value: float
    stderr: float = nan
    df: float = nan

    @property
    def bounds(self) -> tuple[float, float]:
        margin = float(special.stdtrit(self.df, (1 + CONFIDENCE) / 2)) * self.stderr
        return self.value - margin, self.value + margin

    @property
    def t(self) -> float:
        return self.value / self.stderr

    @property
    def p(self) -> float:
        return float(2 * special.stdtr(self.df, -abs(self.t)))


class FTest(NamedTuple):
    f: float
    df1: int
    df2: float
    rough: bool = False  # The groups are so small that p is likely too low.

    @property
    def p(self) -> float:
        return float(special.fdtrc(self.df1, self.df2, self.f))


class Contrast(NamedTuple):
    label: str
    interval: Interval


@dataclass(frozen=True)
class Effect:
    factors: tuple[EffectFactor, ...]
    contrasts: tuple[Contrast, ...]
    test: FTest | None  # None where the data have too few participants or no spread.

    @property
    def name(self) -> str:
        return " × ".join(factor.name for factor in self.factors)


def level_combinations(factors: Sequence[EffectFactor], *, within: bool) -> list[tuple[str, ...]]:
    """The within cells or the groups, in the order that `effects` expects."""
    return list(product(*(factor.levels for factor in factors if factor.within == within)))


def mean_of(values: Floats) -> Interval:
    count = len(values)
    if count < 2:
        return Interval(float(values[0]) if count else nan)
    return Interval(float(values.mean()), float(values.std(ddof=1)) / sqrt(count), count - 1)


def effects(factors: Sequence[EffectFactor], groups: Sequence[Floats]) -> list[Effect]:
    """Main effects, then interactions. `groups` holds a (participants, within cells) array each."""
    return [effect_of(factors, chosen, groups) for chosen in _subsets(factors)]


def effect_of(
    factors: Sequence[EffectFactor], chosen: Sequence[EffectFactor], groups: Sequence[Floats]
) -> Effect:
    """Each level of the chosen factors against their first, averaged over the other factors."""
    compared = list(product(*(factor.levels[1:] for factor in chosen)))
    weights = [contrast_weights(factors, dict(zip(chosen, c, strict=True))) for c in compared]
    by_group = np.stack(weights, axis=-1)
    labels = [_label(chosen, levels) for levels in compared]
    scores = [group @ weight for group, weight in zip(groups, by_group, strict=True)]
    smallest = min(len(group) for group in groups)
    means = sum(s.mean(axis=0) for s in scores) if smallest else np.full(len(labels), nan)
    values = np.asarray(means)
    intervals, test = [Interval(float(value)) for value in values], None
    if smallest > 1:
        sizes = np.array([len(group) for group in groups])
        spreads = np.array([np.atleast_2d(np.cov(s, rowvar=False)) / len(s) for s in scores])
        intervals = [_welch(v, spreads[:, i, i], sizes) for i, v in enumerate(values)]
        test = _welch_james(values, spreads, sizes)
    return Effect(tuple(chosen), tuple(map(Contrast, labels, intervals)), test)


def _subsets(factors: Sequence[EffectFactor]) -> Iterator[tuple[EffectFactor, ...]]:
    varied = [factor for factor in factors if len(factor.levels) > 1]
    for size in range(1, len(varied) + 1):
        yield from combinations(varied, size)


def contrast_weights(factors: Sequence[EffectFactor], compared: dict[EffectFactor, str]) -> Floats:
    """[group, within cell], for each compared factor's given level against its first."""

    def of(factor: EffectFactor) -> Floats:
        if factor not in compared:
            return np.full(len(factor.levels), 1 / len(factor.levels))
        picks = np.eye(len(factor.levels))
        return np.asarray(picks[factor.levels.index(compared[factor])] - picks[0])

    parts = map(of, sorted(factors, key=lambda factor: factor.within))
    weights = reduce(lambda left, right: np.outer(left, right).ravel(), parts)
    return np.reshape(weights, (len(level_combinations(factors, within=False)), -1))


def _label(chosen: Sequence[EffectFactor], levels: Sequence[str]) -> str:
    parts = [f"{level} − {factor.levels[0]}" for factor, level in zip(chosen, levels, strict=True)]
    return parts[0] if len(parts) == 1 else " × ".join(f"({part})" for part in parts)


def _welch(value: float, variances: Floats, sizes: Floats) -> Interval:
    total = float(variances.sum())
    if total < _NO_SPREAD:
        return Interval(float(value))
    return Interval(float(value), sqrt(total), total**2 / float((variances**2 / (sizes - 1)).sum()))


def _welch_james(values: Floats, spreads: Floats, sizes: Floats) -> FTest | None:
    count, total = len(values), spreads.sum(axis=0)
    variances = np.linalg.eigvalsh(total)
    if variances[0] < max(_NO_SPREAD, 1e-12 * variances[-1]):
        return None
    statistic = float(values @ np.linalg.solve(total, values))
    if len(sizes) == 1:  # Hotelling's test is exact.
        people = int(sizes[0])
        return FTest(statistic * (people - count) / (count * (people - 1)), count, people - count)
    shares = np.linalg.solve(total, spreads)
    traces = np.trace(shares @ shares, axis1=1, axis2=2) + np.trace(shares, axis1=1, axis2=2) ** 2
    doubt = float((traces / (sizes - 1)).sum()) / 2
    scale = count + 2 * doubt - 6 * doubt / (count + 2)
    df = count * (count + 2) / (3 * doubt)
    return FTest(statistic / scale, count, df, rough=count > 1 and df < 2 * count)
