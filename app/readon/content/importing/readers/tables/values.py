"""Numbers, lists and recall questions, as people type them."""

import ast
import json
import re
import warnings
from collections.abc import Sequence
from contextlib import suppress
from unicodedata import normalize

from readon.content.importing.raw_article import MAX_ARTICLE_CHARACTERS
from readon.errors import InputError, TooLarge, quoted
from readon.game.feed_file import MAX_CHUNK_CHARACTERS, MAX_NUMBER
from readon.game.json_input import whole_number

MAX_CHUNKS = 2000
MAX_OPTIONS = 20
MAX_QUESTION_CHARACTERS = 1000
# As R, pandas and SQL write a missing value.
MISSING = (
    "NA",
    "N/A",
    "n/a",
    "#N/A",
    "NaN",
    "nan",
    "NULL",
    "null",
    "None",
)
# Three zeros may be thousands: "5.000".
_WHOLE = re.compile(r"\s*\+?(\d{1,18})(?:[.,٫](?:0{0,2}|0{4,20}))?\s*")
_EXPONENT = re.compile(r"\d(?:[.,]\d{1,20})?[eE]\+?\d{1,2}")
_THOUSANDS = re.compile(r"\d{1,3}[.,]\d{3}")
_SURROGATE = re.compile("[\0\ud800-\udfff]")


def whole(text: str) -> int | None:
    if found := _WHOLE.fullmatch(text):
        return int(found[1])
    if _EXPONENT.fullmatch(text) and (number := float(text.replace(",", "."))).is_integer():
        return int(number)
    return None


def folded(text: str) -> str:
    """What is left of a label when the way it was typed is ignored."""
    return normalize("NFKC", text).casefold().rstrip(".")


def points(name: str, value: object, least: int = 1) -> int:
    if isinstance(value, str):
        if _THOUSANDS.fullmatch(value):
            raise InputError(f"{name} {quoted(value)} is ambiguous; write it with digits alone")
        value = value if (number := whole(value)) is None else number
    return whole_number(value, name, MAX_NUMBER, least)


def storable(text: str) -> str:
    return _SURROGATE.sub("\ufffd", text)


def checked_chunks(given: Sequence[object]) -> tuple[str, ...]:
    if len(given) > MAX_CHUNKS:
        raise TooLarge(f"it has {len(given):,} chunks; the limit is {MAX_CHUNKS:,}")
    chunks = []
    for number, text in enumerate(given, 1):
        if not isinstance(text, str) or not text.strip():
            raise InputError(f"chunk {number} must be text, not {quoted(text)}")
        if len(text) > MAX_CHUNK_CHARACTERS:
            raise TooLarge(f"chunk {number} is over {MAX_CHUNK_CHARACTERS:,} characters long")
        chunks.append(storable(text))
    return tuple(chunks)


def checked_rates(given: Sequence[object], length: int) -> tuple[int, ...]:
    if len(given) != length:
        raise InputError(f"rates has {len(given)} numbers but chunks has {length} texts")
    return tuple(points(f"rate {number}", rate) for number, rate in enumerate(given, 1))


def listed(cell: str, separators: Sequence[str] = (r"\|", r"\n\s*\n", r"\n")) -> list[str]:
    """A list as JSON or pandas writes it, or cut at the first of the separators that it holds."""
    if len(cell) > 2 * MAX_ARTICLE_CHARACTERS:
        raise TooLarge(f"its text is over the limit of {MAX_ARTICLE_CHARACTERS:,} characters")
    if (items := literal(cell)) is not None:
        return items
    separator = next((each for each in separators if re.search(each, cell)), None)
    parts = re.split(separator, cell) if separator else [cell]
    return [part.strip() for part in parts if part.strip()]


def listed_rates(cell: str, length: int) -> list[str]:
    if length == 1 and whole(cell) is not None:
        return [cell]
    return listed(cell, (r"\|", ";", r",?\s+", ","))


def literal(cell: str) -> list[str] | None:
    if cell[:1] + cell[-1:] not in ("[]", "()"):
        return None
    # Python's parser takes far more memory than the text, so it gets only short lists.
    for parse in (json.loads, ast.literal_eval)[: 2 if len(cell) < 100_000 else 1]:
        failures = suppress(ValueError, TypeError, SyntaxError, RecursionError, MemoryError)
        with failures, warnings.catch_warnings(action="ignore"):
            items = parse(cell)
            if isinstance(items, list | tuple) and all(
                isinstance(item, str | int | float) for item in items
            ):
                return list(map(str, items))
    return None
