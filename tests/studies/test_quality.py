import pytest

from readon.studies.design.exclusions import Exclusions, Quality
from readon.studies.quality import exclusion_reasons, move_flags, summary_flags

LIMITS = Quality(too_fast_ms=200, too_fast_share=0.5, one_key_share=0.9, long_absence_seconds=60)


def move(kind="read", actor="player", forced=False, **times):
    row = {
        "move": kind,
        "actor": actor,
        "forced": forced,
        "choice": actor == "player" and not forced,
    }
    row |= {"server_ms": 1_000, "decision_ms": 900, "hidden_ms": 0} | times
    return row | move_flags(row, LIMITS)


@pytest.mark.parametrize(
    ("made", "too_fast", "absent"),
    [
        (move(decision_ms=199), True, False),
        (move(decision_ms=0), True, False),
        (move(decision_ms=200, server_ms=10), False, False),
        (move(decision_ms=None, hidden_ms=None, server_ms=199), True, False),
        (move(decision_ms=5, forced=True), False, False),
        (move(decision_ms=5, actor="clock"), False, False),
        (move(hidden_ms=60_000), False, False),
        (move(hidden_ms=60_001), False, True),
        (move(server_ms=60_001), False, True),
        (move(server_ms=60_001, actor="server"), False, False),
    ],
)
def test_a_moves_flags(made, too_fast, absent):
    assert (made["flag_too_fast"], made["flag_long_absence"]) == (too_fast, absent)


@pytest.mark.parametrize(("fast", "slow", "flag"), [(3, 3, True), (3, 4, False), (4, 0, False)])
def test_too_fast_needs_a_share_of_at_least_five_choices(fast, slow, flag):
    moves = [move(decision_ms=50)] * fast + [move()] * slow + [move(forced=True)] * 9
    assert summary_flags(moves, LIMITS)["flag_too_fast"] is flag


@pytest.mark.parametrize(
    ("others", "flag"),
    [
        ([move("skip")], True),
        ([move("skip")] * 2, False),
        ([move("skip", forced=True)] * 5, True),
        ([move("skip", actor="server")] * 5, True),
        ([move("skip", actor="clock")] * 5, False),
    ],
)
def test_one_key_counts_the_moves_that_were_free(others, flag):
    assert summary_flags([move()] * 9 + others, LIMITS)["flag_one_key"] is flag


def test_only_planned_exclusions_apply():
    flags = {"flag_too_fast": True, "flag_one_key": True, "flag_long_absence": False}
    plan = Exclusions(flags=("one_key", "long_absence"), failed_attention_checks=2)
    assert exclusion_reasons(flags, 1, plan) == ["one_key"]
    assert exclusion_reasons(flags, 2, plan) == ["one_key", "attention"]
    assert exclusion_reasons(flags, 2, Exclusions()) == []
