"""The sections of a study file that hold questions, and what must hold between their questions."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Annotated, Literal, Self, get_args

from pydantic import Field, model_validator

from readon.studies.design.questions.base import StudyQuestion
from readon.studies.design.questions.catalogue import Questions
from readon.studies.design.questions.scales import NamedScale
from readon.studies.design.section import FileMistake, Section, Whole, unknown

Stage = Literal["before", "between", "block", "after"]


class Comprehension(Section):
    """Whoever has not answered all of them rightly in one of `tries` attempts is screened out."""

    tries: Annotated[Whole, Field(ge=1, le=10)] = 2
    questions: Questions = ()

    @model_validator(mode="after")
    def _all_have_answers(self) -> Self:
        for number, question in enumerate(self.questions, start=1):
            if question.show_if:
                raise FileMistake(f"questions[{number}].show_if", "everyone gets the same check")
            for row, item in enumerate(question.items, start=1):
                if not item.is_check:
                    key = "answer" if item is question else f"rows[{row}].answer"
                    message = "is missing: give the right answer"
                    raise FileMistake(f"questions[{number}].{key}", message)
        return self


class Questionnaires(Section):
    before: Questions = ()
    between: Questions = ()  # After each main round.
    block: Questions = ()  # After the last round of each block.
    after: Questions = ()
    shuffle: tuple[Stage, ...] = ()
    scales: Annotated[tuple[NamedScale, ...], Field(max_length=50)] = ()

    @model_validator(mode="after")
    def _scales_can_be_scored(self) -> Self:
        for number, scale in enumerate(self.scales, start=1):
            try:
                scale.items_in(self.pages[self.stage_of(scale)])
            except FileMistake as mistake:
                raise FileMistake(f"scales[{number}].{mistake.key}", str(mistake)) from None
        return self

    @property
    def pages(self) -> dict[str, Sequence[StudyQuestion]]:
        """By stage, in the order in which a participant meets them."""
        return {stage: getattr(self, stage) for stage in get_args(Stage)}

    def stage_of(self, scale: NamedScale) -> str:
        stages = {name: stage for stage, page in self.pages.items() for name in ids_of(page)}
        if scale.items[0] not in stages:
            raise FileMistake("items", unknown("id", scale.items[0], stages))
        return stages[scale.items[0]]


class RecallSection(Section):
    questions: Annotated[Whole, Field(ge=0, le=10)] = 0  # After each main round.


def items_of(questions: Iterable[StudyQuestion]) -> list[StudyQuestion]:
    """With each grid's rows in its place."""
    return [item for question in questions for item in question.items]


def ids_of(questions: Iterable[StudyQuestion]) -> list[str]:
    """Of grids and of their rows too."""
    ids = []
    for question in questions:
        ids += [question.id, *(row.id for row in question.items if row is not question)]
    return ids


def check_conditions(pages: Mapping[str, Sequence[StudyQuestion]]) -> None:
    """Each `show_if` must be one that can be met. `pages` are in order, by their keys' paths."""
    everything = {each.id: each for page in pages.values() for each in (*page, *items_of(page))}
    earlier: set[str] = set()
    for path, page in pages.items():
        for number, question in enumerate(page, start=1):
            try:
                _check_condition(question, everything, earlier)
            except FileMistake as mistake:
                key = f"{path}[{number}].show_if.{mistake.key}".rstrip(".")
                raise FileMistake(key, str(mistake)) from None
            earlier.update(ids_of([question]))


def _check_condition(
    question: StudyQuestion, everything: Mapping[str, StudyQuestion], earlier: set[str]
) -> None:
    if question.show_if is None:
        return
    name = question.show_if.question
    if name not in everything:
        raise FileMistake("question", unknown("question", name, everything))
    if name not in earlier:
        raise FileMistake("question", f"{name} must come before the question that depends on it")
    if everything[name].type == "grid":
        raise FileMistake("question", f"{name} is a grid; name one of its rows")
    everything[name].check_condition(question.show_if)
