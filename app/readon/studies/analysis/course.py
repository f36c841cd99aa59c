"""Whether an outcome depends on when it was measured: practice, and the order of the blocks."""

from collections import Counter
from collections.abc import Sequence
from math import nan, sqrt
from typing import NamedTuple

import numpy as np

from readon.studies.analysis.effects import Contrast, Effect, EffectFactor, FTest, Interval
from readon.studies.analysis.outcomes import ByCell, Cell, analyse, cell_label, cells_of, part_of

PRACTICE, ORDER = "practice", "order of blocks"  # No factor can have either name.
_FEWEST_TO_CROSS = 3  # In each group and order. With fewer, the groups are taken together.
_FEWEST_FOR_A_TREND = 3


class Occasion(NamedTuple):
    """One participant's value in one round, or in one block."""

    cell: Cell
    at: float  # The round; for a block, the middle of its rounds.
    value: float


class CourseEffect(NamedTuple):
    effect: Effect
    participants: int


def practice_effect(people: Sequence[Sequence[Occasion]]) -> CourseEffect:
    """The change per round, beside a mean for each person and cell.

    Its error is the jackknife's over participants, so a person's rounds may be correlated.
    """
    people = [each for each in people if len(each) > 1]
    slope, count = Interval(nan), len(people)
    if count >= _FEWEST_FOR_A_TREND:
        slope = _slope(people)
    test = FTest(slope.t**2, 1, slope.df) if slope.stderr > 0 else None
    factor = EffectFactor(PRACTICE, (), within=True)
    return CourseEffect(Effect((factor,), (Contrast("per round", slope),), test), count)


def _slope(people: Sequence[Sequence[Occasion]]) -> Interval:
    cells = sorted({occasion.cell for person in people for occasion in person})
    products = []
    for person in people:
        rows = np.array([[*(o.cell == c for c in cells), o.at, o.value] for o in person], float)
        rows -= rows.mean(axis=0)
        products.append(rows.T @ rows)
    own = np.array(products)
    total = own.sum(axis=0)
    sums = np.concatenate([[total], total - own])  # Of everyone, then without each in turn.
    of_cells = np.linalg.pinv(sums[:, :-2, :-2], rcond=1e-10, hermitian=True)
    left = sums[:, -2:, -2:] - sums[:, -2:, :-2] @ of_cells @ sums[:, :-2, -2:]
    if left[:, 0, 0].min() < 1e-6:  # Time cannot be told from the cell.
        return Interval(nan)
    slopes, count = left[:, 0, 1] / left[:, 0, 0], len(people)
    stderr = sqrt((count - 1) * float(slopes[1:].var()))
    return Interval(float(slopes[0]), stderr if stderr > 1e-9 else nan, count - 1)


def order_effects(factors: Sequence[EffectFactor], people: Sequence[ByCell]) -> list[CourseEffect]:
    """Of the block that came first, as one more between factor: alone, and with within factors.

    A participant's cells are in the order played.
    """
    within = [factor for factor in factors if factor.within]
    blocks = int(np.prod([len(factor.levels) for factor in within]))
    people = [values for values in people if len(values) == blocks]
    if not within or not people:
        return []
    starts = [next(iter(values)) for values in people]
    firsts = [f"{cell_label(part_of(cell, factors, within=True))} first" for cell in starts]
    levels = (f"{cell_label(cell)} first" for cell in cells_of(within))
    order = EffectFactor(ORDER, tuple(levels), within=False)
    sizes, cells = Counter(starts), len(cells_of(factors))
    crossed = len(sizes) == cells and min(sizes.values()) >= _FEWEST_TO_CROSS

    def kept(cell: Cell) -> Cell:
        return cell if crossed else part_of(cell, factors, within=True)

    found = analyse(
        [order, *(factors if crossed else within)],
        [
            {(first, *kept(cell)): value for cell, value in values.items()}
            for first, values in zip(firsts, people, strict=True)
        ],
    )
    return [
        CourseEffect(effect, found.participants)
        for effect in found.effects
        if effect.factors[0] == order and all(factor.within for factor in effect.factors[1:])
    ]
