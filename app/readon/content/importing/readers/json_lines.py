"""JSON Lines, one article to a line: the format that `readon import --out` writes.

Lines with a text in place of `chunks` are read as the rows of a table.
"""

import json
import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from readon.content.collection import GivenQuestion
from readon.content.importing.markup import plain
from readon.content.importing.raw_article import RawArticle, Unreadable
from readon.content.importing.readers.tables import values
from readon.content.importing.readers.tables.answer_key import AnswerKey, keyed
from readon.content.importing.readers.tables.articles import raw_articles, varied
from readon.content.importing.readers.tables.columns import (
    role_field,
    shown_field,
    variant_column,
    variant_columns,
)
from readon.content.importing.readers.tables.further import kept_columns
from readon.content.importing.readers.tables.records import (
    Record,
    TableRow,
    check_cells,
    named,
    taken_as,
)
from readon.content.importing.roles import (
    FURTHER,
    SHOWN,
    TEXTS,
    ChosenColumns,
    ColumnUse,
    TableLog,
    comparable,
    positions,
)
from readon.errors import InputError, quoted
from readon.game.json_input import filled_list, known_fields, parse_json

_FIELDS = (
    *("id", "headline", "title", "chunks", "rates", "hint", "source", "url"),
    *("category", "section", "recall"),
)
_SAME_AS = {"title": "headline", "section": "category", "recall": "question"}
_NESTED = 3  # Levels of objects whose fields get names such as "meta.title".
_RECALL_FIELDS = ("chunk", "question", "prompt", "options", "answer")
_OVER_LINES = re.compile(r"\s*[\[{] *\n")
_ROW = re.compile(r"^ {0,2}\{.*\} *,? *$", re.M)
_START = re.compile(r'^ *\{ *"', re.M)


def recognises(text: str) -> bool:
    return text[0] in "{[" or (text[0] != "<" and bool(_START.search(text, 0, 1000)))


def read(text: str, log: TableLog) -> list[RawArticle | Unreadable]:
    found: list[RawArticle | Unreadable] = []
    flat: list[tuple[str, dict[str, Any]]] = []
    whole: list[tuple[str, object]] = []
    order: dict[str, int] = {}
    for place, row in _rows(text):
        order[place] = len(order)
        if isinstance(row, Unreadable):
            found.append(row)
        elif isinstance(row, dict) and not _has_chunks(row, log.chosen):
            flat.append((place, _flattened(row)))
        else:
            whole.append((place, row))
    if whole:
        found += _from_entries(whole, log)
    if flat:
        try:
            found += _from_table(flat, log)
        except InputError as error:
            if not any(isinstance(each, RawArticle) for each in found):
                raise
            found += (Unreadable(place, str(error)) for place, _ in flat)
    return sorted(found, key=lambda each: order[each.place])


def _rows(text: str) -> Iterator[tuple[str, object]]:
    # People also save the rows as one JSON list, or one row over several lines.
    whole = _parse("file", text)
    if isinstance(whole, dict) and isinstance(whole.get("articles"), list):
        whole = whole["articles"]
    if isinstance(whole, list):
        yield from ((f"item {number}", row) for number, row in enumerate(whole, 1))
    elif isinstance(whole, dict):
        yield "line 1", whole
    elif isinstance(whole, Unreadable) and _OVER_LINES.match(text) and not _ROW.search(text):
        parse_json(text)  # To say where and why, once and not for each line.
        yield "file", whole
    else:
        for number, line in enumerate(text.split("\n"), 1):
            row = line.strip().removesuffix(",")
            if row not in ("", "[", "]") and not row.startswith(("//", "#")):
                yield f"line {number}", _parse(f"line {number}", line.rstrip().removesuffix(","))


def _parse(place: str, text: str) -> object:
    try:
        return json.loads(text, strict=False)
    except json.JSONDecodeError as error:
        return Unreadable(place, f"it is not JSON ({error.msg}, column {error.colno})")
    except (RecursionError, ValueError):
        return Unreadable(place, "it is nested too deeply, or holds too long a number")


def _has_chunks(row: dict[str, Any], chosen: ChosenColumns) -> bool:
    """Whether it is a whole article, and no other field was chosen for its text."""
    if not any(comparable(key) == "chunks" and row[key] is not None for key in row):
        return False
    others = [key for key in _flattened(row) if comparable(key) != "chunks"] if chosen else []
    return set(positions(chosen, others).values()).isdisjoint(TEXTS)


def _flattened(row: dict[str, Any], levels: int = _NESTED) -> dict[str, Any]:
    flat: dict[str, Any] = {}
    for key, value in row.items():
        if isinstance(value, dict) and levels:
            flat |= {f"{key}.{name}": each for name, each in _flattened(value, levels - 1).items()}
        else:
            flat[key] = value
    return flat


def _from_entries(rows: list[tuple[str, object]], log: TableLog) -> list[RawArticle | Unreadable]:
    taken: dict[str, str | None] = {}
    renamed = [
        (place, _renamed(row, log.chosen, taken) if isinstance(row, dict) else row)
        for place, row in rows
    ]
    if taken:
        log.uses.append(ColumnUse("", taken))
    longest: dict[str, int] = {}
    for row in (row for _, row in renamed if isinstance(row, dict)):
        for name in filter(_is_further, row):
            cells = row[name] if _is_by_chunk(row[name], row) else [row[name]]
            longest[name] = max(longest.get(name, 0), *(len(_cell(each)) for each in cells))
    kept, notes = kept_columns(
        [(" ".join(n.split()), most) for n, most in longest.items()], "field"
    )
    further = {name: as_kept for name, as_kept in zip(longest, kept, strict=True) if as_kept}
    log.notes += notes

    def entries(key: AnswerKey) -> Iterator[RawArticle | Unreadable]:
        for place, row in renamed:
            try:
                yield _with_stimuli(_entry(place, row, key), row, further)
            except InputError as error:
                yield Unreadable(place, str(error))

    return keyed(lambda key: list(entries(key)), log.notes)


def _renamed(
    row: dict[str, Any], chosen: ChosenColumns, taken: dict[str, str | None]
) -> dict[str, Any]:
    """The row with its chosen fields under the usual names. `taken` learns what each became."""
    names = list(row)
    given = {names[at]: field for at, field in positions(chosen, names).items()}
    replaced = {*given.values(), *(field for field, name in chosen.items() if not name)}
    renamed = {}
    for name, value in row.items():
        usual = name.strip().lower()
        field = role_field(shown_field(name) or _SAME_AS.get(usual, usual))
        if name not in given and (variant := variant_column(name, chosen)):
            renamed[f"{variant.field}:{variant.level}"] = value
            taken[values.storable(" ".join(name.split()))] = taken_as(variant)
            continue
        if name in given and usual != "chunks":
            field = given[name]
            usual = {"rate": "rates", "question": "recall"}.get(field, field)
            renamed[usual] = value
        elif field in SHOWN and field not in replaced and field not in renamed:
            renamed[usual := field] = value
        elif (field not in replaced and field not in SHOWN) or usual == "chunks":
            renamed[name] = value
        else:
            renamed[FURTHER + name] = value
            usual = ""
        shown = values.storable(" ".join(name.split()))
        taken[shown] = field if usual in (*_FIELDS, *SHOWN) else taken.get(shown)
    return renamed


def _is_further(name: str) -> bool:
    return name.strip().lower() not in (*_FIELDS, *SHOWN, "") and not variant_column(name)


def is_mistakable(name: str) -> bool:
    """Whether a further field of this name would be taken for another, or for a slip."""
    try:
        return bool(known_fields({name: ""}, _FIELDS, "") or shown_field(name)) or (
            name.startswith(FURTHER) or not _is_further(name)
        )
    except InputError:
        return True


def _is_by_chunk(value: object, row: dict[str, Any]) -> bool:
    chunks = next((row[name] for name in row if comparable(name) == "chunks"), None)
    return isinstance(value, list) and isinstance(chunks, list) and len(value) == len(chunks) > 0


def _cell(value: object) -> str:
    if isinstance(value, list | dict):
        value = json.dumps(value, ensure_ascii=False)
    return "" if value is None else values.storable(str(value))


def _with_stimuli(raw: RawArticle, row: Any, further: Mapping[str, str]) -> RawArticle:
    """With the teaser, picture, variants and further fields of its line."""
    record = Record(raw.place)
    record.values = {name: cell for name in SHOWN if (cell := _cell(row.get(name)).strip())}
    record.values["chunks"] = "given"
    names = list(row)
    variants = variant_columns(names, {})
    for at, (field, _, level) in variants.items():
        cells = record.variants.setdefault(level, {})
        if (cell := _cell(value := row[names[at]]).strip()) and cell not in values.MISSING:
            cells["chunks" if field in TEXTS and isinstance(value, list) else field] = cell
    columns, chunk_columns = {}, {}
    for name in filter(further.__contains__, row):
        if _is_by_chunk(row[name], row):
            chunk_columns[further[name]] = tuple(map(_cell, row[name]))
        elif cell := _cell(row[name]):
            columns[further[name]] = cell
    raw = replace(raw, columns=columns, chunk_columns=chunk_columns)
    return varied(raw, record, list(record.variants))


def _from_table(
    flat: list[tuple[str, dict[str, Any]]], log: TableLog
) -> list[RawArticle | Unreadable]:
    rows = [(place, {key.strip().lower(): row[key] for key in row}) for place, row in flat]
    header = {key.strip().lower(): values.storable(key) for _, row in flat for key in row}
    check_cells(len(header) * len(rows))
    cells = [TableRow(at, [_cell(row.get(key)) for key in header]) for at, row in rows]
    table = named(list(header.values()), cells, log, kind="field")
    kept = {record.place for record in table.records}
    found = raw_articles(table)
    log.notes += table.notes
    return found + [Unreadable(at, "it has no text") for at, _ in rows if at not in kept]


def _entry(place: str, row: object, key: AnswerKey) -> RawArticle:
    if isinstance(row, dict):  # "rates:easy" is no slip for "rates".
        row = {name: value for name, value in row.items() if ":" not in name}
    given = known_fields(row, _FIELDS, "the article")
    fields = {name: value for name, value in given.items() if value != ""}
    if str(fields.get("hint")) in values.MISSING:
        fields.pop("hint", None)
    chunks = values.checked_chunks(filled_list(fields.get("chunks"), "chunks"))
    identifier = fields.get("id")
    if isinstance(identifier, str):
        identifier = values.storable(identifier)
    elif isinstance(identifier, bool) or not isinstance(identifier, int | None):
        raise InputError(f"id must be text or a whole number, not {quoted(identifier)}")
    rates = filled_list(fields["rates"], "rates") if "rates" in fields else None
    asked = fields.get("recall", [])
    recall = [
        _recall(place, each, chunks, key)
        for each in (asked if isinstance(asked, list) else [asked])
    ]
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


def _recall(place: str, given: object, chunks: tuple[str, ...], key: AnswerKey) -> GivenQuestion:
    fields = known_fields(given, _RECALL_FIELDS, "a recall question")
    options = filled_list(fields.get("options"), "a recall question's options")
    return key.question(
        place,
        _text(fields, "question") or _text(fields, "prompt"),
        [_text({"an option": option}, "an option") for option in options],
        _text(fields, "answer"),
        values.points("a question's chunk", fields["chunk"]) - 1 if "chunk" in fields else None,
        chunks,
    )
