"""A rough guess at how long taking part takes. The speeds are assumed; a pilot measures them."""

from collections.abc import Sequence
from random import Random

from readon.content.briefing.quiz import MOST_QUESTIONS
from readon.game.moves import Action, Move
from readon.studies.design.conditions import Condition
from readon.studies.design.questions import items_of
from readon.studies.design.study import Design

_GLANCE_SECONDS = 1.0  # At a headline, or at a number without text.
_PARAGRAPH_SECONDS = 3.0
_KEY_PRESS_SECONDS = 0.25
_QUESTION_SECONDS = 6.0
_WORDS_PER_SECOND = 4.0
_SLOWNESS_SPREAD = 0.25  # Of its logarithm, between people.


def draw_slowness(rng: Random) -> float:
    """One person's reading times, as a multiple of the median reader's."""
    return rng.lognormvariate(0, _SLOWNESS_SPREAD)


def looking_seconds(condition: Condition, *, paragraph: bool) -> float:
    """At a paragraph, or else at a headline."""
    return _PARAGRAPH_SECONDS if paragraph and condition.text else _GLANCE_SECONDS


def playing_minutes(condition: Condition, moves: Sequence[Action]) -> float:
    """Each read shows a paragraph, and each other move leads to a headline."""
    reads = sum(move in (Move.READ, Move.SKIM) for move in moves)
    paragraph = looking_seconds(condition, paragraph=True)
    if condition.rules.paced:
        paragraph = condition.rules.pace_ms / 1000
    reading = reads * max(paragraph, condition.min_display_ms / 1000)
    skipping = (len(moves) - reads) * _skip_seconds(condition, _GLANCE_SECONDS)
    return _minutes_of_round(condition, reading + skipping)


def moves_in_time(
    condition: Condition, moves: Sequence[Action], slowness: float = 1
) -> Sequence[Action]:
    """The moves that a steady reader gets to make before the round's time limit."""
    rules, spent_ms = condition.rules, 0.0
    if not rules.time_limit_s:
        return moves
    for made in range(len(moves)):
        last = moves[made - 1] if made else None
        looking = looking_seconds(condition, paragraph=last in (Move.READ, Move.SKIM))
        took_ms = max(1000 * looking * slowness, condition.min_display_ms)
        took_ms += condition.skip_delay_ms if last in (Move.SKIP, Move.BOOKMARK) else 0
        spent_ms += took_ms
        if spent_ms >= 1000 * rules.time_limit_s:
            return moves[:made]
    return moves


def skipping_minutes(condition: Condition) -> float:
    seconds = condition.articles * _skip_seconds(condition, _KEY_PRESS_SECONDS)
    return _minutes_of_round(condition, seconds)


def page_minutes(design: Design) -> float:
    """Consent, instructions, questions and the debrief. Every conditional question counts."""
    pages = design.question_pages.items()
    questions = sum(design.times_asked(stage) * len(items_of(page)) for stage, page in pages)
    questions += design.main_rounds * design.recall.questions
    briefings = sum(cell.condition.is_briefing for cell in design.cells) / len(design.cells)
    questions += round(briefings * (design.main_rounds + design.rounds.practice) * MOST_QUESTIONS)
    at_surveys = sum(survey.minutes for survey in design.surveys)
    words = len(f"{design.consent} {design.instructions} {design.debrief}".split())
    return (questions * _QUESTION_SECONDS + words / _WORDS_PER_SECOND) / 60 + at_surveys


def _minutes_of_round(condition: Condition, seconds: float) -> float:
    return min(seconds, condition.rules.time_limit_s or seconds) / 60


def _skip_seconds(condition: Condition, looking: float) -> float:
    return max(looking, condition.min_display_ms / 1000) + condition.skip_delay_ms / 1000
