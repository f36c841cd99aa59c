"""What fitting a model to everybody at once needs, and what it gives."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from readon.studies.models.choices import Choices, Floats
from readon.studies.models.fitting import FOLDS
from readon.studies.models.likelihood import numbered

CellChoices = Mapping[tuple[str, ...], Choices]  # One participant's, in each cell that they played.


class Layout:
    """Everybody's free choices in one table. A *slot* is a cell's place among a person's own."""

    def __init__(self, people: Sequence[CellChoices], counted: Sequence[bool]) -> None:
        self.people = people
        self.cells = sorted({cell for person in people for cell in person})
        self.slots = max(map(len, people))
        # Those who are not counted get estimates, but move nobody else's.
        self.counted = np.array(counted if any(counted) else [True] * len(people), dtype=np.float64)
        # [person, slot]. A spare slot holds no choice, so its cell does not matter.
        self.cell = np.zeros((len(people), self.slots), dtype=np.intp)
        self.played = np.zeros(self.cell.shape, dtype=np.bool_)
        parts, places, folds = [], [], []
        for number, person in enumerate(people):
            self.cell[number, : len(person)] = [self.cells.index(cell) for cell in person]
            self.played[number, : len(person)] = True
            own = Choices.join(person.values())
            parts.append(own.where(own.free))
            folds.append(numbered(parts[-1].game) % FOLDS)
            sizes = [len(choices) for choices in person.values()]
            places.append(number * self.slots + np.repeat(np.arange(len(person)), sizes))
        self.choices = Choices.join(parts)
        self.place = np.concatenate(places)  # Of each choice, in [person, slot] laid flat.
        self.person = self.place // self.slots
        self.fold = np.concatenate(folds)

    def by_person(self, values: Floats) -> Floats:
        return np.bincount(self.person, values, len(self.people)).astype(np.float64)

    def met_in_cell(self, choices: NDArray[np.bool_]) -> NDArray[np.bool_]:
        """[person, slot]: whether they made one of these choices, and anybody did in that cell."""
        in_cell = np.isin(self.cell, self.cell.ravel()[self.place[choices]])
        met: NDArray[np.bool_] = (
            self.played & in_cell & (self.by_person(choices.astype(float)) > 0)[:, None]
        )
        return met


class PooledModel(NamedTuple):
    """A row for each participant."""

    params: Floats  # [person, parameter, slot]. NaN where no choice bears on it.
    log_likelihood: Floats
    evidence: Floats  # The log-likelihood averaged over the parameters that people have.
    held_out: Floats


@dataclass(frozen=True)
class PooledThreshold:
    """One participant's, in one cell."""

    estimate: float  # Drawn towards the cell's mean, and so no independent observation.
    tested: float  # What the participant adds to that mean: see `BarPopulation.pseudo_values`.
