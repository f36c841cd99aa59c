"""Quality flags and planned exclusions. They mark rows, and never drop them."""

from collections import Counter
from collections.abc import Mapping, Sequence
from statistics import median
from typing import Any

from readon.game.kinds import Actor
from readon.studies.design.exclusions import Exclusions, Quality

FEWEST_MOVES = 5  # With fewer, a share of them says nothing.
MoveCells = Mapping[str, Any]  # A row of the export's moves.


def move_flags(move: MoveCells, limits: Quality) -> dict[str, bool]:
    # Without JavaScript there is only the server's time, which is never the shorter of the two.
    took_ms = move["server_ms"] if move["decision_ms"] is None else move["decision_ms"]
    # Someone who reads until the deadline was not away, unless their tab was hidden.
    waited_ms = 0 if move["actor"] == Actor.SERVER else move["server_ms"]
    away_ms = max(waited_ms, move["hidden_ms"] or 0)
    return {
        "flag_too_fast": move["choice"] and took_ms < limits.too_fast_ms,
        "flag_long_absence": away_ms > 1_000 * limits.long_absence_seconds,
    }


def summary_flags(moves: Sequence[MoveCells], limits: Quality) -> dict[str, object]:
    """For a game or a participant, from moves that have their own flags."""
    choices = [move for move in moves if move["choice"]]
    times = [move["decision_ms"] for move in choices if move["decision_ms"] is not None]
    fast = sum(move["flag_too_fast"] for move in choices)
    # Leaving a move to the clock is a way to play a paced game, and needs no second key.
    free = Counter(m["move"] for m in moves if m["actor"] != Actor.SERVER and not m["forced"])
    commonest = max(free.values(), default=0)
    return {
        "choices": len(choices),
        "median_decision_ms": median(times) if times else None,
        "flag_too_fast": _reaches(fast, len(choices), limits.too_fast_share),
        "flag_one_key": _reaches(commonest, free.total(), limits.one_key_share),
        "flag_long_absence": any(move["flag_long_absence"] for move in moves),
    }


def exclusion_reasons(
    flags: Mapping[str, object], attention_failed: int, plan: Exclusions
) -> list[str]:
    reasons: list[str] = [name for name in dict.fromkeys(plan.flags) if flags[f"flag_{name}"]]
    if plan.failed_attention_checks and attention_failed >= plan.failed_attention_checks:
        reasons.append("attention")
    return reasons


def _reaches(count: int, total: int, share: float) -> bool:
    return count > 0 and total >= FEWEST_MOVES and count / total >= share
