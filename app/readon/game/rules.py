"""The rules that a game is played under. They combine, inside the one step function.

Each is declared once, as a field of `Rules`. The API's schema, "Mix your own", the keys of a study
file and the export's columns are all made from `RULES`, the table of those declarations.
"""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from fractions import Fraction
from typing import Any, Literal, TypeVar

from readon.errors import InputError, quoted
from readon.game.rule_values import Hundredths, OneOf, OnOff, RuleValues, WholeRange

RULES_VERSION = 1
MAX_BOOKMARKS = 9
MAX_PACE_MS = 60_000

T = TypeVar("T")


@dataclass(frozen=True)
class Rule:
    values: RuleValues
    label: str = ""  # Pages offer and name only the rules that have one.
    switch: str | None = None  # A setting does nothing without it, so giving one turns it on.
    # Otherwise it adds moves that the coach cannot value, or changes what can be known.
    keeps_coach: bool = False
    needs_words: bool = False  # It cannot be played on a feed without text.


def _field(default: T, rule: Rule) -> T:
    return field(default=default, metadata={"rule": rule})


_ORDERS = OneOf({"grouped": "Sections", "recommended": "Recommended order"}, off_label="Random")


@dataclass(frozen=True, slots=True)
class Rules:
    """Stored with every game. The defaults are the paper's model."""

    version: int = RULES_VERSION
    # The server's clock makes a move every `pace_ms`.
    paced: bool = _field(False, Rule(OnOff(2), "Live wire", keeps_coach=True))
    pace_ms: int = _field(4_000, Rule(WholeRange(100, MAX_PACE_MS), switch="paced"))
    # The words say whether substance or padding comes next.
    tells: bool = _field(False, Rule(OnOff(1), "Tells", keeps_coach=True, needs_words=True))
    # The hint is one of the article's rates.
    noisy_hints: bool = _field(False, Rule(OnOff(6), "Noisy hints"))
    hidden_lengths: bool = _field(False, Rule(OnOff(5), "Hidden lengths"))
    sections: Literal["grouped", "recommended"] | None = _field(None, Rule(_ORDERS, "Order"))
    # The source says how far the hint can be trusted.
    richer_hints: bool = _field(False, Rule(OnOff(7), "Sources"))
    # A threshold is offered, too high or too low by `advice_error`.
    advice: bool = _field(False, Rule(OnOff(8), "Advice"))
    advice_error: float = _field(1.0, Rule(Hundredths(0, 1_000_000), switch="advice"))
    bookmarks: int = _field(0, Rule(WholeRange(0, MAX_BOOKMARKS, "bookmark"), "Bookmarks"))
    # Chunks may be taken richest first, at `skim_fraction` of their rate.
    skimming: bool = _field(False, Rule(OnOff(3), "Skimming"))
    skim_fraction: float = _field(0.95, Rule(Hundredths(0.01, 1), switch="skimming"))
    # Points stay hidden until the end.
    judge_by_text: bool = _field(False, Rule(OnOff(4), "Hidden points", needs_words=True))
    # A new rule goes here, last, and its default leaves the game as it was.

    def __post_init__(self) -> None:
        if type(self.version) is not int or self.version != RULES_VERSION:
            raise InputError(f"rules: version must be {RULES_VERSION}, not {quoted(self.version)}")
        for name, rule in RULES.items():
            if (value := getattr(self, name)) is not _DEFAULTS[name]:
                object.__setattr__(self, name, rule.values.checked(value, f"rules: {name}"))
        if self.tells and self.skimming:
            raise InputError(
                "rules: tells and skimming cannot combine: a tell announces the next chunk in "
                "the written order, and skimming changes that order"
            )

    @property
    def skim_share(self) -> Fraction:
        return Fraction(round(self.skim_fraction * 100), 100)


_DEFAULTS = {each.name: each.default for each in fields(Rules)}
RULE_NAMES = tuple(_DEFAULTS)
RULES: Mapping[str, Rule] = {
    each.name: each.metadata["rule"] for each in fields(Rules) if each.name != "version"
}
SWITCHES = tuple(name for name, rule in RULES.items() if isinstance(rule.values, OnOff))
_IN_EVERY_KEY = RULE_NAMES[: RULE_NAMES.index("judge_by_text") + 1]  # The first release's.


def rules_in_force(rules: Rules) -> dict[str, Rule]:
    """Those that are turned on, without their settings."""
    return {
        name: rule
        for name, rule in RULES.items()
        if rule.switch is None and getattr(rules, name) != _DEFAULTS[name]
    }


def parse_rules(value: object, base: Rules | None = None) -> Rules:
    """The rules named in a JSON object, laid over `base`."""
    if not isinstance(value, Mapping):
        raise InputError(f"rules must be an object, not {quoted(value)}")
    given: dict[str, Any] = dict(value)
    for name in value:
        if name not in RULE_NAMES:
            known = ", ".join(RULE_NAMES)
            raise InputError(f"rules: unknown rule {quoted(name)}; choose from {known}")
        if rule := RULES.get(name):
            given[name] = rule.values.from_json(value[name])
            if rule.switch:
                given.setdefault(rule.switch, True)
    return replace(base or Rules(), **given)


def dump_rules(rules: Rules) -> dict[str, object]:
    return {name: getattr(rules, name) for name in RULE_NAMES}


def rules_key(stored: Mapping[str, object]) -> str:
    """For comparing stored rules: the same text whether or not they name rules added since."""
    telling = {
        name: value
        for name, value in stored.items()
        if name in _IN_EVERY_KEY or value != _DEFAULTS[name]
    }
    return json.dumps(telling, sort_keys=True)
