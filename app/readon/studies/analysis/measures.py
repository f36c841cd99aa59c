"""The outcomes that are counted straight from a participant's rounds, with no model."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from math import isnan
from statistics import fmean, median

from readon.studies.analysis.course import Occasion
from readon.studies.analysis.exported import ExportedGame, ExportedParticipant
from readon.studies.analysis.outcomes import Cell
from readon.studies.design.outcomes import (
    ADJUSTED,
    DECISION_TIME,
    DEPTH,
    KEPT,
    OPENED,
    RECALL,
    SCORE,
    SHARE,
    SHARE_AT_READS,
    TIME_PER_WORD,
    Outcome,
)

Measures = dict[str, float | None]  # By outcome name. None where the data give no value.
_Observe = Callable[[ExportedGame], Iterable[float | None]]

# What a round adds to each outcome, and how all that a cell's rounds add is summed up.
COUNTED: dict[Outcome, tuple[_Observe, Callable[[list[float]], float]]] = {
    SHARE: (lambda game: [game.share], fmean),
    SHARE_AT_READS: (lambda game: [game.share_at_reads], fmean),
    SCORE: (lambda game: [game.score], fmean),
    ADJUSTED: (lambda game: [game.adjusted], fmean),
    KEPT: (lambda game: [game.kept], fmean),
    OPENED: (lambda game: [depth > 0 for depth in game.conduct.depths], fmean),
    DEPTH: (lambda game: [depth for depth in game.conduct.depths if depth], fmean),
    DECISION_TIME: (lambda game: game.conduct.decisions_ms, median),
    TIME_PER_WORD: (lambda game: game.conduct.ms_per_word, median),
    RECALL: (lambda game: game.recalled, fmean),
}


def counted(outcome: Outcome, games: Iterable[ExportedGame]) -> float | None:
    observe, sum_up = COUNTED[outcome]
    values = [v for game in games for v in observe(game) if v is not None and not isnan(v)]
    return float(sum_up(values)) if values else None


def counted_measures(games: Sequence[ExportedGame]) -> Measures:
    """Of one participant's finished rounds in one cell."""
    return {outcome.name: counted(outcome, games) for outcome in COUNTED}


def counted_by_round(outcome: Outcome, participant: ExportedParticipant) -> list[Occasion]:
    return [
        Occasion(game.cell, game.round, value)
        for game in participant.games
        if game.finished and (value := counted(outcome, [game])) is not None
    ]


def finished_by_cell(participant: ExportedParticipant) -> dict[Cell, list[ExportedGame]]:
    """Cells and rounds are in the order played."""
    by_cell = defaultdict(list)
    for game in participant.games:
        if game.finished:
            by_cell[game.cell].append(game)
    return dict(by_cell)
