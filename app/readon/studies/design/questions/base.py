"""What all types of question share."""

from abc import abstractmethod
from collections.abc import Iterable, Mapping
from math import inf
from random import Random
from typing import Annotated, Any, ClassVar, NamedTuple, Self

from pydantic import BeforeValidator, ConfigDict, create_model, field_validator, model_validator

from readon.errors import InputError, quoted
from readon.language import _, ngettext, rounded
from readon.studies.design.section import FileMistake, Line, Name, Number, Section, Switch
from readon.studies.design.typed_numbers import unambiguous


def with_numbers_as_text(given: object) -> object:
    """Options and answers may be written without quotes."""

    def text(value: object) -> object:
        return str(value) if type(value) in (int, float) else value

    if not isinstance(given, dict):
        return given
    given = dict(given)
    for key, value in given.items():
        if key.lower() in ("answer", "options", "alone", "anchors"):
            given[key] = [*map(text, value)] if isinstance(value, list) else text(value)
    return given


def either(words: Iterable[str]) -> str:
    *others, last = words
    return f"{', '.join(others)} or {last}"


def as_shown(number: float) -> str:
    """With the language's decimal mark, and so that it would be accepted as typed."""
    return unambiguous(f"{number:.15g}").replace(".", rounded(0.5)[1:-1])


def too_long(most: int) -> InputError:
    return InputError(
        ngettext(
            "Please use at most %(num)s character.", "Please use at most %(num)s characters.", most
        )
    )


OneOrMore = Annotated[
    tuple[Line, ...], BeforeValidator(lambda given: [given] if isinstance(given, str) else given)
]


class ShowIf(Section):
    """Met by any one of `answer`, or by a number from `min` to `max`."""

    question: Name
    answer: OneOrMore = ()
    min: Number | None = None
    max: Number | None = None

    @model_validator(mode="before")
    @classmethod
    def _numbers_as_text(cls, given: object) -> object:
        return with_numbers_as_text(given)

    @model_validator(mode="after")
    def _says_one_thing(self) -> Self:
        if bool(self.answer) == (self.span != (-inf, inf)):
            raise FileMistake("", "give either answer, or one or both of min and max")
        return self

    @property
    def span(self) -> tuple[float, float]:
        return -inf if self.min is None else self.min, inf if self.max is None else self.max

    @property
    def bounds(self) -> tuple[str | None, ...]:
        return tuple(None if bound is None else as_shown(bound) for bound in (self.min, self.max))


class Part(NamedTuple):
    """One stored value: an answer, one checkbox, or the text of an "other" field."""

    key: str
    type: str
    option: str | None = None  # What a checkbox or an "other" field is labelled.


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
    show_if: ShowIf | None = None

    @classmethod
    def known_keys(cls) -> list[str]:
        keys = (key for kind in _types().values() for key in kind.model_fields)
        return sorted(dict.fromkeys(keys), key=lambda key: key == "answer")

    @model_validator(mode="before")
    @classmethod
    def _numbers_as_text(cls, given: object) -> object:
        return with_numbers_as_text(given)

    @field_validator("type", mode="before")
    @classmethod
    def _known_type(cls, given: object) -> object:
        if given not in tuple(_types()):
            raise ValueError(f"must be {either(map(repr, _types()))}, not {quoted(given)}")
        return given

    @model_validator(mode="after")
    def _makes_sense(self) -> Self:
        self._refuse_keys_of_other_types()
        self._check_settings()
        if self.answer is None:
            return self
        if not self.required:
            raise FileMistake("required", "must be true for a question with a right answer")
        self._check_answer()
        return self

    def _check_answer(self) -> None:
        self._refuse_impossible(self.answer or "")

    def _refuse_impossible(self, answer: str) -> None:
        try:
            self.read(self._as_typed(answer))
        except InputError as error:
            raise FileMistake("answer", self._why_impossible(answer, error)) from None

    def _refuse_keys_of_other_types(self) -> None:
        """A value that no type would take is named before a key that is only misplaced."""
        misplaced = self.model_extra or {}
        owners = [
            (key, name, field)
            for name, kind in _types().items()
            for key, field in kind.model_fields.items()
            if key in misplaced
        ]
        if owners:
            fields: dict[str, Any] = {
                key: (field.annotation, field) for key, _name, field in owners[::-1]
            }
            create_model("Misplaced", **fields).model_validate(misplaced)
            key, name = owners[0][:2]
            raise FileMistake(key, f'goes with type = "{name}", and this is "{self.type}"')

    def _check_settings(self) -> None:
        """Raise FileMistake where the type's own keys do not go together."""

    def _as_typed(self, answer: str) -> str:
        """The study file's answer, as a participant would have to write it."""
        return answer

    def _why_impossible(self, answer: str, error: InputError) -> str:
        return f"nobody could give it. {error}"

    @property
    def field_name(self) -> str:
        """In the form. A type with several inputs adds an ending for each."""
        return f"q-{self.id}"

    @property
    def labels(self) -> tuple[str, ...]:
        """Of the options on the page, if it has any."""
        return ()

    @property
    def items(self) -> tuple["StudyQuestion", ...]:
        """What is answered one by one: the question itself, or a grid's rows."""
        return (self,)

    @property
    def parts(self) -> tuple[Part, ...]:
        """The values that are stored for an item. The first is its answer."""
        return (Part(self.id, self.type),)

    @property
    def span(self) -> tuple[float, float] | None:
        """The lowest and the highest answer, where it is a number that has both."""
        return None

    @property
    def end_labels(self) -> tuple[str | None, str | None]:
        """What the study file calls the two ends of `span`."""
        return None, None

    def read_parts(self, form: Mapping[str, str]) -> dict[str, str]:
        """By the keys of `parts`."""
        return {self.id: self.read_form(form)}

    def check_condition(self, condition: ShowIf) -> None:
        """Raise FileMistake unless some answer to this question would meet it."""
        if condition.answer and self.is_free_text:
            raise FileMistake("question", f"{self.id} is free text, which nothing can depend on")
        for wanted in condition.answer:
            self._refuse_impossible(wanted)
        if condition.answer:
            return
        if not self.is_numeric:
            raise FileMistake("", f"min and max need a number, and {self.id} is a {self.type}")
        if not self._has_answer_between(*condition.span):
            raise FileMistake("", f"no answer to {self.id} is in this range")

    def _has_answer_between(self, least: float, most: float) -> bool:
        return False

    def meets(self, condition: ShowIf, values: Mapping[str, str]) -> bool:
        """`values` are stored ones, by the keys of `parts`. No answer meets no condition."""
        if not (value := values.get(self.id)):
            return False
        if condition.answer:
            return any(value == self.read(self._as_typed(each)) for each in condition.answer)
        least, most = condition.span
        return least <= float(value) <= most

    def opening_inputs(self, condition: ShowIf) -> list[tuple[str, str]]:
        """The names and values of the inputs that meet it when ticked. Empty for a typed answer."""
        return []

    def numbers_meeting(self, condition: ShowIf) -> list[float]:
        """Its listed answers, for a question whose answer is a typed number."""
        return [float(self.read(self._as_typed(each))) for each in condition.answer]

    def read_form(self, form: Mapping[str, str]) -> str:
        return self.read(form.get(self.field_name, ""))

    def read(self, typed: str) -> str:
        """An answer as it is stored; "" for none."""
        if typed := typed.replace("\0", "").replace("\r\n", "\n").strip():
            return self._read_given(typed)
        if self.required:
            raise InputError(_("Please answer this question."))
        return ""

    @abstractmethod
    def _read_given(self, typed: str) -> str: ...

    @property
    def is_check(self) -> bool:
        return self.answer is not None

    def judge(self, values: Mapping[str, str]) -> bool | None:
        """For what `read_parts` gave. None where there is no right answer."""
        return self.is_correct(values[self.id])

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


def _types() -> Mapping[str, type[StudyQuestion]]:
    from readon.studies.design.questions.catalogue import QUESTION_TYPES  # It imports this module.

    return QUESTION_TYPES
