"""How many participants it takes to find that a factor moves readers' thresholds.

Cells often differ in score even if nobody reads differently: a larger budget gives more points.
So each simulated participant plays with and without the shift, and the *effect* on an outcome is
only what the shift adds to that *built-in* difference.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import ceil, hypot, sqrt
from statistics import fmean

import numpy as np

from readon.errors import InputError, quoted
from readon.lab.sources import Floats
from readon.studies.analysis.effects import (
    EffectFactor,
    Interval,
    contrast_weights,
    level_combinations,
)
from readon.studies.analysis.measures import Measures
from readon.studies.analysis.outcomes import part_of
from readon.studies.analysis.population import Population, Readers, factors_of
from readon.studies.analysis.sample_size import Spread
from readon.studies.design import Design
from readon.studies.design.outcomes import (
    ADJUSTED,
    DECISION_TIME,
    KEPT,
    OUTCOMES,
    RECALL,
    SCORE,
    THRESHOLD,
    TIME_PER_WORD,
    Outcome,
    answer_stages,
    why_unmeasurable,
)
from readon.studies.design.section import unknown

_USUAL_OUTCOMES = (SCORE.name, ADJUSTED.name, THRESHOLD.name)
_NO_MEMORY = "simulated readers have no memory of what they read"
_NO_TIMES = "simulated readers' times do not depend on their choices"
_NOT_SIMULATED = {
    KEPT: _NO_MEMORY,
    RECALL: _NO_MEMORY,
    DECISION_TIME: _NO_TIMES,
    TIME_PER_WORD: _NO_TIMES,
}
_FEWEST_PER_GROUP = 10


@dataclass(frozen=True)
class PowerQuery:
    shift: float = 0.5  # Of the threshold, where every chosen factor is at its last level.
    factors: tuple[str, ...] = ()  # Several make an interaction; none stands for the first.
    score_effect: float | None = None  # In points a round, in place of what the shift does.
    power: float = 0.8
    alpha: float = 0.05
    outcomes: tuple[str, ...] = ()  # None stands for those of `[analysis]`, or else the usual.
    outcome_effect: float | None = None  # Like `score_effect`, in the one outcome's own unit.


@dataclass(frozen=True)
class Need:
    outcome: str
    label: str
    built_in: float
    effect: float
    effect_stderr: float  # From the simulation's finite size.
    participants: int | None  # In all. None if no study could have enough.
    per_group: int | None
    participants_range: tuple[int | None, int | None]  # 95%, from the simulation's finite size.
    power_at_target: float
    usable: float  # The share of participants who have this outcome in all their cells.
    alpha: float  # The question's; for a primary outcome, divided by their number.


@dataclass(frozen=True)
class PowerAnalysis:
    """`dataclasses.asdict` makes it JSON."""

    slug: str
    question: PowerQuery
    readers: Readers
    threshold: float
    contrast: str
    shifted: str
    groups: int
    target: int
    simulated_participants: int
    needs: list[Need]
    withheld: dict[str, str]  # Outcomes' labels, with the reason.


def power_analysis(
    population: Population, question: PowerQuery, participants: int, seed: int
) -> PowerAnalysis:
    design, factors = population.design, factors_of(population.design)
    for factor in design.item_factors:
        if factor.name in question.factors or not factors:
            raise InputError(
                f"{factor.name} varies from article to article, and power is simulated only for "
                "between and within factors"
            )
    chosen = _chosen(factors, question.factors)
    per_group = max(_FEWEST_PER_GROUP, ceil(participants / len(design.groups)))
    outcomes, withheld = _simulated_outcomes(design, question)
    scores = _contrast_scores(population, chosen, outcomes, question.shift, per_group, seed)
    needs = []
    effects: dict[Outcome, Interval] = {}
    for outcome, groups in scores.items():
        if min(map(len, groups)) < 2:
            withheld[outcome.label] = "too few of the simulated participants had a value"
        else:
            effects[outcome] = _sum_of_means([each[:, 1] - each[:, 0] for each in groups])
    if {SCORE, ADJUSTED} <= {*effects} and design.rounds.feeds == "fresh":
        effects[SCORE] = effects[ADJUSTED]  # The two have one mean, and this estimate is finer.
    if question.score_effect is not None:
        scored = (outcome for outcome in (SCORE, ADJUSTED) if outcome in effects)
        effects |= dict.fromkeys(scored, Interval(question.score_effect, 0))
    if question.outcome_effect is not None:
        effects = dict.fromkeys(effects, Interval(question.outcome_effect, 0))
    primary, target = design.analysis.primary, design.target_per_group
    for outcome, effect in effects.items():
        # Holm's first step, which is the one that a lone true effect must pass.
        alpha = question.alpha / (len(primary) if outcome.name in primary else 1)
        asked = replace(question, alpha=alpha)
        needs.append(_need(outcome, scores[outcome], effect, asked, per_group, target))
    differences = [f"{factor.levels[-1]} − {factor.levels[0]}" for factor in chosen]
    return PowerAnalysis(
        slug=design.slug,
        question=question,
        readers=population.readers,
        threshold=population.threshold,
        contrast=" × ".join(f"{f.name} ({d})" for f, d in zip(chosen, differences, strict=True)),
        shifted=" and ".join(f"{factor.name} is {factor.levels[-1]}" for factor in chosen),
        groups=len(design.groups),
        target=design.target_per_group * len(design.groups),
        simulated_participants=per_group * len(design.groups),
        needs=needs,
        withheld=withheld,
    )


def _simulated_outcomes(
    design: Design, question: PowerQuery
) -> tuple[list[Outcome], dict[str, str]]:
    """Those that can be simulated; and by label, why the others cannot."""
    declared = [name for _key, name in design.analysis.declared()]
    names = dict.fromkeys(question.outcomes or declared or _USUAL_OUTCOMES)
    if question.outcome_effect is not None and len(names) > 1:
        raise InputError("--outcome-effect is in one outcome's unit; name that one with --outcome")
    if question.score_effect is not None and not {SCORE.name, ADJUSTED.name} & {*names}:
        raise InputError("--score-effect needs --outcome score; for others, use --outcome-effect")
    answers = answer_stages(design.question_pages, design.questionnaires)
    conditions = {cell.key: cell.condition for cell in design.cells}
    outcomes, withheld = [], {}
    for name in names:
        if not (outcome := OUTCOMES.get(name)):
            if name not in answers:
                raise InputError(unknown("outcome", name, [*OUTCOMES, *answers]))
            withheld[name] = "simulated readers have no opinions to answer a question with"
        elif why := why_unmeasurable(outcome, conditions, design.recall.questions):
            withheld[outcome.label] = f"it {why}"
        elif outcome in _NOT_SIMULATED:
            withheld[outcome.label] = _NOT_SIMULATED[outcome]
        else:
            outcomes.append(outcome)
    if not outcomes:
        reasons = "; ".join(f"{label}, since {why}" for label, why in withheld.items())
        raise InputError(f"power cannot be simulated for {reasons}; try --outcome share")
    return outcomes, withheld


def _chosen(factors: Sequence[EffectFactor], names: Sequence[str]) -> list[EffectFactor]:
    varied = {factor.name: factor for factor in factors if len(factor.levels) > 1}
    if not varied:
        raise InputError("the design has no factor, so there is no effect to find; add [[factors]]")
    for name in names:
        if name not in varied:
            raise InputError(f"there is no factor {quoted(name)}; choose from {', '.join(varied)}")
    return [factor for name, factor in varied.items() if name in (names or [*varied][:1])]


def _contrast_scores(
    population: Population,
    chosen: Sequence[EffectFactor],
    outcomes: Sequence[Outcome],
    shift: float,
    per_group: int,
    seed: int,
) -> dict[Outcome, list[Floats]]:
    """For each group, each participant's part in the contrast, without and with the shift."""
    factors = factors_of(population.design)
    columns = level_combinations(factors, within=True)
    weights = contrast_weights(factors, {factor: factor.levels[-1] for factor in chosen})
    scores: dict[Outcome, list[Floats]] = {outcome: [] for outcome in outcomes}
    for group, weight in zip(population.design.groups, weights, strict=True):
        values = np.empty((len(outcomes), per_group, 2, len(columns)))
        for number in range(per_group):
            person = population.person(group.key, number, f"{seed}/{group.key}/{number}")
            for cell in person.blocks:
                plain = person.measures(cell)
                moves = all(cell[factors.index(f)] == f.levels[-1] for f in chosen)
                both = [plain, person.measures(cell, shift) if moves else plain]
                column = columns.index(part_of(cell, factors, within=True))
                values[:, number, :, column] = np.transpose([_row(each, outcomes) for each in both])
        for outcome, table in zip(outcomes, values, strict=True):
            scores[outcome].append(table[~np.isnan(table).any(axis=(1, 2))] @ weight)
    return scores


def _row(measures: Measures, outcomes: Sequence[Outcome]) -> Floats:
    return np.array([measures[outcome.name] for outcome in outcomes], dtype=np.float64)


def _sum_of_means(groups: Sequence[Floats]) -> Interval:
    variance = sum(each.var(ddof=1) / len(each) for each in groups)
    return Interval(float(sum(each.mean() for each in groups)), sqrt(variance))


def _need(
    outcome: Outcome,
    groups: Sequence[Floats],
    effect: Interval,
    question: PowerQuery,
    simulated: int,
    target: int,
) -> Need:
    variances = [float(each[:, 1].var(ddof=1)) for each in groups]
    spread = Spread(variances, [len(each) / simulated for each in groups])
    # The simulation's error in the effect, and in the SD that the effect is measured against.
    size = abs(effect.value)
    margin = 1.96 * hypot(effect.stderr, size / sqrt(2 * sum(map(len, groups))))
    per_group, fewest, most = (
        spread.per_group(each, question.power, question.alpha)
        for each in (size, size + margin, max(0, size - margin))
    )
    count = len(groups)
    return Need(
        outcome=outcome.name,
        label=outcome.label,
        built_in=_sum_of_means([each[:, 0] for each in groups]).value,
        effect=effect.value,
        effect_stderr=effect.stderr,
        participants=per_group and per_group * count,
        per_group=per_group,
        participants_range=(fewest and fewest * count, most and most * count),
        power_at_target=spread.power(size, target, question.alpha),
        usable=fmean(spread.usable),
        alpha=question.alpha,
    )
