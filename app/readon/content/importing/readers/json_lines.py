"""JSON Lines, one article to a line: the format that `readon import --out` writes.

Lines with a text in place of `chunks` are read as the rows of a table.
"""

import json
import re
from collections.abc import Iterator
from typing import Any

from readon.content.collection import GivenQuestion
from readon.content.importing.markup import plain
from readon.content.importing.raw_article import RawArticle, Unreadable
from readon.content.importing.readers.tables import noted, values
from readon.content.importing.readers.tables.articles import raw_articles
from readon.content.importing.readers.tables.columns import names_text, unused_note
from readon.content.importing.readers.tables.records import TableRow, check_cells, named
from readon.errors import InputError, quoted
from readon.game.json_input import filled_list, known_fields

_FIELDS = (
    *("id", "headline", "title", "chunks", "rates", "hint", "source", "url"),
    *("category", "section", "recall"),
)
_RECALL_FIELDS = ("chunk", "question", "prompt", "options", "answer")
_START = re.compile(r'^ *\{ *"', re.M)


def recognises(text: str) -> bool:
    return text[0] in "{[" or (text[0] != "<" and bool(_START.search(text, 0, 1000)))


def read(text: str) -> list[RawArticle | Unreadable]:
    found: list[RawArticle | Unreadable] = []
    flat: list[tuple[str, dict[str, Any]]] = []
    keys: dict[str, None] = {}
    order: dict[str, int] = {}
    for place, row in _rows(text):
        order[place] = len(order)
        if isinstance(row, Unreadable):
            found.append(row)
        elif isinstance(row, dict) and _is_table_row(row):
            flat.append((place, row))
        else:
            try:
                found.append(_entry(place, row))
                keys |= dict.fromkeys(row if isinstance(row, dict) else ())
            except InputError as error:
                found.append(Unreadable(place, str(error)))
    unused = [key for key in keys if key.strip().lower() not in _FIELDS]
    notes = [unused_note(unused, "fields")] if unused else []
    if flat:
        found += _from_table(flat, notes)
        found.sort(key=lambda each: order[each.place])
    return noted(found, notes)


def _rows(text: str) -> Iterator[tuple[str, object]]:
    # People also save the rows as one JSON list, or one row over several lines.
    whole = _parse("file", text)
    if isinstance(whole, dict) and isinstance(whole.get("articles"), list):
        whole = whole["articles"]
    if isinstance(whole, list):
        yield from ((f"item {number}", row) for number, row in enumerate(whole, 1))
    elif isinstance(whole, dict):
        yield "line 1", whole
    else:
        for number, line in enumerate(text.split("\n"), 1):
            if line.strip():
                yield f"line {number}", _parse(f"line {number}", line)


def _parse(place: str, text: str) -> object:
    try:
        return json.loads(text, strict=False)
    except json.JSONDecodeError as error:
        return Unreadable(place, f"it is not JSON ({error.msg}, column {error.colno})")
    except (RecursionError, ValueError):
        return Unreadable(place, "it is nested too deeply, or holds too long a number")


def _is_table_row(row: dict[str, Any]) -> bool:
    if any(key.strip().lower() == "chunks" and row[key] is not None for key in row):
        return False
    return bool(names_text([key for key in row if row[key] is not None]))


def _from_table(
    flat: list[tuple[str, dict[str, Any]]], notes: list[str]
) -> list[RawArticle | Unreadable]:
    def cell(value: object) -> str:
        if isinstance(value, list | dict):
            value = json.dumps(value, ensure_ascii=False)
        return "" if value is None else values.storable(str(value))

    rows = [(place, {key.strip().lower(): row[key] for key in row}) for place, row in flat]
    header = list({key: None for _, row in rows for key in row})
    check_cells(len(header) * len(rows))
    table = named(
        header, [TableRow(at, [cell(row.get(key)) for key in header]) for at, row in rows]
    )
    found = raw_articles(table)
    notes += table.notes
    return found


def _entry(place: str, row: object) -> RawArticle:
    given = known_fields(row, _FIELDS, "the article")
    fields = {name: value for name, value in given.items() if value != ""}
    chunks = values.checked_chunks(filled_list(fields.get("chunks"), "chunks"))
    identifier = fields.get("id")
    if isinstance(identifier, str):
        identifier = values.storable(identifier)
    elif isinstance(identifier, bool) or not isinstance(identifier, int | None):
        raise InputError(f"id must be text or a whole number, not {quoted(identifier)}")
    rates = filled_list(fields["rates"], "rates") if "rates" in fields else None
    asked = fields.get("recall", [])
    recall = [_recall(each, chunks) for each in (asked if isinstance(asked, list) else [asked])]
    return RawArticle(
        place,
        _text(fields, "headline") or _text(fields, "title"),
        chunks=chunks,
        publisher=_text(fields, "source"),
        url=_text(fields, "url"),
        id=identifier,
        curated=True,
        rates=values.checked_rates(rates, len(chunks)) if rates else None,
        hint=values.points("hint", fields["hint"]) if "hint" in fields else None,
        category=_text(fields, "category") or _text(fields, "section"),
        recall=tuple(sorted(recall, key=lambda each: each.chunk)),
    )


def _text(fields: dict[str, Any], name: str) -> str:
    value = fields.get(name, "")
    if isinstance(value, list | dict | bool):
        raise InputError(f"{name} must be text, not {quoted(value)}")
    return plain(str(value))


def _recall(given: object, chunks: tuple[str, ...]) -> GivenQuestion:
    fields = known_fields(given, _RECALL_FIELDS, "a recall question")
    options = filled_list(fields.get("options"), "a recall question's options")
    return values.question(
        _text(fields, "question") or _text(fields, "prompt"),
        [_text({"an option": option}, "an option") for option in options],
        _text(fields, "answer"),
        values.points("a question's chunk", fields["chunk"]) - 1 if "chunk" in fields else None,
        chunks,
    )
