"""The researcher's further columns: which are kept, and whether by article or by chunk."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import count

from readon.content.importing.readers.tables.columns import listed_with_guesses
from readon.content.importing.readers.tables.values import storable
from readon.content.importing.roles import FURTHER

MAX_FURTHER_COLUMNS = 200
MAX_FURTHER_CHARACTERS = 2_000  # In a cell, or in a column's name.

Cells = Mapping[str, str]  # Of one row, without the blank ones.


def kept_columns(longest: Sequence[tuple[str, int]], kind: str) -> tuple[list[str], list[str]]:
    """From each column's name and longest cell: the name it is kept under or "", and notes."""
    names: list[str] = []
    taken: set[str] = set()
    kept, left_out = [], []
    for typed, length in longest:
        name = storable(typed.removeprefix(FURTHER).strip() or typed)
        if max(length, len(name)) > MAX_FURTHER_CHARACTERS or len(taken) == MAX_FURTHER_COLUMNS:
            left_out.append(typed)
            names.append("")
            continue
        free = next(n for at in count(1) if (n := f"{name} {at}" if at > 1 else name) not in taken)
        taken.add(free)
        names.append(free)
        kept += [] if typed.startswith(FURTHER) else [typed]
    notes = []
    if kept:
        notes.append(f"these {kind}s are only kept for a study’s data: {listed_with_guesses(kept)}")
    if left_out:
        notes.append(
            f"these {kind}s were not used: {listed_with_guesses(left_out)}; up to "
            f"{MAX_FURTHER_COLUMNS} further ones are kept, with up to "
            f"{MAX_FURTHER_CHARACTERS:,} characters in a cell"
        )
    return names, notes


def about_chunks(articles: Iterable[Sequence[Cells]]) -> set[str]:
    """The columns that differ within some article. One cell on its first row speaks for all."""
    found: set[str] = set()
    for first, *rest in filter(None, articles):
        for name in {name for row in rest for name in row} - found:
            if any(row.get(name) != first.get(name) for row in rest):
                found.add(name)
    return found
