"""Every built-in strategy by name, with what is proved about it."""

from dataclasses import replace
from fractions import Fraction
from functools import partial
from math import e
from random import Random

from readon.errors import InputError, quoted
from readon.game.feed import Feed
from readon.game.presets import UNTUNED_G
from readon.language import marked
from readon.strategies.adaptive import Adaptive
from readon.strategies.base import Reader
from readon.strategies.coach import preset_coach
from readon.strategies.direct import Direct
from readon.strategies.entry import Entry
from readon.strategies.first_chunks import FirstChunks
from readon.strategies.fractional import Fractional
from readon.strategies.k_secretary.base import KSecretary, PickingAlgorithm, unequal_lengths
from readon.strategies.k_secretary.kleinberg import kleinberg
from readon.strategies.k_secretary.optimistic import Optimistic
from readon.strategies.k_secretary.single_ref import SingleRef
from readon.strategies.k_secretary.virtual import Virtual
from readon.strategies.knapsack.akl import AKL
from readon.strategies.knapsack.base import FractionalAlgorithm, KnapsackAlgorithm
from readon.strategies.knapsack.bikk import BIKK
from readon.strategies.knapsack.gk import GK
from readon.strategies.knapsack.kk import KK
from readon.strategies.knapsack.kk_fractional import KKFractional
from readon.strategies.knapsack.krtv import KRTV
from readon.strategies.read_everything import ReadEverything
from readon.strategies.reduction import Reduction
from readon.strategies.rule_entries import RULE_ENTRIES, tuned_cut
from readon.strategies.secretary import Secretary
from readon.strategies.threshold import PAPER_G, Threshold
from readon.strategies.two_thresholds import TwoThresholds

__all__ = ["STRATEGIES", "Entry", "find_strategy", "make_strategy"]

_RULE = "the rule"
# By name: the algorithm, its authors, and what is not confirmed against their paper.
_KNAPSACKS: dict[str, tuple[KnapsackAlgorithm, str, str]] = {
    "akl": (
        AKL,
        "Albers, Khan and Ladewig",
        "the test for a free third, the limit of two large items, and a bar set by large ones only",
    ),
    "krtv": (KRTV, "Kesselheim, Radke, Tönnis and Vöcking", "the rule and its parameters"),
    "bikk": (
        BIKK,
        "Babaioff, Immorlica, Kempe and Kleinberg",
        "where heavy items are ignored, and the rule of Virtual",
    ),
    "kk": (KK, "Klimm and Knaack", _RULE),
}


def _direct(key: str) -> Entry:
    knapsack, authors, unconfirmed = _KNAPSACKS[key]
    return Entry(
        f"direct-{key}",
        f"Direct ({key.upper()})",
        f"Reads in full each story that the knapsack algorithm of {authors} packs.",
        partial(Direct, knapsack=knapsack),
        guarantee=knapsack.alpha,
        against="hint-knapsack",
        limit_only=True,
        unconfirmed=unconfirmed,
    )


def _reduction(key: str) -> Entry:
    knapsack, authors, _ = _KNAPSACKS[key]
    return replace(
        _direct(key),
        name=f"reduction-{key}",
        label=f"Reduction ({key.upper()})",
        summary=f"Tosses a coin between Secretary and the knapsack algorithm of {authors}.",
        make=partial(Reduction, knapsack=knapsack),
        guarantee=e + knapsack.alpha,
        against="optimum",
    )


def _fractional(
    name: str, label: str, summary: str, knapsack: FractionalAlgorithm, unconfirmed: str
) -> Entry:
    make = partial(Fractional, knapsack=knapsack)
    return Entry(
        name=name,
        label=label,
        summary=summary,
        make=make,
        guarantee=knapsack.alpha,
        against="optimum",
        limit_only=True,
        unconfirmed=unconfirmed,
    )


def _k_secretary(name: str, label: str, summary: str, algorithm: PickingAlgorithm) -> Entry:
    make = partial(KSecretary, algorithm=algorithm)
    return Entry(
        name=name,
        label=label,
        summary=summary,
        make=make,
        guarantee=e,
        against="optimum",
        limit_only=True,
        unconfirmed=_RULE,
        feed_check=unequal_lengths,
    )


def _needs_a_feed(rng: Random) -> Reader:
    raise InputError("coach must be given the feed, whose preset tells it the odds")


_ENTRIES = [
    Entry(
        "threshold",
        marked("Threshold"),
        "Skips about half the feed to set a bar, then reads a little of each story that clears it.",
        Threshold,
        guarantee=246,
        default_g=lambda feed: PAPER_G,
    ),
    Entry(
        "threshold-tuned",
        marked("Tuned Threshold"),
        "Threshold with a longer cut, which suits short rounds.",
        partial(Threshold, g=UNTUNED_G),
        default_g=tuned_cut,
    ),
    Entry(
        "read-everything",
        marked("Read everything"),
        "Reads every paragraph from the top until its reads run out.",
        ReadEverything,
        needs=None,
        needs_hints=False,
    ),
    Entry(
        "first-chunks",
        marked("First paragraphs"),
        "Reads the first paragraph of every story, and no more.",
        FirstChunks,
        needs=None,
        needs_hints=False,
    ),
    Entry(
        "two-thresholds",
        "Two thresholds",
        "Opens a story whose hint is at least 6, and stays while it pays at least 5.",
        TwoThresholds,
        needs="points",
    ),
    Entry(
        "adaptive",
        marked("Adaptive"),
        "Learns the feed as it goes, and reads on while the rest promises nothing better.",
        Adaptive,
        needs="points",
    ),
    Entry(
        "coach",
        marked("The coach"),
        "Makes the best move every time, knowing the true odds but nothing of what comes.",
        _needs_a_feed,
        needs="points",
        for_feed=preset_coach,
    ),
    Entry(
        "secretary",
        "Secretary",
        "Skips about a third of the feed, then reads the first story to promise more than those.",
        Secretary,
        guarantee=e,
        against="best-value",
    ),
    replace(_reduction("akl"), name="reduction", label="Reduction", alias=True),
    replace(_direct("akl"), name="direct", label="Direct", alias=True),
    *map(_reduction, _KNAPSACKS),
    *map(_direct, _KNAPSACKS),
    _fractional(
        "gk",
        "Fractional (GK)",
        "Skips about half the feed, then reads as much of a story as the best plan so far would.",
        GK,
        "the rule and its parameters",
    ),
    _fractional(
        "kk-fractional",
        "Fractional (KK)",
        "Skips about a third of the feed, then gives a story the time that it wins from those.",
        KKFractional,
        _RULE,
    ),
    Entry(  # Its guarantee, 1/(1 − 5/√k), depends on the feed.
        "kleinberg",
        "Kleinberg",
        "Makes half its picks in about half the feed, and lets that half set the bar for the rest.",
        partial(KSecretary, algorithm=kleinberg),
        feed_check=unequal_lengths,
    ),
    _k_secretary(
        "virtual",
        "Virtual",
        "Skips about a third of the feed, then reads a story that pushes one of those off the top.",
        Virtual,
    ),
    _k_secretary(
        "optimistic",
        "Optimistic",
        "Skips about a third of the feed to set a bar, and raises it after each story it reads.",
        Optimistic,
    ),
    _k_secretary(
        "single-ref",
        "SingleRef",
        "Skips the start of the feed to set one bar, then reads the stories that clear it.",
        SingleRef,
    ),
]
STRATEGIES = {entry.name: entry for entry in (*_ENTRIES, *RULE_ENTRIES)}


def find_strategy(name: str) -> Entry:
    """A knapsack algorithm's bare name, such as `akl`, means its direct use."""
    entry = STRATEGIES.get(name) or STRATEGIES.get(f"direct-{name}")
    if entry is None:
        raise InputError(f"unknown strategy {quoted(name)}; choose from {', '.join(STRATEGIES)}")
    return entry


def make_strategy(
    name: str, rng: Random, feed: Feed | None = None, g: Fraction | float | str | None = None
) -> Reader:
    """A reader for one game. `feed` picks the tuned g or the odds; no reader sees it."""
    entry = find_strategy(name)
    if feed is not None and (reason := entry.obstacle(feed)):
        raise InputError(f"{name} cannot play this feed: {reason}")
    if entry.default_g is not None:
        return entry.make(rng, g=entry.default_g(feed) if g is None else g)
    if g is not None:
        takers = ", ".join(other.name for other in STRATEGIES.values() if other.default_g)
        raise InputError(f"{name} has no g; only {takers} have one")
    told = entry.for_feed(feed) if entry.for_feed and feed else None
    return told or entry.make(rng)
