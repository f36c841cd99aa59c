"""Agents beside the people, cell by cell. Nothing is pooled or tested across them."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace

from readon.studies.analysis.answers import answer_outcomes
from readon.studies.analysis.exported import Export, ExportedParticipant
from readon.studies.analysis.fits import COACH_THRESHOLD
from readon.studies.analysis.measures import COUNTED, counted, finished_by_cell
from readon.studies.analysis.outcomes import ByCell, Cell, CellMean, cells_of
from readon.studies.analysis.reading import read_agents
from readon.studies.analysis.verdicts import leading_names
from readon.studies.design.outcomes import (
    DECISION_TIME,
    DEPTH,
    KEPT,
    OPENED,
    OUTCOMES,
    SHARE,
    TIME_PER_WORD,
    Outcome,
)

_Values = dict[Outcome, ByCell]  # Of one person or run.
_ALWAYS = (SHARE.name, KEPT.name, OPENED.name, DEPTH.name)


@dataclass(frozen=True)
class AgentComparison:
    runs: dict[str, tuple[int, int]]  # By name: finished, and begun.
    # By outcome and cell: the people's mean, then each agent's in the order of `runs`.
    means: dict[Outcome, dict[Cell, list[CellMean]]]

    @property
    def has_times(self) -> bool:
        return DECISION_TIME in self.means or TIME_PER_WORD in self.means


def compare_agents(export: Export) -> AgentComparison | None:
    """On the planned outcomes that need no reader model, and on how they read."""
    agents = read_agents(export)
    if agents is None:
        return None
    by_name = defaultdict(list)
    for run in sorted(agents.participants, key=lambda run: run.agent):
        by_name[run.agent].append(run)
    people = [person for person in export.participants if not person.excluded]
    samples = [
        [*_values(replace(export, participants=people))],
        *([*_values(replace(agents, participants=runs))] for runs in by_name.values()),
    ]
    measured = {o.name: o for sample in samples[1:] for each in sample for o in each if each[o]}
    names = dict.fromkeys((*leading_names(export.version), *export.version.secondary, *_ALWAYS))
    return AgentComparison(
        {name: (sum(run.main_sample for run in runs), len(runs)) for name, runs in by_name.items()},
        {
            measured[name]: {
                cell: [_mean(measured[name], cell, sample) for sample in samples]
                for cell in cells_of(export.factors)
            }
            for name in names
            if name in measured
        },
    )


def _values(export: Export) -> Iterator[_Values]:
    answers = [*answer_outcomes(export, [*OUTCOMES, COACH_THRESHOLD])]
    for person in export.participants:
        if person.main_sample:
            yield _counted(person) | {each.outcome: each.values(person) for each in answers}


def _counted(person: ExportedParticipant) -> _Values:
    cells = finished_by_cell(person).items()
    return {
        outcome: {c: value for c, games in cells if (value := counted(outcome, games)) is not None}
        for outcome in COUNTED
    }


def _mean(outcome: Outcome, cell: Cell, sample: Iterable[Mapping[Outcome, ByCell]]) -> CellMean:
    return CellMean.of(
        cell, [each[outcome][cell] for each in sample if cell in each.get(outcome, ())]
    )
