"""Which rows of a table belong to one article."""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

from readon.content.importing.markup import plain
from readon.content.importing.readers.tables.records import Record, Table
from readon.content.importing.roles import how_to_name, some


def grouped(table: Table) -> tuple[list[list[Record]], bool]:
    """Each article's rows, and whether a row is a chunk. A guess is added to the notes."""
    singly = [[record] for record in table.records]
    if "chunks" in table.fields or "rates" in table.fields:
        return singly, False
    _forget_ids_of_rows(table)
    groups = _by_article(table.records)
    numbers = {record.values.get("number") for record in table.records}
    # A column such as "order" may count the articles instead.
    counts_chunks = "number" in table.fields and (len(numbers) < len(singly) or len(groups) == 1)
    if counts_chunks or table.fields & {"chunk", "rate"}:
        table.notes += _doubts(table, groups)
        return groups, True
    shared = [group for group in groups if len({row.at_any_level("text") for row in group}) > 1]
    in_shared = sum(map(len, shared))
    # One untitled article, or a headline that two share, does not make a table of chunks.
    if not table.fields & {"id", "headline"} or 2 * in_shared <= len(singly) or in_shared < 3:
        if shared and table.fields & {"id", "headline"}:
            table.notes.append(
                f"{shared[0][1].place} has no id or headline of its own, but was read as an "
                "article; if rows are chunks, name the text column chunk"
            )
        return singly, False
    table.notes.append(
        "rows that share an id or headline, or leave it blank, were read as the chunks of one "
        "article; if they are articles, give each its own id"
    )
    table.notes += _doubts(table, groups)
    return groups, True


def _doubts(table: Table, groups: Sequence[Sequence[Record]]) -> list[str]:
    """Where chunks were put together without an id or a number to go by."""
    rows = len(table.records)
    if not table.fields & {"id", "headline"} and rows > 1:
        return [
            f"no column tells articles apart, so all {rows:,} rows were read as one article; "
            f"if a column does, {how_to_name('id')}"
        ]
    if "number" in table.fields:
        return []
    order = {record.place: at for at, record in enumerate(table.records)}
    apart = [
        f"{below.place} with {above.place}"
        for group in groups
        for above, below in pairwise(group)
        if order[below.place] > order[above.place] + 1
    ]
    joined = "rows that stand apart were joined, as they share an id or headline"
    return [f"{joined}: {some(apart, 10)}"] if apart else []


def _forget_ids_of_rows(table: Table) -> None:
    """Where each chunk has an id of its own, only headlines tell articles apart."""
    ids = {record.values.get("id") for record in table.records}
    if None in ids or len(ids) < len(table.records):
        return
    headlines = Counter(_headline(record) for record in table.records)
    if "number" in table.fields:
        numbers = {record.values.get("number") for record in table.records}
        shared = len(numbers) > 1 and (len(numbers) < len(ids) or len(headlines) == 1)
    else:
        shared = bool(table.fields & {"chunk", "rate"}) and 2 * len(headlines) <= len(ids)
    if shared and "headline" in table.fields and len(headlines) < len(ids):
        table.notes.append("each row has an id of its own, so articles go by their headlines")
        for record in table.records:
            del record.values["id"]


def _by_article(records: Sequence[Record]) -> list[list[Record]]:
    """A row without an id goes with its headline; one without either goes with the row above."""
    groups: dict[tuple[str, str], list[Record]] = {}
    latest: dict[str, tuple[str, str]] = {}
    key = ("headline", "")
    for record in records:
        headline = _headline(record)
        if "id" in record.values:
            key = ("id", record.values["id"])
        elif headline:
            key = latest.get(headline, ("headline", headline))
        latest[headline] = key
        groups.setdefault(key, []).append(record)
    return list(groups.values())


def _headline(record: Record) -> str:
    return plain(record.at_any_level("headline"))
