"""The sheets of an xlsx file. It is measured first, as a small file can unpack to a vast one."""

import posixpath
import re
import warnings
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass, field
from io import BytesIO
from typing import Any
from xml.parsers import expat
from zipfile import ZIP_DEFLATED, ZIP_STORED, ZipFile

from readon.content.importing.readers.tables.number_formats import displayed, unformatted
from readon.content.importing.readers.tables.records import (
    Fault,
    Formatted,
    Merged,
    TableRow,
    check_cells,
    check_size,
)
from readon.content.importing.readers.tables.rich_text import (
    cells_with_scripts,
    shared_with_scripts,
)
from readon.errors import InputError, TooLarge

MAX_UNPACKED_BYTES = 50_000_000
MAX_ELEMENTS = 1_500_000
MAX_PARTS = 1000
MAX_DEPTH = 64
_LAST_ROW, _LAST_COLUMN = 2**20, 2**14
_CELL_DEPTH = 4  # In a sheet. The chain of calculations has shallower elements of that name.
_SHEET_DEPTH = 3  # In the workbook's list of sheets.
_OLD_OR_LOCKED = b"\xd0\xcf\x11\xe0"
_CONTROL_CODE = re.compile("_x(00[01][0-9A-F])_")
_SAVE_AS = "save it as xlsx or CSV"


@dataclass(frozen=True, slots=True)
class WorkbookSheet:
    name: str
    hidden: bool
    rows: list[TableRow]
    unseen: list[str]  # Rows and columns that hold something, but are hidden or filtered out.


def is_workbook(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", _OLD_OR_LOCKED))


def sheets(data: bytes) -> list[WorkbookSheet]:
    if data.startswith(_OLD_OR_LOCKED):
        raise InputError(f"it is an old Office file, or has a password; {_SAVE_AS}")
    try:
        survey = _surveyed(data)
        with warnings.catch_warnings(action="ignore"):  # Of styles and such, which we do not read.
            return list(_sheets(data, survey))
    except InputError:
        raise
    except Exception as error:  # openpyxl lets out whatever a damaged part causes.
        raise InputError(f"it is damaged, or not an xlsx workbook; {_SAVE_AS}") from error


@dataclass(slots=True)
class _Survey:
    """One pass over the XML, which also finds what openpyxl's streaming reader leaves out."""

    part: str = ""
    depth: int = 0
    elements: int = 0
    cells: int = 0
    characters: int = 0
    filled_rows: int = 0
    row_is_filled: bool = False
    row_width: int = 0
    cell: str = ""
    holds_text: bool = False
    merged: dict[str, list[str]] = field(default_factory=dict)
    formulas: dict[str, set[str]] = field(default_factory=dict)
    hidden_rows: dict[str, list[int]] = field(default_factory=dict)
    hidden_columns: dict[str, list[range]] = field(default_factory=dict)
    scripted_parts: set[str] = field(default_factory=set)
    shared_texts: str = ""  # The part that holds them.
    sheet_links: dict[str, tuple[str, str]] = field(default_factory=dict)  # By name: part and id.
    targets: dict[tuple[str, str], str] = field(default_factory=dict)  # By .rels part and id.

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        self.depth += 1
        self.elements += 1
        if self.depth > MAX_DEPTH:
            raise TooLarge(f"its XML is nested more than {MAX_DEPTH} levels deep")
        if self.elements > MAX_ELEMENTS:
            raise TooLarge(f"it is over the limit of {MAX_ELEMENTS:,} XML elements")
        tag = tag.rpartition(":")[2]
        if tag == "c" and self.depth == _CELL_DEPTH:
            self.cell, self.holds_text = attributes.get("r", ""), attributes.get("t") == "str"
            self.row_width += 1
            if self.row_width > _LAST_COLUMN:
                check_size(0, self.row_width)
        elif tag == "row":
            self.row_width, self.row_is_filled = 0, False
            if attributes.get("hidden") in ("1", "true"):
                self.hidden_rows.setdefault(self.part, []).append(int(attributes.get("r", 0)))
        elif tag in ("v", "is") and self.row_width and not self.row_is_filled:
            self.filled_rows, self.row_is_filled = self.filled_rows + 1, True
            check_size(self.filled_rows, 0)
        elif tag == "f" and not self.holds_text:  # A formula's text may rightly be empty.
            self.formulas.setdefault(self.part, set()).add(self.cell)
        elif tag == "col" and attributes.get("hidden") in ("1", "true"):
            span = range(int(attributes["min"]) - 1, min(int(attributes["max"]), _LAST_COLUMN))
            self.count(len(span))
            self.hidden_columns.setdefault(self.part, []).append(span)
        elif tag == "vertAlign":
            self.scripted_parts.add(self.part)
        elif tag == "sst":
            self.shared_texts = self.part
        elif tag == "mergeCell":
            self.merged.setdefault(self.part, []).append(attributes["ref"])
        elif tag == "sheet" and self.depth == _SHEET_DEPTH:
            local = {name.rpartition(":")[2]: value for name, value in attributes.items()}
            self.sheet_links[local.get("name", "")] = self.part, local.get("id", "")
        elif tag == "Relationship":
            self.targets[self.part, attributes.get("Id", "")] = attributes.get("Target", "")

    def end(self, tag: str) -> None:
        self.depth -= 1

    def part_of(self, sheet_name: str) -> str:
        """The workbook gives each sheet an id, and its relationships give each id a path."""
        workbook, link = self.sheet_links[sheet_name]
        folder, name = posixpath.split(workbook)
        target = self.targets[posixpath.join(folder, "_rels", f"{name}.rels"), link]
        return posixpath.normpath(posixpath.join(folder, target)).lstrip("/")

    def count(self, cells: int, characters: int = 0) -> None:
        self.cells += cells
        self.characters += characters  # Many cells can share one stored text.
        check_cells(self.cells)
        if self.characters > MAX_UNPACKED_BYTES:
            raise TooLarge(f"its cells hold over {MAX_UNPACKED_BYTES:,} characters")


def _surveyed(data: bytes) -> _Survey:
    def refuse(*_: object) -> None:
        raise InputError("its XML declares a document type or entities, as no spreadsheet does")

    survey = _Survey()
    if data.count(b"PK\x01\x02") > MAX_PARTS:
        raise TooLarge(f"it is an archive of more than {MAX_PARTS:,} parts")
    with ZipFile(BytesIO(data)) as archive:
        parts = archive.infolist()
        if sum(part.file_size for part in parts) > MAX_UNPACKED_BYTES:
            raise TooLarge(f"it unpacks to more than the limit of {MAX_UNPACKED_BYTES // 10**6} MB")
        for part in parts:
            if part.compress_type not in (ZIP_STORED, ZIP_DEFLATED):
                raise ValueError("Other methods unpack without bounds.")
            survey.part, survey.depth, survey.row_width = part.filename, 0, 0
            parser = expat.ParserCreate()
            parser.StartDoctypeDeclHandler = refuse
            parser.StartElementHandler, parser.EndElementHandler = survey.start, survey.end
            try:
                with archive.open(part) as file:
                    while block := file.read(1 << 22):
                        parser.Parse(block)
            except expat.ExpatError:
                if part.filename.endswith((".xml", ".rels")):  # Others may be pictures.
                    raise
    return survey


def _sheets(data: bytes, survey: _Survey) -> Iterator[WorkbookSheet]:
    from openpyxl import load_workbook

    options = {"read_only": True, "data_only": True, "keep_links": False}
    book: Any = load_workbook(BytesIO(data), **options)
    with closing(book), ZipFile(BytesIO(data)) as archive:
        shared = {}
        if survey.shared_texts in survey.scripted_parts:
            shared = shared_with_scripts(archive, survey.shared_texts)
        for sheet in book.worksheets:
            part = survey.part_of(sheet.title)
            scripted = {}
            if shared or part in survey.scripted_parts:
                scripted = cells_with_scripts(archive, part, shared)
            grid = _grid(sheet, survey, scripted)
            for reference in survey.formulas.get(part, ()):
                _mark_if_not_calculated(grid, reference)
            for reference in survey.merged.get(part, ()):
                _fill_down(grid, reference, survey)
            rows = [TableRow(f"row {number}", cells) for number, cells in grid.items()]
            hidden = sheet.sheet_state != "visible"
            yield WorkbookSheet(sheet.title, hidden, rows, _unseen(grid, survey, part))


def _unseen(grid: dict[int, list[str]], survey: _Survey, part: str) -> list[str]:
    from openpyxl.utils import get_column_letter

    hidden = {at for span in survey.hidden_columns.get(part, ()) for at in span}
    if hidden:
        hidden &= {at for cells in grid.values() for at, cell in enumerate(cells) if cell}
    rows = [f"row {number}" for number in survey.hidden_rows.get(part, ()) if number in grid]
    return [f"column {get_column_letter(at + 1)}" for at in sorted(hidden)] + rows


def _grid(sheet: Any, survey: _Survey, scripted: dict[str, str]) -> dict[int, list[str]]:
    sheet.reset_dimensions()  # Some programs state them wrongly.
    grid: dict[int, list[str]] = {}
    for number, row in enumerate(sheet.iter_rows(), 1):
        if number > _LAST_ROW:
            check_size(number, 0)
        if row:
            cells = [_shown(cell, scripted) for cell in row]
            survey.count(len(cells), sum(map(len, cells)))
            if any(map(str.strip, cells)):
                grid[number] = cells
    return grid


def _shown(cell: Any, scripted: dict[str, str]) -> str:
    value = cell.value
    if value is None:
        return ""
    if cell.data_type == "e":
        return Fault(f"holds the error {value}")
    if isinstance(value, str):
        text = scripted.get(cell.coordinate, value) if scripted else value
        text = _CONTROL_CODE.sub(lambda code: chr(int(code[1], 16)), text)
        return text.replace("\r\n", "\n").replace("\r", "\n")
    if isinstance(value, bool):
        return str(value).upper()
    bare, shown = unformatted(value), displayed(value, cell.number_format or "General")
    if shown == bare:
        return bare
    formatted = Formatted(shown or bare)
    formatted.value, formatted.is_sure = bare, shown is not None
    return formatted


def _mark_if_not_calculated(grid: dict[int, list[str]], reference: str) -> None:
    if reference:
        column, row, *_ = _bounds(reference)
        cells = grid.get(row, [])
        if cells[column - 1 : column] == [""]:
            cells[column - 1] = Fault("is a formula without a result; save it in a spreadsheet")


def _fill_down(grid: dict[int, list[str]], reference: str, survey: _Survey) -> None:
    column, top, _, bottom = _bounds(reference)
    survey.count(max(0, bottom - top))
    for value in grid.get(top, [])[column - 1 : column]:
        merged = value if isinstance(value, Formatted) else Merged(value)
        for cells in filter(None, map(grid.get, range(top + 1, bottom + 1))):
            survey.count(max(0, column - len(cells)), len(value))
            cells.extend([""] * (column - len(cells)))
            cells[column - 1] = merged


def _bounds(reference: str) -> list[int]:
    from openpyxl.utils import range_boundaries

    return [bound or 1 for bound in range_boundaries(reference)]
