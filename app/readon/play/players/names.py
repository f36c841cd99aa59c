"""Which names are accepted, and how a player is named to others."""

import hashlib
import unicodedata
from collections import Counter
from collections.abc import Sequence
from functools import cache, lru_cache

from readon.errors import InputError
from readon.strategies.registry import STRATEGIES

MAX_NAME_CHARACTERS = 60
MAX_STACKED_MARKS = 5  # Tibetan and Burmese need up to five on a letter.

# Embeddings, overrides and isolates, which reorder the text that follows. Plain marks do not.
_REORDERING = frozenset("\u202a\u202b\u202c\u202d\u202e\u2066\u2067\u2068\u2069")
_BLANK_LETTERS = frozenset("\u115f\u1160\u2800\u3164\uffa0\ufffc\U0001d159")
# Cyrillic and Greek letters, and digits, with the Latin letter that each passes for.
_LOOKALIKES = str.maketrans(
    "авсԁеһнкморѕтхуіјӏαβεηικμνορτχ01i", "abcdehhkmopstxyljlabehlkmnoptxoll"
)
_MANNERS = "Avid Brisk Calm Curious Early Eager Idle Keen Late Patient Quiet Restless".split()  # noqa: SIM905
_ANIMALS = "Badger Crane Finch Fox Hare Heron Lynx Magpie Marten Otter Owl Wren".split()  # noqa: SIM905


def clean_name(name: str | None) -> str | None:
    """The name as it is stored, or None for no name. Raises InputError if it cannot be shown."""
    name = " ".join((name or "").split())
    if len(name) <= 4 * MAX_NAME_CHARACTERS:  # Normalising a long run of marks is slow.
        name = unicodedata.normalize("NFC", name)
    if len(name) > MAX_NAME_CHARACTERS:
        raise InputError(f"name has {len(name):,} characters; the limit is {MAX_NAME_CHARACTERS}")
    stacked, visible = 0, False
    for character in name:
        category = unicodedata.category(character)
        if category in ("Cc", "Cs"):
            raise InputError("name must not hold control characters")
        if character in _REORDERING:
            raise InputError(
                f"name holds U+{ord(character):04X}, which overrides the direction of text; "
                "right-to-left names work without it"
            )
        if category in ("Mn", "Me"):
            stacked += 1
        elif category != "Cf" and not unicodedata.combining(character):
            stacked = 0
            visible |= character != " " and character not in _BLANK_LETTERS
        if stacked > MAX_STACKED_MARKS:
            raise InputError(f"name piles more than {MAX_STACKED_MARKS} marks on one letter")
    if name and not visible:
        raise InputError("name has no visible character")
    return name or None


@lru_cache(4_096)  # A room asks for all its names whenever someone moves.
def display_name(player_id: int, name: str | None, name_hidden: bool) -> str:
    """What others see. Render it inside <bdi>."""
    if not name or name_hidden:
        digest = hashlib.sha256(f"player/{player_id}".encode()).digest()
        manner, animal = _MANNERS[digest[0] % len(_MANNERS)], _ANIMALS[digest[1] % len(_ANIMALS)]
        return f"{manner} {animal} {int.from_bytes(digest[2:6]) % 900 + 100}"
    outline = _outline(name)
    if outline in _algorithm_outlines() or _outline("algorithm") in outline:
        return f"{name} (player)"
    return name


def told_apart(names: Sequence[str]) -> list[str]:
    """Namesakes are numbered in their order, past any number that is part of someone's name."""
    uses, numbers = Counter(name.casefold() for name in names), Counter[str]()

    def numbered(name: str) -> str:
        while True:
            numbers[name.casefold()] += 1
            candidate = f"{name} ({numbers[name.casefold()]})"
            if candidate.casefold() not in uses:
                return candidate

    return [numbered(name) if uses[name.casefold()] > 1 else name for name in names]


def _outline(name: str) -> str:
    """What is left once case, accents, spacing, symbols and lookalike letters are set aside."""
    letters = unicodedata.normalize("NFKD", name).casefold().translate(_LOOKALIKES)
    kept = "".join(c for c in letters if c.isalnum() and c not in _BLANK_LETTERS)
    return kept.removeprefix("the")


@cache
def _algorithm_outlines() -> frozenset[str]:
    labels = (entry.label for entry in STRATEGIES.values())
    return frozenset(map(_outline, (*STRATEGIES, *labels, "optimum")))
