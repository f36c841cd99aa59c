"""Questionnaires, comprehension checks and attention checks.

A type of question is one class here, named in `QUESTION_TYPES`, and the macro of the same name in
templates/study/_questions.html.
"""

from readon.studies.design.questions.base import Part, ShowIf, StudyQuestion, either
from readon.studies.design.questions.catalogue import QUESTION_TYPES, Questions
from readon.studies.design.questions.options import CheckboxesQuestion, ChoiceQuestion
from readon.studies.design.questions.pages import (
    Comprehension,
    Questionnaires,
    RecallSection,
    check_conditions,
    ids_of,
    items_of,
)
from readon.studies.design.questions.ratings import GridQuestion
from readon.studies.design.questions.scales import NamedScale
from readon.studies.design.questions.typed import TextQuestion

__all__ = [
    "QUESTION_TYPES",
    "CheckboxesQuestion",
    "ChoiceQuestion",
    "Comprehension",
    "GridQuestion",
    "NamedScale",
    "Part",
    "Questionnaires",
    "Questions",
    "RecallSection",
    "ShowIf",
    "StudyQuestion",
    "TextQuestion",
    "check_conditions",
    "either",
    "ids_of",
    "items_of",
]
