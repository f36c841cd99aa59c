"""One participant's answers and scale scores, and the codebook of a design's questions."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Any

from readon.game.numbers import plain
from readon.store.tables import Participant, StudyAnswer
from readon.studies.design import Design, StudyQuestion
from readon.studies.design.questions import QUESTION_TYPES, Part
from readon.studies.export.game_rows import Cells
from readon.studies.export.sheets import Numeral


def answer_rows(design: Design, person: Participant, answers: Sequence[StudyAnswer]) -> list[Cells]:
    parts = {
        part.key: (part, _whole_of(question, part))
        for page in design.question_pages.values()
        for question in page
        for item in question.items
        for part in item.parts
    }
    has_rounds = any(answer.round_index >= 0 for answer in answers)
    schedule = design.schedule(person.group_key, person.order_index) if has_rounds else []
    places = {
        each.index: {"block": design.block_of(each), "cell": each.cell_key} for each in schedule
    }
    return [_answer(each, parts) | places.get(each.round_index, {}) for each in answers]


def scale_rows(design: Design, answers: Sequence[Cells]) -> Iterator[Cells]:
    """One for each scale, each time that its questionnaire came."""
    forms = design.questionnaires
    for scale in forms.scales:
        stage = forms.stage_of(scale)
        items = scale.items_in(forms.pages[stage])
        at_stage = [answer for answer in answers if answer["stage"] == stage]
        at_stage.sort(key=lambda answer: answer["round"] or 0)
        for _round, page in groupby(at_stage, key=lambda answer: answer["round"]):
            rows = {answer["question"]: answer for answer in page}
            given = {item.id: str(rows[item.id]["value"]) for item in items}
            keyed = {
                item.id: scale.keyed(item, float(given[item.id])) if given[item.id] else None
                for item in items
            }
            score, first = scale.score_of(keyed), rows[items[0].id]
            yield {key: first.get(key) for key in ("stage", "round", "block", "cell")} | {
                "scale": scale.name,
                "scale_score": None if score is None else plain(score),
                "items_answered": sum(map(bool, given.values())),
            }


def question_entries(design: Design) -> Iterator[dict[str, Any]]:
    """One for each value of `question` that the design gives the answers table."""
    for stage, page in design.question_pages.items():
        for question in page:
            condition = question.show_if
            for item in question.items:
                for part in item.parts:
                    yield {
                        "stage": stage,
                        "question": part.key,
                        "type": part.type,
                        "part_of": _whole_of(question, part),
                        "prompt": item.prompt,
                        "option": part.option,
                        "show_if": condition and condition.question,
                        **(_range_of(item) if part.key == item.id else {}),
                    }


def scale_entries(design: Design) -> Iterator[dict[str, Any]]:
    """One for each item of each scale."""
    forms = design.questionnaires
    for scale in forms.scales:
        stage = forms.stage_of(scale)
        items = scale.items_in(forms.pages[stage])
        for item in items:
            least, most = item.span or (None, None)
            yield {
                "scale": scale.name,
                "stage": stage,
                "question": item.id,
                "reversed": item.id in scale.reversed,
                "min": least,
                "max": most,
                "score": scale.score,
                "min_items": scale.min_items or len(items),
            }


def _range_of(item: StudyQuestion) -> dict[str, Any]:
    least, most = item.span or (getattr(item, "min", None), getattr(item, "max", None))
    low, high = item.end_labels
    return {"min": least, "max": most, "low": low, "high": high}


def _whole_of(question: StudyQuestion, part: Part) -> str | None:
    return question.id if part.key != question.id else None


def _answer(answer: StudyAnswer, parts: dict[str, tuple[Part, str | None]]) -> Cells:
    unlisted = "choice" if answer.stage in ("recall", "briefing") else "text"
    part, whole = parts.get(answer.question, (Part(answer.question, unlisted), None))
    question_type = QUESTION_TYPES[part.type]
    value = Numeral(answer.value) if question_type.is_numeral(answer.value) else answer.value
    return {
        "stage": answer.stage,
        "round": answer.round_index if answer.round_index >= 0 else None,
        "question": answer.question,
        "type": part.type,
        "attempt": answer.attempt,
        "value": value,
        "value_number": value if question_type.is_numeric and answer.value else None,
        "correct": answer.correct,
        "attention": answer.attention,
        "at_ms": answer.at_ms,
        "part_of": whole,
        "option": part.option,
        "shown": answer.shown is not False,
        "question_order": answer.question_order,
    }
