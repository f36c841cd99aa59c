"""What the names in a table's header mean."""

import re
from collections.abc import Callable, Sequence
from difflib import get_close_matches
from functools import lru_cache
from typing import NamedTuple
from unicodedata import normalize

from readon.content.importing.readers.tables.values import whole
from readon.content.importing.roles import TEXTS, ChosenColumns, positions, some
from readon.errors import InputError, quoted


def _counting(things: str) -> str:
    """Names such as "story_num" and "sentence ID"."""
    endings = ("id", "number", "no", "nr", "num", "index", "idx")
    return " ".join(thing + ending for thing in things.split() for ending in endings)


_PIECES = "sentence sent segment paragraph para part"
# In order of preference, where a table has two names for one thing.
_NAMES = {
    "id": f"articleid storyid article story {_counting('article story')} id itemid item "
    f"stimulusid stimulus guid {_counting('item stimulus text passage document doc')}",
    "headline": "headline title heading articletitle storytitle articleheadline headlines",
    "chunks": "chunks",
    "chunk": "chunktext chunk paragraphtext paragraph segment sentence",
    "text": "text body fulltext articletext storytext bodytext articlebody content paragraphs "
    "passage summary description",
    "number": "chunknumber chunkno chunknr chunknum chunkindex chunkidx chunkid chunkorder "
    f"paragraphnumber paragraphno paragraphindex position part order {_counting(_PIECES)}",
    "rates": "rates",
    "rate": "rate points chunkrate informationrate inforate chunkpoints",
    "hint": "hint hints",
    "category": "category section topic",
    "source": "source publisher outlet",
    "url": "url link",
    "question": "recallquestion question recall recallprompt",
    "options": "recalloptions options choices answeroptions",
    "distractors": "distractors foils wronganswers",
    "answer": "recallanswer answer correctanswer rightanswer correctoption correct",
    "asked": "recallchunk questionchunk recallparagraph",
}
_FIELDS = {name: field for field, names in _NAMES.items() for name in names.split()}
_RANK = {name: rank for rank, name in enumerate(_FIELDS)}
_SERIES = {
    "chunks": re.compile(r"(?:chunk|paragraph|text)(\d{1,4})"),
    "rates": re.compile(r"(?:rate|points)(\d{1,4})"),
    "options": re.compile(r"(?:recall)?(?:option|choice)(\d{1,2}|[a-h])"),
    "distractors": re.compile(r"(?:distractor|foil|wronganswer)(\d{0,2})"),
}
_SEVERAL_NUMBERS = re.compile(r"\d ?[|; ] ?\d|\d, \d|,\d+,|^\[")
_LONGEST_NAME = 60
_LONGEST_HEADLINE = 150


class SourceColumn(NamedTuple):
    field: str
    part: int | None = None  # The 2 of "chunk 2".


def names_text(header: Sequence[str], chosen: ChosenColumns | None = None) -> int:
    """How many fields a row names, or 0 if no text is among them. A chosen name counts double."""
    keys = {_key(name) for name in header[:200] if name}
    fields = {column.field for key in keys if (column := _column(key))}
    given = set(positions(chosen, header).values()) if chosen else set()
    has_text = (fields | given).intersection(TEXTS) or keys & {"article", "story"}
    return len(fields - given) + 2 * len(given) if has_text else 0


def columns_of(
    header: Sequence[str], samples: Sequence[Sequence[str]], chosen: ChosenColumns
) -> dict[int, SourceColumn]:
    """The columns that are used, by position. `samples` has the first values of each."""
    keys = [_key(name) for name in header]
    given = positions(chosen, header)
    named = {at: column for at, key in enumerate(keys) if (column := _column(key))}
    named |= {at: SourceColumn(field) for at, field in given.items()}
    names = {column.field for column in named.values()}
    for at in [at for at, column in named.items() if column.part is None]:
        field = named.pop(at).field
        if at in given and field != "rate":
            named[at] = SourceColumn(field)
        elif meant := _meant("" if at in given else keys[at], field, samples[at], names):
            named[at] = SourceColumn(meant)
    taken = {*given.values(), *(field for field, name in chosen.items() if not name)}
    taken |= set(TEXTS) if set(given.values()).intersection(TEXTS) else set()
    picked: dict[SourceColumn, int] = {}
    for at in sorted(named, key=lambda at: (_RANK.get(keys[at], 0), at)):
        if at in given or role_field(named[at].field) not in taken:
            first = picked.setdefault(named[at], at)
            if first != at and keys[first] == keys[at]:
                name = quoted(header[at])
                raise InputError(f"two columns are named {name}; rename or remove one")
    fields = {column.field for column in picked}
    text = next((field for field in TEXTS if field in fields), None)
    unused = {*TEXTS} - {text} | ({"rate"} if "rates" in fields else set())
    return {at: column for column, at in picked.items() if column.field not in unused}


def role_field(field: str) -> str:
    """One rate or a list of them, the role is the same."""
    return "rate" if field == "rates" else field


def _meant(key: str, field: str, sample: Sequence[str], names: set[str]) -> str | None:
    """Some names have two uses, which the values or the other columns tell apart."""

    def mostly(test: Callable[[str], object]) -> bool:
        return 2 * sum(bool(test(cell)) for cell in sample) > len(sample)

    counts = mostly(lambda cell: whole(cell) is not None)
    if key in ("article", "story"):
        if not names.intersection(TEXTS) or mostly(lambda cell: len(cell) > _LONGEST_HEADLINE):
            return "text"
        if "headline" not in names and mostly(lambda cell: len(cell.split()) > 2):
            return "headline"
    if field in ("chunk", "chunks") and counts and len(names.intersection(TEXTS)) > 1:
        return "number" if field == "chunk" else None
    if key == "paragraph" and counts:
        return "number"
    if field == "rates" and counts and names & {"chunk", "number"}:
        return "rate"
    if field == "rate" and mostly(_SEVERAL_NUMBERS.search):
        return "rates"
    return field


def unused_note(names: Sequence[str], kind: str = "columns") -> str:
    def shown(name: str) -> str:
        key = _key(name)
        meant = [] if key in _FIELDS else get_close_matches(key, _FIELDS, n=1, cutoff=0.75)
        return quoted(name) + (f" (did you mean {meant[0]}?)" if meant else "")

    return f"these {kind} were not used: {some([shown(name) for name in names])}"


def _key(name: str) -> str:
    if len(name) > _LONGEST_NAME:
        return ""
    name = normalize("NFKC", name).casefold().replace("#", "number")
    return re.sub(r"\(.*\)|[\W_]", "", name)


@lru_cache(maxsize=256)
def _column(key: str) -> SourceColumn | None:
    if key in _FIELDS:
        return SourceColumn(_FIELDS[key])
    for field, pattern in _SERIES.items():
        if found := pattern.fullmatch(key):
            part = found[1] or "0"
            return SourceColumn(field, int(part) if part.isdecimal() else ord(part))
    return None
