"""Which models a design's situations cannot tell apart."""

from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np

from readon.studies.models.catalogue import MODELS, Model
from readon.studies.models.choices import Choices, Floats
from readon.studies.models.fitting import why_not
from readon.studies.models.pooled import CellChoices, Layout
from readon.studies.models.pooled_bars import BarPopulation

LEAST_LEAD = 1.0  # In one participant's log-likelihood: odds of under three to one.
_TYPICAL_GAP = 2  # Points between the thresholds to open and to stay.
_TYPICAL_ERRORS = (-1.4, -3)  # A noise of 0.4 and 5% lapses, on their unbounded scales.
_ENOUGH_PEOPLE = 40  # Of a group.


class AlikeModels(NamedTuple):
    simpler: str
    other: str
    lead: float  # Of `other`, in log-likelihood, for a participant who follows it.
    same: bool  # No choice bears on what sets them apart, so more rounds would not help.


def alike_models(people: Sequence[CellChoices], scale: float = 1) -> list[AlikeModels]:
    """`scale` is how many rounds a participant plays, for each that these people played."""
    pairs = (pair._replace(lead=pair.lead * scale) for pair in leads(people))
    return [pair for pair in pairs if pair.same or pair.lead < LEAST_LEAD]


def leads(people: Sequence[CellChoices]) -> list[AlikeModels]:
    """For each pair of models with a bar, in the situations that these people met.

    A typical reader of one model is imitated as well as can be by the other, cell by cell. The
    lead is what the imitation is expected to lose. The readers' own choices do not enter.
    """
    groups: dict[frozenset[tuple[str, ...]], list[CellChoices]] = {}
    for person in people:
        if any(map(len, person.values())):
            groups.setdefault(frozenset(person), []).append(person)
    if not groups:
        return []
    used = [group[:_ENOUGH_PEOPLE] for group in groups.values()]
    merged = [{c: Choices.join(person[c] for person in group) for c in group[0]} for group in used]
    layout = Layout(merged, [True] * len(merged))
    models = [m for m in MODELS.values() if m.terms and not why_not(m, layout.choices)]
    pairs = []
    for simpler, other in combinations(models, 2):
        truth, imitation = BarPopulation(other, layout), BarPopulation(simpler, layout)
        typical = _typical(other, truth)
        truth.read = imitation.read = truth.chance(typical)
        imitation.climb()
        imitation.climb()  # From far off, one climb's steps may run out.
        lost = (truth.logs(typical) - imitation.logs(imitation.values)).sum()
        same = _is_one_threshold(simpler, layout) and _is_one_threshold(other, layout)
        lead = max(0.0, float(lost)) / sum(map(len, used))
        pairs.append(AlikeModels(simpler.name, other.name, lead, same))
    return pairs


def _typical(model: Model, population: BarPopulation) -> Floats:
    centre, unit = population.centre, population.unit
    usual = {
        "threshold": centre,
        "open_at": centre + unit * _TYPICAL_GAP / 2,
        "stay_at": centre - unit * _TYPICAL_GAP / 2,
    }
    bar = [
        usual.get(each.name, each.default * (unit if each.name == "slope" else 1))
        for each in model.parameters[:-2]
    ]
    return np.broadcast_to(np.array([*bar, *_TYPICAL_ERRORS])[:, None], population.values.shape)


def _is_one_threshold(model: Model, layout: Layout) -> bool:
    """Whether its bar is at one height throughout each cell."""
    assert model.terms is not None
    _, *weights = np.broadcast_arrays(*model.terms(layout.choices))
    _, first, place = np.unique(layout.place, return_index=True, return_inverse=True)
    return bool(weights) and all((each == each[first][place]).all() for each in weights)
