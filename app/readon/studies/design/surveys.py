"""Outside surveys: steps at which the participant goes to another tool and comes back."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from readon.studies.design.platforms import Address, address_with, refuse_other_placeholders
from readon.studies.design.section import FileMistake, Name, Prose, Section, Whole

MAX_SURVEYS = 5


class Survey(Section):
    id: Name
    url: Address
    at: Literal["before", "after"] = "after"  # The rounds. It follows that questionnaire.
    text: Prose | None = None
    minutes: Annotated[Whole, Field(ge=1, le=1_440)] = 10  # A place is held this much longer.

    @model_validator(mode="after")
    def _sends_a_pseudonym(self) -> Self:
        if "{id}" in self.url:
            message = "a survey is not given the platform id; use {participant} in place of {id}"
            raise FileMistake("url", message)
        refuse_other_placeholders("url", self.url, ("participant", "group", "return"))
        return self

    def address_for(self, code: str, group_key: str, way_back: str) -> str:
        return address_with(self.url, {"participant": code, "group": group_key, "return": way_back})
