"""The rows of CSV and TSV text, whichever separator it has."""

import csv
import re
from collections.abc import Iterator
from itertools import islice

from readon.content.importing.readers.tables.columns import names_text
from readon.content.importing.readers.tables.records import (
    HEADER_WITHIN,
    MAX_COLUMNS,
    Fault,
    TableRow,
    check_cells,
    check_size,
)
from readon.errors import TooLarge

_SEPARATORS = ",;\t|"
_DECLARED = re.compile(r'\s*"?sep=(.)"?[,;\t ]*\n', re.I)
_HEAD = 100_000

csv.field_size_limit(max(csv.field_size_limit(), 2**21))  # Longer cells go the tolerant way.


def opens_with_header(text: str) -> bool:
    """Whether a file whose name says nothing is a table. Prose seldom lists two column names."""
    lines = text[:_HEAD].split("\n", HEADER_WITHIN)[:HEADER_WITHIN]
    for line in filter(lambda line: len(line) < 1000 and not line.startswith("|"), lines):
        for separator in _SEPARATORS:
            cells = [cell for cell in line.split(separator) if cell.strip()]
            if names_text(cells) >= 2 and all(len(cell.split()) <= 3 for cell in cells):
                return True
    return False


def rows(text: str) -> list[TableRow]:
    """The rows that are not empty, numbered as a spreadsheet numbers them."""
    if declared := _DECLARED.match(text):
        text = text[declared.end() :]
    separator = _separator(text[:_HEAD], (declared[1] if declared else "") + _SEPARATORS)
    check_cells(text.count(separator) + text.count("\n"))
    found = []
    for number, cells in enumerate(_parsed(text, separator), 1):
        if any(map(str.strip, cells)):
            found.append(TableRow(f"row {number}", cells))
        check_size(len(found), len(cells))
    return found


def _separator(head: str, candidates: str) -> str:
    def named(separator: str) -> int:
        filled = (cells for cells in _parsed(head, separator) if any(cells))
        return max(map(names_text, islice(filled, HEADER_WITHIN)), default=0)

    best = max(candidates.replace('"', ""), key=named)
    lone = named(best) == 1 and not any(
        names_text(cells) and len(cells) > 1 for cells in islice(_parsed(head, best), 200)
    )
    return "\x1f" if lone else best  # With one column, a comma is only a comma.


def _parsed(text: str, separator: str) -> Iterator[list[str]]:
    """A row with a stray quote is read by itself, so that it cannot swallow those below."""
    effort = 3 * len(text) + _HEAD  # Each quote left open is followed to the end of the text.
    start = at = 0

    def lines() -> Iterator[str]:
        nonlocal at
        while at < len(text):
            begin, at = at, text.find("\n", at) + 1 or len(text)
            if text.count(separator, begin, at) > _HEAD:
                check_size(0, _HEAD)  # Before the cells take up memory.
            if at - begin > csv.field_size_limit():
                raise csv.Error
            yield text[begin:at]

    while start < len(text):
        try:
            for cells in csv.reader(
                lines(), delimiter=separator, skipinitialspace=True, strict=True
            ):
                yield cells
                start = at
            return
        except csv.Error:
            effort -= at - start
            if effort < 0:
                raise TooLarge("too many of its quotes are never closed") from None
            cells, start = _misquoted(text, start, separator)
            at = start
            yield cells


def _misquoted(text: str, at: int, separator: str) -> tuple[list[str], int]:
    """A row and its end. Only quotes all round a cell are quoting; others are part of its text."""
    apart = re.escape(separator)
    cell = re.compile(rf'(?: *+"((?:[^"]++|"")*+)" *|([^{apart}\n]*))({apart}|\n|\Z)')
    cells: list[str] = []
    for found in islice(cell.finditer(text, at), MAX_COLUMNS + 1):
        inside, bare, end = found.groups()
        if inside is not None:
            cells.append(inside.replace('""', '"'))
        elif bare.lstrip().startswith('"') and bare.count('"') % 2:
            cells.append(Fault("opens a quote that is not closed"))
        else:
            cells.append(bare)
        if end != separator:
            break
    return cells, found.end()
