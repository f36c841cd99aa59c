"""The rules that a game is played under. They combine, inside the one step function.

Each is declared once, as a field of `Rules`. The API's schema, "Mix your own", the keys of a study
file and the export's columns are all made from `RULES`, the table of those declarations.
"""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from fractions import Fraction
from typing import Any, Literal, NamedTuple, TypeVar

from readon.errors import InputError, quoted
from readon.game.rule_values import Hundredths, OneOf, OnOff, RuleValues, WholeRange
from readon.language import marked

RULES_VERSION = 1
MAX_BOOKMARKS = 9
MAX_PACE_MS = 60_000
MAX_TIME_LIMIT_S = 3_600

T = TypeVar("T")


class Lesson(NamedTuple):
    """What a player is told on first meeting a rule. `%(name)s` stands for a setting."""

    text: str
    example: str


@dataclass(frozen=True)
class Rule:
    values: RuleValues
    label: str = ""  # Pages offer and name only the rules that have one.
    switch: str | None = None  # A setting does nothing without it, so giving one turns it on.
    # Otherwise it adds moves that the coach cannot value, or changes what can be known.
    keeps_coach: bool = False
    needs_words: bool = False  # It cannot be played on a feed without text.
    lesson: Lesson | Mapping[str, Lesson] | None = None  # By value, where the values differ.

    def __post_init__(self) -> None:
        if self.switch is None and self.lesson is None:
            raise TypeError(f"The rule {self.label!r} needs a lesson, unless it is a setting.")


def _field(default: T, rule: Rule) -> T:
    return field(default=default, metadata={"rule": rule})


_ORDERS = OneOf(
    {"grouped": marked("Sections"), "recommended": marked("Recommended order")}, off_label="Random"
)
_PACED = Lesson(
    marked(
        "Once you start the clock, it moves whenever you don’t: a headline scrolls past, "
        "and an open story runs on."
    ),
    marked("Open a story and wait: each tick spends a read on its next paragraph, until you skip."),
)
_TELLS = Lesson(
    marked(
        "Headlines and last sentences are tells, right nine times in ten. Specific and sober, or "
        "a concrete thread left open, means facts next. Teasing, winding down or drifting means "
        "filler (1 point)."
    ),
    marked(
        "“The inspector found the cause under the roadway” promises facts. “Life ambles along on "
        "both banks” warns of filler."
    ),
)
STOCK_TELLS = Lesson(  # For a study that deals from the first library.
    marked(
        "A headline or a paragraph’s last sentence is a tell: it says whether facts or filler "
        "(1 point) come next, and is right nine times in ten."
    ),
    marked("“New evidence has arrived” promises facts. “Happily, we digress” warns of filler."),
)
_NOISY_HINTS = Lesson(
    marked("The hint is the points of one paragraph picked at random, so a story can beat it."),
    marked("A story that pays 8, 2 and 1 may show a hint of 2."),
)
_HIDDEN_LENGTHS = Lesson(
    marked("You learn how long a story is only when it ends."),
    marked("After “3 read · Length unknown” there may be one more paragraph, or four."),
)
_ORDER_LESSONS = {
    "grouped": Lesson(
        marked("Stories come section by section, and some sections are better than others."),
        marked("If two stories in Sport were thin, expect little of the third."),
    ),
    "recommended": Lesson(
        marked("A recommender puts what it thinks best first, and is often wrong."),
        marked("No. 2 is likely to beat no. 20, but may well lose to no. 5."),
    ),
}
_SOURCES = Lesson(
    marked("Each hint names its source, and some sources exaggerate more than others."),
    marked("If a source’s hint of 8 paid only 1 and 2, doubt its next hint too."),
)
_ADVICE = Lesson(
    marked("An adviser names the lowest hint worth opening, and may be wrong."),
    marked("“Open from hint 7” advises you to open 7 and above, and to skip the rest."),
)
_BOOKMARKS = Lesson(
    marked(
        "Bookmark puts a story on the shelf, which holds %(bookmarks)s. Press it there to go on "
        "where you left off. Both are free."
    ),
    marked("Shelve a middling story, and come back to it if nothing better turns up."),
)
_SKIMMING = Lesson(
    marked(
        "Skim opens a story with its richest paragraphs first. Each still costs a read, and pays "
        "%(skim_fraction)s of its points."
    ),
    marked("If a story pays 2, 1 and 8, a skim starts with the 8, for %(skim_fraction)s of it."),
)
_HIDDEN_POINTS = Lesson(
    marked("Points stay hidden until the round is over, so you have only the words to go by."),
    marked("Names, dates and figures pay well. A remark that says nothing new pays little."),
)
_SECONDS = WholeRange(0, MAX_TIME_LIMIT_S, "second", offered=(0, 30, 60, 120, 180, 300, 600))
_TIME_LIMIT = Lesson(
    marked(
        "The round ends when its time is up, or sooner if your reads run out. Once started, the "
        "clock never stops, not even if you leave the page."
    ),
    marked("If time runs out with 5 reads left, those reads are lost."),
)
_HIDDEN_HINTS = Lesson(
    marked("No hint is shown, so the headline is all you have to go by until you open a story."),
    marked("One read shows whether a story lives up to its headline, and leaving it is free."),
)
_ABOUT_HINTS = {
    "noisy_hints": "noise in a hint that nobody sees changes nothing",
    "richer_hints": "a source says how far a hint can be trusted, and no hint is shown",
    "advice": "advice names the lowest hint worth opening, and no hint is shown",
}


@dataclass(frozen=True, slots=True)
class Rules:
    """Stored with every game. The defaults are the paper's model."""

    version: int = RULES_VERSION
    # The server's clock makes a move every `pace_ms`.
    paced: bool = _field(
        False, Rule(OnOff(2), marked("Live wire"), keeps_coach=True, lesson=_PACED)
    )
    pace_ms: int = _field(4_000, Rule(WholeRange(100, MAX_PACE_MS), switch="paced"))
    # The words say whether substance or padding comes next.
    tells: bool = _field(
        False, Rule(OnOff(1), marked("Tells"), keeps_coach=True, needs_words=True, lesson=_TELLS)
    )
    # The hint is one of the article's rates.
    noisy_hints: bool = _field(False, Rule(OnOff(6), marked("Noisy hints"), lesson=_NOISY_HINTS))
    hidden_lengths: bool = _field(
        False, Rule(OnOff(5), marked("Hidden lengths"), lesson=_HIDDEN_LENGTHS)
    )
    sections: Literal["grouped", "recommended"] | None = _field(
        None, Rule(_ORDERS, "Order", lesson=_ORDER_LESSONS)
    )
    # The source says how far the hint can be trusted.
    richer_hints: bool = _field(False, Rule(OnOff(7), marked("Sources"), lesson=_SOURCES))
    # A threshold is offered, too high or too low by `advice_error`.
    advice: bool = _field(False, Rule(OnOff(8), marked("Advice"), lesson=_ADVICE))
    advice_error: float = _field(1.0, Rule(Hundredths(0, 1_000_000), switch="advice"))
    bookmarks: int = _field(
        0, Rule(WholeRange(0, MAX_BOOKMARKS, "bookmark"), marked("Bookmarks"), lesson=_BOOKMARKS)
    )
    # Chunks may be taken richest first, at `skim_fraction` of their rate.
    skimming: bool = _field(False, Rule(OnOff(3), marked("Skimming"), lesson=_SKIMMING))
    skim_fraction: float = _field(0.95, Rule(Hundredths(0.01, 1), switch="skimming"))
    # Points stay hidden until the end.
    judge_by_text: bool = _field(
        False, Rule(OnOff(4), marked("Hidden points"), needs_words=True, lesson=_HIDDEN_POINTS)
    )
    # The round also ends this long after its start, by the server's clock. 0 is no limit.
    time_limit_s: int = _field(0, Rule(_SECONDS, marked("Time limit"), lesson=_TIME_LIMIT))
    # Hints and tiebreaks stay hidden until the end.
    hidden_hints: bool = _field(
        False, Rule(OnOff(9), marked("Hidden hints"), needs_words=True, lesson=_HIDDEN_HINTS)
    )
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
        if self.paced and self.time_limit_s:
            raise InputError(
                "rules: paced and time_limit_s cannot combine: a paced game's clock stops "
                "while the reader is away, and a time limit never does"
            )
        for name, reason in _ABOUT_HINTS.items() if self.hidden_hints else ():
            if getattr(self, name):
                raise InputError(f"rules: hidden_hints and {name} cannot combine: {reason}")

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
