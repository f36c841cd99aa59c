"""The rules that a game is played under. They combine, inside the one step function."""

from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from fractions import Fraction
from typing import Any, Literal

from readon.errors import InputError, quoted
from readon.game.json_input import finite_number, whole_number

RULES_VERSION = 1
MAX_BOOKMARKS = 9
MAX_PACE_MS = 60_000
SECTION_ORDERS = ("grouped", "recommended")


@dataclass(frozen=True, slots=True)
class Rules:
    """Stored with every game. The defaults are the paper's model."""

    version: int = RULES_VERSION
    paced: bool = False  # The server's clock makes a move every `pace_ms`.
    pace_ms: int = 4_000
    tells: bool = False  # The words say whether substance or padding comes next.
    noisy_hints: bool = False  # The hint is one of the article's rates.
    hidden_lengths: bool = False
    sections: Literal["grouped", "recommended"] | None = None
    richer_hints: bool = False  # The source says how far the hint can be trusted.
    advice: bool = False  # A threshold is offered, too high or too low by `advice_error`.
    advice_error: float = 1.0
    bookmarks: int = 0
    skimming: bool = False  # Chunks may be taken richest first, at `skim_fraction` of their rate.
    skim_fraction: float = 0.95
    judge_by_text: bool = False  # Points stay hidden until the end.

    def __post_init__(self) -> None:
        if type(self.version) is not int or self.version != RULES_VERSION:
            raise InputError(f"rules: version must be {RULES_VERSION}, not {quoted(self.version)}")
        for name in SWITCHES:
            if type(value := getattr(self, name)) is not bool:
                raise InputError(f"rules: {name} must be true or false, not {quoted(value)}")
        if self.sections is not None and self.sections not in SECTION_ORDERS:
            choices = " or ".join(SECTION_ORDERS)
            raise InputError(f"rules: sections must be {choices}, not {quoted(self.sections)}")
        numbers = {
            "pace_ms": whole_number(self.pace_ms, "rules: pace_ms", MAX_PACE_MS, least=100),
            "bookmarks": whole_number(self.bookmarks, "rules: bookmarks", MAX_BOOKMARKS, least=0),
            "advice_error": _hundredths(self.advice_error, "advice_error", 0, 1_000_000),
            "skim_fraction": _hundredths(self.skim_fraction, "skim_fraction", 0.01, 1),
        }
        for name, number in numbers.items():
            object.__setattr__(self, name, number)  # So that 1 and 1.0 are stored alike.
        if self.tells and self.skimming:
            raise InputError(
                "rules: tells and skimming cannot combine: a tell announces the next chunk in "
                "the written order, and skimming changes that order"
            )

    @property
    def skim_share(self) -> Fraction:
        return Fraction(round(self.skim_fraction * 100), 100)


RULE_NAMES = tuple(field.name for field in fields(Rules))
SWITCHES = tuple(field.name for field in fields(Rules) if field.type is bool)
# A setting does nothing without its switch, so giving it alone turns the switch on.
_SWITCH_OF = {"pace_ms": "paced", "advice_error": "advice", "skim_fraction": "skimming"}


def _hundredths(value: object, name: str, least: float, most: int) -> float:
    number = finite_number(value, f"rules: {name}")
    if not least <= number <= most or round(number, 2) != number:
        raise InputError(
            f"rules: {name} must be from {least} to {most:,} in hundredths, not {quoted(value)}"
        )
    return number


def parse_rules(value: object, base: Rules | None = None) -> Rules:
    """The rules named in a JSON object, laid over `base`."""
    if not isinstance(value, Mapping):
        raise InputError(f"rules must be an object, not {quoted(value)}")
    given: dict[str, Any] = dict(value)
    for name in value:
        if name not in RULE_NAMES:
            known = ", ".join(RULE_NAMES)
            raise InputError(f"rules: unknown rule {quoted(name)}; choose from {known}")
        if name in _SWITCH_OF:
            given.setdefault(_SWITCH_OF[name], True)
    if isinstance(given.get("sections"), bool):
        given["sections"] = "grouped" if given["sections"] else None
    return replace(base or Rules(), **given)


def dump_rules(rules: Rules) -> dict[str, object]:
    return {name: getattr(rules, name) for name in RULE_NAMES}
