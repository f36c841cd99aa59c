"""Everything that the report says, before it is put into words."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from statistics import fmean
from typing import NamedTuple

from readon.store.studies.kinds import ParticipantKind
from readon.studies.analysis.answers import AnswerOutcome, answer_outcomes
from readon.studies.analysis.attrition import Attrition, attrition_of
from readon.studies.analysis.by_article import ByArticle, analyses_by_article, verdicts_by_article
from readon.studies.analysis.course import CourseEffect, Occasion, order_effects, practice_effect
from readon.studies.analysis.exported import Export
from readon.studies.analysis.fits import (
    COACH_THRESHOLD,
    Fitted,
    ModelSummary,
    fit_participants,
    summarise_models,
)
from readon.studies.analysis.measures import (
    COUNTED,
    counted_by_round,
    counted_measures,
    finished_by_cell,
)
from readon.studies.analysis.outcomes import (
    Analysis,
    Cell,
    CellMean,
    analyse,
    cell_label,
    cells_of,
    part_of,
)
from readon.studies.analysis.reliability import Reliability, split_half
from readon.studies.analysis.verdicts import Verdict, corrected, leading_names, verdicts_of
from readon.studies.design.outcomes import ADJUSTED, GAP, OUTCOMES, SCORE, THRESHOLD, Outcome

_Answers = Mapping[Outcome, AnswerOutcome]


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
    by_article: dict[Outcome, ByArticle]
    verdicts: Sequence[Verdict] = ()  # Every effect on every outcome.
    courses: Mapping[Outcome, list[CourseEffect]] = field(default_factory=dict)
    reliabilities: Mapping[Outcome, Reliability | None] = field(default_factory=dict)

    def verdicts_on(self, outcome: Outcome) -> list[Verdict]:
        return [verdict for verdict in self.verdicts if verdict.outcome == outcome]

    def overall(self, outcome: Outcome) -> CellMean:
        """Of each participant's mean over their cells."""
        values = (person.values(outcome.name).values() for person in self.people)
        return CellMean.of((), [fmean(own) for own in values if own])


@dataclass(frozen=True)
class Findings:
    export: Export
    samples: list[Sample]  # With the planned exclusions; then without, if that differs.
    withheld: dict[Outcome, str]  # Outcomes that are not tested, with the reason.
    attrition: Attrition
    notes: list[str]
    outcomes: list[Outcome]  # All that the report has, the withheld too.

    @property
    def everyone(self) -> list[Fitted]:
        return self.samples[-1].people

    @property
    def leading(self) -> list[Outcome]:
        """What the report opens on."""
        return self._named(leading_names(self.export.version))

    @property
    def secondary(self) -> list[Outcome]:
        return self._named(self.export.version.secondary)

    @property
    def planned(self) -> list[Outcome]:
        return [*self.leading, *self.secondary]

    def _named(self, names: Sequence[str]) -> list[Outcome]:
        return [outcome for name in names for outcome in self.outcomes if outcome.name == name]


def findings_of(export: Export) -> Findings:
    everyone = fit_participants([person for person in export.participants if person.main_sample])
    answers = {a.outcome: a for a in answer_outcomes(export, [*OUTCOMES, COACH_THRESHOLD])}
    everyone = [_with_measures(person, answers) for person in everyone]
    retained = [person for person in everyone if not person.participant.excluded]
    withheld, notes = {}, [*export.notes, *_sample_notes(export, retained, everyone)]
    if inexact := _cells_coached(export, everyone, "estimate", "none"):
        withheld[ADJUSTED] = (
            f"It is not an outcome here, because there is no exact coach {inexact}. "
            "A coach with the wrong odds would bias the comparison."
        )
    if uncoached := _cells_coached(export, everyone, "none"):
        withheld[GAP] = f"It is not an outcome here, because there is no coach {uncoached}."
    if estimated := _cells_coached(export, everyone, "estimate"):
        notes.append(f"The coach’s threshold rests on estimated odds {estimated}.")
    notes += _design_notes(export, everyone)
    reported = _reported(export, everyone, [*OUTCOMES.values(), *answers], withheld)
    withheld = dict(_unmeasured(reported, everyone)) | withheld
    outcomes = [outcome for outcome in reported if outcome not in withheld]
    samples = [_sample("planned", "With the planned exclusions", retained, export, outcomes)]
    if len(retained) < len(everyone):
        samples.append(_sample("all", "Without exclusions", everyone, export, outcomes))
    untested = sum(outcome.name in export.version.primary for outcome in withheld)
    samples = [_judged(sample, export, answers, untested) for sample in samples]
    return Findings(export, samples, withheld, attrition_of(export), notes, reported)


def _reported(
    export: Export, people: Sequence[Fitted], known: Sequence[Outcome], withheld: Iterable[Outcome]
) -> list[Outcome]:
    """The planned ones first. Of the rest, those that this study has measured."""
    by_name = {outcome.name: outcome for outcome in known}
    planned = (
        by_name.get(name) or Outcome(name, f"The answer “{name}”", "")
        for name in (*leading_names(export.version), *export.version.secondary)
    )
    always = {SCORE, ADJUSTED, THRESHOLD, GAP, *withheld}
    rest = (o for o in known if o in always or any(person.values(o.name) for person in people))
    return [*dict.fromkeys((*planned, *rest))]


def _unmeasured(
    outcomes: Sequence[Outcome], people: Sequence[Fitted]
) -> Iterator[tuple[Outcome, str]]:
    """Those that whole cells lack. The thresholds have a table of their own that shows it."""
    played = {cell for person in people for cell in person.cells}
    for outcome in outcomes:
        measured = {cell for person in people for cell in person.values(outcome.name)}
        if outcome in (THRESHOLD, GAP) or measured == played:
            continue
        why = "It is not tested here, because nobody has a value"
        if measured:
            lacking = "; ".join(sorted(map(cell_label, played - measured)))
            why += f" in: {lacking}. Each participant’s values are in results/cells.csv"
        yield outcome, f"{why}."


def _with_measures(person: Fitted, answers: _Answers) -> Fitted:
    """With the outcomes that need no model, and with the cells in the order played."""
    given = {outcome.name: each.values(person.participant) for outcome, each in answers.items()}
    cells = {
        cell: counted_measures(games)
        | {name: values.get(cell) for name, values in given.items()}
        | person.cells.get(cell, {})
        for cell, games in finished_by_cell(person.participant).items()
    }
    return replace(person, cells=cells)


def _sample(
    name: str, label: str, people: list[Fitted], export: Export, outcomes: Sequence[Outcome]
) -> Sample:
    analyses = {outcome: _analysis(outcome, people, export) for outcome in outcomes}
    thresholds = [_threshold_row(cell, people) for cell in cells_of(export.factors)]
    by_article = analyses_by_article(export.version, [p.participant for p in people], outcomes)
    return Sample(name, label, people, analyses, thresholds, summarise_models(people), by_article)


def _analysis(outcome: Outcome, people: Sequence[Fitted], export: Export) -> Analysis:
    factors, values = export.factors, [person.values(outcome.name) for person in people]
    if outcome.once:
        values = [{part_of(c, factors, within=False): v for c, v in own.items()} for own in values]
        factors = [factor for factor in factors if not factor.within]
    return analyse(factors, values)


def _judged(sample: Sample, export: Export, answers: _Answers, untested: int) -> Sample:
    """With what follows from its analyses: corrected tests, order, practice and reliability."""
    participants = [person.participant for person in sample.people]
    courses, reliabilities = {}, {}
    for outcome in sample.analyses:
        occasions = [_occasions(outcome, person, answers) for person in sample.people]
        alpha = answers[outcome].alpha(participants) if outcome in answers else None
        reliabilities[outcome] = alpha or split_half(occasions)
        if not outcome.once:
            values = [person.values(outcome.name) for person in sample.people]
            courses[outcome] = [practice_effect(occasions), *order_effects(export.factors, values)]
    of_people = {o: each for o, each in sample.analyses.items() if o not in sample.by_article}
    tests = (*verdicts_by_article(sample.by_article, len(participants)), *verdicts_of(of_people))
    verdicts = corrected(tests, export.version.primary, untested)
    return replace(sample, verdicts=verdicts, courses=courses, reliabilities=reliabilities)


def _occasions(outcome: Outcome, person: Fitted, answers: _Answers) -> list[Occasion]:
    if outcome in COUNTED:
        return counted_by_round(outcome, person.participant)
    if outcome in answers:
        return answers[outcome].occasions(person.participant)
    blocks = finished_by_cell(person.participant)
    return [
        Occasion(cell, fmean(game.round for game in blocks[cell]), value)
        for cell, value in person.values(outcome.name).items()
    ]


def _threshold_row(cell: Cell, people: Sequence[Fitted]) -> ThresholdRow:
    """Of everyone with a threshold in this cell, so that one cell's lack of a coach hides none."""
    fitted = [person for person in people if cell in person.values(THRESHOLD.name)]
    return ThresholdRow(
        *(
            CellMean.of(cell, [own[cell] for p in fitted if cell in (own := p.values(measure))])
            for measure in (THRESHOLD.name, COACH_THRESHOLD, GAP.name)
        )
    )


def _places(word: str, cells: Iterable[Cell]) -> str:
    """The end of a sentence that names these cells. Empty if there are none."""
    distinct = [*dict.fromkeys(cells)]
    if distinct == [()]:
        return "in this study"
    return f"{word}: {'; '.join(map(cell_label, distinct))}" if distinct else ""


def _cells_coached(export: Export, people: Sequence[Fitted], *kinds: str) -> str:
    games = (game for person in people for game in person.participant.games if game.finished)
    coached = {game.cell for game in games if game.coach in kinds}
    return _places("for", (cell for cell in cells_of(export.factors) if cell in coached))


def _design_notes(export: Export, people: Sequence[Fitted]) -> Iterator[str]:
    there = "there" if export.factors else "here"
    if paced := _places("in", export.version.paced):
        yield (
            f"Rounds were paced {paced}. Fits {there} describe key presses only, since a story "
            "left to scroll past is no choice. Do not compare them with fits to unpaced rounds."
        )
    if timed := _places("in", export.version.timed):
        yield (
            f"Rounds had a time limit {timed}. Scores {there} reflect reading speed as well as "
            "choice. The models know the reads that were left, but not the seconds."
        )
    if without_hints := _places("in", export.version.without_hints):
        yield (
            f"Hints were hidden {without_hints}. No model reads words, so only choices made "
            f"after seeing a paragraph’s points are fitted {there}. Such a threshold is for "
            "staying in a story, while one with hints is also for opening it."
        )
    feeds = [feed for p in people for feed in {g.feed for g in p.participant.games if g.feed}]
    if len(set(feeds)) < len(feeds):
        yield (
            "Participants shared feeds. The intervals hold for these feeds only, and the "
            "luck-adjusted score differs from the score by these feeds’ luck."
        )


def _sample_notes(export: Export, retained: list[Fitted], everyone: list[Fitted]) -> list[str]:
    if not everyone and export.agents and export.kind != ParticipantKind.AGENT:
        return ["No person has finished yet. Agents have a section of their own."]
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
