"""Ratings on a row of steps, one at a time or in a grid."""

from functools import cached_property
from random import Random
from typing import Annotated, Literal

from pydantic import Field, model_validator

from readon.language import _, marked
from readon.studies.design.questions.base import StudyQuestion, with_numbers_as_text
from readon.studies.design.questions.options import PickOne
from readon.studies.design.section import FileMistake, Line, Name, Section, Switch, Whole, unknown

DISAGREE = marked("Strongly disagree")
AGREE = marked("Strongly agree")


class _Rating(PickOne):
    is_numeric = True

    points: Annotated[Whole, Field(ge=2, le=21)] = 7
    first: Annotated[Whole, Field(ge=-100, le=100)] = 1  # The lowest step's number.
    low: Line = DISAGREE
    high: Line = AGREE
    anchors: tuple[Line, ...] = ()  # A label for every step, in place of `low` and `high`.

    def _check_settings(self) -> None:
        if self.anchors and len(self.anchors) != self.points:
            message = f"has {len(self.anchors)} labels, but points is {self.points}"
            raise FileMistake("anchors", message)

    @property
    def choices(self) -> tuple[str, ...]:
        return tuple(str(self.first + step) for step in range(self.points))

    @property
    def span(self) -> tuple[float, float]:
        return self.first, self.first + self.points - 1

    def _has_answer_between(self, least: float, most: float) -> bool:
        return any(least <= int(step) <= most for step in self.choices)


class LikertQuestion(_Rating):
    type: Literal["likert"]

    @property
    def end_labels(self) -> tuple[str, str]:
        return (self.anchors[0], self.anchors[-1]) if self.anchors else (self.low, self.high)

    @property
    def ends(self) -> tuple[str, ...]:
        """For the page. The defaults are ours, so they are translated."""
        return tuple(_(end) if end in (DISAGREE, AGREE) else end for end in self.end_labels)

    @property
    def labels(self) -> tuple[str, ...]:
        (first, *middle, last), (low, high) = self.choices, self.ends
        return self.anchors or (f"{first} {low}", *middle, f"{last} {high}")


class GridRow(Section):
    id: Name
    prompt: Line
    low: Line | None = None
    high: Line | None = None
    answer: str | None = None

    @model_validator(mode="before")
    @classmethod
    def _numbers_as_text(cls, given: object) -> object:
        return with_numbers_as_text(given)


class GridQuestion(_Rating):
    """Each row is a Likert question under its own id. The grid stores nothing itself."""

    type: Literal["grid"]
    rows: Annotated[tuple[GridRow, ...], Field(max_length=50)] = ()
    shuffle: Switch = False  # Its rows.

    def _check_settings(self) -> None:
        super()._check_settings()
        if not self.rows:
            raise FileMistake("rows", "a grid needs at least one row")
        if self.answer is not None:
            raise FileMistake("answer", "goes on a row of the grid")
        for number, row in enumerate(self.rows, start=1):
            if row.answer is not None and not self.required:
                raise FileMistake("required", "must be true for a question with a right answer")
            if row.answer not in (None, *self.choices):
                message = unknown("option", row.answer, self.choices)
                raise FileMistake(f"rows[{number}].answer", message)

    @cached_property
    def _rows_as_questions(self) -> tuple[StudyQuestion, ...]:
        shared = self.model_dump(include={"required", "points", "first", "low", "high", "anchors"})
        return tuple(
            LikertQuestion(type="likert", **shared | row.model_dump(exclude_none=True))
            for row in self.rows
        )

    @property
    def items(self) -> tuple[StudyQuestion, ...]:
        return self._rows_as_questions

    def guessed_form(self, rng: Random) -> dict[str, str]:
        return {row.field_name: str(rng.randrange(self.points)) for row in self.items}
