"""The rows of CSV and TSV text, whichever separator it has."""

import csv
import re
from collections.abc import Iterator
from itertools import islice

from readon.content.importing.readers.tables.columns import names_text, variant_column
from readon.content.importing.readers.tables.records import (
    HEADER_WITHIN,
    MAX_COLUMNS,
    Fault,
    TableRow,
    check_cells,
    check_size,
    header_scores,
)
from readon.content.importing.roles import ChosenColumns
from readon.errors import TooLarge

_SEPARATORS = ",;\t|"
_DECLARED = re.compile(r'\s*"?sep=(.)"?[,;\t ]*\n', re.I)
_HEAD = 100_000

csv.field_size_limit(max(csv.field_size_limit(), 2**21))  # Longer cells go the tolerant way.


def opens_with_header(text: str, chosen: ChosenColumns) -> bool:
    """Whether a file whose name says nothing is a table. Prose seldom lists two column names."""
    lines = text[:_HEAD].split("\n", HEADER_WITHIN)[:HEADER_WITHIN]
    for line in filter(lambda line: len(line) < 1000 and not line.startswith("|"), lines):
        for separator in _SEPARATORS:
            cells = [cell for cell in line.split(separator) if cell.strip()]
            names = [cell for cell in cells if not (": " in cell and variant_column(cell))]
            if names_text(names, chosen) >= 2 and all(len(cell.split()) <= 3 for cell in cells):
                return True
    return False


def rows(text: str, chosen: ChosenColumns) -> list[TableRow]:
    """The rows that are not empty, numbered as a spreadsheet numbers them."""
    if declared := _DECLARED.match(text):
        text = text[declared.end() :]
    separator = _separator(text[:_HEAD], (declared[1] if declared else "") + _SEPARATORS, chosen)
    check_cells(text.count(separator) + text.count("\n"))
    found = []
    for number, cells in enumerate(_parsed(text, separator), 1):
        if any(map(str.strip, cells)):
            found.append(TableRow(f"row {number}", cells))
        check_size(len(found), len(cells))
    return found


def _separator(head: str, candidates: str, chosen: ChosenColumns) -> str:
    tops = {
        separator: list(islice(filter(any, _parsed(head, separator)), HEADER_WITHIN))
        for separator in candidates.replace('"', "")
    }
    scores = {separator: header_scores(top, chosen) or [0] for separator, top in tops.items()}
    even = [separator for separator, top in tops.items() if _is_even(top)]

    def merit(separator: str) -> tuple[int, bool, int]:
        # Where one separator makes an even table, a lone name that another cuts out is chance.
        named = max(scores[separator])
        by_chance = even and separator not in even and not scores[separator][0] and named < 2
        width = len(tops[separator][0]) if tops[separator] else 0
        return (0 if by_chance else named), not named and separator in even, 0 if named else width

    best = max(tops, key=merit)
    headers = [cells for cells, score in zip(tops[best], scores[best], strict=False) if score]
    if not headers and best not in even:  # An unknown header, perhaps below a title.
        below = [each for each, top in tops.items() if len(top) > 3 and _is_even(top[2:])]
        best, headers = (below[0], []) if below else (best, tops[best][:1])
    lone = bool(headers) and all(len(cells) == 1 for cells in headers)
    return "\x1f" if lone else best  # With one column, a comma is only a comma.


def _is_even(top: list[list[str]]) -> bool:
    widths = [len(cells) for cells in top]
    return bool(top) and widths[0] > 1 and 5 * widths.count(widths[0]) >= 4 * len(widths)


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
