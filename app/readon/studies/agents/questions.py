"""A page's questions as data, and an agent's answers as the form that a person would send.

Questions are numbered as they stand, since a researcher's id may say what one is for.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from readon.errors import InputError, quoted
from readon.language import _
from readon.studies.design import StudyQuestion
from readon.studies.design.questions.options import CheckboxesQuestion
from readon.studies.design.typed_numbers import unambiguous
from readon.studies.flow import BadAnswers, Field


@dataclass(frozen=True)
class OnlyIf:
    """Answer only if that question got one of `answers`, or a number from `min` to `max`."""

    question: str
    answers: tuple[str, ...]
    min: float | None
    max: float | None


@dataclass(frozen=True)
class AgentQuestion:
    id: str
    type: str  # A grid comes as its rows, each a "likert".
    prompt: str
    about: str  # The headline that it asks about, or its grid's prompt.
    required: bool
    options: tuple[str, ...]
    other: str | None  # The option that needs a text as well, under "ID.other".
    alone: tuple[str, ...]
    min: float | None  # Of a number, or of how many boxes are ticked.
    max: float | None
    step: float | None
    low: str | None
    high: str | None
    max_length: int | None
    only_if: OnlyIf | None


def _numbered(fields: Sequence[Field]) -> dict[str, tuple[Field, Field]]:
    """Each item, with the field that it belongs to."""
    items = ((item, field) for field in fields for item in field.items)
    return {f"q{number}": pair for number, pair in enumerate(items, start=1)}


def agent_questions(fields: Sequence[Field]) -> list[AgentQuestion]:
    numbered = _numbered(fields)
    ids = {item.key: name for name, (item, _field) in numbered.items()}
    questions = []
    for name, (item, field) in numbered.items():
        question, condition, only_if = item.question, field.question.show_if, None
        if condition and field.depends_on:
            only_if = OnlyIf(
                ids[condition.question], condition.answer, condition.min, condition.max
            )
        options = question.labels
        settings: dict[str, Any] = {
            key: getattr(question, key, None)
            for key in ("other", "min", "max", "step", "max_length")
        }
        low, high = (None, None) if options else question.end_labels
        questions.append(
            AgentQuestion(
                id=name,
                type=question.type,
                prompt=question.prompt,
                about=field.question.prompt if item.is_row else item.about,
                required=question.required,
                options=(*options[:-1], _("I don’t know")) if item.may_not_know else options,
                alone=getattr(question, "alone", ()),
                low=low,
                high=high,
                only_if=only_if,
                **settings,
            )
        )
    return questions


def form_from(fields: Sequence[Field], answers: Mapping[str, object]) -> dict[str, str]:
    """Raises BadAnswers for what no form could hold. The flow judges the rest."""
    numbered, form, problems = _numbered(fields), dict[str, str](), {}
    for name, answer in answers.items():
        stem = str(name).removesuffix(".other")
        question = numbered[stem][0].question if stem in numbered else None
        try:
            if question is None or (stem != name and not getattr(question, "other", None)):
                problems[quoted(name)] = "This step has no such question."
            elif answer is not None and stem != name:
                form[f"{question.field_name}-other"] = _written(answer)
            elif answer is not None:
                form |= _inputs(question, answer)
        except InputError as error:
            problems[name] = str(error)
    if problems:
        raise BadAnswers(problems)
    return form


def named_problems(fields: Sequence[Field], problems: Mapping[str, str]) -> dict[str, str]:
    items = _numbered(fields).items()
    return {name: problems[item.name] for name, (item, _field) in items if item.name in problems}


def _inputs(question: StudyQuestion, answer: object) -> dict[str, str]:
    if isinstance(question, CheckboxesQuestion):
        if not isinstance(answer, list | tuple):
            raise InputError("Give a list of the options’ indexes.")
        boxes = [*question.box_names.values()]
        return {boxes[_option_index(question, each)]: "1" for each in answer}
    if question.labels:
        return {question.field_name: str(_option_index(question, answer))}
    if question.is_numeric and type(answer) in (int, float):
        return {question.field_name: unambiguous(repr(answer))}
    if question.is_numeric:
        raise InputError(f"Give a number, not {quoted(answer)}.")
    return {question.field_name: _written(answer)}


def _option_index(question: StudyQuestion, answer: object) -> int:
    if type(answer) is not int or not 0 <= answer < len(question.labels):
        last = len(question.labels) - 1
        raise InputError(f"Give an option’s index, from 0 to {last}, not {quoted(answer)}.")
    return answer


def _written(answer: object) -> str:
    if not isinstance(answer, str):
        raise InputError(f"Give a text, not {quoted(answer)}.")
    return answer.encode(errors="replace").decode()
