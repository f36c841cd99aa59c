"""The screener: questions that decide, straight after consent, who may take part."""

from collections.abc import Iterator, Mapping
from difflib import get_close_matches
from math import ceil, floor, inf
from random import Random
from typing import Annotated, Any

from pydantic import BaseModel, ConfigDict, Discriminator, Field, Tag, model_validator

from readon.errors import InputError, quoted
from readon.studies.design.questions import (
    CheckboxesQuestion,
    GridQuestion,
    Questions,
    ShowIf,
    StudyQuestion,
)
from readon.studies.design.section import UNION_TAG, FileMistake, Line, Number, Section

_GUESSES = 50


class EligibleRange(Section):
    """Both ends are included."""

    min: Number | None = None
    max: Number | None = None

    def holds(self, number: float) -> bool:
        least, most = -inf if self.min is None else self.min, inf if self.max is None else self.max
        return least <= number <= most


_Eligible = Annotated[
    Annotated[EligibleRange, Tag(f"{UNION_TAG}range")]
    | Annotated[tuple[Line, ...], Tag(f"{UNION_TAG}list")],
    Discriminator(
        lambda given: UNION_TAG + ("range" if isinstance(given, dict | EligibleRange) else "list")
    ),
]


class _Criterion(Section):
    eligible: _Eligible | None = None  # None for a question that is only asked.


class Screener(BaseModel):
    """In the file it is one list. The questions are kept apart from what makes someone eligible,
    so that no page can give that away. The aliases keep this split out of a mistake's path.
    """

    model_config = ConfigDict(frozen=True, defer_build=True)

    questions: Questions = Field(default=(), validation_alias=f"{UNION_TAG}questions")
    eligible: tuple[_Criterion, ...] = Field(default=(), validation_alias=f"{UNION_TAG}criteria")

    @model_validator(mode="before")
    @classmethod
    def _split(cls, given: Any) -> Any:
        if given == {}:
            return given
        if not isinstance(given, list) or not all(isinstance(each, dict) for each in given):
            raise ValueError("must be a list of questions, each under [[screener]]")
        questions = [{k: v for k, v in each.items() if not _is_criterion(k)} for each in given]
        criteria = [{k: _listed(v) for k, v in each.items() if _is_criterion(k)} for each in given]
        return {f"{UNION_TAG}questions": questions, f"{UNION_TAG}criteria": criteria}

    def check(self) -> None:
        """Raise FileMistake, with a path from the top of the file."""
        if self.questions and all(each.eligible is None for each in self.eligible):
            message = (
                'no question says who is eligible; give one eligible = ["Yes"] or { min = 18 }'
            )
            raise FileMistake("screener", message)
        for number, (question, eligible) in enumerate(self._entries(), start=1):
            key = f"screener[{number}]"
            if any(item.is_check for item in question.items):
                raise FileMistake(f"{key}.answer", "in a screener, write eligible = [...] instead")
            if eligible is not None and not question.required:
                raise FileMistake(f"{key}.required", "must be true for a question with eligible")
            if eligible is not None and (fault := _fault(question, eligible)):
                raise FileMistake(f"{key}.eligible", fault)

    def verdict(self, question_id: str, values: Mapping[str, str]) -> bool | None:
        """Whether this one of a page's answers is eligible. None where it does not matter."""
        for question, eligible in self._entries():
            if question.id == question_id and eligible is not None and values[question_id]:
                return _admits(question, eligible, values)
        return None

    def simulated_form(self, rng: Random, *, passing: bool) -> dict[str, str]:
        """One that is not `passing` is all guesses, which fail wherever one is found that does."""
        form: dict[str, str] = {}
        for question, eligible in self._entries():
            forms = [question.guessed_form(rng) for _ in range(_GUESSES)]
            if eligible is not None:
                forms += _eligible_forms(question, eligible)
                forms.sort(
                    key=lambda each: (
                        _admits(question, eligible, question.read_parts(each)) != passing
                    )
                )
            form |= forms[0]
        return form

    def _entries(self) -> Iterator[tuple[StudyQuestion, EligibleRange | tuple[str, ...] | None]]:
        return zip(self.questions, (each.eligible for each in self.eligible), strict=True)


def _is_criterion(key: str) -> bool:
    """A misspelling too, so that the refusal can name the right key."""
    return bool(get_close_matches(key.lower()[:40], ["eligible"], cutoff=0.75))


def _listed(given: object) -> object:
    """One answer needs no brackets, and a number no quotes."""
    if isinstance(given, dict):
        return given
    answers = given if isinstance(given, list) else [given]
    return [str(each) if type(each) in (int, float) else each for each in answers]


def _expecting(question: StudyQuestion, answer: str) -> StudyQuestion:
    return question.model_copy(update={"answer": answer})


def _admits(
    question: StudyQuestion, eligible: EligibleRange | tuple[str, ...], values: Mapping[str, str]
) -> bool:
    value = values[question.id]
    if isinstance(eligible, EligibleRange):
        return eligible.holds(float(value))
    if isinstance(question, CheckboxesQuestion):  # Any one of them will do.
        return question.meets(ShowIf(question=question.id, answer=eligible), values)
    return any(_expecting(question, answer).is_correct(value) for answer in eligible)


def _form_giving(question: StudyQuestion, answer: str) -> dict[str, str] | None:
    """None if nobody could give this answer."""
    if isinstance(question, CheckboxesQuestion):
        return question.form_ticking(answer) if answer in question.choices else None
    try:
        form = _expecting(question, answer).right_form()
        question.read_form(form)
    except InputError:
        return None
    return form


def _eligible_forms(
    question: StudyQuestion, eligible: EligibleRange | tuple[str, ...]
) -> list[dict[str, str]]:
    if isinstance(eligible, EligibleRange):
        ends = eligible.min, eligible.max, *(getattr(question, end, None) for end in ("min", "max"))
        near = [n for end in ends if end is not None for n in (end, ceil(end), floor(end))]
        answers = [f"{number:.15g}" for number in (*near, *range(101)) if eligible.holds(number)]
    else:
        answers = list(eligible)
    return [form for answer in answers if (form := _form_giving(question, answer))]


def _fault(question: StudyQuestion, eligible: EligibleRange | tuple[str, ...]) -> str | None:
    if isinstance(question, GridQuestion):
        return 'a grid has several answers; ask the one that decides with type = "likert"'
    if isinstance(question, CheckboxesQuestion) and isinstance(eligible, EligibleRange):
        return "list the options of which at least one must be ticked"
    if not isinstance(eligible, EligibleRange):
        for answer in eligible:
            if not _form_giving(question, answer):
                options = f"; choose from {', '.join(question.labels)}" if question.labels else ""
                return f"nobody could give the answer {quoted(answer)}{options}"
        return None if eligible else "must list at least one answer"
    if not question.is_numeric:
        return f'a range needs a question that is answered by a number, not "{question.type}"'
    if eligible.min is None and eligible.max is None:
        return "give min, max or both"
    return None if _eligible_forms(question, eligible) else "no possible answer is in this range"
