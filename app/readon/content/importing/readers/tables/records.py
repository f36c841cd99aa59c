"""From rows of cells to rows of named fields."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from readon.content.importing.output import EXPORTED_COLUMNS
from readon.content.importing.readers.tables.columns import (
    SourceColumn,
    columns_of,
    is_topic,
    listed_with_guesses,
    names_text,
    role_field,
    variant_columns,
)
from readon.content.importing.readers.tables.escapes import leftover, unescaped
from readon.content.importing.readers.tables.further import kept_columns
from readon.content.importing.readers.tables.values import MISSING, storable
from readon.content.importing.roles import (
    FURTHER,
    SHOWN,
    TEXTS,
    ChosenColumns,
    ColumnUse,
    TableLog,
    how_to_name,
    some,
)
from readon.content.spreadsheet_cells import unguarded
from readon.errors import InputError, TooLarge, quoted

MAX_ROWS = 200_000
MAX_COLUMNS = 5_000
MAX_CELLS = 2_000_000
HEADER_WITHIN = 30
_COUNTED = ("rate", "rates", "hint", "number", "asked")
_WORDED = (
    *TEXTS,
    "headline",
    "teaser",
    "image_alt",
    "question",
    "options",
    "distractors",
    "answer",
)
_PROSE = re.compile(r"(?:\S+\s+){5}\S|\w\s+\w+[.!]$")


class Merged(str):
    """The value of a merged cell, on the rows below its first."""


class Fault(str):
    """In place of a cell's value: why it has none."""


class Formatted(str):
    """A number or date as the sheet shows it."""

    value: str  # Without its format.
    is_sure: bool  # If not, it stands here without its format too.


class TableRow(NamedTuple):
    place: str
    cells: Sequence[str]


@dataclass(slots=True)
class Record:
    place: str
    values: dict[str, str] = field(default_factory=dict)  # Only what is not blank.
    series: dict[str, dict[int, str]] = field(default_factory=dict)  # "chunk 1", "chunk 2"…
    fault: str = ""
    variants: dict[str, dict[str, str]] = field(default_factory=dict)  # Values by level.
    further: dict[str, str] = field(default_factory=dict)

    def at_any_level(self, name: str) -> str:
        every = (self.values, *self.variants.values())
        return next((cells[name] for cells in every if name in cells), "")

    @property
    def is_blank(self) -> bool:
        """Further cells, a teaser or a picture make no article, and no chunk."""
        return not (self.values.keys() - set(SHOWN) or self.series or self.variants or self.fault)


@dataclass(slots=True)
class Table:
    fields: set[str]
    records: list[Record]
    notes: list[str]
    levels: Sequence[str] = ()
    further: Sequence[str] = ()


def check_size(rows: int, columns: int) -> None:
    if rows > MAX_ROWS or columns > MAX_COLUMNS:
        raise TooLarge(f"it is over the limit of {MAX_ROWS:,} rows or {MAX_COLUMNS:,} columns")


def check_cells(cells: int) -> None:
    if cells > MAX_CELLS:
        raise TooLarge(f"it is over the limit of {MAX_CELLS:,} cells")


def header_scores(rows: Sequence[Sequence[str]], chosen: ChosenColumns) -> list[int]:
    """For each row near the top, how much it is like a header."""
    filled = [[cell.strip() for cell in row if cell.strip()] for row in rows[:HEADER_WITHIN]]
    scores = [names_text(cells, chosen) for cells in filled]
    return [
        0 if score and _is_data(filled, at, score) else score for at, score in enumerate(scores)
    ]


def _is_data(rows: Sequence[Sequence[str]], at: int, score: int) -> bool:
    """A row of data may hold a word such as "body" or "story" too."""
    cells = rows[at]
    if at == 0 or 2 * score > len(cells):
        return False
    below_as_wide = any(len(row) >= len(cells) for row in rows[:at])
    has_prose = any(_PROSE.search(cell[:200]) for cell in cells)
    if score == 1:
        return below_as_wide or has_prose
    return (below_as_wide or 4 * score < len(cells)) and (has_prose or cells[0].isdecimal())


def likely_header(rows: Sequence[TableRow], chosen: ChosenColumns) -> int:
    """The row that names most, or else the first that is about as wide as the table."""
    scores = header_scores([row.cells for row in rows[:HEADER_WITHIN]], chosen)
    if any(scores):
        return scores.index(max(scores))
    widths = [sum(bool(cell.strip()) for cell in row.cells) for row in rows[:HEADER_WITHIN]]
    return next(at for at, width in enumerate(widths) if 2 * width > max(widths))


def column_names(header: Sequence[str]) -> list[str]:
    return [" ".join(name.split()) or f"column {at}" for at, name in enumerate(header, 1)]


def table_of(rows: Sequence[TableRow], log: TableLog, place: str = "") -> Table:
    """The table below the row that is most like a header."""
    if not rows:
        raise InputError("it is empty")
    at = likely_header(rows, log.chosen)
    try:
        table = named(rows[at].cells, rows[at + 1 :], log, place)
    except InputError as error:
        raise InputError(f"{rows[at].place}: {error}") from None
    if at:
        table.notes.append(f"what stands above the header in {rows[at].place} was not used")
    return table


def named(
    header: Sequence[str],
    rows: Sequence[TableRow],
    log: TableLog,
    place: str = "",
    kind: str = "column",
) -> Table:
    typed = [name.strip() for name in header]
    while typed and not typed[-1]:
        typed.pop()
    rows = [row for row in rows if not _repeats(typed, row.cells)]
    is_export = tuple(typed[: len(EXPORTED_COLUMNS)]) == EXPORTED_COLUMNS
    names = column_names([unguarded(name) for name in typed] if is_export else typed)
    filled: list[list[str]] = [[] for _ in names]
    for row in rows:
        for column, cell in zip(filled, row.cells, strict=False):
            if cell.strip():
                column.append(cell.value if isinstance(cell, Formatted) else cell)
    in_use = [name if filled[at] or not rows else "" for at, name in enumerate(names)]
    taken: dict[str, str | None] = dict.fromkeys(filter(None, in_use))
    log.uses.append(ColumnUse(place, taken))  # Now, so that one can choose after a refusal too.
    used = columns_of(in_use, [cells[:50] for cells in filled], log.chosen)
    fields = {column.field for column in used.values() if not column.level}
    varied = {column.field for column in used.values() if column.level}
    fields |= varied & {"headline"} if fields.intersection(TEXTS) else varied
    if not fields.intersection(TEXTS):
        raise InputError(
            f"nothing names a {kind} of text, such as text, body or chunk; the {kind}s are "
            f"{some([quoted(name) for name in taken]) or 'empty'}; {how_to_name('text')}"
        )
    taken |= {names[at]: taken_as(column) for at, column in used.items()}
    spare = [at for at, cells in enumerate(filled) if cells and at not in used]
    topics = [at for at, each in used.items() if each.field == "category" and is_topic(names[at])]
    offered = sorted(at for at in (*spare, *topics) if typed[at])
    kept, notes = kept_columns(
        [
            (FURTHER * (at in topics) + names[at], max(map(len, filled[at] or [""])))
            for at in offered
        ],
        kind,
    )
    if unnamed := [names[at] for at in spare if not typed[at]]:
        notes.append(f"these {kind}s were not used: {listed_with_guesses(unnamed)}")
    further = {at: name for at, name in zip(offered, kept, strict=True) if name}
    # A level whose columns are all empty shows the plain ones.
    spelt = {each.level.casefold(): each.level for each in used.values()}
    levels = [
        spelt.get(each.level.casefold(), each.level)
        for each in variant_columns(names, log.chosen).values()
    ]
    remarks = _Remarks(is_export)
    records = [_record(row, names, used, further, remarks) for row in rows]
    return Table(
        fields,
        [record for record in records if not record.is_blank],
        notes + remarks.notes(),
        list(dict.fromkeys(levels)),
        list(further.values()),
    )


def taken_as(column: SourceColumn) -> str:
    return role_field(column.field) + (f":{column.level}" if column.level else "")


@dataclass(slots=True)
class _Remarks:
    """The cells whose text may not be what their author sees or means."""

    is_export: bool  # Its texts are exact, and must come back as they were.
    unsure: list[str] = field(default_factory=list)
    unescaped: list[str] = field(default_factory=list)
    coded: list[str] = field(default_factory=list)
    faulty: list[str] = field(default_factory=list)

    def text(self, cell: str, name: str, place: str, column: str) -> str:
        if isinstance(cell, Formatted):
            if name in _COUNTED:
                return cell.value
            if not cell.is_sure:
                self.unsure.append(f"{place} ({column}, as {quoted(cell.value)})")
        text = unguarded(cell)
        if name not in _WORDED or self.is_export:
            return text
        if (meant := unescaped(text)) != text:
            self.unescaped.append(f"{place} ({column})")
        if code := leftover(meant):
            self.coded.append(f"{place} ({column}: {code})")
        return meant

    def notes(self) -> list[str]:
        said = {
            "the sheet may show these cells otherwise; to be sure, type them as text": self.unsure,
            "a typed \\n or its like was read as what it stands for": self.unescaped,
            "codes or markup stay in the text, and readers will see them": self.coded,
            "these cells were taken as empty": self.faulty,
        }
        return [f"{words}: {some(places, 10)}" for words, places in said.items() if places]


def _repeats(names: Sequence[str], cells: Sequence[str]) -> bool:
    """Files that were joined end to end have their header more than once."""
    return len(cells) >= len(names) and all(
        name == cell.strip() for name, cell in zip(names, cells, strict=False)
    )


def _record(
    row: TableRow,
    names: Sequence[str],
    used: dict[int, SourceColumn],
    further: dict[int, str],
    remarks: _Remarks,
) -> Record:
    record = Record(row.place)
    for at, name in further.items():
        cell = row.cells[at] if at < len(row.cells) else ""
        if isinstance(cell, Fault):
            remarks.faulty.append(f"{row.place} ({name} {cell})")
        elif text := remarks.text(cell, "", row.place, name):
            record.further[name] = storable(text)
    for at, (name, part, level) in used.items():
        cell = row.cells[at] if at < len(row.cells) else ""
        if isinstance(cell, Fault) and name in SHOWN:
            remarks.faulty.append(f"{row.place} ({names[at]} {cell})")
        elif isinstance(cell, Fault):
            record.fault = f"{names[at]} {cell}"
        elif isinstance(cell, Merged) and name in ("chunks", "chunk", "text", "question"):
            continue
        elif text := remarks.text(cell, name, row.place, names[at]):
            if (level or name in SHOWN) and text in MISSING:
                continue
            if level:
                record.variants.setdefault(level, {})[name] = text
            elif part is None:
                record.values[name] = text
            else:
                record.series.setdefault(name, {})[part] = text
    if extra := next(filter(str.strip, row.cells[len(names) :]), None):
        record.fault = (
            f"{quoted(extra)} has no column; name its column, or put quotes round text that "
            "holds the separator"
        )
    return record
