"""One outcome over a design's cells: the cell means and every effect."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

import numpy as np

from readon.lab.sources import Floats
from readon.studies.analysis.effects import (
    Effect,
    EffectFactor,
    Interval,
    effects,
    level_combinations,
    mean_of,
)

Cell = tuple[str, ...]  # A level of each factor, in the design's order.
ByCell = Mapping[Cell, float]  # One participant's values, in the cells where there is one.


class CellMean(NamedTuple):
    cell: Cell
    participants: int
    mean: Interval
    sd: float
    values: tuple[float, ...] = ()  # Each participant's.

    @classmethod
    def of(cls, cell: Cell, values: Sequence[float] | Floats) -> "CellMean":
        mean = mean_of(np.asarray(values, dtype=np.float64))
        return cls(
            cell, len(values), mean, mean.stderr * len(values) ** 0.5, (*map(float, values),)
        )


@dataclass(frozen=True)
class Analysis:
    means: list[CellMean]  # Each of everyone with a value in that cell.
    effects: list[Effect]
    participants: int  # Those with a value in every one of their cells. Only they are tested.
    incomplete: int
    factors: Sequence[EffectFactor] = ()  # Those that `means` are by.


def cells_of(factors: Sequence[EffectFactor]) -> list[Cell]:
    return list(product(*(factor.levels for factor in factors)))


def cell_label(cell: Cell) -> str:
    return ", ".join(cell) or "Everyone"


def part_of(cell: Cell, factors: Sequence[EffectFactor], *, within: bool) -> Cell:
    return tuple(level for level, f in zip(cell, factors, strict=True) if f.within == within)


def grouped(factors: Sequence[EffectFactor], people: Iterable[ByCell]) -> list[Floats]:
    """The arrays that `effects` takes, of the participants who have all their cells."""
    columns = level_combinations(factors, within=True)
    rows: dict[Cell, list[list[float]]] = {
        group: [] for group in level_combinations(factors, within=False)
    }
    for values in people:
        if len(values) == len(columns):
            by_column = {part_of(cell, factors, within=True): v for cell, v in values.items()}
            group = part_of(next(iter(values)), factors, within=False)
            rows[group].append([by_column[column] for column in columns])
    return [np.array(group, dtype=np.float64).reshape(-1, len(columns)) for group in rows.values()]


def analyse(factors: Sequence[EffectFactor], people: Sequence[ByCell]) -> Analysis:
    groups = grouped(factors, people)
    means = [
        CellMean.of(cell, [values[cell] for values in people if cell in values])
        for cell in cells_of(factors)
    ]
    complete = sum(len(group) for group in groups)
    return Analysis(means, effects(factors, groups), complete, len(people) - complete, factors)
