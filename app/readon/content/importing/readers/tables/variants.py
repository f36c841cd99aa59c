"""What stands with an article's headline, and what each level shows in place of its own."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from readon.content.importing.markup import plain
from readon.content.importing.raw_article import RawArticle
from readon.content.importing.readers.tables import values
from readon.content.importing.readers.tables.records import Record
from readon.content.importing.roles import NO_CHUNK, ROLES, SHOWN, TEXTS
from readon.errors import quoted

_RATES = ("rate", "rates")
_NUMBERS = (*_RATES, "hint")
# Makes an article of rows, as they are at one level.
Build = Callable[[Sequence[Record], str], RawArticle]


def with_first_text(rows: Sequence[Record], levels: Sequence[str]) -> list[Record]:
    """The rows of the article's own text. Where it has none, the first level's stands in."""
    if any(_has_text(row) for row in rows):
        spare = [not _has_text(row) and _has_variant_text(row) for row in rows]
        return [
            replace(row, values=_without(row.values, _RATES)) if is_spare else row
            for row, is_spare in zip(rows, spare, strict=True)
        ]
    first = next((level for level in levels if _gives(rows, level, TEXTS)), None)
    if first is None:
        return list(rows)
    made = []
    for row in rows:
        cells = _without(row.values, _RATES) if _gives(rows, first, _RATES) else row.values
        own = {k: v for k, v in row.variants.get(first, {}).items() if k in (*TEXTS, *_RATES)}
        texts = [own[name] for name in TEXTS if name in own]
        made.append(
            replace(
                row, values=_without(cells, _RATES) if texts in ([], [NO_CHUNK]) else cells | own
            )
        )
    return made


def with_variants(
    raw: RawArticle, rows: Sequence[Record], levels: Sequence[str], by_chunk: bool, build: Build
) -> RawArticle:
    """`raw` with its teaser, picture and variants. A doubt about them never costs the article."""
    notes: list[str] = []
    variants = {}
    for level in levels:
        variant = RawArticle(raw.place, "")
        if _gives(rows, level, (*TEXTS, *_NUMBERS)):
            made = _chunk_rows(rows, level) if by_chunk else [_article_row(raw, rows[0], level)]
            variant = _own_text(raw, build(made, level), by_chunk)
        cells = [(row.place, row.variants.get(level, {})) for row in rows]
        variants[level] = _shown(variant, cells, ("headline", *SHOWN), f":{level}", notes)
    raw = _shown(raw, [(row.place, row.values) for row in rows], SHOWN, "", notes)
    if not raw.headline and (titled := [level for level in levels if variants[level].headline]):
        raw = replace(raw, headline=variants[titled[0]].headline)
        notes += _borrowed(raw.place, "headline", titled, levels)
    if not any(_has_text(row) for row in rows):
        worded = [level for level in levels if _gives(rows, level, TEXTS)]
        notes += _borrowed(raw.place, "text", worded, levels)
    return replace(raw, variants=variants, notes=(*raw.notes, *notes))


def _borrowed(place: str, role: str, having: Sequence[str], levels: Sequence[str]) -> list[str]:
    return [
        f"{place} has no {role} and no {role}:{level}, so that level shows {role}:{having[0]}"
        for level in levels
        if having and level not in having
    ]


def _shown(
    raw: RawArticle,
    cells: Sequence[tuple[str, dict[str, str]]],
    names: Sequence[str],
    suffix: str,
    notes: list[str],
) -> RawArticle:
    first = {"headline": raw.headline} | dict.fromkeys(SHOWN, "")
    for name in names:
        tidy = values.storable if name == "image" else plain
        given = [(place, tidy(row[name])) for place, row in cells if name in row]
        first[name] = given[0][1] if given else ""
        notes += [
            f"{place}: its {ROLES[name]}{suffix} {quoted(text)} was left out, as "
            f"{given[0][0]} gives the article another"
            for place, text in given
            if text != first[name]
        ][:1]
    return replace(
        raw,
        headline=first["headline"],
        teaser=first["teaser"],
        image=first["image"],
        image_alt=first["image_alt"],
    )


def _chunk_rows(rows: Sequence[Record], level: str) -> list[Record]:
    """An empty cell falls back on its row's plain one. Too few rates that way are none."""
    if not (any(_has_text(row) for row in rows) or _gives(rows, level, TEXTS)):
        rows = with_first_text(rows, list({each: None for row in rows for each in row.variants}))
    made = []
    for row in rows:
        own = row.variants.get(level, {})
        cells: dict[str, str] = {
            name: row.values[name] for name in ("id", "number") if name in row.values
        }
        text = _text(own) or _text(row.values)
        if text and text != NO_CHUNK:
            cells["text"] = text
            if rate := own.get("rate") or own.get("rates") or row.values.get("rate"):
                cells["rate"] = rate
        if "hint" in own:
            cells["hint"] = own["hint"]
        made.append(Record(row.place, cells))
    unrated = any("text" in row.values and "rate" not in row.values for row in made)
    if unrated and not _gives(rows, level, _RATES):
        return [replace(row, values=_without(row.values, _RATES)) for row in made]
    return made


def _article_row(raw: RawArticle, row: Record, level: str) -> Record:
    """A text is a list of chunks if it has rates, or is written as a list like the plain one."""
    own = row.variants[level]
    cells = {name: own[name] for name in ("hint",) if name in own}
    if rates := own.get("rates") or own.get("rate"):
        cells["rates"] = rates
    if not (text := _text(own)):
        if raw.chunks:
            return Record(row.place, cells, {"chunks": dict(enumerate(raw.chunks))})
        text = "\n\n".join(raw.paragraphs)
    like_plain = raw.chunks and ("|" in text or values.literal(text) is not None)
    return Record(row.place, cells | {"chunks" if "chunks" in own or like_plain else "text": text})


def _own_text(raw: RawArticle, built: RawArticle, by_chunk: bool) -> RawArticle:
    """Nothing, if the level's text and numbers are the article's own."""
    if not by_chunk and not built.rates and len(built.chunks) == len(raw.chunks):
        built = replace(built, rates=raw.rates)
    same = (built.chunks, built.paragraphs, built.rates) == (raw.chunks, raw.paragraphs, raw.rates)
    return RawArticle(raw.place, "") if same and built.hint in (None, raw.hint) else built


def _gives(rows: Sequence[Record], level: str, names: Sequence[str]) -> bool:
    return any(name in row.variants.get(level, ()) for row in rows for name in names)


def _text(cells: dict[str, str]) -> str:
    return next((cells[name] for name in TEXTS if name in cells), "")


def _has_text(row: Record) -> bool:
    return bool(_text(row.values) or row.series.get("chunks"))


def _has_variant_text(row: Record) -> bool:
    return any(map(_text, row.variants.values()))


def _without(cells: dict[str, str], names: Sequence[str]) -> dict[str, str]:
    return {name: cell for name, cell in cells.items() if name not in names}
