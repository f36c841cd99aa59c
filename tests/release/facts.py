"""The public surface as facts, and which differences between two surfaces break a user.

A fact is one line, `subject | detail`, and may itself be the subject of others. Every released
fact must stay true and new ones are welcome, except for two kinds of detail:

- `requires NAME` may go, but a subject that was released may not gain one.
- `one of VALUE` may go when the subject no longer lists its values at all.
"""

from pathlib import Path

SURFACES = Path(__file__).with_name("surfaces")


def breaks(released: set[str], present: set[str]) -> list[str]:
    listing = {_subject(fact) for fact in present if _says(fact, "one of")}
    gone = [
        fact
        for fact in released - present
        if not _says(fact, "requires") and (not _says(fact, "one of") or _subject(fact) in listing)
    ]
    demanded = [
        fact
        for fact in present - released
        if _says(fact, "requires") and _subject(fact) in released
    ]
    return sorted([*(f"gone: {fact}" for fact in gone), *(f"new: {fact}" for fact in demanded)])


def _subject(fact: str) -> str:
    return fact.rpartition(" | ")[0]


def _says(fact: str, words: str) -> bool:
    return fact.rpartition(" | ")[2].startswith(f"{words} ")
