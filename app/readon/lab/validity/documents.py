"""Documents whose sentences carry a measure of importance, as JSON Lines or one JSON list."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

from readon.content.importing.decoding import decode
from readon.errors import InputError, TooLarge, quoted
from readon.game.json_input import filled_list, finite_number, known_fields, parse_json, text

MAX_BYTES = 20_000_000
_LONGEST_SENTENCE = 10_000
# Each label, and the sign that makes more mean more important.
LABELS = {"salience": 1, "salience_spread": 1, "salience_human": 1, "discourse_depth": -1}
_FIELDS = ("title", "headline", "sentences", "chunks", *LABELS)
_PLAIN_NUMBER = re.compile(r" *-?\d{1,18}(\.\d+)? *")


@dataclass(frozen=True, slots=True)
class LabelledDocument:
    title: str
    sentences: tuple[str, ...]
    labels: Mapping[str, tuple[float, ...]]  # One value for each sentence.


def read_documents(path: Path) -> list[LabelledDocument]:
    try:
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1)
        if len(data) > MAX_BYTES:
            raise TooLarge(f"it is over {MAX_BYTES // 1_000_000} MB")
        documents = list(_documents(decode(data)))
        if not documents:
            raise InputError("it has no documents")
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    return documents


def _documents(content: str) -> Iterator[LabelledDocument]:
    for place, row in _rows(content):
        try:
            yield _document(parse_json(row) if isinstance(row, str) else row)
        except InputError as error:
            raise InputError(f"{place}: {error}".replace("at line 1, ", "at ")) from None


def _rows(content: str) -> Iterator[tuple[str, object]]:
    lines = re.split(r"\r\n?|\n", content)
    filled = [(number, line) for number, line in enumerate(lines, 1) if line.strip()]
    opening = filled[0][1].strip() if filled else ""
    if opening.startswith("[") or opening == "{":
        whole = parse_json(content)
        items = whole if isinstance(whole, list) else [whole]
        yield from ((f"item {number}", item) for number, item in enumerate(items, 1))
    else:
        yield from ((f"line {number}", line) for number, line in filled)


def _document(row: object) -> LabelledDocument:
    fields = known_fields(row, _FIELDS, "the document")
    given = filled_list(fields.get("sentences", fields.get("chunks")), "sentences")
    sentences = tuple(
        text(each, f"sentence {number}", _LONGEST_SENTENCE) for number, each in enumerate(given, 1)
    )
    if "salience" not in fields:
        raise InputError("salience is missing; give one number for each sentence")
    labels = {name: _label(name, fields[name], len(given)) for name in LABELS if name in fields}
    title = text(fields.get("title", fields.get("headline", "")), "title", _LONGEST_SENTENCE)
    return LabelledDocument(title, sentences, labels)


def _label(name: str, given: object, length: int) -> tuple[float, ...]:
    values = filled_list(given, name)
    if len(values) != length:
        raise InputError(f"{name} has {len(values)} numbers for {length} sentences")
    numbers = []
    for position, value in enumerate(values, 1):
        if isinstance(value, str):
            if not _PLAIN_NUMBER.fullmatch(value):
                raise InputError(
                    f"{name} {position} must be a number like 1.5, not {quoted(value)}"
                )
            value = float(value)
        numbers.append(LABELS[name] * finite_number(value, f"{name} {position}"))
    return tuple(numbers)
