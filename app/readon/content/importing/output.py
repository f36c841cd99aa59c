"""Write rated articles as a table or as JSON Lines. The import reads each of them back."""

import csv
import io
import json
import re
import shutil
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from hashlib import sha256
from pathlib import Path
from typing import Literal
from uuid import uuid4
from zipfile import ZIP_DEFLATED, ZipFile

from readon.content.collection import GivenQuestion, Rating, RealArticle, rate
from readon.content.hints import Hints
from readon.content.importing.stimulus_columns import StimulusColumns, picture_path, stimulus_fields
from readon.content.pictures import Picture
from readon.content.spreadsheet_cells import at_risk, guarded
from readon.errors import InputError

TableFormat = Literal["csv", "tsv", "xlsx", "jsonl"]
Rated = Sequence[tuple[RealArticle, Rating]]
_Row = Sequence[str | int]

_BY_SUFFIX: dict[str, TableFormat] = {".csv": "csv", ".tsv": "tsv", ".xlsx": "xlsx"}
_WIDTHS = {
    "id": 14,
    "headline": 40,
    "category": 14,
    "hint": 6,
    "chunk number": 14,
    "rate": 6,
    "text": 80,
    "question": 40,
    "options": 30,
    "answer": 16,
    "source": 20,
    "url": 30,
}
EXPORTED_COLUMNS = tuple(_WIDTHS)
_UNWRITABLE = re.compile("[\x00-\x08\x0b-\x1f\ufffe\uffff]")


def table_bytes(rated: Rated, format: TableFormat) -> bytes:
    """The articles as a file to edit. Each has its id from `stable_ids`."""
    ids = stable_ids([article for article, _ in rated])
    if format == "jsonl":
        return "".join(_line(id, *each) for id, each in zip(ids, rated, strict=True)).encode()
    more = StimulusColumns([article for article, _ in rated])
    rows = (row for id, each in zip(ids, rated, strict=True) for row in _rows(str(id), *each, more))
    header = [*_WIDTHS, *more.header]
    return _workbook(header, rows) if format == "xlsx" else _delimited(header, rows, format)


def archive_bytes(rated: Rated, pictures: Iterable[Picture]) -> bytes:
    """A zip of the table and its pictures."""
    out = io.BytesIO()
    with ZipFile(out, "w") as archive:
        archive.writestr("articles.csv", table_bytes(rated, "csv"), ZIP_DEFLATED)
        for picture in pictures:
            archive.writestr(picture_path(picture.key), picture.data)
    return out.getvalue()


def stable_ids(articles: Sequence[RealArticle]) -> list[str | int]:
    """A different id for each article: its own, or failing that one made from its text.

    A table holds ids as text, so compare them as text.
    """
    uses = Counter(str(article.id) for article in articles)
    made: Counter[str] = Counter()
    ids: list[str | int] = []
    for article in articles:
        if article.id is not None and article.id != "" and uses[str(article.id)] == 1:
            ids.append(article.id)
            continue
        text = json.dumps([article.headline, article.chunks])
        name = f"story-{sha256(text.encode()).hexdigest()[:10]}"
        made[name] += 1
        while (id := name if made[name] == 1 else f"{name}-{made[name]}") in uses:
            made[name] += 1
        ids.append(id)
    return ids


def write_articles(
    path: Path,
    articles: Sequence[RealArticle],
    hints: Hints,
    pictures: Mapping[str, Picture] | None = None,
) -> list[Rating]:
    """Rate the articles together, and replace `path` only once all are written."""
    ratings = rate(articles, hints)
    shown = pictures or {}
    keys = {key for article in articles for key in article.images}
    rated = list(zip(articles, ratings, strict=True))
    write_rated(path, rated, [shown[key] for key in sorted(keys & shown.keys())])
    return ratings


def write_rated(path: Path, rated: Rated, pictures: Iterable[Picture] = ()) -> None:
    """The suffix picks the format. JSON Lines has an id only where the article has its own.

    Pictures go into a zip, and otherwise into a folder beside the file.
    """
    if path.suffix.lower() == ".zip":
        data, pictures = archive_bytes(rated, pictures), ()
    elif format := _BY_SUFFIX.get(path.suffix.lower()):
        data = table_bytes(rated, format)
    else:
        data = "".join(_line(article.id, article, rating) for article, rating in rated).encode()
    try:
        if path.exists() and not path.is_file():
            path.write_bytes(data)  # A pipe or a device cannot be replaced.
        else:
            for picture in pictures:
                _replace(path.parent / picture_path(picture.key), picture.data)
            _replace(path.resolve(), data)
    except OSError as error:
        raise InputError(f"{path}: it cannot be written ({error.strerror})") from error


def _line(id: str | int | None, article: RealArticle, rating: Rating) -> str:
    recall = [
        {
            "chunk": each.chunk + 1,
            "question": each.prompt,
            "options": each.options,
            "answer": each.options[each.answer],
        }
        for each in article.recall
    ]
    row = {
        "id": id,
        "headline": article.headline,
        "hint": rating.hint,
        "rates": rating.rates,
        "chunks": article.chunks,
        "source": article.source,
        "url": article.url,
        "category": article.category or None,
        "recall": recall or None,
    }
    given: dict[str, object] = {name: value for name, value in row.items() if value is not None}
    given |= stimulus_fields(article, rating)
    line = json.dumps(given, ensure_ascii=False)
    for character in "\x85\u2028\u2029":  # Some readers take these for the end of a line.
        line = line.replace(character, f"\\u{ord(character):04x}")
    return line + "\n"


def _rows(id: str, article: RealArticle, rating: Rating, more: StimulusColumns) -> Iterator[_Row]:
    """A row for each chunk, and one without text for each further question on it.

    A variant that is longer than the article's own text adds rows without that.
    """
    head = (id, article.headline, article.category, rating.hint)
    tail = (article.source, article.url or "")
    for index, (text, points) in enumerate(zip(article.chunks, rating.rates, strict=True)):
        asked = [_question(each) for each in article.recall if each.chunk == index]
        yield (
            *head,
            index + 1,
            points,
            text,
            *(asked[0] if asked else ("", "", "")),
            *tail,
            *more.cells(article, rating, index),
        )
        for question in asked[1:]:
            yield (*head, index + 1, "", "", *question, *tail, *[""] * len(more.header))
    longest = max((len(each.chunks) for each in article.variants.values()), default=0)
    for index in range(len(article.chunks), longest):
        yield (*head, index + 1, *[""] * 5, *tail, *more.cells(article, rating, index))


def _question(recall: GivenQuestion) -> tuple[str, str, str]:
    options = " | ".join(recall.options)
    if options.startswith("[") or any("|" in option for option in recall.options):
        options = json.dumps(recall.options, ensure_ascii=False)
    return recall.prompt, options, recall.options[recall.answer]


def _cell(text: str, typed: bool = False) -> str:
    return guarded(_UNWRITABLE.sub(" ", text.replace("\r\n", "\n")), typed)


def _delimited(header: Sequence[str], rows: Iterable[_Row], format: TableFormat) -> bytes:
    out = io.StringIO()
    writer = csv.writer(out, delimiter="," if format == "csv" else "\t")
    writer.writerow(map(_cell, header))
    writer.writerows([_cell(v) if isinstance(v, str) else v for v in row] for row in rows)
    return out.getvalue().encode("utf-8-sig")  # Excel garbles accents without the mark.


def _workbook(header: Sequence[str], rows: Iterable[_Row]) -> bytes:
    from openpyxl import Workbook
    from openpyxl.cell import Cell, WriteOnlyCell
    from openpyxl.styles import Alignment
    from openpyxl.utils import get_column_letter

    book = Workbook(write_only=True)
    sheet = book.create_sheet("Articles")
    sheet.freeze_panes = "A2"
    for number, name in enumerate(header, 1):
        width = _WIDTHS.get(name.partition(":")[0], 20)
        sheet.column_dimensions[get_column_letter(number)].width = width
    wrapped = Alignment(wrap_text=True)

    def text_cell(text: str, column: str) -> Cell:
        cell = WriteOnlyCell(sheet, _cell(text, typed=True))
        cell.data_type = "s"
        if at_risk(text):
            cell.quotePrefix = True  # It stays text when someone edits it.
        if column.partition(":")[0] == "text":
            cell.alignment = wrapped
        return cell

    sheet.append([text_cell(name, "") for name in header])
    for row in rows:
        named = zip(row, header, strict=True)
        sheet.append([text_cell(v, c) if v and isinstance(v, str) else v or None for v, c in named])
    out = io.BytesIO()
    book.save(out)
    return out.getvalue()


def _replace(path: Path, data: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{uuid4().hex}.tmp")
    try:
        draft.write_bytes(data)
        if path.exists():
            shutil.copymode(path, draft)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
