"""Everything that the report says, before it is put into words."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from readon.studies.analysis.attrition import Attrition, attrition_of
from readon.studies.analysis.fits import (
    COACH_THRESHOLD,
    Fitted,
    ModelSummary,
    fit_participant,
    summarise_models,
)
from readon.studies.analysis.measures import counted_measures, finished_by_cell
from readon.studies.analysis.opening import OpeningRate, opening_rates
from readon.studies.analysis.outcomes import (
    ADJUSTED,
    GAP,
    KEPT,
    SCORE,
    THRESHOLD,
    Analysis,
    Cell,
    CellMean,
    Outcome,
    analyse,
    cell_label,
    cells_of,
    part_of,
)
from readon.studies.analysis.reading import Export


class ThresholdRow(NamedTuple):
    own: CellMean
    coach: CellMean
    gap: CellMean


@dataclass(frozen=True)
class Sample:
    name: str
    label: str
    people: list[Fitted]
    analyses: dict[Outcome, Analysis]
    thresholds: list[ThresholdRow]
    models: list[ModelSummary]
    opening: list[OpeningRate]


@dataclass(frozen=True)
class Findings:
    export: Export
    samples: list[Sample]  # With the planned exclusions; then without, if that differs.
    withheld: dict[Outcome, str]  # Outcomes that are not tested, with the reason.
    attrition: Attrition
    notes: list[str]

    @property
    def everyone(self) -> list[Fitted]:
        return self.samples[-1].people

    @property
    def has_briefings(self) -> bool:
        return KEPT in self.withheld or KEPT in self.samples[0].analyses


def findings_of(export: Export) -> Findings:
    everyone = [fit_participant(person) for person in export.participants if person.main_sample]
    everyone = [_with_measures(person) for person in everyone]
    retained = [person for person in everyone if not person.participant.excluded]
    withheld, notes = {}, [*export.notes, *_sample_notes(export, retained, everyone)]
    if inexact := _cells_coached(everyone, "estimate", "none"):
        withheld[ADJUSTED] = (
            f"It is not an outcome here, because there is no exact coach for: {inexact}. "
            "A coach with the wrong odds would bias the comparison."
        )
    if uncoached := _cells_coached(everyone, "none"):
        withheld[GAP] = f"It is not an outcome here, because there is no coach for: {uncoached}."
    if estimated := _cells_coached(everyone, "estimate"):
        notes.append(f"The coach’s threshold rests on estimated odds for: {estimated}.")
    notes += _design_notes(export, everyone)
    outcomes = [each for each in (SCORE, ADJUSTED, THRESHOLD, GAP) if each not in withheld]
    asked = {cell for person in everyone for cell in person.values(KEPT.name)}
    unasked = {cell for person in everyone for cell in person.cells} - asked
    if asked and unasked:
        others = "; ".join(sorted(map(cell_label, unasked)))
        withheld[KEPT] = (
            f"It is not tested here, because there were no questions in: {others}. "
            "Each participant’s values are in results/cells.csv."
        )
    elif asked:
        outcomes.append(KEPT)
    samples = [_sample("planned", "With the planned exclusions", retained, export, outcomes)]
    if len(retained) < len(everyone):
        samples.append(_sample("all", "Without exclusions", everyone, export, outcomes))
    return Findings(export, samples, withheld, attrition_of(export), notes)


def _with_measures(person: Fitted) -> Fitted:
    """With the outcomes that need no model."""
    cells = {
        cell: counted_measures(games) | person.cells.get(cell, {})
        for cell, games in finished_by_cell(person.participant).items()
    }
    return replace(person, cells=cells)


def _sample(
    name: str, label: str, people: list[Fitted], export: Export, outcomes: Sequence[Outcome]
) -> Sample:
    analyses = {o: analyse(export.factors, [p.values(o.name) for p in people]) for o in outcomes}
    thresholds = [_threshold_row(cell, people) for cell in cells_of(export.factors)]
    opening = [*opening_rates(export.version.item_factors, [p.participant for p in people])]
    return Sample(name, label, people, analyses, thresholds, summarise_models(people), opening)


def _threshold_row(cell: Cell, people: Sequence[Fitted]) -> ThresholdRow:
    """Of everyone with a threshold in this cell, so that one cell's lack of a coach hides none."""
    rows = [p.cells[cell] for p in people if cell in p.values(THRESHOLD.name)]
    return ThresholdRow(
        *(
            CellMean.of(cell, [value for row in rows if (value := row[measure]) is not None])
            for measure in (THRESHOLD.name, COACH_THRESHOLD, GAP.name)
        )
    )


def _cells_coached(people: Sequence[Fitted], *kinds: str) -> str:
    games = (game for person in people for game in person.participant.games if game.finished)
    return "; ".join(sorted({cell_label(game.cell) for game in games if game.coach in kinds}))


def _design_notes(export: Export, people: Sequence[Fitted]) -> Iterator[str]:
    if paced := "; ".join(map(cell_label, export.version.paced)):
        yield (
            f"Rounds were paced in: {paced}. Fits there describe key presses only, since a story "
            "left to scroll past is no choice. Do not compare them with unpaced cells."
        )
    if timed := "; ".join(map(cell_label, export.version.timed)):
        yield (
            f"Rounds had a time limit in: {timed}. Scores there reflect reading speed as well as "
            "choice. The models know the reads that were left, but not the seconds."
        )
    if without_hints := "; ".join(map(cell_label, export.version.without_hints)):
        yield (
            f"Hints were hidden in: {without_hints}. No model reads words, so only choices made "
            "after seeing a paragraph’s points are fitted there. Such a threshold is for staying "
            "in a story, while one with hints is also for opening it."
        )
    feeds = [feed for p in people for feed in {g.feed for g in p.participant.games if g.feed}]
    if len(set(feeds)) < len(feeds):
        yield (
            "Participants shared feeds. The intervals hold for these feeds only, and the "
            "luck-adjusted score differs from the score by these feeds’ luck."
        )


def _sample_notes(export: Export, retained: list[Fitted], everyone: list[Fitted]) -> list[str]:
    if not everyone:
        advice = " Simulated participants are exported only with --simulated."
        return [
            "Nobody has finished, so there is nothing to analyse yet."
            + advice * (not export.participants)
        ]
    groups = [person.participant.group for person in retained]
    small = {
        cell_label(group): count
        for cell in cells_of(export.factors)
        if (count := groups.count(group := part_of(cell, export.factors, within=False))) < 2
    }
    if not small:
        return []
    counts = "; ".join(f"{label} ({count})" for label, count in small.items())
    return [f"Tests need two participants in every group. Too few after exclusions: {counts}."]
