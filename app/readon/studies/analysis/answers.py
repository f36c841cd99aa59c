"""Numeric questions and scales as outcomes."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from statistics import fmean

from readon.studies.analysis.course import Occasion
from readon.studies.analysis.exported import Export, ExportedParticipant
from readon.studies.analysis.measures import finished_by_cell
from readon.studies.analysis.outcomes import Cell
from readon.studies.analysis.questionnaires import Measure, Measured, read_measures
from readon.studies.analysis.reliability import Reliability, cronbachs_alpha
from readon.studies.design.outcomes import OUTCOMES, REPEATED_STAGES, Outcome
from readon.studies.export.columns import table_pattern

_BEFOREHAND = "It was asked before the rounds, so the rounds cannot have moved it."
_WHEN = {
    "screener": _BEFOREHAND,
    "before": _BEFOREHAND,
    "between": "It was asked after each main round; a cell’s answers are averaged.",
    "block": "It was asked after each block.",
    "after": "It was asked once, after the rounds.",
}


@dataclass(frozen=True)
class AnswerOutcome:
    outcome: Outcome
    by_participant: dict[str, list[Measured]]

    def occasions(self, person: ExportedParticipant) -> list[Occasion]:
        """Empty for what is asked once."""
        cells = {game.round: game.cell for game in person.games if game.finished}
        return [
            Occasion(cells[each.round], each.round, each.value)
            for each in self.by_participant.get(person.name, ())
            if each.value is not None and each.round is not None and each.round in cells
        ]

    def values(self, person: ExportedParticipant) -> dict[Cell, float]:
        """What is asked once stands in each of the participant's cells."""
        if self.outcome.once:
            given = (each.value for each in self.by_participant.get(person.name, ()))
            return {c: v for v in given if v is not None for c in finished_by_cell(person)}
        by_cell = defaultdict(list)
        for occasion in self.occasions(person):
            by_cell[occasion.cell].append(occasion.value)
        return {cell: fmean(values) for cell, values in by_cell.items()}

    def alpha(self, people: Collection[ExportedParticipant]) -> Reliability | None:
        """From the first time that each answered every item, so that nobody counts twice."""
        rows = []
        for person in people:
            for each in self.by_participant.get(person.name, ()):
                given = [value for value in each.items.values() if value is not None]
                if given and len(given) == len(each.items):
                    rows.append(given)
                    break
        return cronbachs_alpha(rows)


def answer_outcomes(export: Export, taken: Collection[str]) -> Iterator[AnswerOutcome]:
    """A scale's items and the screener's questions count only if the study file names them.

    A name that is `taken` gets the prefix `question.`.
    """
    if not any(export.folder.glob(table_pattern("answers"))):
        return
    measures = read_measures(export.folder, export)
    declared = {*export.version.primary, *export.version.secondary} - {*OUTCOMES}
    items = {item for measure in measures.values() for item in measure.items}
    for name, measure in measures.items():
        if name in declared or (name not in items and measure.stage != "screener"):
            by_participant = defaultdict(list)
            for each in sorted(measure.values, key=lambda each: each.round or 0):
                by_participant[each.participant].append(each)
            outcome = _outcome(measure, export.version.prompts.get(name))
            own_name = f"question.{name}" if name in taken else name
            yield AnswerOutcome(outcome._replace(name=own_name), dict(by_participant))


def _outcome(measure: Measure, prompt: str | None) -> Outcome:
    if measure.items:
        label, what = "The scale", f"The score of its items: {', '.join(measure.items)}."
    else:
        label, what = "The answer", f"The question was “{prompt}”" if prompt else ""
    return Outcome(
        measure.name,
        f"{label} “{measure.name}”",
        f"{what} {_WHEN.get(measure.stage, '')}".strip(),
        unit="scale score" if measure.items else "answer",
        once=measure.stage not in REPEATED_STAGES,
    )
