"""What a study can measure, and the `[analysis]` section that says which outcomes it is about."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import NamedTuple, Self

from pydantic import model_validator

from readon.studies.design.conditions import Condition, coach_kind_of
from readon.studies.design.questions import Questionnaires, StudyQuestion, ids_of, items_of
from readon.studies.design.questions.base import OneOrMore
from readon.studies.design.section import FileMistake, Section, refuse_repeats, unknown

REPEATED_STAGES = ("between", "block")  # Their questions are asked in each of a person's cells.


class Outcome(NamedTuple):
    name: str
    label: str
    meaning: str  # How one participant's value in one cell is measured.
    unit: str = "points"
    places: int = 2  # Decimals worth showing.
    once: bool = False  # One value a person, so only between factors can move it.

    @property
    def axis(self) -> str:
        return "Milliseconds" if self.unit == "ms" else self.unit.capitalize()


SHARE = Outcome(
    "share",
    "Share of the optimum",
    "Each participant’s mean, over main rounds, of the score divided by the best score that the "
    "round’s feed and budget allowed.",
    "share",
    3,
)
SHARE_AT_READS = Outcome(
    "share_at_reads",
    "Share of the optimum for the reads made",
    "Each participant’s mean, over timed main rounds, of the score divided by the best score "
    "possible with as many reads as they made: their choices, apart from their speed.",
    "share",
    3,
)
SCORE = Outcome("score", "Score", "Each participant’s mean score per main round.")
ADJUSTED = Outcome(
    "adjusted",
    "Luck-adjusted score",
    "The coach’s expected score minus the regret of each move: the score without the feed’s luck.",
)
KEPT = Outcome(
    "kept",
    "Points kept",
    "Each participant’s mean points kept per Briefing: the score, times the share of its "
    "questions that they knew, corrected for guessing.",
)
OPENED = Outcome(
    "opened",
    "Rate of opening",
    "The share of headlines that a participant opened, of those that they could have opened.",
    "share",
    3,
)
DEPTH = Outcome(
    "depth",
    "Reading depth",
    "The mean number of paragraphs that a participant read in an article that they opened.",
    "paragraphs",
)
DECISION_TIME = Outcome(
    "decision_time",
    "Decision time",
    "The median time that a participant took over a free choice, reading included. Choices "
    "before which the tab was hidden are left out.",
    "ms",
    0,
)
TIME_PER_WORD = Outcome(
    "time_per_word",
    "Time per word",
    "The median, over paragraphs, of the time until the participant’s next move, divided by the "
    "paragraph’s words. Paragraphs during which the tab was hidden are left out.",
    "ms",
    1,
)
RECALL = Outcome(
    "recall",
    "Recall",
    "The share of recall questions that a participant answered rightly, not corrected for "
    "guessing. They are asked only about paragraphs that were read.",
    "share",
    3,
)
THRESHOLD = Outcome(
    "threshold",
    "Fitted threshold",
    "The hint, or last rate, above which a participant reads, fitted to each cell’s choices.",
)
GAP = Outcome(
    "threshold_gap",
    "Threshold minus the coach’s",
    "What is left of the threshold once the rational response to the cell is taken away. "
    "Above 0, participants were pickier than the coach.",
)
OUTCOMES = {
    outcome.name: outcome
    for outcome in (
        *(SHARE, SHARE_AT_READS, SCORE, ADJUSTED, KEPT, OPENED, DEPTH),
        *(DECISION_TIME, TIME_PER_WORD, RECALL, THRESHOLD, GAP),
    )
}
PER_ARTICLE = (OPENED, DEPTH, DECISION_TIME, TIME_PER_WORD, RECALL)  # Item factors can move these.
# What every cell must have.
_NEEDS: dict[Outcome, tuple[str, Callable[[Condition], bool]]] = {
    ADJUSTED: ("an exact coach", lambda condition: coach_kind_of(condition) == "exact"),
    SHARE_AT_READS: ("a time limit", lambda condition: bool(condition.rules.time_limit_s)),
    KEPT: ('preset = "briefing"', lambda condition: condition.is_briefing),
    TIME_PER_WORD: (
        "text that is read at the participant's own pace",
        lambda condition: condition.text and not condition.rules.paced,
    ),
    THRESHOLD: (
        "a hint or points in view",
        lambda condition: not (condition.rules.hidden_hints and condition.rules.judge_by_text),
    ),
    GAP: ("a coach", lambda condition: coach_kind_of(condition) != "none"),
}


class AnalysisPlan(Section):
    """Names from OUTCOMES, ids of numeric questions, and names of scales."""

    primary: OneOrMore = ()
    secondary: OneOrMore = ()

    @model_validator(mode="after")
    def _names_each_once(self) -> Self:
        refuse_repeats("primary", "outcome", self.primary)
        refuse_repeats("secondary", "outcome", (*self.primary, *self.secondary))
        if self.secondary and not self.primary:
            raise FileMistake("primary", "is missing: name at least one, since there are secondary")
        return self

    def declared(self) -> Iterator[tuple[str, str]]:
        """Each name, after its key in the study file."""
        yield from (("analysis.primary", name) for name in self.primary)
        yield from (("analysis.secondary", name) for name in self.secondary)


def answer_stages(
    pages: Mapping[str, Sequence[StudyQuestion]], forms: Questionnaires
) -> dict[str, str]:
    """Where each question or scale that can be an outcome is asked, by its name."""
    numeric = {
        item.id: stage
        for stage, page in pages.items()
        for item in items_of(page)
        if item.is_numeric and not item.is_check
    }
    return numeric | {scale.name: forms.stage_of(scale) for scale in forms.scales}


def why_unmeasurable(
    outcome: Outcome, conditions: Mapping[str, Condition], recall_questions: int
) -> str | None:
    """`conditions` are by the cells' keys."""
    if outcome == RECALL and not recall_questions:
        return "needs recall questions, but recall.questions is 0"
    if outcome in _NEEDS:
        need, has = _NEEDS[outcome]
        for key, condition in conditions.items():
            if not has(condition):
                where = f"the cell {key}" if len(conditions) > 1 else "this design"
                return f"needs {need}, which {where} lacks"
    return None


def check_plan(
    plan: AnalysisPlan,
    conditions: Mapping[str, Condition],
    recall_questions: int,
    pages: Mapping[str, Sequence[StudyQuestion]],
    forms: Questionnaires,
) -> None:
    """Raise FileMistake for a name that is unknown, or that this design cannot measure."""
    answers = answer_stages(pages, forms)
    asked = {name for page in pages.values() for name in ids_of(page)}
    for key, name in plan.declared():
        if name in OUTCOMES and name in answers:
            message = f"{name} is a built-in outcome and also a question or scale; rename yours"
            raise FileMistake(key, message)
        if name in OUTCOMES:
            if why := why_unmeasurable(OUTCOMES[name], conditions, recall_questions):
                raise FileMistake(key, f"{name} {why}")
        elif name in asked and name not in answers:
            message = (
                f"{name} gives no number to compare; name a likert, slider, number or checkboxes "
                "question that has no right answer, a grid's row, or a scale"
            )
            raise FileMistake(key, message)
        elif name not in answers:
            raise FileMistake(key, unknown("outcome", name, [*OUTCOMES, *answers]))
