"""Questionnaires, comprehension checks and attention checks.

A type of question is one class here, named in `QUESTION_TYPES`, and the macro of the same name in
templates/study/_questions.html.
"""

import math
import re
from abc import abstractmethod
from collections.abc import Iterable, Mapping
from random import Random
from typing import TYPE_CHECKING, Annotated, Any, ClassVar, Literal, Self, Union

from pydantic import (
    ConfigDict,
    Discriminator,
    Field,
    Tag,
    create_model,
    field_validator,
    model_validator,
)

from readon.errors import InputError, quoted
from readon.studies.design.section import (
    UNION_TAG,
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
from readon.studies.design.typed_numbers import typed_number, unambiguous

_CHOOSE = "Please choose one of the options."


class StudyQuestion(Section):
    """What all types share. An InputError from reading an answer is worded for the participant."""

    model_config = ConfigDict(extra="allow")  # Another type's key, so that the refusal can say so.
    is_numeric: ClassVar[bool] = False  # The export gives the answer as `value_number` too.
    is_free_text: ClassVar[bool] = False  # A public export leaves the answer out.

    id: Name
    type: str  # Only a choice has a default, since the design's hash leaves defaults out.
    prompt: Line
    required: Switch = True
    answer: str | None = None  # The right answer. In a questionnaire it makes an attention check.

    @classmethod
    def known_keys(cls) -> list[str]:
        keys = (key for kind in QUESTION_TYPES.values() for key in kind.model_fields)
        return sorted(dict.fromkeys(keys), key=lambda key: key == "answer")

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

    @field_validator("type", mode="before")
    @classmethod
    def _known_type(cls, given: object) -> object:
        if given not in tuple(QUESTION_TYPES):
            raise ValueError(f"must be {either(map(repr, QUESTION_TYPES))}, not {quoted(given)}")
        return given

    @model_validator(mode="after")
    def _makes_sense(self) -> Self:
        self._refuse_keys_of_other_types()
        self._check_settings()
        if self.answer is None:
            return self
        if not self.required:
            raise FileMistake("required", "must be true for a question with a right answer")
        try:
            self.read(self._as_typed(self.answer))
        except InputError as error:
            raise FileMistake("answer", self._why_impossible(error)) from None
        return self

    def _refuse_keys_of_other_types(self) -> None:
        """A value that no type would take is named before a key that is only misplaced."""
        misplaced = self.model_extra or {}
        owners = [
            (key, name, field)
            for name, kind in QUESTION_TYPES.items()
            for key, field in kind.model_fields.items()
            if key in misplaced
        ]
        if owners:
            fields: dict[str, Any] = {key: (field.annotation, field) for key, _, field in owners}
            create_model("Misplaced", **fields).model_validate(misplaced)
            key, name, _ = owners[0]
            raise FileMistake(key, f'goes with type = "{name}", and this is "{self.type}"')

    def _check_settings(self) -> None:
        """Raise FileMistake where the type's own keys do not go together."""

    def _as_typed(self, answer: str) -> str:
        """The study file's answer, as a participant would have to write it."""
        return answer

    def _why_impossible(self, error: InputError) -> str:
        return f"nobody could give it. {error}"

    @property
    def field_name(self) -> str:
        """In the form. A type with several inputs adds an ending for each."""
        return f"q-{self.id}"

    @property
    def labels(self) -> tuple[str, ...]:
        """Of the options on the page, if it has any."""
        return ()

    def read_form(self, form: Mapping[str, str]) -> str:
        return self.read(form.get(self.field_name, ""))

    def read(self, typed: str) -> str:
        """An answer as it is stored; "" for none."""
        if typed := typed.replace("\0", "").replace("\r\n", "\n").strip():
            return self._read_given(typed)
        if self.required:
            raise InputError("Please answer this question.")
        return ""

    @abstractmethod
    def _read_given(self, typed: str) -> str: ...

    def is_correct(self, value: str) -> bool | None:
        """For a value that `read` gave. None where there is no right answer."""
        if self.answer is None:
            return None
        return value.casefold() == self.read(self._as_typed(self.answer)).casefold()

    def right_form(self) -> dict[str, str]:
        """What someone who knows the answer sends. Empty where there is no right answer."""
        return {} if self.answer is None else {self.field_name: self._as_typed(self.answer)}

    @abstractmethod
    def guessed_form(self, rng: Random) -> dict[str, str]:
        """What a simulated participant sends otherwise."""

    @classmethod
    def is_numeral(cls, value: str) -> bool:
        """Whether the export must keep this stored answer a number in Excel."""
        return cls.is_numeric and bool(value)


class _PickOne(StudyQuestion):
    """The form sends the index of a choice, from "0"."""

    @property
    @abstractmethod
    def choices(self) -> tuple[str, ...]:
        """As they are stored."""

    def read_form(self, form: Mapping[str, str]) -> str:
        by_index = {"": ""} | {str(at): value for at, value in enumerate(self.choices)}
        if (sent := form.get(self.field_name, "")) not in by_index:
            raise InputError(_CHOOSE)
        return self.read(by_index[sent])

    def _read_given(self, typed: str) -> str:
        if typed not in self.choices:
            raise InputError(_CHOOSE)
        return typed

    def right_form(self) -> dict[str, str]:
        right = [at for at, value in enumerate(self.choices) if self.is_correct(value)]
        return {self.field_name: str(right[0])} if right else {}

    def guessed_form(self, rng: Random) -> dict[str, str]:
        return {self.field_name: str(rng.randrange(len(self.choices)))}


class ChoiceQuestion(_PickOne):
    type: Literal["choice"] = "choice"
    options: Annotated[tuple[Line, ...], Field(max_length=300)] = ()

    def _check_settings(self) -> None:
        if len(self.options) < 2:
            raise FileMistake("options", "a choice needs at least two options")
        refuse_repeats("options", "option", self.options)

    def _why_impossible(self, error: InputError) -> str:
        return unknown("option", self.answer, self.options)

    @property
    def choices(self) -> tuple[str, ...]:
        return self.options

    @property
    def labels(self) -> tuple[str, ...]:
        return self.options

    @classmethod
    def is_numeral(cls, value: str) -> bool:
        """An option such as -2 is a number too."""
        return bool(re.fullmatch(r"[-+][0-9]+(\.[0-9]+)?", value))


class LikertQuestion(_PickOne):
    is_numeric = True

    type: Literal["likert"]
    points: Annotated[Whole, Field(ge=2, le=11)] = 7  # An answer is 1 to `points`.
    low: Line = "Strongly disagree"
    high: Line = "Strongly agree"

    @property
    def choices(self) -> tuple[str, ...]:
        return tuple(str(point) for point in range(1, self.points + 1))

    @property
    def labels(self) -> tuple[str, ...]:
        first, *middle, last = self.choices
        return f"{first} {self.low}", *middle, f"{last} {self.high}"


class NumberQuestion(StudyQuestion):
    is_numeric = True

    type: Literal["number"]
    min: Number | None = None
    max: Number | None = None

    def _check_settings(self) -> None:
        if self.min is not None and self.max is not None and self.min > self.max:
            raise FileMistake("min", f"must not be above max, which is {self.max:g}")

    @property
    def bounds(self) -> tuple[str | None, str | None]:
        """The least and the most, written so that they would be accepted as typed."""
        least, most = (
            None if bound is None else unambiguous(f"{bound:.15g}")
            for bound in (self.min, self.max)
        )
        return least, most

    def _as_typed(self, answer: str) -> str:
        """In a study file a point is always the decimal mark, as it is in TOML."""
        try:
            return unambiguous(repr(float(answer)))
        except ValueError:
            return answer

    def _read_given(self, typed: str) -> str:
        number = typed_number(typed)
        if self.min is not None and number < self.min:
            raise InputError(f"Please give a number of at least {self.min:.15g}.")
        if self.max is not None and number > self.max:
            raise InputError(f"Please give a number of at most {self.max:.15g}.")
        return f"{number + 0:.15g}"

    def guessed_form(self, rng: Random) -> dict[str, str]:
        least = self.min if self.min is not None else min(0, (self.max or 0) - 10)
        most = self.max if self.max is not None else least + 10
        low, high = math.ceil(least), math.floor(most)
        guess = least if low > high else rng.randint(low, high)
        return {self.field_name: unambiguous(repr(guess))}


class TextQuestion(StudyQuestion):
    is_free_text = True

    type: Literal["text"]
    max_length: Annotated[Whole, Field(ge=1, le=10_000)] = 2_000

    def _read_given(self, typed: str) -> str:
        if len(typed) > self.max_length:
            raise InputError(f"Please use at most {self.max_length:,} characters.")
        return typed

    def guessed_form(self, rng: Random) -> dict[str, str]:
        return {self.field_name: "Simulated answer."[: self.max_length]}


QUESTION_TYPES: Mapping[str, type[StudyQuestion]] = {
    "choice": ChoiceQuestion,
    "likert": LikertQuestion,
    "number": NumberQuestion,
    "text": TextQuestion,
}


def either(words: Iterable[str]) -> str:
    *others, last = words
    return f"{', '.join(others)} or {last}"


def _tag_of(given: object) -> str:
    """Whatever names no known type is left to the default type to refuse."""
    keys = given if isinstance(given, dict) else getattr(given, "__dict__", {})
    named = next((value for key, value in keys.items() if key.lower() == "type"), None)
    return UNION_TAG + next((name for name in QUESTION_TYPES if name == named), "choice")


if TYPE_CHECKING:
    _AnyQuestion = StudyQuestion
else:
    _TAGGED = tuple(Annotated[kind, Tag(UNION_TAG + name)] for name, kind in QUESTION_TYPES.items())
    _AnyQuestion = Annotated[Union[_TAGGED], Discriminator(_tag_of)]  # noqa: UP007
Questions = Annotated[tuple[_AnyQuestion, ...], Field(max_length=100)]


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
