"""A snapshot of the collections that a study uses, so that later imports cannot change it."""

import hashlib
import json
import zlib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import astuple
from functools import lru_cache
from typing import Any

from readon.content.collection import GivenQuestion, Rating, RealArticle
from readon.errors import InputError, TooLarge, quoted
from readon.game.feed import Article
from readon.play.collections.catalogue import Collections, playable
from readon.studies.design.study import Design

MAX_COLLECTION_ARTICLES = 5_000


def freeze_materials(
    design: Design, collections: Collections, earlier: Iterable[bytes] = ()
) -> bytes:
    """Empty for a study of generated stories.

    A collection that has been removed comes from the first of the `earlier` snapshots to hold it.
    """
    names = sorted({name for cell in design.cells if (name := cell.condition.collection)})
    if not names:
        return b""
    sizes = {each.name: each.articles for each in collections.list()}
    kept = _kept_rows(set(names) - set(sizes), earlier)
    sizes |= {name: len(rows) for name, rows in kept.items()}
    for cell in design.cells:
        if (name := cell.condition.collection) is None:
            continue
        if name not in sizes:
            advice = f"choose from {', '.join(sizes)}" if sizes else "none has been imported yet"
            raise InputError(f"collection: there is no collection {quoted(name)}; {advice}")
        size = f"collection: {quoted(name)} has {sizes[name]:,} articles"
        if sizes[name] > MAX_COLLECTION_ARTICLES:
            raise TooLarge(f"{size}; a study takes at most {MAX_COLLECTION_ARTICLES:,}")
        if sizes[name] < cell.condition.articles:
            raise InputError(f"{size}, and a round needs {cell.condition.articles}; set articles")
    snapshot = {name: kept.get(name) or _rows(collections.rated(name)) for name in names}
    materials = zlib.compress(json.dumps(snapshot, separators=(",", ":")).encode())
    for name in names if design.recall.questions else ():
        if not any(thaw_recall(materials)[name]):
            raise InputError(
                f"recall.questions: the collection {quoted(name)} has no recall questions; "
                "add some to its table"
            )
    for cell in design.cells:
        name = cell.condition.collection
        if name and cell.condition.is_briefing and not any(thaw_recall(materials)[name]):
            raise InputError(
                f"preset: a Briefing asks questions, and the collection {quoted(name)} has none; "
                "add some to its table"
            )
    return materials


def hash_of_materials(materials: bytes) -> str | None:
    """Of the snapshot's text, since another zlib may pack it differently."""
    return hashlib.sha256(zlib.decompress(materials)).hexdigest() if materials else None


@lru_cache(4)
def thaw(materials: bytes) -> Mapping[str, tuple[Article, ...]]:
    return {name: tuple(_article(*row[:7]) for row in rows) for name, rows in _snapshot(materials)}


@lru_cache(4)
def thaw_recall(materials: bytes) -> Mapping[str, tuple[tuple[GivenQuestion, ...], ...]]:
    """The researcher's questions on each article that `thaw` gives."""
    return {
        name: tuple(
            tuple(
                GivenQuestion(at, prompt, tuple(options), right)
                for at, prompt, options, right in row[7:]
            )
            for row in rows
        )
        for name, rows in _snapshot(materials)
    }


def _kept_rows(names: set[str], snapshots: Iterable[bytes]) -> dict[str, list[list[Any]]]:
    kept: dict[str, list[list[Any]]] = {}
    for materials in snapshots if names else ():
        kept = {name: rows for name, rows in _snapshot(materials) if name in names} | kept
        if len(kept) == len(names):
            break
    return kept


def _rows(rated: Sequence[tuple[RealArticle, Rating]]) -> list[list[object]]:
    """Six fields, and only where there is more to say, the section and then the questions.

    So an unchanged collection still gives the bytes that older studies hold.
    """
    rows: list[list[object]] = []
    for (real, _), each in zip(rated, playable(rated), strict=True):
        rows.append([each.hint, each.rates, each.headline, each.chunks, each.source, each.url])
        if each.section or real.recall:
            rows[-1] += [each.section, *map(astuple, real.recall)]
    return rows


def _snapshot(materials: bytes) -> list[tuple[str, list[list[Any]]]]:
    return list(json.loads(zlib.decompress(materials)).items()) if materials else []


def _article(
    hint: int,
    rates: list[int],
    headline: str,
    chunks: list[str],
    source: str,
    url: str,
    section: str = "",
) -> Article:
    return Article(
        hint=hint,
        rates=tuple(rates),
        headline=headline,
        chunks=tuple(chunks),
        tiebreak=None,
        section=section,
        source=source,
        url=url,
    )
