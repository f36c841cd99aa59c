"""From rows of cells to rows of named fields."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from readon.content.importing.cells import unguarded
from readon.content.importing.readers.tables.columns import (
    SourceColumn,
    columns_of,
    names_text,
    unused_note,
)
from readon.errors import InputError, TooLarge, quoted

MAX_ROWS = 200_000
MAX_COLUMNS = 5_000
MAX_CELLS = 2_000_000
HEADER_WITHIN = 30


class Merged(str):
    """The value of a merged cell, on the rows below its first."""


class Fault(str):
    """In place of a cell's value: why it has none."""


class TableRow(NamedTuple):
    place: str
    cells: Sequence[str]


@dataclass(slots=True)
class Record:
    place: str
    values: dict[str, str] = field(default_factory=dict)  # Only what is not blank.
    series: dict[str, dict[int, str]] = field(default_factory=dict)  # "chunk 1", "chunk 2"…
    fault: str = ""


@dataclass(slots=True)
class Table:
    fields: set[str]
    records: list[Record]
    notes: list[str]


def check_size(rows: int, columns: int) -> None:
    if rows > MAX_ROWS or columns > MAX_COLUMNS:
        raise TooLarge(f"it is over the limit of {MAX_ROWS:,} rows or {MAX_COLUMNS:,} columns")


def check_cells(cells: int) -> None:
    if cells > MAX_CELLS:
        raise TooLarge(f"it is over the limit of {MAX_CELLS:,} cells")


def header_scores(rows: Sequence[TableRow]) -> list[int]:
    return [names_text(row.cells) for row in rows[:HEADER_WITHIN]]


def table_of(rows: Sequence[TableRow]) -> Table:
    """The table below the row that is most like a header."""
    scores = header_scores(rows)
    if not any(scores):
        raise InputError("no row near its top names a column of text, such as text, body or chunk")
    at = scores.index(max(scores))
    try:
        table = named(rows[at].cells, rows[at + 1 :])
    except InputError as error:
        raise InputError(f"{rows[at].place}: {error}") from None
    if at:
        table.notes.append(f"what stands above the header in {rows[at].place} was not used")
    return table


def named(header: Sequence[str], rows: Sequence[TableRow]) -> Table:
    names = [name.strip() for name in header]
    while not names[-1]:
        names.pop()
    rows = [row for row in rows if not _repeats(names, row.cells)]
    filled: list[list[str]] = [[] for _ in names]
    for row in rows:
        for column, cell in zip(filled, row.cells, strict=False):
            if cell.strip():
                column.append(cell)
    in_use = [name if filled[at] or not rows else "" for at, name in enumerate(names)]
    used = columns_of(in_use, [cells[:50] for cells in filled])
    unused = [
        name or f"column {at + 1}" for at, name in enumerate(names) if filled[at] and at not in used
    ]
    records = [_record(row, names, used) for row in rows]
    return Table(
        {column.field for column in used.values()},
        [record for record in records if record.values or record.series or record.fault],
        [unused_note(unused)] if unused else [],
    )


def _repeats(names: Sequence[str], cells: Sequence[str]) -> bool:
    """Files that were joined end to end have their header more than once."""
    return len(cells) >= len(names) and all(
        name == cell.strip() for name, cell in zip(names, cells, strict=False)
    )


def _record(row: TableRow, names: Sequence[str], used: dict[int, SourceColumn]) -> Record:
    record = Record(row.place)
    for at, (name, part) in used.items():
        cell = row.cells[at] if at < len(row.cells) else ""
        if isinstance(cell, Fault):
            record.fault = f"{names[at]} {cell}"
        elif isinstance(cell, Merged) and name in ("chunks", "chunk", "text", "question"):
            continue
        elif text := unguarded(cell):
            if part is None:
                record.values[name] = text
            else:
                record.series.setdefault(name, {})[part] = text
    if extra := next(filter(str.strip, row.cells[len(names) :]), None):
        record.fault = (
            f"{quoted(extra)} has no column; name its column, or put quotes round text that "
            "holds the separator"
        )
    return record
