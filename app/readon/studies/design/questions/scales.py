"""Named scales: several items that are reported as one score."""

from collections.abc import Mapping, Sequence
from math import fsum
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from readon.studies.design.questions.base import OneOrMore, StudyQuestion
from readon.studies.design.section import FileMistake, Name, Section, Whole, refuse_repeats, unknown


class NamedScale(Section):
    name: Name
    items: Annotated[OneOrMore, Field(min_length=1)]  # Ids. A grid's stands for its rows.
    reversed: OneOrMore = ()
    score: Literal["mean", "sum"] = "mean"
    min_items: Annotated[Whole, Field(ge=1)] | None = None  # For a score. By default, all.

    @model_validator(mode="after")
    def _has_no_repeats(self) -> Self:
        refuse_repeats("reversed", "item", self.reversed)
        return self

    def items_in(self, page: Sequence[StudyQuestion]) -> list[StudyQuestion]:
        """Raises FileMistake unless they are all on this page, and can be scored."""
        known: dict[str, Sequence[StudyQuestion]] = {}
        for question in page:
            known |= {item.id: [item] for item in question.items}
            known[question.id] = [
                row for row in question.items if row is question or not row.is_check
            ]
        for name in self.items:
            if name not in known:
                message = f"a scale's items are in one questionnaire: {unknown('id', name, known)}"
                raise FileMistake("items", message)
        items = [item for name in self.items for item in known[name]]
        by_id = {item.id: item for item in items}
        refuse_repeats("items", "item", (item.id for item in items))
        for item in items:
            if not item.is_numeric:
                raise FileMistake("items", f"{item.id} is a {item.type}, which gives no number")
        for name in self.reversed:
            if name not in by_id:
                raise FileMistake("reversed", unknown("item", name, by_id))
            if by_id[name].span is None:
                raise FileMistake("reversed", f"{name} needs a lowest and a highest answer")
        if (self.min_items or 1) > len(items):
            raise FileMistake("min_items", f"is more than the scale's {len(items)} items")
        return items

    def keyed(self, item: StudyQuestion, value: float) -> float:
        """An item's value as it counts: mirrored within its range, if it is reversed."""
        return sum(item.span) - value if item.span and item.id in self.reversed else value

    def score_of(self, keyed: Mapping[str, float | None]) -> float | None:
        """A sum with missing items is prorated, so that it stays on the same range."""
        given = [value for value in keyed.values() if value is not None]
        if len(given) < (self.min_items or len(keyed)):
            return None
        return fsum(given) * (len(keyed) if self.score == "sum" else 1) / len(given)
