"""Questions whose answer is typed. A slider is a number with another way to set it."""

import math
from decimal import Decimal
from random import Random
from typing import Annotated, Literal

from pydantic import Field

from readon.errors import InputError
from readon.language import _
from readon.studies.design.questions.base import StudyQuestion, as_shown, too_long
from readon.studies.design.section import FileMistake, Line, Number, Whole
from readon.studies.design.typed_numbers import typed_number, unambiguous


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
        least, most = (None if bound is None else as_shown(bound) for bound in (self.min, self.max))
        return least, most

    @property
    def span(self) -> tuple[float, float] | None:
        return None if self.min is None or self.max is None else (self.min, self.max)

    def _has_answer_between(self, least: float, most: float) -> bool:
        least = least if self.min is None else max(least, self.min)
        return least <= (most if self.max is None else min(most, self.max))

    def _as_typed(self, answer: str) -> str:
        """In a study file a point is always the decimal mark, as it is in TOML."""
        try:
            return unambiguous(repr(float(answer)))
        except ValueError:
            return answer

    def _read_given(self, typed: str) -> str:
        number = typed_number(typed)
        if self.min is not None and number < self.min:
            raise InputError(
                _("Please give a number of at least %(number)s.", number=as_shown(self.min))
            )
        if self.max is not None and number > self.max:
            raise InputError(
                _("Please give a number of at most %(number)s.", number=as_shown(self.max))
            )
        return f"{number + 0:.15g}"

    def guessed_form(self, rng: Random) -> dict[str, str]:
        least = self.min if self.min is not None else min(0, (self.max or 0) - 10)
        most = self.max if self.max is not None else least + 10
        low, high = math.ceil(least), math.floor(most)
        guess = least if low > high else rng.randint(low, high)
        return {self.field_name: unambiguous(repr(guess))}


class SliderQuestion(NumberQuestion):
    """The form sends a typed number, which is empty until the participant has set it."""

    type: Literal["slider"]  # type: ignore[assignment]
    min: Number = 0
    max: Number = 100
    step: Number = 1
    low: Line | None = None
    high: Line | None = None

    def _check_settings(self) -> None:
        if self.min >= self.max:
            raise FileMistake("min", f"must be below max, which is {self.max:g}")
        if self.step <= 0:
            raise FileMistake("step", "must be above 0")
        if not _is_whole(self._steps_to(self.max)):
            raise FileMistake("step", f"must lead from {self.min:g} to exactly {self.max:g}")

    @property
    def end_labels(self) -> tuple[str | None, str | None]:
        return self.low, self.high

    def _steps_to(self, number: float) -> Decimal:
        return (_exact(number) - _exact(self.min)) / _exact(self.step)

    def _has_answer_between(self, least: float, most: float) -> bool:
        first, last = self._steps_to(max(least, self.min)), self._steps_to(min(most, self.max))
        return math.ceil(first) <= last

    def _read_given(self, typed: str) -> str:
        value = super()._read_given(typed)
        if not _is_whole(self._steps_to(float(value))):
            raise InputError(
                _("Please give a number in steps of %(number)s.", number=as_shown(self.step))
            )
        return value

    def guessed_form(self, rng: Random) -> dict[str, str]:
        steps = rng.randint(0, int(self._steps_to(self.max)))
        return {self.field_name: unambiguous(f"{_exact(self.min) + steps * _exact(self.step):f}")}


class TextQuestion(StudyQuestion):
    is_free_text = True

    type: Literal["text"]
    max_length: Annotated[Whole, Field(ge=1, le=10_000)] = 2_000

    def _read_given(self, typed: str) -> str:
        if len(typed) > self.max_length:
            raise too_long(self.max_length)
        return typed

    def guessed_form(self, rng: Random) -> dict[str, str]:
        return {self.field_name: "Simulated answer."[: self.max_length]}


def _exact(number: float) -> Decimal:
    return Decimal(repr(number))


def _is_whole(number: Decimal) -> bool:
    return number == number.to_integral_value()
