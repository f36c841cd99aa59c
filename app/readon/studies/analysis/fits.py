"""The reader models, fitted to each participant and summed up over them."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from math import inf
from typing import NamedTuple

import numpy as np

from readon.studies.analysis.effects import Interval, mean_of
from readon.studies.analysis.outcomes import Cell
from readon.studies.analysis.reading import ExportedGame, ExportedParticipant
from readon.studies.design.outcomes import GAP, THRESHOLD
from readon.studies.models import MODELS, Choices, Comparison, coach_fit, compare_on_held_out, fit

THRESHOLD_MODEL = "one-threshold"  # One model for everyone, so that thresholds can be compared.
COACH_THRESHOLD = "coach_threshold"


@dataclass(frozen=True)
class Fitted:
    participant: ExportedParticipant
    comparison: Comparison
    cells: dict[
        Cell, dict[str, float | None]
    ]  # By outcome name. `findings` adds those of no model.

    def values(self, measure: str) -> dict[Cell, float]:
        return {
            c: value for c, row in self.cells.items() if (value := row.get(measure)) is not None
        }


class ModelSummary(NamedTuple):
    name: str
    label: str
    participants: int  # For whom it could be scored on held-out games.
    best_for: int
    per_choice: Interval  # Held-out log-likelihood.
    behind: Interval | None  # The same, minus the leading model's. None for that model.


def fit_participant(participant: ExportedParticipant) -> Fitted:
    games = [game for game in participant.games if game.finished]
    by_cell: defaultdict[Cell, list[ExportedGame]] = defaultdict(list)
    for game in games:
        by_cell[game.cell].append(game)
    comparison = compare_on_held_out(Choices.join(game.choices for game in games))
    return Fitted(participant, comparison, {c: thresholds_of(some) for c, some in by_cell.items()})


def thresholds_of(games: Sequence[ExportedGame]) -> dict[str, float | None]:
    """Of one participant's finished games in one cell."""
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


PARAMETERS = tuple(dict.fromkeys(p.name for model in MODELS.values() for p in model.parameters))
FIT_COLUMNS = ("model", "best", "games", "choices", "log_likelihood", "held_out", *PARAMETERS)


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
        }
