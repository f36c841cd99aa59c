"""How consistently an outcome tells participants apart."""

from collections import defaultdict
from collections.abc import Sequence
from statistics import fmean
from typing import Literal, NamedTuple

import numpy as np

from readon.studies.analysis.course import Occasion
from readon.studies.analysis.outcomes import Cell

_FEWEST = 3
_NO_VARIANCE = 1e-18


class Reliability(NamedTuple):
    kind: Literal["alpha", "split-half"]
    value: float
    participants: int


def cronbachs_alpha(answers: Sequence[Sequence[float]]) -> Reliability | None:
    """Of a row for each participant, with a column for each item."""
    if len(answers) < _FEWEST or (items := len(answers[0])) < 2:
        return None
    table = np.array(answers, dtype=np.float64)
    if (total := table.sum(axis=1).var()) < _NO_VARIANCE:
        return None
    alpha = items / (items - 1) * (1 - table.var(axis=0).sum() / total)
    return Reliability("alpha", float(alpha), len(answers))


def split_half(people: Sequence[Sequence[Occasion]]) -> Reliability | None:
    """Guttman's, of each cell's odd rounds against its even ones, without the cells' means."""
    halves = [_halves(person) for person in people]
    by_cell = defaultdict(list)
    for person in halves:
        for cell, pair in person.items():
            by_cell[cell].append(pair)
    means = {cell: np.mean(pairs, axis=0) for cell, pairs in by_cell.items()}
    rows = [
        np.mean([pair - means[cell] for cell, pair in person.items()], axis=0).tolist()
        for person in halves
        if person
    ]
    found = cronbachs_alpha(rows)
    return found._replace(kind="split-half") if found else None


def _halves(person: Sequence[Occasion]) -> dict[Cell, tuple[float, float]]:
    values = defaultdict(list)
    for occasion in person:
        values[occasion.cell].append(occasion.value)
    return {c: (fmean(v[::2]), fmean(v[1::2])) for c, v in values.items() if len(v) > 1}
