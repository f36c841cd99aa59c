"""The algorithms that a player is compared with, each scored exactly on the player's feed."""

from dataclasses import dataclass
from fractions import Fraction
from random import Random

from readon.game.coaching import Coaching
from readon.game.feed import Feed
from readon.game.numbers import plain
from readon.game.observation import glance
from readon.game.plans import reading_along
from readon.game.presets import PRESETS, tuned_g
from readon.game.rules import Rules
from readon.scoring.threshold import threshold_expectation
from readon.strategies.base import Reader, turns_of
from readon.strategies.coach import coach_for
from readon.strategies.registry import STRATEGIES, Entry, make_strategy
from readon.strategies.rule_entries import RULE_ENTRIES
from readon.strategies.threshold import PAPER_G

_USUAL = ("threshold", "threshold-tuned", "read-everything", "adaptive")
_ADAPTIVE = (
    "Learns what hints are worth as it goes, and leaves a story when the rest of the feed "
    "promises more."
)


@dataclass(frozen=True)
class Rival:
    name: str
    label: str
    explanation: str
    score: float
    steps: tuple[float, ...]  # Reading time per article; its mean, for a rival that tosses coins.
    points: tuple[float, ...]
    stderr: float | None = None  # Only where the score is simulated.


def _invited(rules: Rules) -> list[Entry]:
    """The usual rivals, and those made for the rules. Surfer stands in for its own parts."""
    suited = [entry for entry in RULE_ENTRIES if entry.suits(rules)]
    if (surfer := STRATEGIES["surfer"]) in suited:
        suited = [entry for entry in suited if not set(entry.made_for) < set(surfer.made_for)]
    return [*(STRATEGIES[name] for name in _USUAL), *suited]


def left_out(feed: Feed) -> dict[str, str]:
    return {entry.name: why for entry in _invited(feed.rules) if (why := entry.obstacle(feed))}


def rivals(feed: Feed, g: Fraction = PAPER_G, coaching: Coaching | None = None) -> list[Rival]:
    found = [_rival(feed, entry, g) for entry in _invited(feed.rules) if not entry.obstacle(feed)]
    if coaching and (coach := coach_for(coaching, feed)):
        odds = "the true odds" if coaching.exact else "odds counted from the collection"
        explanation = f"Makes the best move every time, knowing {odds} but nothing of what comes."
        found.append(played_rival(feed, coach, "coach", "The coach", explanation))
    return found


def _rival(feed: Feed, entry: Entry, g: Fraction) -> Rival:
    if entry.name == "threshold":
        why = ", a cut made for a worst-case proof" if g == PAPER_G else ""
        explanation = (
            "The paper’s algorithm skips about half the feed to set a bar, then reads up to "
            f"{_paragraphs(g * feed.budget)} of each story that clears it{why} (g = {float(g):g})."
        )
        return _threshold(feed, g, entry.name, entry.label, explanation)
    if entry.name == "threshold-tuned":
        tuned, known = tuned_g(feed), feed.preset in PRESETS
        how = "tuned for this kind of round" if known else "that suits short rounds"
        explanation = (
            f"The same algorithm with a cut {how}: up to "
            f"{_paragraphs(tuned * feed.budget)} of a story (g = {float(tuned):g})."
        )
        return _threshold(feed, tuned, entry.name, entry.label, explanation)
    reader = make_strategy(entry.name, Random(0), feed)  # None of these tosses a coin.
    explanation = _ADAPTIVE if entry.name == "adaptive" else entry.summary
    return played_rival(feed, reader, entry.name, entry.label, explanation)


def _paragraphs(cut: Fraction) -> str:
    return f"{round(float(cut), 2):g} {'paragraph' if cut == 1 else 'paragraphs'}"


def _threshold(feed: Feed, g: Fraction, name: str, label: str, explanation: str) -> Rival:
    expected = threshold_expectation(feed, g)
    return Rival(name, label, explanation, plain(expected.score), expected.steps, expected.points)


def played_rival(feed: Feed, reader: Reader, name: str, label: str, explanation: str) -> Rival:
    times, points, _ = reading_along(feed, (state for _, state in turns_of(feed, reader, glance)))
    return Rival(
        name,
        label,
        explanation,
        plain(sum(points)),
        tuple(map(plain, times)),
        tuple(map(plain, points)),
    )
