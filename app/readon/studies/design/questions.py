"""Questionnaires, comprehension checks and attention checks."""

import math
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from readon.errors import InputError, quoted
from readon.studies.design.section import (
    FileMistake,
    Line,
    Name,
    Number,
    Section,
    Switch,
    Whole,
    refuse_repeats,
    unknown,
)

_KEYS_OF_TYPE = {
    "choice": ("options",),
    "likert": ("points", "low", "high"),
    "number": ("min", "max"),
    "text": ("max_length",),
}


class StudyQuestion(Section):
    id: Name
    type: Literal["choice", "likert", "number", "text"] = "choice"
    prompt: Line
    required: Switch = True
    options: Annotated[tuple[Line, ...], Field(max_length=300)] = ()
    points: Annotated[Whole, Field(ge=2, le=11)] = 7  # A Likert answer is 1 to `points`.
    low: Line = "Strongly disagree"
    high: Line = "Strongly agree"
    min: Number | None = None
    max: Number | None = None
    max_length: Annotated[Whole, Field(ge=1, le=10_000)] = 2_000
    answer: str | None = None  # The right answer. In a questionnaire it makes an attention check.

    @model_validator(mode="before")
    @classmethod
    def _numbers_as_text(cls, given: object) -> object:
        def text(value: object) -> object:
            return str(value) if type(value) in (int, float) else value

        if not isinstance(given, dict):
            return given
        given = dict(given)
        for key, value in given.items():
            if key.lower() in ("answer", "options"):
                given[key] = [*map(text, value)] if isinstance(value, list) else text(value)
        return given

    @model_validator(mode="after")
    def _fits_its_type(self) -> Self:
        for kind, keys in _KEYS_OF_TYPE.items():
            for key in keys:
                if kind != self.type and key in self.model_fields_set:
                    raise FileMistake(key, f'goes with type = "{kind}", and this is "{self.type}"')
        if self.type == "choice" and len(self.options) < 2:
            raise FileMistake("options", "a choice needs at least two options")
        refuse_repeats("options", "option", self.options)
        if self.min is not None and self.max is not None and self.min > self.max:
            raise FileMistake("min", f"must not be above max, which is {self.max:g}")
        if self.answer is None:
            return self
        if not self.required:
            raise FileMistake("required", "must be true for a question with a right answer")
        try:
            self.read(self.answer)
        except InputError as error:
            if self.type == "choice":
                raise FileMistake("answer", unknown("option", self.answer, self.options)) from None
            raise FileMistake("answer", f"nobody could give it. {error}") from None
        return self

    def read(self, typed: str) -> str:
        """An answer as it is stored; "" for none. The InputError is worded for the participant."""
        typed = typed.replace("\0", "").replace("\r\n", "\n").strip()
        if not typed:
            if self.required:
                raise InputError("Please answer this question.")
            return ""
        if self.type == "number":
            return self._read_number(typed)
        if self.type == "text":
            if len(typed) > self.max_length:
                raise InputError(f"Please use at most {self.max_length:,} characters.")
            return typed
        if typed not in self.choices:
            raise InputError("Please choose one of the options.")
        return typed

    @property
    def choices(self) -> tuple[str, ...]:
        """The values of a choice or a Likert scale."""
        if self.type == "likert":
            return tuple(str(point) for point in range(1, self.points + 1))
        return self.options

    def is_correct(self, value: str) -> bool | None:
        """For a value that `read` gave. None where there is no right answer."""
        if self.answer is None:
            return None
        return value.casefold() == self.read(self.answer).casefold()

    def _read_number(self, typed: str) -> str:
        try:
            number = float(typed)
        except ValueError:
            number = math.nan
        if not math.isfinite(number):
            raise InputError(f"Please give a number such as 12 or 3.5, not {quoted(typed)}.")
        if self.min is not None and number < self.min:
            raise InputError(f"Please give a number of at least {self.min:.15g}.")
        if self.max is not None and number > self.max:
            raise InputError(f"Please give a number of at most {self.max:.15g}.")
        return f"{number + 0:.15g}"


Questions = Annotated[tuple[StudyQuestion, ...], Field(max_length=100)]


class Comprehension(Section):
    """Whoever has not answered all of them rightly in one of `tries` attempts is screened out."""

    tries: Annotated[Whole, Field(ge=1, le=10)] = 2
    questions: Questions = ()

    @model_validator(mode="after")
    def _all_have_answers(self) -> Self:
        for number, question in enumerate(self.questions, start=1):
            if question.answer is None:
                raise FileMistake(
                    f"questions[{number}].answer", "is missing: give the right answer"
                )
        return self


class Questionnaires(Section):
    before: Questions = ()
    between: Questions = ()  # After each main round.
    after: Questions = ()


class RecallSection(Section):
    questions: Annotated[Whole, Field(ge=0, le=10)] = 0  # After each main round.
