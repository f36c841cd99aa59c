"""What the names in a table's header mean."""

import re
from collections.abc import Callable, Sequence
from difflib import get_close_matches
from functools import lru_cache
from typing import NamedTuple
from unicodedata import normalize

from readon.content.importing.readers.tables.values import whole
from readon.errors import InputError, quoted

# In order of preference, where a table has two names for one thing.
_NAMES = {
    "id": "articleid storyid article story articlenumber articleno storynumber id itemid item "
    "stimulusid stimulus guid",
    "headline": "headline title heading articletitle storytitle articleheadline headlines",
    "chunks": "chunks",
    "chunk": "chunktext chunk paragraphtext paragraph segment sentence",
    "text": "text body fulltext articletext storytext bodytext articlebody content paragraphs "
    "passage summary description",
    "number": "chunknumber chunkno chunknr chunknum chunkindex chunkidx chunkid chunkorder "
    "paragraphnumber paragraphno paragraphindex position part order",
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
_TEXTS = ("chunks", "chunk", "text")
_SEVERAL_NUMBERS = re.compile(r"\d ?[|; ] ?\d|\d, \d|,\d+,|^\[")
_LONGEST_NAME = 60
_LONGEST_HEADLINE = 150


class SourceColumn(NamedTuple):
    field: str
    part: int | None = None  # The 2 of "chunk 2".


def names_text(header: Sequence[str]) -> int:
    """How many fields a row names, or 0 if no text is among them."""
    keys = {_key(name) for name in header[:200] if name}
    fields = {column.field for key in keys if (column := _column(key))}
    return len(fields) if fields.intersection(_TEXTS) or keys & {"article", "story"} else 0


def columns_of(header: Sequence[str], samples: Sequence[Sequence[str]]) -> dict[int, SourceColumn]:
    """The columns that are used, by position. `samples` has the first values of each."""
    keys = [_key(name) for name in header]
    named = {at: column for at, key in enumerate(keys) if (column := _column(key))}
    names = {column.field for column in named.values()}
    for at in [at for at, column in named.items() if column.part is None]:
        if field := _meant(keys[at], named.pop(at).field, samples[at], names):
            named[at] = SourceColumn(field)
    chosen: dict[SourceColumn, int] = {}
    for at in sorted(named, key=lambda at: (_RANK.get(keys[at], 0), at)):
        first = chosen.setdefault(named[at], at)
        if first != at and keys[first] == keys[at]:
            raise InputError(f"two columns are named {quoted(header[at])}; rename or remove one")
    fields = {column.field for column in chosen}
    text = next((field for field in _TEXTS if field in fields), None)
    if text is None:
        raise InputError("no column holds text; name one text, body or chunk")
    unused = {*_TEXTS} - {text} | ({"rate"} if "rates" in fields else set())
    return {at: column for column, at in chosen.items() if column.field not in unused}


def _meant(key: str, field: str, sample: Sequence[str], names: set[str]) -> str | None:
    """Some names have two uses, which the values or the other columns tell apart."""

    def mostly(test: Callable[[str], object]) -> bool:
        return 2 * sum(bool(test(cell)) for cell in sample) > len(sample)

    counts = mostly(lambda cell: whole(cell) is not None)
    if key in ("article", "story"):
        if not names.intersection(_TEXTS) or mostly(lambda cell: len(cell) > _LONGEST_HEADLINE):
            return "text"
        if "headline" not in names and mostly(lambda cell: len(cell.split()) > 2):
            return "headline"
    if field in ("chunk", "chunks") and counts and len(names.intersection(_TEXTS)) > 1:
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

    more = f", and {len(names) - 30} more" if len(names) > 30 else ""
    return f"these {kind} were not used: {', '.join(map(shown, names[:30]))}{more}"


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
