"""From the rows of a table to its articles."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import TypeVar

from readon.content.collection import GivenQuestion
from readon.content.importing.chunker import chunk
from readon.content.importing.markup import plain
from readon.content.importing.raw_article import KEPT_CHUNKS, RawArticle, Unreadable, check_length
from readon.content.importing.readers.tables import values
from readon.content.importing.readers.tables.answer_key import AnswerKey, keyed
from readon.content.importing.readers.tables.further import about_chunks
from readon.content.importing.readers.tables.grouping import grouped
from readon.content.importing.readers.tables.records import Record, Table
from readon.content.importing.readers.tables.variants import with_first_text, with_variants
from readon.content.importing.roles import how_to_name
from readon.errors import InputError, quoted

_T = TypeVar("_T")
_ENDS_SENTENCE = re.compile(r"(?<=[.!?:…。！？؟۔\"”’»」])[ \t]*\n|\n[ \t]*\n")


def raw_articles(table: Table) -> list[RawArticle | Unreadable]:
    groups, by_chunk = grouped(table)
    _drop_missing(table.records)
    return keyed(lambda key: _built(table, groups, by_chunk, key), table.notes)


def varied(raw: RawArticle, row: Record, levels: Sequence[str]) -> RawArticle:
    """A whole article with the teaser, picture and variants that `row` gives it."""
    try:
        return _varied(raw, [row], levels, by_chunk=False)
    except _RowError as error:
        raise InputError(str(error)) from None


def _varied(
    raw: RawArticle, rows: Sequence[Record], levels: Sequence[str], by_chunk: bool
) -> RawArticle:
    def build(made: Sequence[Record], level: str) -> RawArticle:
        try:
            return _raw_article(made, by_chunk, AnswerKey())
        except _RowError as error:
            raise _RowError(error.place, f"at the level {quoted(level)}, {error}") from None

    return with_variants(raw, rows, levels, by_chunk, build)


def _with_further(
    table: Table,
    raw: RawArticle,
    rows: Sequence[Record],
    chunks: Sequence[Record],
    of_chunks: set[str],
) -> RawArticle:
    columns, chunk_columns = {}, {}
    for name in table.further:
        if name not in of_chunks:
            if cell := next(
                (row.further[name] for row in (*chunks, *rows) if name in row.further), ""
            ):
                columns[name] = cell
        elif any(cells := tuple(row.further.get(name, "") for row in chunks)):
            chunk_columns[name] = cells
    return replace(raw, columns=columns, chunk_columns=chunk_columns)


def _rows_of_chunks(rows: Sequence[Record]) -> list[Record]:
    """In the order of the text. A bad number is reported when the article is built."""
    try:
        texts = {number: row for number, row in reversed(list(_numbered(rows))) if _text(row)}
    except _RowError:
        return []
    return [texts[number] for number in sorted(texts)]


def _built(
    table: Table, groups: Sequence[Sequence[Record]], by_chunk: bool, key: AnswerKey
) -> list[RawArticle | Unreadable]:
    found: list[RawArticle | Unreadable] = []
    own = [with_first_text(rows, table.levels) if table.levels else rows for rows in groups]
    chunks = [_rows_of_chunks(rows) if by_chunk and table.further else [] for rows in own]
    of_chunks = about_chunks([row.further for row in rows] for rows in chunks)
    for rows, own_rows, chunk_rows in zip(groups, own, chunks, strict=True):
        try:
            raw = _varied(_raw_article(own_rows, by_chunk, key), rows, table.levels, by_chunk)
            found.append(_with_further(table, raw, rows, chunk_rows, of_chunks))
        except _RowError as error:
            whole = f" (its article has {len(rows)} rows, all left out)" if len(rows) > 1 else ""
            found.append(Unreadable(error.place, f"{error}{whole}"))
    return found


class _RowError(Exception):
    def __init__(self, place: str, reason: str) -> None:
        super().__init__(reason)
        self.place = place


@contextmanager
def _at(row: Record) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise _RowError(row.place, str(error)) from None


def _drop_missing(rows: Sequence[Record]) -> None:
    for row in rows:
        for name in ("rate", "rates", "hint", "url", "asked"):
            if row.values.get(name) in values.MISSING:
                del row.values[name]


def _raw_article(rows: Sequence[Record], by_chunk: bool, key: AnswerKey) -> RawArticle:
    for row in rows:
        if row.fault:
            raise _RowError(row.place, row.fault)
    raw = RawArticle(
        rows[0].place,
        _agreed(rows, "headline", _headline) or "",
        publisher=_agreed(rows, "source", plain) or "",
        url=_agreed(rows, "url", plain),
        id=_agreed(rows, "id", values.storable),
        curated=True,
        hint=_agreed(rows, "hint", lambda cell: values.points("hint", cell)),
        category=_agreed(rows, "category", plain) or "",
    )
    if by_chunk:
        return _with_chunks(raw, rows, key)
    with _at(rows[0]):
        return _with_text(raw, rows[0], key)


def _headline(cell: str) -> str:
    """Some data sets keep it in a list."""
    listed = values.literal(cell) if cell.startswith(('["', "['")) else None
    return plain(" ".join(listed or [cell]))


def _agreed(rows: Sequence[Record], name: str, parse: Callable[[str], _T]) -> _T | None:
    """What belongs to the whole article may stand on any of its rows, but must not differ."""
    given = [row for row in rows if name in row.values]
    if not given:
        return None
    with _at(given[0]):
        first = parse(given[0].values[name])
    for row in (row for row in given if row.values[name] != given[0].values[name]):
        with _at(row):
            value = parse(row.values[name])
        alike = name == "category" and values.folded(str(value)) == values.folded(str(first))
        if value != first and not alike:
            reason = f"its {name} is {quoted(value)}, but {quoted(first)} in {given[0].place}"
            raise _RowError(row.place, f"{reason}; give all rows of an article the same")
    return first


def _with_text(raw: RawArticle, row: Record, key: AnswerKey) -> RawArticle:
    """One row: a text to be cut, or chunks that are listed in a cell or have a column each."""
    text = _text(row) or row.values.get("chunks", "")
    chunks = _series(row, "chunks")
    if not (text or chunks):
        raise InputError("it has no text")
    if not chunks and (row.values.keys() & {"chunks", "rates"} or "rates" in row.series):
        chunks = values.listed(text)
    if chunks:
        rates = _series(row, "rates")
        if cell := row.values.get("rates") or row.values.get("rate"):
            rates = values.listed_rates(cell, len(chunks))
        raw = replace(
            raw,
            chunks=values.checked_chunks(chunks),
            rates=values.checked_rates(rates, len(chunks)) if rates else None,
        )
    else:
        check_length([text])
        paragraphs = map(plain, values.literal(text) or _ENDS_SENTENCE.split(text))
        raw = replace(raw, paragraphs=tuple(filter(None, paragraphs)))
    if not _asks(row):
        return raw
    kept = raw.chunks or chunk(raw.paragraphs)[:KEPT_CHUNKS]
    return replace(raw, recall=(_question(row, None, kept, key),))


def _series(row: Record, name: str) -> list[str]:
    parts = sorted(row.series.get(name, {}).items())
    parts = [(number, cell) for number, cell in parts if cell not in values.MISSING]
    if name == "rates" and parts and "chunks" in row.series:
        texts = {n for n, cell in row.series["chunks"].items() if cell not in values.MISSING}
        if odd := texts ^ {number for number, _ in parts}:
            raise InputError(f"chunk {min(odd)} has only one of its text and its rate")
    return [cell for _, cell in parts]


def _with_chunks(raw: RawArticle, rows: Sequence[Record], key: AnswerKey) -> RawArticle:
    """A row for each chunk. A row without text holds a further question on its chunk."""
    texts: dict[int, Record] = {}
    asking: list[tuple[int, Record]] = []
    for number, row in _numbered(rows):
        if _asks(row):
            asking.append((number, row))
        if _text(row):
            first = texts.setdefault(number, row)
            if (_text(first), first.values.get("rate")) != (_text(row), row.values.get("rate")):
                reason = f"chunk {number} is also in {first.place}; renumber it, or give it an id"
                if not row.values.keys() & {"id", "headline"}:
                    reason += f": {how_to_name('id')}"
                raise _RowError(row.place, reason)
    if not texts:
        raise _RowError(rows[0].place, "it has no text")
    for number, row in _numbered(rows):
        if not _text(row) and number not in texts and ("rate" in row.values or _asks(row)):
            raise _RowError(row.place, "it has a rate or a question, but no text")
    order = {number: index for index, number in enumerate(sorted(texts))}
    with _at(rows[0]):
        chunks = values.checked_chunks([_text(texts[number]) for number in order])
    recall = []
    for number, row in asking:
        with _at(row):
            recall.append(_question(row, order[number], chunks, key))
    return replace(
        raw,
        chunks=chunks,
        rates=_rates([texts[number] for number in order]),
        recall=tuple(sorted(dict.fromkeys(recall), key=lambda each: each.chunk)),
    )


def _numbered(rows: Sequence[Record]) -> Iterator[tuple[int, Record]]:
    given = any("number" in row.values for row in rows)
    number = 0
    for row in rows:
        if "number" in row.values or (given and _text(row)):
            with _at(row):
                number = values.points("the chunk number", row.values.get("number", ""), least=0)
        elif _text(row) or not _asks(row) or not number:
            number += 1
        yield number, row


def _text(row: Record) -> str:
    return row.values.get("chunk") or row.values.get("text", "")


def _rates(rows: Sequence[Record]) -> tuple[int, ...] | None:
    if not any("rate" in row.values for row in rows):
        return None
    rates = []
    for row in rows:
        with _at(row):
            if "rate" not in row.values:
                raise InputError("it has no rate; rate all chunks of an article, or none")
            rates.append(values.points("rate", row.values["rate"]))
    return tuple(rates)


def _asks(row: Record) -> bool:
    return any(row.values.get(name, "NA") not in values.MISSING for name in ("question", "options"))


def _question(
    row: Record, index: int | None, chunks: Sequence[str], key: AnswerKey
) -> GivenQuestion:
    def several(name: str) -> list[str]:
        separators = (r"\|", r"\n", ";", ", ", ",")
        return _series(row, name) or values.listed(row.values.get(name, ""), separators)

    answer = row.values.get("answer", "")
    # Sorted, so that the right answer is not always the first.
    options = several("options") or sorted([answer, *several("distractors")])
    if "asked" in row.values:
        index = values.points("recall chunk", row.values["asked"]) - 1
    return key.question(row.place, row.values.get("question", ""), options, answer, index, chunks)
