"""Rows as CSV, plain for pandas and R or guarded for Excel."""

import csv
import io
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from readon.content.spreadsheet_cells import without_formulas
from readon.studies.export.columns import Column

Row = Mapping[str, object]
_BOOLEANS = {True: "TRUE", False: "FALSE", None: None}


def text_columns(*names: str) -> list[Column]:
    return [Column(name, "text", "") for name in names]


class Sheet:
    """Encodes one table piece by piece. A column that a row lacks is left empty."""

    def __init__(self, columns: Sequence[Column], excel: bool) -> None:
        self._names, self._excel = [column.name for column in columns], excel
        self._booleans = [at for at, column in enumerate(columns) if column.kind == "boolean"]
        self._guarded = [at for at, column in enumerate(columns) if excel and column.kind == "text"]

    def header(self) -> bytes:
        # Excel garbles accents without the byte-order mark, and R garbles the first name with it.
        return ("\ufeff" * self._excel).encode() + _csv([self._names])

    def encode(self, rows: Iterable[Row]) -> bytes:
        return _csv(map(self._cells, rows))

    def _cells(self, row: Row) -> list[Any]:
        cells: list[Any] = [*map(row.get, self._names)]
        for at in self._booleans:
            cells[at] = _BOOLEANS[cells[at]]
        for at in self._guarded:
            cells[at] = without_formulas(cells[at])
        return cells


def _csv(rows: Iterable[Iterable[object]]) -> bytes:
    out = io.StringIO()
    csv.writer(out).writerows(rows)
    # A NUL cuts a cell short in pandas, and a whole line in R.
    return out.getvalue().replace("\0", "\ufffd").encode(errors="replace")


class Numeral:
    """A number as someone wrote it. It is not text, so Excel's guard leaves its sign alone."""

    def __init__(self, written: str) -> None:
        self._written = written

    def __str__(self) -> str:
        return self._written
