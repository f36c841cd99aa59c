"""A claim, with the value computed now."""

from typing import NamedTuple


class Claim(NamedTuple):
    subject: str
    claimed: str
    computed: float
    holds: bool
    note: str = ""


def about(subject: str, claimed: str, computed: float, note: str = "") -> Claim:
    """Holds if `computed` rounds to the figure as it is printed."""
    decimals = len(claimed.partition(".")[2])
    return Claim(subject, f"= {claimed}", computed, f"{computed:.{decimals}f}" == claimed, note)


def at_most(subject: str, limit: float, computed: float, note: str = "") -> Claim:
    return Claim(subject, f"≤ {limit:.5g}", computed, computed <= limit, note)


def at_least(subject: str, limit: float, computed: float, note: str = "") -> Claim:
    return Claim(subject, f"≥ {limit:.5g}", computed, computed >= limit, note)
