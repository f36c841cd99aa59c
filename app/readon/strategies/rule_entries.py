"""The registry's entries for the strategies that use a rule."""

from fractions import Fraction
from functools import partial

from readon.game.feed import Feed
from readon.game.presets import UNTUNED_G, tuned_g
from readon.language import marked
from readon.strategies.advised import Advised, Hedged
from readon.strategies.entry import Entry
from readon.strategies.surfer import SURFER_RULES, Surfer


def tuned_cut(feed: Feed | None) -> Fraction:
    return UNTUNED_G if feed is None else tuned_g(feed)


def _heeding(name: str, label: str, summary: str, *rules: str) -> Entry:
    return Entry(name, label, summary, partial(Surfer, heeds=rules), needs="points", made_for=rules)


def _advised(name: str, label: str, summary: str, make: type[Advised]) -> Entry:
    return Entry(
        name, label, summary, make, default_g=tuned_cut, needs="advice", made_for=("advice",)
    )


RULE_ENTRIES = [
    _heeding(
        "tell-reader",
        marked("Tell reader"),
        "Reads like Adaptive, but leaves when the words announce padding.",
        "tells",
    ),
    _heeding(
        "sceptic",
        marked("Sceptic"),
        "Reads like Adaptive, but takes a hint for one paragraph’s worth and not for a ceiling.",
        "noisy_hints",
    ),
    _heeding(
        "section-reader",
        marked("Section reader"),
        "Reads like Adaptive, but does not expect the rest of the feed to resemble its start.",
        "sections",
    ),
    _heeding(
        "source-checker",
        marked("Source checker"),
        "Reads like Adaptive, and learns how far each source’s hints can be trusted.",
        "richer_hints",
    ),
    _heeding(
        "shortlist",
        marked("Shortlist"),
        "Keeps the most promising stories bookmarked, and decides only when it runs out of room.",
        "bookmarks",
    ),
    _heeding(
        "skimmer",
        marked("Skimmer"),
        "Reads like Adaptive, but skims a story when it expects to leave much of it unread.",
        "skimming",
    ),
    _heeding(
        "surfer",
        marked("Surfer"),
        "Learns the feed as it goes, and uses every clue and move that the rules allow.",
        *SURFER_RULES,
    ),
    _advised(
        "threshold-advised",
        marked("Advised Threshold"),
        "Takes the advice as its bar, and reads a little of each story that clears it.",
        Advised,
    ),
    _advised(
        "threshold-hedged",
        marked("Hedged Threshold"),
        "Follows the advice, except where the hints so far show it to be too high or too low.",
        Hedged,
    ),
]
