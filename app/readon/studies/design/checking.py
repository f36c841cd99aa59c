"""What a study will be like, worked out before anyone takes part.

The *good reader* is the coach, or where there is none, the rule "open and stay on the middle hint
or better". With no number in view, it reads unless a tell warns of padding. It reads at the median
speed, and answers half of the recall questions rightly. It keeps half of a Briefing's points.
"""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from math import lcm
from random import Random
from statistics import StatisticsError, correlation, fmean, median

from readon.game.coaching import CoachKind
from readon.game.feed import Feed
from readon.game.moves import Move
from readon.game.observation import Observation
from readon.game.state import replay
from readon.scoring.hints import accuracy, broken_assumptions
from readon.scoring.optimum import optimum
from readon.strategies.base import play_through
from readon.strategies.coach import coach_for
from readon.studies.design.allotting import shortage
from readon.studies.design.cells import Cell, Group, Round
from readon.studies.design.effort import (
    moves_in_time,
    page_minutes,
    playing_minutes,
    skipping_minutes,
)
from readon.studies.design.language_warnings import language_warnings
from readon.studies.design.materials import hash_of_materials
from readon.studies.design.outcomes import (
    ADJUSTED,
    KEPT,
    OUTCOMES,
    PER_ARTICLE,
    REPEATED_STAGES,
    SCORE,
    SHARE,
    answer_stages,
)
from readon.studies.design.payment import RoundResult
from readon.studies.design.platform_rules import platform_warnings
from readon.studies.design.rounds import deal_round
from readon.studies.design.study import Design, bonus
from readon.studies.design.translation import missing_messages
from readon.studies.design.variants import variant_warnings

_MOST_FEEDS, _FEWEST_FEEDS = 100, 10  # For each cell.
_ARTICLES_IN_ALL = 12_000  # Large designs get fewer feeds, so that a check stays quick.
_SESSIONS = 100
_ALIKE_OPTIMA = 1.05  # As a ratio.


@dataclass(frozen=True)
class CellCheck:
    key: str
    coach: CoachKind
    expected: float | None  # V₀; None without a coach.
    optimum: float  # The mean.
    accuracy: float  # C, the median over feeds.
    hint_correlation: float | None  # Of an article's hint with its mean rate.
    broken_assumptions: dict[str, float]  # "A4: rates rise…" to the share of feeds.
    expected_bonus: float  # For a good reader, if all main rounds were in this cell.
    minutes: float  # Of one round.


@dataclass(frozen=True)
class GroupCheck:
    """One person's whole visit, played well and by skipping everything."""

    key: str
    target: int
    expected_bonus: float
    share_at_cap: float
    minutes: float
    pay_per_hour: float
    skipping_pay_per_hour: float


@dataclass(frozen=True)
class DesignCheck:
    """`dataclasses.asdict` makes it JSON."""

    slug: str
    hash: str
    cells: tuple[CellCheck, ...]
    warnings: tuple[str, ...]
    groups: tuple[GroupCheck, ...]
    feeds: int  # Simulated for each cell.
    materials_hash: str | None = None  # None for generated stories.
    missing_wording: tuple[str, ...] = ()  # The messages that would be shown in English.


@dataclass(frozen=True)
class _MiddleHint:
    """Needs nothing that a rule can hide."""

    bar: float

    def choose(self, seen: Observation) -> Move:
        shown = seen.chunks_read and not seen.rules.judge_by_text
        if Move.SKIP not in seen.legal:
            return Move.FINISH
        cue = seen.rates[-1] if shown else seen.current.hint
        keen = seen.current.tell != "padding" if cue is None else cue >= self.bar
        return Move.READ if keen and Move.READ in seen.legal else Move.SKIP


def check_design(design: Design, materials: bytes) -> DesignCheck:
    """Simulates every cell, so keep it off the event loop. The figures are the same every time."""
    articles = sum(cell.condition.articles for cell in design.cells)
    feeds = min(max(_ARTICLES_IN_ALL // articles, _FEWEST_FEEDS), _MOST_FEEDS)
    cells, results = {}, {}
    for cell in design.cells:
        cells[cell.key], results[cell.key] = _check_cell(design, cell, materials, feeds)
    groups = tuple(_check_group(design, group, cells, results) for group in design.groups)
    warnings = (
        *platform_warnings(design, max(group.minutes for group in groups)),
        *_about_pay(design, groups),
        *_about_numbers(design, materials),
        *variant_warnings(design, materials),
        *_about_analysis(design, [*cells.values()]),
        *language_warnings(design, materials),
    )
    return DesignCheck(
        design.slug,
        design.hash,
        (*cells.values(),),
        warnings,
        groups,
        feeds,
        hash_of_materials(materials),
        tuple(missing_messages(design.language, design.wording)),
    )


def _check_cell(
    design: Design, cell: Cell, materials: bytes, count: int
) -> tuple[CellCheck, list[RoundResult]]:
    round = Round(0, False, cell.key, cell.levels, cell.condition)
    dealt = [deal_round(design, round, seed, 0, materials, text=False) for seed in range(count)]
    feeds, coaching = [each.feed for each in dealt], dealt[0].coaching
    middle = _MiddleHint(median(article.hint for feed in feeds for article in feed.articles))
    games = [play_through(feed, coach_for(coaching, feed) or middle) for feed in feeds]
    scores = [
        replay(feed, moves_in_time(cell.condition, game.moves)).score
        if feed.rules.time_limit_s
        else game.score
        for game, feed in zip(games, feeds, strict=True)
    ]
    results = [
        RoundResult(
            score,
            optimum(feed).score,
            (design.recall.questions + at % 2) // 2,
            float(score) / 2 if cell.condition.is_briefing else None,
        )
        for at, (score, feed) in enumerate(zip(scores, feeds, strict=True))
    ]
    broken = Counter(
        f"{each.name}: {each.description}" for feed in feeds for each in broken_assumptions(feed)
    )
    coach = coach_for(coaching, feeds[0])
    check = CellCheck(
        key=cell.key,
        coach=coaching.kind_for(feeds[0]),
        expected=coach.expected if coach else None,
        optimum=fmean(result.optimum for result in results),
        accuracy=float(median(map(accuracy, feeds))),
        hint_correlation=_hint_correlation(feeds),
        broken_assumptions={name: times / count for name, times in sorted(broken.items())},
        expected_bonus=fmean(_bonuses(design, [results] * design.main_rounds)),
        minutes=fmean(playing_minutes(cell.condition, game.moves) for game in games),
    )
    return check, results


def _hint_correlation(feeds: Sequence[Feed]) -> float | None:
    articles = [article for feed in feeds for article in feed.articles]
    try:
        return correlation([a.hint for a in articles], [fmean(a.rates) for a in articles])
    except StatisticsError:  # All hints are the same.
        return None


def _bonuses(design: Design, results_by_round: Sequence[Sequence[RoundResult]]) -> list[float]:
    """Of many visits, since the cap makes the mean bonus differ from the mean score's bonus."""
    rng = Random(0)
    visits = ([rng.choice(results) for results in results_by_round] for _ in range(_SESSIONS))
    return [float(bonus(design, visit)) for visit in visits]


def _check_group(
    design: Design,
    group: Group,
    cells: Mapping[str, CellCheck],
    results: Mapping[str, Sequence[RoundResult]],
) -> GroupCheck:
    rounds, payment = design.schedule(group.key, 0), design.payment
    main = [round.cell_key for round in rounds if not round.practice]
    bonuses = _bonuses(design, [results[key] for key in main])
    minutes = page_minutes(design) + sum(cells[round.cell_key].minutes for round in rounds)
    rushed = page_minutes(design) + sum(skipping_minutes(round.condition) for round in rounds)
    for_nothing = bonus(design, [RoundResult(0, cells[key].optimum, 0) for key in main])
    cap = float(payment.bonus_cap or 0)
    return GroupCheck(
        key=group.key,
        target=design.target_per_group,
        expected_bonus=fmean(bonuses),
        share_at_cap=fmean(0 < cap <= amount for amount in bonuses),
        minutes=minutes,
        pay_per_hour=(float(payment.base) + fmean(bonuses)) * 60 / minutes,
        skipping_pay_per_hour=float(payment.base + for_nothing) * 60 / rushed,
    )


def _about_pay(design: Design, groups: Sequence[GroupCheck]) -> Iterator[str]:
    worst = max(groups, key=lambda group: group.skipping_pay_per_hour - group.pay_per_hour)
    if worst.skipping_pay_per_hour > worst.pay_per_hour:
        yield (
            f"Skipping everything pays best per minute: {worst.skipping_pay_per_hour:.2f} "
            f"{design.payment.currency} an hour against {worst.pay_per_hour:.2f} for playing well "
            f"(group {worst.key}). Raise skip_delay_ms, min_display_ms or the bonus."
        )
    if capped := [group.key for group in groups if group.share_at_cap > 0.5]:
        yield (
            f"Most good readers reach payment.bonus_cap (group {', '.join(capped)}), "
            "so their last rounds earn nothing. Raise the cap or lower the bonus."
        )


def _about_numbers(design: Design, materials: bytes) -> Iterator[str]:
    groups, each = len(design.groups), design.target_per_group
    if design.target % groups:
        yield (
            f"The target of {design.target} does not divide among {groups} groups: "
            f"each takes {each}, which makes {each * groups}."
        )
    if each % design.orders:
        yield (
            f"A group of {each} does not divide among the {design.orders} orders of the blocks. "
            f"Make the target a multiple of {groups * lcm(design.lists, design.orders)}."
        )
    if each % design.lists:
        yield (
            f"A group of {each} does not divide among the {design.lists} lists of variants. "
            f"Make the target a multiple of {groups * lcm(design.lists, design.orders)}."
        )
    if reason := shortage(design, materials):
        yield f"People may meet an article twice: {reason}."


def _about_outcomes(design: Design, cells: Sequence[CellCheck]) -> Iterator[str]:
    stages = answer_stages(design.question_pages, design.questionnaires)
    for _key, name in design.analysis.declared():
        once = name in stages and stages[name] not in REPEATED_STAGES
        if once and design.factors and not design.between:
            yield (
                f"The outcome {name} is asked once, and no factor is between participants, so "
                "it gets a mean and no test."
            )
        elif (
            design.item_factors
            and not design.cell_factors
            and OUTCOMES.get(name) not in PER_ARTICLE
        ):
            yield (
                f"The outcome {name} has no value for each article, and every factor varies from "
                "article to article, so it gets a mean and no test."
            )
    least, most = (pick(cell.optimum for cell in cells) for pick in (min, max))
    for outcome in (SCORE, ADJUSTED, KEPT):
        if outcome.name in design.analysis.primary and most > _ALIKE_OPTIMA * least:
            yield (
                f"The cells' optima run from {least:.0f} to {most:.0f}, so {outcome.name} will "
                f"differ even if nobody reads differently. Consider {SHARE.name} as primary."
            )


def _about_analysis(design: Design, cells: Sequence[CellCheck]) -> Iterator[str]:
    inexact = [cell.key for cell in cells if cell.coach != "exact"]
    if len(inexact) == len(cells):
        yield "The coach is not exact in any cell, so the luck-adjusted score is not an outcome."
    elif inexact:
        yield (
            f"The coach is not exact in {len(inexact)} of {len(cells)} cells, such as "
            f"{inexact[0]}, so the luck-adjusted score cannot be compared across them."
        )
    yield from _about_outcomes(design, cells)
    if design.rounds.per_cell < 2:
        yield "With one round in a cell, none can be held out to compare models there."
    for factor in design.factors:
        if len({repr(sorted(level.given().items())) for level in factor.levels}) == 1:
            yield f"The levels of {factor.name} all have the same settings."
