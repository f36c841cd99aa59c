"""Tables of articles: CSV, TSV and xlsx, with a row for each article or for each chunk."""

from dataclasses import replace

from readon.content.importing.raw_article import RawArticle, Unreadable
from readon.content.importing.readers.tables import delimited, workbook
from readon.content.importing.readers.tables.articles import raw_articles
from readon.content.importing.readers.tables.records import (
    HEADER_WITHIN,
    column_names,
    header_scores,
    likely_header,
    table_of,
)
from readon.content.importing.readers.tables.workbook import is_workbook
from readon.content.importing.roles import ChosenColumns, ColumnUse, TableLog, how_to_name, some
from readon.errors import InputError, quoted

__all__ = ["is_workbook", "read", "read_workbook", "recognises"]


def recognises(text: str, name: str, chosen: ChosenColumns) -> bool:
    if name.lower().endswith((".csv", ".tsv", ".tab")):
        return not text.lstrip().startswith(('{"', "<?xml"))
    if name.lower().endswith((".md", ".markdown")) or text.lstrip().startswith(("<", "{", "[")):
        return False
    return delimited.opens_with_header(text, chosen)


def read(text: str, log: TableLog) -> list[RawArticle | Unreadable]:
    table = table_of(delimited.rows(text, log.chosen), log)
    found = raw_articles(table)
    log.notes += table.notes
    return found


def read_workbook(data: bytes, log: TableLog) -> list[RawArticle | Unreadable]:
    """Each visible sheet that has a header is a table of its own."""
    sheets = [sheet for sheet in workbook.sheets(data) if sheet.rows]
    scores = [
        max(header_scores([row.cells for row in sheet.rows[:HEADER_WITHIN]], log.chosen))
        for sheet in sheets
    ]
    found: list[RawArticle | Unreadable] = []
    notes: list[str] = []
    # Beside a real table, a sheet with no more than a column "description" is a sheet of notes.
    fewest = 2 if max(scores, default=0) > 1 else 1
    for sheet, score in zip(sheets, scores, strict=True):
        name = f"sheet {quoted(sheet.name)}"
        prefix = f"{name}, " if len(sheets) > 1 else ""
        if sheet.hidden:
            notes.append(f"{name} was not read: it is hidden")
        elif score < fewest:
            names = column_names(sheet.rows[likely_header(sheet.rows, log.chosen)].cells)
            log.uses.append(ColumnUse(name, dict.fromkeys(names)))
            notes.append(
                f"{name} was not read: it has no header such as headline, text; its columns are "
                f"{some([quoted(each) for each in names])}; "
                f"if one holds text, {how_to_name('text')}"
            )
        else:
            try:
                table = table_of(sheet.rows, log, name)
            except InputError as error:
                found.append(Unreadable(name, str(error)))
                continue
            found += (replace(each, place=prefix + each.place) for each in raw_articles(table))
            if sheet.unseen:
                table.notes.append(
                    f"hidden in the sheet, but read like the rest: {some(sheet.unseen)}"
                )
            notes += (prefix + note for note in table.notes)
    if not found and notes:
        raise InputError("; ".join(notes[:3]))
    log.notes += notes
    return found
