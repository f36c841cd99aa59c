"""The types of question, by the name that a study file gives them."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Annotated, Union

from pydantic import Discriminator, Field, Tag

from readon.studies.design.questions.base import StudyQuestion
from readon.studies.design.questions.options import CheckboxesQuestion, ChoiceQuestion
from readon.studies.design.questions.ratings import GridQuestion, LikertQuestion
from readon.studies.design.questions.typed import NumberQuestion, SliderQuestion, TextQuestion
from readon.studies.design.section import UNION_TAG

QUESTION_TYPES: Mapping[str, type[StudyQuestion]] = {
    "choice": ChoiceQuestion,
    "likert": LikertQuestion,
    "number": NumberQuestion,
    "text": TextQuestion,
    "slider": SliderQuestion,
    "grid": GridQuestion,
    "checkboxes": CheckboxesQuestion,
}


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
