"""What all sections of a study file share."""

import re
from collections.abc import Iterable
from decimal import Decimal
from difflib import get_close_matches
from typing import Annotated, Any

from pydantic import (
    AfterValidator,
    BaseModel,
    ConfigDict,
    Field,
    StrictBool,
    StrictInt,
    StringConstraints,
    model_validator,
)

from readon.errors import quoted

MAX_NAME_CHARACTERS = 40
UNION_TAG = "type="  # Starts the tag of a union's member, which is no part of a key's path.


class FileMistake(ValueError):
    """Something wrong at `key`, a path inside the section that is being checked."""

    def __init__(self, key: str, message: str) -> None:
        super().__init__(message)
        self.key = key


def unknown(what: str, given: object, choices: Iterable[str]) -> str:
    choices = list(choices)
    close = get_close_matches(str(given)[:40], choices, n=1, cutoff=0.75)
    guess = f" (did you mean {close[0]}?)" if close else ""
    return f"unknown {what} {quoted(given)}{guess}; choose from {', '.join(choices)}"


def refuse_repeats(key: str, what: str, names: Iterable[str]) -> None:
    seen = set()
    for name in names:
        if name.casefold() in seen:
            raise FileMistake(key, f"the {what} {quoted(name)} is used twice")
        seen.add(name.casefold())


def shaped(pattern: str, description: str) -> AfterValidator:
    """Like a pattern constraint, but with a message in words."""

    def check(value: str) -> str:
        if not re.fullmatch(pattern, value):
            raise ValueError(f"must be {description}, not {quoted(value)}")
        return value

    return AfterValidator(check)


def _no_controls(value: str) -> str:
    if found := re.search("[\x00-\x08\x0b-\x1f\x7f]", value):
        raise ValueError(f"holds the control character {quoted(found[0])}; write \\ as \\\\")
    return value


_PLAIN = AfterValidator(_no_controls)
Line = Annotated[
    str, StringConstraints(strip_whitespace=True, min_length=1, max_length=1_000), _PLAIN
]
Prose = Annotated[
    str, StringConstraints(strip_whitespace=True, min_length=1, max_length=30_000), _PLAIN
]
Name = Annotated[
    str,
    shaped(
        f"[a-z][a-z0-9_]{{0,{MAX_NAME_CHARACTERS - 1}}}",
        f"up to {MAX_NAME_CHARACTERS} small letters a to z, digits and _, from a letter",
    ),
]
Whole = StrictInt
Switch = StrictBool
Number = Annotated[float, Field(strict=True, allow_inf_nan=False)]
Share = Annotated[Number, Field(ge=0, le=1)]
Money = Annotated[
    Decimal,
    Field(ge=0, le=10_000, decimal_places=2),
    AfterValidator(lambda amount: abs(amount).quantize(Decimal("0.01"))),
]


class Section(BaseModel):
    """A default is a promise: the hash leaves out every key that has its default value."""

    model_config = ConfigDict(frozen=True, defer_build=True)

    @classmethod
    def known_keys(cls) -> list[str]:
        return list(cls.model_fields)

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        found, known = {}, cls.known_keys()
        for key, value in given.items():
            name = key.lower().replace("-", "_")
            if name not in known:
                raise FileMistake("", unknown("key", key, known))
            if name in found:
                raise FileMistake(name, "is given twice")
            found[name] = value
        return found
