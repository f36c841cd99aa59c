"""What the names in a table's header mean."""

import re
from collections.abc import Callable, Sequence
from difflib import get_close_matches
from functools import lru_cache
from typing import NamedTuple
from unicodedata import normalize

from readon.content.importing.markup import plain
from readon.content.importing.readers.tables.values import whole
from readon.content.importing.roles import (
    FURTHER,
    SHOWN,
    TEXTS,
    ChosenColumns,
    comparable,
    positions,
    some,
)
from readon.errors import InputError, TooLarge, quoted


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
    "teaser": "teaser teasertext",
    "image": "image picture photo imagefile imagefilename imagename imagepath picturefile",
    "image_alt": "imagealt imagealttext alttext alternativetext picturealt photoalt alt",
}
MAX_LEVELS = 50
_VARIED = frozenset(
    "headline title text body chunk chunks rate rates hint".split()  # noqa: SIM905
    + [name for field in SHOWN for name in _NAMES[field].split()]
)
_FIELDS = {name: field for field, names in _NAMES.items() for name in names.split()}
_RANK = {name: rank for rank, name in enumerate(_FIELDS)}
_SERIES = {
    "chunks": re.compile(r"(?:chunk|paragraph|text)(\d{1,4})"),
    "rates": re.compile(r"(?:rate|points)(\d{1,4})"),
    "options": re.compile(r"(?:recall)?(?:option|choice)(\d{1,2}|[a-h])"),
    "distractors": re.compile(r"(?:distractor|foil|wronganswer)(\d{0,2})"),
}
_SEVERAL_NUMBERS = re.compile(r"\d ?[|; ] ?\d|\d, \d|,\d+,|^\[")
_LIKE_A_VARIANT = re.compile(
    r'"?[\w ]{1,30}: ?[\w+.-]{1,40}(?: \w{1,20})?"?'
)  # Unlike prose or JSON.
_LONGEST_NAME = 60
_LONGEST_HEADLINE = 150


class SourceColumn(NamedTuple):
    field: str
    part: int | None = None  # The 2 of "chunk 2".
    level: str = ""  # Of a variant.


def names_text(header: Sequence[str], chosen: ChosenColumns | None = None) -> int:
    """How many fields a row names, or 0 if no text is among them. A chosen name counts double."""
    keys = {_key(name) for name in header[:200] if name}
    fields = {column.field for key in keys if (column := _column(key))}
    varied = (name for name in header[:200] if _LIKE_A_VARIANT.fullmatch(name.strip()))
    fields |= {found.field for name in varied if (found := variant_column(name, chosen))}
    fields -= set(SHOWN)  # A sheet of notes on the pictures is no table of articles.
    given = set(positions(chosen, header).values()) if chosen else set()
    has_text = (fields | given).intersection(TEXTS) or keys & {"article", "story"}
    return len(fields - given) + 2 * len(given) if has_text else 0


def columns_of(
    header: Sequence[str], samples: Sequence[Sequence[str]], chosen: ChosenColumns
) -> dict[int, SourceColumn]:
    """The columns that are used, by position. `samples` has the first values of each."""
    given = positions(chosen, header)
    varied = variant_columns(header, chosen)
    keys = ["" if at in varied else _key(name) for at, name in enumerate(header)]
    named = {at: column for at, key in enumerate(keys) if (column := _column(key))}
    named |= {at: SourceColumn(field) for at, field in given.items()}
    names = {column.field for column in (*named.values(), *varied.values())}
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
            if first != at and keys[first] == keys[at] and named[at].field not in SHOWN:
                name = quoted(header[at])
                raise InputError(f"two columns are named {name}; rename or remove one")
    fields = {column.field for column in picked}
    text = next((field for field in TEXTS if field in fields), None)
    unused = {*TEXTS} - {text} | ({"rate"} if "rates" in fields else set())
    used = {at: column for column, at in picked.items() if column.field not in unused}
    for at, column in varied.items():
        if column.field == "rate" and _meant("", "rate", samples[at], names) == "rates":
            column = column._replace(field="rates")
        used[at] = column
    fields = {column.field for column in used.values()}
    for at, column in list(used.items()):
        if column == SourceColumn("teaser") and fields.isdisjoint(TEXTS) and at not in given:
            used[at] = SourceColumn("text")
        elif keys[at] == "alt" and "image" not in fields and at not in given:
            del used[at]
    return used


def variant_column(name: str, chosen: ChosenColumns | None = None) -> SourceColumn | None:
    """What a name such as "headline:negative" means, also after a name that was chosen."""
    head, colon, level = name.replace("\uff1a", ":").partition(":")
    if not (colon and (level := plain(level))) or _key(name) in _FIELDS:  # As "chunk: number".
        return None
    usual = _FIELDS[key] if (key := _key(head)) in _VARIED else None
    named = (
        f for f, each in (chosen or {}).items() if each and comparable(each) == comparable(head)
    )
    field = next(named, usual)
    return SourceColumn(field, level=level) if field and _key(field) in _VARIED else None


def variant_columns(header: Sequence[str], chosen: ChosenColumns) -> dict[int, SourceColumn]:
    """By position. A level is spelt as in its first column."""
    given = positions(chosen, header)
    found = {at: variant_column(name, chosen) for at, name in enumerate(header) if at not in given}
    varied = {at: column for at, column in found.items() if column}
    plain_text = any(_FIELDS.get(_key(name)) in TEXTS for name in header)
    if not plain_text and all(_column(_key(header[at])) for at in varied):
        return {}  # "text: 1" and "text: 2" alone are an article's chunks.
    levels: dict[str, str] = {}
    seen = set()
    for at, column in varied.items():
        varied[at] = column._replace(level=levels.setdefault(column.level.casefold(), column.level))
        role = "text" if column.field in TEXTS else role_field(column.field)
        if (role, varied[at].level) in seen:
            raise InputError(f"two columns give {role}:{column.level}; rename or remove one")
        seen.add((role, varied[at].level))
    if len(levels) > MAX_LEVELS:
        raise TooLarge(f"it has variants for {len(levels):,} levels; the limit is {MAX_LEVELS}")
    return varied


def has_role(name: str) -> bool:
    """Whether a column of this name could be taken for anything but a further one."""
    return bool(_column(_key(name)) or variant_column(name)) or name.startswith(FURTHER)


def is_topic(name: str) -> bool:
    """It gives the category, and researchers look for it in their data under its own name."""
    return _key(name) == "topic"


def shown_field(name: str) -> str | None:
    """Which of the things that stand with a headline a name means, if any."""
    return field if (field := _FIELDS.get(_key(name))) in SHOWN else None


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


def listed_with_guesses(names: Sequence[str]) -> str:
    def shown(name: str) -> str:
        key = _key(name)
        meant = [] if key in _FIELDS else get_close_matches(key, _FIELDS, n=1, cutoff=0.75)
        return quoted(name) + (f" (did you mean {meant[0]}?)" if meant else "")

    return some([shown(name) for name in names])


def _key(name: str) -> str:
    if len(name) > _LONGEST_NAME or name.startswith(FURTHER):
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
