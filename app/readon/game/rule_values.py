"""The kinds of value that a rule can take. Each checks a value and describes itself."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from typing import ClassVar, Literal

from readon.errors import InputError, quoted
from readon.game.json_input import finite_number, whole_number

ValueType = Literal["boolean", "text", "integer", "number"]


class RuleValues(ABC):
    type: ClassVar[ValueType]  # Of an export's column.

    @abstractmethod
    def checked(self, value: object, place: str) -> object:
        """The value as it is stored, so that 1 and 1.0 are stored alike. Raises InputError."""

    @abstractmethod
    def json_schema(self) -> dict[str, object]: ...

    def from_json(self, value: object) -> object:
        return value


@dataclass(frozen=True)
class OnOff(RuleValues):
    type = "boolean"
    menu_position: int = 99  # Among the switches on a page. Without one it comes last.

    def checked(self, value: object, place: str) -> object:
        if not isinstance(value, bool):
            raise InputError(f"{place} must be true or false, not {quoted(value)}")
        return value

    def json_schema(self) -> dict[str, object]:
        return {"type": "boolean"}


@dataclass(frozen=True)
class OneOf(RuleValues):
    """One of some words, or None for off. In JSON, true stands for the first."""

    type = "text"
    labels: Mapping[str, str]
    off_label: str

    def checked(self, value: object, place: str) -> object:
        if value not in (None, *self.labels):
            raise InputError(f"{place} must be {' or '.join(self.labels)}, not {quoted(value)}")
        return value

    def json_schema(self) -> dict[str, object]:
        return {"enum": [*self.labels, True, False, None]}

    def from_json(self, value: object) -> object:
        if isinstance(value, bool):
            return next(iter(self.labels)) if value else None
        return value


@dataclass(frozen=True)
class WholeRange(RuleValues):
    type = "integer"
    least: int
    most: int
    noun: str = ""  # What it counts, in the singular.
    offered: tuple[int, ...] = ()  # What a page lists, where the whole range would be too long.

    def checked(self, value: object, place: str) -> object:
        return whole_number(value, place, self.most, self.least)

    def json_schema(self) -> dict[str, object]:
        return {"type": "integer", "minimum": self.least, "maximum": self.most}


@dataclass(frozen=True)
class Hundredths(RuleValues):
    type = "number"
    least: float
    most: int

    def checked(self, value: object, place: str) -> object:
        number = finite_number(value, place)
        if not self.least <= number <= self.most or round(number, 2) != number:
            span = f"from {self.least} to {self.most:,}"
            raise InputError(f"{place} must be {span} in hundredths, not {quoted(value)}")
        return number

    def json_schema(self) -> dict[str, object]:
        bounds = {"minimum": self.least, "maximum": self.most}
        return {"type": "number", **bounds, "description": "In hundredths."}
