"""The algorithms that a player is compared with, each scored exactly on the player's feed."""

from dataclasses import dataclass, replace
from fractions import Fraction
from random import Random

from readon.game.coaching import Coaching
from readon.game.feed import Feed
from readon.game.numbers import plain
from readon.game.observation import glance, with_hints_shown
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
    saw_hints: bool = False  # It was shown the hints, which the rules hid from the player.


def _invited(rules: Rules) -> list[Entry]:
    """The usual rivals, and those made for the rules. Surfer stands in for its own parts."""
    suited = [entry for entry in RULE_ENTRIES if entry.suits(rules)]
    if (surfer := STRATEGIES["surfer"]) in suited:
        suited = [entry for entry in suited if not set(entry.made_for) < set(surfer.made_for)]
    # One more that needs no hints, so that the player has two rivals on equal terms.
    usual = (*_USUAL, "first-chunks") if rules.hidden_hints else _USUAL
    return [*(STRATEGIES[name] for name in usual), *suited]


def sees_hidden_hints(name: str, rules: Rules) -> bool:
    """Whether this rival is shown hints that the player is not."""
    return rules.hidden_hints and name in STRATEGIES and STRATEGIES[name].needs_hints


def obstacle_to(name: str, feed: Feed) -> str | None:
    """Why this strategy cannot be a rival. Hidden hints are no reason, since it is shown them."""
    return STRATEGIES[name].obstacle(with_hints_shown(feed))


def rival_label(name: str, label: str, rules: Rules) -> str:
    """The mark is in the label, so that it stands wherever the score does."""
    return f"{label} (saw hints)" if sees_hidden_hints(name, rules) else label


def marked(rival: Rival, rules: Rules) -> Rival:
    if not sees_hidden_hints(rival.name, rules):
        return rival
    return replace(rival, label=rival_label(rival.name, rival.label, rules), saw_hints=True)


def left_out(feed: Feed) -> dict[str, str]:
    names = (entry.name for entry in _invited(feed.rules))
    return {name: why for name in names if (why := obstacle_to(name, feed))}


def rivals(feed: Feed, g: Fraction = PAPER_G, coaching: Coaching | None = None) -> list[Rival]:
    rules, feed = feed.rules, with_hints_shown(feed)
    found = [_rival(feed, entry, g) for entry in _invited(rules) if not entry.obstacle(feed)]
    if coaching and (coach := coach_for(coaching, feed)):
        odds = "the true odds" if coaching.exact else "odds counted from the collection"
        explanation = f"Makes the best move every time, knowing {odds} but nothing of what comes."
        found.append(played_rival(feed, coach, "coach", "The coach", explanation))
    return [marked(rival, rules) for rival in found]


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
