"""The outcomes that each article has a value of, tested with people and articles as samples."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from readon.studies.analysis.crossed import (
    ArticleValue,
    CrossedAnalysis,
    LevelMean,
    analyse_crossed,
    level_means,
)
from readon.studies.analysis.exported import ExportedParticipant, ExportedVersion
from readon.studies.analysis.measures import counted
from readon.studies.analysis.verdicts import Verdict
from readon.studies.design.outcomes import DECISION_TIME, PER_ARTICLE, TIME_PER_WORD, Outcome

_TIMES = (DECISION_TIME, TIME_PER_WORD)


class ByArticle(NamedTuple):
    analysis: CrossedAnalysis
    means: list[LevelMean]
    is_logged: bool


def analyses_by_article(
    version: ExportedVersion, people: Sequence[ExportedParticipant], outcomes: Iterable[Outcome]
) -> dict[Outcome, ByArticle]:
    """Empty unless a factor varies over the researcher's articles, and they have ids."""
    articles = {met.article for person in people for game in person.games for met in game.meetings}
    if not articles or None in articles:
        return {}
    factors, found = [*version.factors, *version.item_factors], {}
    for outcome in outcomes:
        if outcome in PER_ARTICLE:
            rows, is_logged = [*_values(outcome, people)], outcome in _TIMES
            analysis = analyse_crossed(factors, _logged(rows) if is_logged and rows else rows)
            found[outcome] = ByArticle(analysis, [*level_means(factors, rows)], is_logged)
    return found


def verdicts_by_article(analyses: Mapping[Outcome, ByArticle], people: int) -> Iterator[Verdict]:
    for outcome, (analysis, *_) in analyses.items():
        for effect in analysis.effects:
            sizes = [each.interval.value / analysis.sd for each in effect.contrasts]
            tested = analysis.participants
            yield Verdict(outcome, effect, tested, people - tested, sizes, "d", analysis.articles)


def _values(outcome: Outcome, people: Sequence[ExportedParticipant]) -> Iterator[ArticleValue]:
    for person in people:
        for game in person.games:
            for met in game.meetings:
                alone = replace(game, conduct=met.conduct, recalled=met.recalled)
                if (value := counted(outcome, [alone])) is not None:
                    yield ArticleValue(person.name, met.article, (*game.cell, *met.levels), value)


def _logged(rows: Sequence[ArticleValue]) -> list[ArticleValue]:
    """Times have a long tail. Scaled by the geometric mean, a difference of logs is in ms again."""
    logs = np.log(np.maximum([row.value for row in rows], 1))
    scaled = logs * np.exp(logs.mean())
    return [row._replace(value=float(value)) for row, value in zip(rows, scaled, strict=True)]
