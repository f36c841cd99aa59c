"""Refuses a study file whose sections are each valid, but do not fit together."""

from itertools import combinations
from math import prod
from typing import TYPE_CHECKING

from readon.errors import quoted
from readon.studies.design.cells import MAX_CELLS, MAX_ROUNDS
from readon.studies.design.outcomes import check_plan
from readon.studies.design.questions import check_conditions, ids_of, items_of
from readon.studies.design.section import FileMistake, refuse_repeats

if TYPE_CHECKING:
    from readon.studies.design.study import Design


def check_coherence(design: "Design") -> None:
    _factors_cross(design)
    _variants_have_articles(design)
    _questions_fit(design)
    _outcomes_can_be_measured(design)
    _screener_fits(design)
    _ties_to_the_outside(design)


def _factors_cross(design: "Design") -> None:
    refuse_repeats("factors", "name", (factor.name for factor in design.factors))
    for one, other in combinations(design.factors, 2):
        for key in sorted(one.keys & other.keys):
            message = f"{one.name} and {other.name} both set {key}; only one factor may"
            raise FileMistake("factors", message)
    if (cells := prod(len(factor.levels) for factor in design.factors)) > MAX_CELLS:
        raise FileMistake("factors", f"they make {cells:,} cells; the limit is {MAX_CELLS}")
    if design.main_rounds > MAX_ROUNDS:
        message = f"makes {design.main_rounds} rounds for each person; the limit is {MAX_ROUNDS}"
        raise FileMistake("rounds.per_cell", message)


def _variants_have_articles(design: "Design") -> None:
    for cell in design.cells:
        condition = cell.condition
        if any(design.variants_in(cell.levels)) and not condition.collection:
            message = "variant needs a collection, since generated stories have no variants"
            raise FileMistake(f"the cell {cell.key}" if cell.levels else "base", message)


def _questions_fit(design: "Design") -> None:
    forms, pages = design.questionnaires, design.question_pages
    ids = ids_of(question for page in pages.values() for question in page)
    refuse_repeats("questionnaires", "id", (*ids, *(scale.name for scale in forms.scales)))
    paths = {"screener": "screener", "check": "comprehension.questions"}
    check_conditions({paths.get(at, f"questionnaires.{at}"): pages[at] for at in pages})
    checks = sum(
        item.is_check * design.times_asked(stage)
        for stage, page in forms.pages.items()
        for item in items_of(page)
    )
    if (design.exclusions.failed_attention_checks or 0) > checks:
        message = f"each person meets {checks}; a questionnaire's question with an answer is one"
        raise FileMistake("exclusions.failed_attention_checks", message)
    for cell in design.cells:
        if design.recall.questions and not cell.condition.text:
            message = f"need stories with text, which the cell {cell.key} lacks"
            raise FileMistake("recall.questions", message)
    if "kept" in (design.payment.bonus or "") and not design.has_briefing:
        raise FileMistake("payment.bonus", 'uses kept, but no cell has preset = "briefing"')
    if "recall_correct" in (design.payment.bonus or "") and not design.recall.questions:
        raise FileMistake("payment.bonus", "uses recall_correct, but recall.questions is 0")


def _outcomes_can_be_measured(design: "Design") -> None:
    conditions = {cell.key: cell.condition for cell in design.cells}
    pages = design.question_pages
    check_plan(design.analysis, conditions, design.recall.questions, pages, design.questionnaires)


def _screener_fits(design: "Design") -> None:
    design.screener.check()
    prolific = design.platforms.prolific
    if design.screener.questions and prolific and not prolific.ineligible_code:
        message = "is missing: whoever fails the screener needs a code for a paid screen-out"
        raise FileMistake("platforms.prolific.ineligible_code", message)


def _ties_to_the_outside(design: "Design") -> None:
    refuse_repeats("surveys", "id", (survey.id for survey in design.surveys))
    as_columns = (name.replace("-", "_") for name in design.keep_parameters)
    refuse_repeats("keep_parameters", "name", as_columns)
    for name in design.keep_parameters:
        if name.casefold() in design.platforms.private_parameters:
            message = f"{quoted(name)} holds an id or a key, which must stay out of the data"
            raise FileMistake("keep_parameters", message)
    if design.follows == design.slug:
        raise FileMistake("follows", "names this study itself; give a later wave its own slug")
