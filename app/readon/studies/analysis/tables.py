"""One table of an export, as we wrote it or as a spreadsheet, pandas or R saved it again."""

import csv
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from math import isfinite
from pathlib import Path
from typing import Any

from readon.content.importing.decoding import decode
from readon.errors import InputError, quoted
from readon.studies.export.columns import EVERY_TABLE, Kind, table_pattern

_SEPARATORS = ",;\t|"
_TITLE_ROWS = 20  # At most, above the header.
_MISSING = {"", "na", "n/a", "#n/a", "nan", "null"}
# Spreadsheets write these in the language of their user.
_TRUTH = {
    **dict.fromkeys(("true", "1", "yes", "wahr", "vrai", "verdadero", "verdadeiro", "vero"), True),
    **dict.fromkeys(("false", "0", "no", "falsch", "faux", "falso"), False),
    "waar": True,
    "onwaar": False,
    "1.0": True,
    "0.0": False,
}
_MAYBE_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")

Row = dict[str, Any]


@dataclass(frozen=True)
class ResultTable:
    """Rows are tuples, since a million dictionaries would not fit in memory."""

    name: str  # The file's, for messages.
    columns: Sequence[str]
    rows: list[tuple[Any, ...]]  # Each ends with its line number.

    def __iter__(self) -> Iterator[Row]:
        return map(self.named, self.rows)

    def named(self, row: tuple[Any, ...]) -> Row:
        return dict(zip((*self.columns, "line"), row, strict=True))

    def fault(self, row: Row, column: str, advice: str = "") -> InputError:
        value = row[column]
        state = "is empty" if value in (None, "") else f"cannot be {quoted(value)}"
        return InputError(f"{self.name}, line {row['line']}: {column} {state}{advice}")

    def required(self, row: Row, column: str) -> Any:
        if row[column] in (None, ""):
            raise self.fault(row, column)
        return row[column]

    def one_of(self, row: Row, column: str, choices: Sequence[str]) -> str:
        """In any letter case, unless two choices differ only in that."""
        value: str = row[column]
        if value in choices:
            return value
        if len(close := [each for each in choices if each.lower() == value.lower()]) != 1:
            raise self.fault(row, column, f"; it is one of {', '.join(choices)}")
        return close[0]


def read_table(
    folder: Path, table: str, columns: Sequence[str], optional: Sequence[str] = ()
) -> ResultTable:
    """These columns, typed as the codebook says. A missing number or boolean is None.

    The `optional` ones follow, if the table has them.
    """
    path = _file_of(folder, table)
    name = path.relative_to(folder).as_posix()
    try:
        text = decode(path.read_bytes())
    except OSError as error:
        raise InputError(f"{name}: {error.strerror}") from None
    except InputError as error:
        raise InputError(f"{name}: {error}; save it as CSV") from None
    present = _header(name, text, columns)[2]
    columns = (*columns, *(column for column in optional if column in present))
    written = ResultTable(name, columns, list(_rows(name, text, columns)))
    del text
    kinds: dict[str, Kind] = dict.fromkeys(columns, "text")  # A study's own, such as a factor's.
    _convert(written, kinds | {column.name: column.kind for column in EVERY_TABLE[table]})
    return written


def _file_of(folder: Path, table: str) -> Path:
    pattern = table_pattern(table)
    found = sorted(path for path in folder.glob(pattern) if not path.name.startswith((".", "~")))
    if len(found) > 1:
        raise InputError(f"both {found[0].name} and {found[1].name} are in data/; keep one")
    if not found:
        raise InputError(f"there is no {pattern}; keep each table as CSV under its own name")
    return found[0]


def _lines(text: str) -> Iterator[str]:
    return (line[0] for line in re.finditer(r".*\n|.+", text))


def _header(name: str, text: str, columns: Sequence[str]) -> tuple[int, str, list[str]]:
    """Its line, its separator and its names."""
    candidates = [
        (number, separator, [_column_name(cell) for cell in line.split(separator)])
        for number, line in enumerate(islice(_lines(text), _TITLE_ROWS + 1), 1)
        for separator in _SEPARATORS
    ]
    if not candidates:
        raise InputError(f"{name} is empty; export the study again")
    number, separator, names = max(candidates, key=lambda each: len({*columns} & {*each[2]}))
    for column in columns:
        if names.count(column) != 1:
            fault = "appears twice" if column in names else "is missing"
            raise InputError(f"{name}, line {number}: the column {column} {fault}")
    return number, separator, names


def _column_name(cell: str) -> str:
    return re.sub(r"[\s-]+", "_", cell.strip().strip('"').strip().lower())


def _rows(name: str, text: str, columns: Sequence[str]) -> Iterator[tuple[Any, ...]]:
    first, separator, names = _header(name, text, columns)
    places = [names.index(column) for column in columns]
    lines = islice(_lines(text), first, None)
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    shared: dict[str, str] = {}
    try:
        for cells in reader:
            line = first + reader.line_num
            if not any(map(str.strip, cells)):
                continue
            if any(map(str.strip, cells[len(names) :])):
                raise InputError(f"{name}, line {line}: there are more cells than columns")
            cells += [""] * (len(names) - len(cells))
            yield (*(shared.setdefault(cells[at], cells[at]) for at in places), line)
    except csv.Error as error:
        raise InputError(f"{name}, line {first + reader.line_num}: {error}") from None


def _convert(table: ResultTable, kinds: Mapping[str, Kind]) -> None:
    """In place, and each distinct cell once."""
    distinct = [{row[at] for row in table.rows} for at in range(len(table.columns))]
    numeric = [at for at, name in enumerate(table.columns) if kinds[name] in ("number", "integer")]
    marks = _decimal_marks({cell.strip() for at in numeric for cell in distinct[at]})
    values: list[dict[str, Any]] = [{} for _ in table.columns]
    for index, row in enumerate(table.rows):
        for column, known, cell in zip(table.columns, values, row, strict=False):
            if cell not in known:
                try:
                    known[cell] = _value(cell.strip(), kinds[column], marks)
                except InputError as error:
                    raise table.fault(table.named(row), column, f"; {error}") from None
        table.rows[index] = (*map(dict.__getitem__, values, row), row[-1])


def _decimal_marks(numerals: set[str]) -> set[str]:
    """Those that the table shows beyond doubt."""
    sure = (each for each in numerals if not _MAYBE_THOUSANDS.fullmatch(each))
    return {found[1] for each in sure if (found := re.search(r"([.,])\d+$", each))}


def _value(cell: str, kind: Kind, marks: set[str]) -> Any:
    if kind == "text":
        return "" if cell == "NA" else re.sub(r"^'(?=[=+@-])", "", cell)
    if cell.lower() in _MISSING:
        return None
    if kind == "boolean":
        if cell.lower() not in _TRUTH:
            raise InputError("it is TRUE or FALSE")
        return _TRUTH[cell.lower()]
    number = _number(cell.replace("−", "-"), marks)
    if kind == "integer" and number % 1:
        raise InputError("it is a whole number")
    return int(number) if kind == "integer" else number


def _number(cell: str, marks: set[str]) -> float:
    advice = "it is a plain number, without units or thousands separators"
    if _MAYBE_THOUSANDS.fullmatch(cell) and (marks or {"."}) != {cell[-4]}:
        raise InputError(advice)
    try:
        number = float(cell.replace(",", "."))
    except ValueError:
        raise InputError(advice) from None
    if not isfinite(number) or abs(number) > 1e15:
        raise InputError("it is too large")
    return number
