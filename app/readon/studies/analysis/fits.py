"""The reader models, fitted to each participant and summed up over them."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from math import inf
from typing import NamedTuple

import numpy as np

from readon.studies.analysis.effects import Interval, mean_of
from readon.studies.analysis.exported import ExportedGame, ExportedParticipant
from readon.studies.analysis.outcomes import Cell
from readon.studies.design.outcomes import GAP, THRESHOLD
from readon.studies.models import MODELS, Choices, coach_fit, fit
from readon.studies.models.catalogue import THRESHOLD_MODEL as THRESHOLD_MODEL
from readon.studies.models.fitting import coach_choices
from readon.studies.models.pooled import CellChoices, PooledThreshold
from readon.studies.models.pooling import PooledComparison, compare_pooled, pooled_thresholds
from readon.studies.models.separation import AlikeModels, alike_models

COACH_THRESHOLD = "coach_threshold"
# Pooled estimates are not independent, so tests and intervals take these values in their place.
TESTED = {name: f"{name}_tested" for name in (THRESHOLD.name, COACH_THRESHOLD, GAP.name)}
ByMeasure = dict[str, float | None]


@dataclass(frozen=True)
class Fitted:
    participant: ExportedParticipant
    comparison: PooledComparison
    cells: dict[Cell, ByMeasure]  # `findings` adds the outcomes of no model.

    def values(self, measure: str) -> dict[Cell, float]:
        """As they are tested."""
        name = TESTED.get(measure, measure)
        return {c: value for c, row in self.cells.items() if (value := row.get(name)) is not None}


class ModelSummary(NamedTuple):
    name: str
    label: str
    participants: int  # For whom it could be scored on held-out games.
    best_for: int
    per_choice: Interval  # Held-out log-likelihood.
    behind: Interval | None  # The same, minus the leading model's. None for that model.


def fit_participants(participants: Sequence[ExportedParticipant]) -> list[Fitted]:
    """People are pooled with each other, and an agent's runs only with its own."""
    fitted: dict[int, Fitted] = {}
    for agent in {participant.agent for participant in participants}:
        alike = {n: each for n, each in enumerate(participants) if each.agent == agent}
        fitted.update(zip(alike, _pooled([*alike.values()]), strict=True))
    return [fitted[n] for n in range(len(participants))]


def _pooled(participants: Sequence[ExportedParticipant]) -> list[Fitted]:
    """The excluded get estimates too, but move nobody else's."""
    people = [choices_by_cell(participant) for participant in participants]
    counted = [not participant.excluded for participant in participants]
    comparisons, cells = compare_pooled(people, counted), thresholds_by_cell(people, counted)
    return [*map(Fitted, participants, comparisons, cells)]


def choices_by_cell(participant: ExportedParticipant) -> dict[Cell, Choices]:
    by_cell: defaultdict[Cell, list[Choices]] = defaultdict(list)
    for game in participant.games:
        if game.finished:
            by_cell[game.cell].append(game.choices)
    return {cell: Choices.join(by_cell[cell]) for cell in sorted(by_cell)}


def thresholds_by_cell(
    people: Sequence[CellChoices], counted: Sequence[bool]
) -> list[dict[Cell, ByMeasure]]:
    coached = [{cell: coach_choices(own) for cell, own in person.items()} for person in people]
    found = pooled_thresholds(people, counted), pooled_thresholds(coached, counted)
    return [
        {cell: _pooled_measures(own.get(cell), coach.get(cell)) for cell in person}
        for person, own, coach in zip(people, *found, strict=True)
    ]


def _pooled_measures(own: PooledThreshold | None, coach: PooledThreshold | None) -> ByMeasure:
    gap = (
        own and coach and PooledThreshold(own.estimate - coach.estimate, own.tested - coach.tested)
    )
    measures: ByMeasure = {}
    for name, found in ((THRESHOLD.name, own), (COACH_THRESHOLD, coach), (GAP.name, gap)):
        measures[name] = found.estimate if found else None
        measures[TESTED[name]] = found.tested if found else None
    return measures


def thresholds_of(games: Sequence[ExportedGame]) -> ByMeasure:
    """Of one participant's finished games in one cell, on their own."""
    choices = Choices.join(game.choices for game in games)
    threshold = fit(THRESHOLD_MODEL, choices).threshold
    coach = coach_fit(THRESHOLD_MODEL, choices).threshold
    return {
        THRESHOLD.name: threshold,
        COACH_THRESHOLD: coach,
        GAP.name: None if threshold is None or coach is None else threshold - coach,
    }


def summarise_models(people: Sequence[Fitted]) -> list[ModelSummary]:
    """Best first. The leader is chosen among the models that apply to the most participants."""
    scores = {
        name: {
            index: person.comparison.held_out[name] / person.comparison.choices
            for index, person in enumerate(people)
            if name in person.comparison.held_out
        }
        for name in MODELS
    }
    scores = {name: by_person for name, by_person in scores.items() if by_person}
    if not scores:
        return []
    leader = max(scores.values(), key=lambda by_person: (len(by_person), sum(by_person.values())))
    summaries = [
        ModelSummary(
            name,
            MODELS[name].label,
            len(own),
            sum(person.comparison.best == name for person in people),
            mean_of(np.array([*own.values()])),
            None if own is leader else mean_of(np.array([own[i] - leader[i] for i in own])),
        )
        for name, own in scores.items()
    ]
    return sorted(summaries, key=lambda each: -each.behind.value if each.behind else -inf)


def alike_among(people: Sequence[Fitted]) -> list[AlikeModels]:
    return alike_models([choices_by_cell(person.participant) for person in people])


PARAMETERS = tuple(dict.fromkeys(p.name for model in MODELS.values() for p in model.parameters))
FIT_COLUMNS = (
    *("model", "best", "games", "choices", "log_likelihood", "held_out"),
    *(*PARAMETERS, "probability"),
)


def fit_rows(person: Fitted) -> Iterator[dict[str, object]]:
    comparison = person.comparison
    for name, found in comparison.fits.items():
        yield {
            "model": name,
            "best": comparison.best == name,
            "games": comparison.games,
            "choices": found.choices,
            "log_likelihood": found.log_likelihood,
            "held_out": comparison.held_out.get(name),
            **found.params,
            "probability": comparison.probability[name],
        }


def parameter_rows(person: Fitted, cell: Cell) -> Iterator[dict[str, object]]:
    for name, cells in person.comparison.by_cell.items():
        yield {"model": name, "best": person.comparison.best == name, **cells[cell]}
