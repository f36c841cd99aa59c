"""A participant's way through a study, from the entry link to the completion code."""

from readon.studies.flow.flow import Flow
from readon.studies.flow.steps import Arrival, BadAnswers, Field, Refused, Step

__all__ = ["Arrival", "BadAnswers", "Field", "Flow", "Refused", "Step"]
