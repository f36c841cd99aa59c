"""Questions that are answered by ticking options."""

import re
from abc import abstractmethod
from collections.abc import Collection, Mapping
from random import Random
from typing import Annotated, Literal

from pydantic import Field

from readon.errors import InputError
from readon.language import _
from readon.studies.design.questions.base import OneOrMore, Part, ShowIf, StudyQuestion, too_long
from readon.studies.design.section import FileMistake, Line, Whole, refuse_repeats, unknown

MAX_OTHER_CHARACTERS = 500


class PickOne(StudyQuestion):
    """The form sends the index of a choice, from "0"."""

    @property
    @abstractmethod
    def choices(self) -> tuple[str, ...]:
        """As they are stored."""

    def read_form(self, form: Mapping[str, str]) -> str:
        by_index = {"": ""} | {str(at): value for at, value in enumerate(self.choices)}
        if (sent := form.get(self.field_name, "")) not in by_index:
            raise InputError(_("Please choose one of the options."))
        return self.read(by_index[sent])

    def _read_given(self, typed: str) -> str:
        if typed not in self.choices:
            raise InputError(_("Please choose one of the options."))
        return typed

    def _why_impossible(self, answer: str, error: InputError) -> str:
        return unknown("option", answer, self.choices)

    def opening_inputs(self, condition: ShowIf) -> list[tuple[str, str]]:
        return [
            (self.field_name, str(at))
            for at, value in enumerate(self.choices)
            if self.meets(condition, {self.id: value})
        ]

    def right_form(self) -> dict[str, str]:
        right = [at for at, value in enumerate(self.choices) if self.is_correct(value)]
        return {self.field_name: str(right[0])} if right else {}

    def guessed_form(self, rng: Random) -> dict[str, str]:
        return {self.field_name: str(rng.randrange(len(self.choices)))}


class _WithOptions(PickOne):
    options: Annotated[tuple[Line, ...], Field(max_length=300)] = ()
    other: Line | None = None  # A last option, with a field to write in.

    @property
    def choices(self) -> tuple[str, ...]:
        return (*self.options, self.other) if self.other else self.options

    @property
    def labels(self) -> tuple[str, ...]:
        return self.choices

    @property
    def other_name(self) -> str:
        return f"{self.field_name}-other"

    @property
    def other_length(self) -> int:
        return MAX_OTHER_CHARACTERS

    @property
    def parts(self) -> tuple[Part, ...]:
        written = [Part(f"{self.id}.other", "text", self.other)] if self.other else []
        return *super().parts, *written

    def _read_other(self, form: Mapping[str, str], ticked: Collection[str]) -> dict[str, str]:
        if not self.other:
            return {}
        written = form.get(self.other_name, "").replace("\0", "").strip()
        if self.other in ticked and not written:
            raise InputError(_("Please write your own answer in the field."))
        if written and self.other not in ticked:
            raise InputError(_("Please choose the option for your text, or delete the text."))
        if len(written) > MAX_OTHER_CHARACTERS:
            raise too_long(MAX_OTHER_CHARACTERS)
        return {f"{self.id}.other": written}

    def _simulated_other(self, ticked: Collection[str]) -> dict[str, str]:
        return {self.other_name: "Simulated answer."} if self.other in ticked else {}


class ChoiceQuestion(_WithOptions):
    type: Literal["choice"] = "choice"

    def _check_settings(self) -> None:
        if len(self.choices) < 2:
            raise FileMistake("options", "a choice needs at least two options")
        refuse_repeats("options", "option", self.choices)

    def read_parts(self, form: Mapping[str, str]) -> dict[str, str]:
        chosen = self.read_form(form)
        return {self.id: chosen} | self._read_other(form, [chosen])

    def right_form(self) -> dict[str, str]:
        return super().right_form() | self._simulated_other([self.answer or ""])

    def guessed_form(self, rng: Random) -> dict[str, str]:
        form = super().guessed_form(rng)
        return form | self._simulated_other([self.read_form(form)])

    @classmethod
    def is_numeral(cls, value: str) -> bool:
        """An option such as -2 is a number too."""
        return bool(re.fullmatch(r"[-+][0-9]+(\.[0-9]+)?", value))


class CheckboxesQuestion(_WithOptions):
    """Its answer is how many are ticked, and each box is a part that holds 1 or 0."""

    is_numeric = True

    type: Literal["checkboxes"]
    answer: OneOrMore | None = None  # type: ignore[assignment]  # Exactly these.
    min: Annotated[Whole, Field(ge=1)] | None = None
    max: Annotated[Whole, Field(ge=1)] | None = None
    alone: OneOrMore = ()  # Such as "None of these".

    def _check_settings(self) -> None:
        if not self.choices:
            raise FileMistake("options", "checkboxes need at least one option")
        refuse_repeats("options", "option", self.choices)
        for option in self.alone:
            if option not in self.choices:
                raise FileMistake("alone", unknown("option", option, self.choices))
        if (self.min or 1) > self._most:
            raise FileMistake("min", f"must be at most {self._most}, since no more can be ticked")

    def _check_answer(self) -> None:
        for option in self.answer or ():
            if option not in self.choices:
                raise FileMistake("answer", unknown("option", option, self.choices))
        try:
            self.read_parts(self.right_form())
        except InputError as error:
            raise FileMistake("answer", f"nobody could give it. {error}") from None

    @property
    def _combinable(self) -> list[str]:
        return [option for option in self.choices if option not in self.alone]

    @property
    def _most(self) -> int:
        return min(self.max or len(self.choices), len(self._combinable) or 1)

    @property
    def box_names(self) -> dict[str, str]:
        """In the form, by option."""
        return {option: f"{self.field_name}-{at}" for at, option in enumerate(self.choices)}

    @property
    def _boxes(self) -> list[Part]:
        return [Part(f"{self.id}.{at}", self.type, each) for at, each in enumerate(self.choices, 1)]

    @property
    def parts(self) -> tuple[Part, ...]:
        count, *written = super().parts
        return count, *self._boxes, *written

    def read_form(self, form: Mapping[str, str]) -> str:
        return self.read_parts(form)[self.id]

    def read_parts(self, form: Mapping[str, str]) -> dict[str, str]:
        ticked = [option for option, name in self.box_names.items() if form.get(name)]
        alone = [option for option in ticked if option in self.alone]
        if not ticked and self.required:
            raise InputError(_("Please answer this question."))
        if alone and len(ticked) > 1:
            raise InputError(
                _("“%(option)s” cannot be chosen with another option.", option=alone[0])
            )
        if self.min and 0 < len(ticked) < self.min and not alone:
            raise InputError(_("Please choose at least %(number)s.", number=self.min))
        if self.max and len(ticked) > self.max:
            raise InputError(_("Please choose at most %(number)s.", number=self.max))
        boxes = {box.key: str(int(box.option in ticked)) for box in self._boxes}
        return {self.id: str(len(ticked))} | boxes | self._read_other(form, ticked)

    def _ticked_in(self, values: Mapping[str, str]) -> set[str | None]:
        return {box.option for box in self._boxes if values.get(box.key) == "1"}

    def judge(self, values: Mapping[str, str]) -> bool | None:
        return None if self.answer is None else self._ticked_in(values) == set(self.answer)

    def check_condition(self, condition: ShowIf) -> None:
        if not condition.answer:
            raise FileMistake("", f"{self.id} has checkboxes, so give an option as the answer")
        super().check_condition(condition)

    def meets(self, condition: ShowIf, values: Mapping[str, str]) -> bool:
        return not self._ticked_in(values).isdisjoint(condition.answer)

    def opening_inputs(self, condition: ShowIf) -> list[tuple[str, str]]:
        return [(self.box_names[option], "1") for option in condition.answer]

    def _form_of(self, ticked: Collection[str]) -> dict[str, str]:
        return {self.box_names[option]: "1" for option in ticked} | self._simulated_other(ticked)

    def form_ticking(self, option: str) -> dict[str, str]:
        """With as many others as `min` asks for."""
        others = [] if option in self.alone else [o for o in self._combinable if o != option]
        return self._form_of([option, *others][: self.min or 1])

    def right_form(self) -> dict[str, str]:
        return self._form_of(self.answer or ())

    def guessed_form(self, rng: Random) -> dict[str, str]:
        if (first := rng.choice(self.choices)) in self.alone:
            return self._form_of([first])
        return self._form_of(rng.sample(self._combinable, rng.randint(self.min or 1, self._most)))
