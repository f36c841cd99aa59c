"""Tables of articles: CSV, TSV and xlsx, with a row for each article or for each chunk."""

from collections.abc import Iterable
from dataclasses import replace

from readon.content.importing.raw_article import RawArticle, Unreadable
from readon.content.importing.readers.tables import delimited, workbook
from readon.content.importing.readers.tables.articles import raw_articles
from readon.content.importing.readers.tables.records import header_scores, table_of
from readon.content.importing.readers.tables.workbook import is_workbook
from readon.errors import InputError, quoted

__all__ = ["is_workbook", "noted", "read", "read_workbook", "recognises"]


def recognises(text: str, name: str = "") -> bool:
    if name.lower().endswith((".csv", ".tsv", ".tab")):
        return not text.lstrip().startswith(('{"', "<?xml"))
    if name.lower().endswith((".md", ".markdown")) or text.lstrip().startswith(("<", "{", "[")):
        return False
    return delimited.opens_with_header(text)


def read(text: str) -> list[RawArticle | Unreadable]:
    table = table_of(delimited.rows(text))
    return noted(raw_articles(table), table.notes)


def read_workbook(data: bytes) -> list[RawArticle | Unreadable]:
    """Each visible sheet that has a header is a table of its own."""
    sheets = [sheet for sheet in workbook.sheets(data) if sheet.rows]
    found: list[RawArticle | Unreadable] = []
    notes: list[str] = []
    # Beside a real table, a sheet with no more than a column "description" is a sheet of notes.
    fewest = 2 if any(max(header_scores(sheet.rows)) > 1 for sheet in sheets) else 1
    for sheet in sheets:
        name = f"sheet {quoted(sheet.name)}"
        prefix = f"{name}, " if len(sheets) > 1 else ""
        if sheet.hidden or max(header_scores(sheet.rows)) < fewest:
            reason = "it is hidden" if sheet.hidden else "it has no header such as headline, text"
            notes.append(f"{name} was not read: {reason}")
            continue
        try:
            table = table_of(sheet.rows)
        except InputError as error:
            found.append(Unreadable(name, str(error)))
            continue
        found += (replace(each, place=prefix + each.place) for each in raw_articles(table))
        notes += (prefix + note for note in table.notes)
    if not found and notes:
        raise InputError("; ".join(notes[:3]))
    return noted(found, notes)


def noted(
    found: list[RawArticle | Unreadable], notes: Iterable[str]
) -> list[RawArticle | Unreadable]:
    """Let the first article carry what there is to say about the whole file."""
    for index, each in enumerate(found):
        if isinstance(each, RawArticle):
            found[index] = replace(each, notes=tuple(notes))
            break
    return found
