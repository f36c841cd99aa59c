"""A snapshot of the collections that a study uses, so that later imports cannot change it.

The first format has a list for each article, and no ids. The second has an object, without its
empty fields, so that a field which is added later leaves the hash of other collections alone.
"""

import hashlib
import json
import zlib
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, astuple, dataclass, replace
from functools import cached_property, lru_cache
from typing import Any

from readon.content.collection import GivenQuestion, Rating, RealArticle, Variant, at_level
from readon.errors import InputError, TooLarge, quoted
from readon.game.feed import Article
from readon.play.collections.catalogue import Collections
from readon.play.collections.rounds import playable
from readon.studies.design.study import Design

MAX_COLLECTION_ARTICLES = 5_000
_TEXTS = ("headline", "source", "url", "id", "category", "teaser", "image", "image_alt")
_VARIANT_TEXTS = ("headline", "teaser", "image", "image_alt")

Rated = tuple[RealArticle, Rating]


@dataclass(frozen=True, eq=False)
class Pool:
    """A study's copy of one collection. An article's *place* is its index here."""

    rated: Sequence[Rated]

    def __len__(self) -> int:
        return len(self.rated)

    @cached_property
    def articles(self) -> tuple[Article, ...]:
        return tuple(playable(self.rated))

    @cached_property
    def fingerprints(self) -> tuple[str, ...]:
        """Equal for the same text in any collection, whatever its id and headline there.

        Articles of one collection are all different, so those that share a text are numbered.
        """
        seen, prints = Counter[str](), []
        for article, _ in self.rated:
            words = " ".join(" ".join(article.chunks).split())
            text = hashlib.sha256(words.encode(errors="replace")).hexdigest()[:20]
            prints.append(f"{text}-{seen[text]}")
            seen[text] += 1
        return tuple(prints)

    def real(self, place: int, variants: Sequence[str]) -> Rated:
        """The article with these variants laid over it."""
        article, rating = own = self.rated[place]
        for level in variants:
            article, rating = at_level(
                replace(article, variants=own[0].variants),
                replace(rating, variants=own[1].variants),
                level,
            )
        return article, rating

    def shown(self, place: int, variants: Sequence[str]) -> Article:
        if not variants:
            return self.articles[place]
        [article] = playable([self.real(place, variants)])
        return replace(article, section=self.articles[place].section)


def freeze_materials(
    design: Design, collections: Collections, earlier: Iterable[bytes] = ()
) -> bytes:
    """Empty for a study of generated stories.

    A collection that has been removed comes from the first of the `earlier` snapshots to hold it.
    """
    names = sorted({name for cell in design.cells if (name := cell.condition.collection)})
    if not names:
        return b""
    sizes = {each.name: each.articles for each in collections.list() if each.articles}
    kept = _kept(set(names) - set(sizes), earlier)
    sizes |= {name: len(rated) for name, rated in kept.items()}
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
    rated = {name: kept.get(name) or collections.rated(name) for name in names}
    for name in names if design.recall.questions else ():
        if not any(article.recall for article, _ in rated[name]):
            raise InputError(
                f"recall.questions: the collection {quoted(name)} has no recall questions; "
                "add some to its table"
            )
    for cell in design.cells:
        name = cell.condition.collection
        if name and cell.condition.is_briefing and not any(a.recall for a, _ in rated[name]):
            raise InputError(
                f"preset: a Briefing asks questions, and the collection {quoted(name)} has none; "
                "add some to its table"
            )
    entries = {name: [_entry(*each) for each in rated[name]] for name in names}
    text = json.dumps(entries, separators=(",", ":"))
    return zlib.compress(text.encode())


def hash_of_materials(materials: bytes) -> str | None:
    """Of the snapshot's text, since another zlib may pack it differently."""
    return hashlib.sha256(zlib.decompress(materials)).hexdigest() if materials else None


def pools_of(materials: bytes) -> Mapping[str, Pool]:
    return _unpacked(materials)[1]


def is_first_format(materials: bytes) -> bool:
    return _unpacked(materials)[0]


def thaw(materials: bytes) -> Mapping[str, tuple[Article, ...]]:
    """Each collection's articles, without variants."""
    return {name: pool.articles for name, pool in pools_of(materials).items()}


def adds_only_ids(new: bytes, old: bytes) -> bool:
    """Whether `new` holds the collections of `old`, a snapshot of the first format, unchanged."""

    def without_ids(materials: bytes) -> dict[str, list[dict[str, Any]]]:
        return {
            name: [
                _entry(replace(real, id=None, category=played.section), rating)
                for (real, rating), played in zip(pool.rated, pool.articles, strict=True)
            ]
            for name, pool in pools_of(materials).items()
        }

    return is_first_format(old) and without_ids(new) == without_ids(old)


def _kept(names: set[str], snapshots: Iterable[bytes]) -> dict[str, Sequence[Rated]]:
    kept: dict[str, Sequence[Rated]] = {}
    for materials in snapshots if names else ():
        pools = pools_of(materials).items()
        kept = {name: pool.rated for name, pool in pools if name in names} | kept
        if len(kept) == len(names):
            break
    return kept


@lru_cache(8)
def _unpacked(materials: bytes) -> tuple[bool, Mapping[str, Pool]]:
    """Whether the format is the first, and the collections."""
    if not materials:
        return False, {}
    stored = json.loads(zlib.decompress(materials))
    first = any(isinstance(entries[0], list) for entries in stored.values())
    read = _from_first_format if first else _from_entry
    return first, {name: Pool([*map(read, entries)]) for name, entries in stored.items()}


def _entry(article: RealArticle, rating: Rating) -> dict[str, Any]:
    variants = {}
    for level, variant in article.variants.items():
        entry = {name: getattr(variant, name) for name in (*_VARIANT_TEXTS, "chunks")}
        if variant.chunks:
            entry |= asdict(rating.variants[level])
        variants[level] = _filled(entry)
    return _filled(
        {name: getattr(article, name) for name in _TEXTS}
        | {"hint": rating.hint, "rates": rating.rates, "chunks": article.chunks}
        | {"recall": [*map(astuple, article.recall)], "variants": variants}
        | {"columns": dict(article.columns), "chunk_columns": dict(article.chunk_columns)}
    )


def _filled(entry: Mapping[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in entry.items() if value or value == 0}


def _from_entry(entry: Mapping[str, Any]) -> Rated:
    variants, ratings = {}, {}
    for level, each in entry.get("variants", {}).items():
        texts = {name: each[name] for name in _VARIANT_TEXTS if name in each}
        variants[level] = Variant(**texts, chunks=tuple(each.get("chunks", ())))
        if "rates" in each:
            ratings[level] = Rating(each["hint"], tuple(each["rates"]))
    given: dict[str, Any] = {name: entry[name] for name in _TEXTS if name in entry}
    article = RealArticle(
        headline=given.pop("headline", ""),
        source=given.pop("source", ""),
        **given,
        chunks=tuple(entry["chunks"]),
        signals=(),
        recall=tuple(
            GivenQuestion(at, prompt, tuple(options), right)
            for at, prompt, options, right in entry.get("recall", ())
        ),
        columns=entry.get("columns", {}),
        chunk_columns={name: tuple(each) for name, each in entry.get("chunk_columns", {}).items()},
        variants=variants,
    )
    return article, Rating(entry["hint"], tuple(entry["rates"]), ratings)


def _from_first_format(row: Sequence[Any]) -> Rated:
    """Six fields, and only where there was more to say, the section and then the questions."""
    names = ("hint", "rates", "headline", "chunks", "source", "url", "category")
    return _from_entry(dict(zip(names, row, strict=False)) | {"recall": row[7:]})
