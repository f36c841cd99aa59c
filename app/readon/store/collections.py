"""Queries on collections of imported articles."""

import json
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass, field
from typing import Any

from sqlalchemy import Connection, Row, String, bindparam, func, select

from readon.content.collection import GivenQuestion, Rating, RealArticle, Variant
from readon.content.estimator import SIGNALS_VERSION, Signals
from readon.content.hints import Hints
from readon.content.importing.revising import CollectionMember
from readon.content.importing.rolling import ArticleTimes
from readon.content.pictures import Picture
from readon.store.engine.database import Database
from readon.store.engine.dialects import JsonText
from readon.store.engine.locks import Shared
from readon.store.ownership import Owned, new_owner, set_holders
from readon.store.pictures import add_pictures
from readon.store.tables import Collection, CollectionArticle, table_of

_COLLECTIONS, _ARTICLES = table_of(Collection), table_of(CollectionArticle)
_JOINED = _ARTICLES.join(_COLLECTIONS)
PRIVATE_NAMES = select(_COLLECTIONS.c.name).where(
    func.coalesce(_COLLECTIONS.c.private, _COLLECTIONS.c.in_study)
)
# Bound as text, so that the JSON is made before the write lock is taken.
_CONTENT = {name: bindparam(f"new_{name}", type_=JsonText()) for name in ("article", "signals")}
_NO_TIMES = {"arrived_ms": None, "published_ms": None}
_SHOWN = ("teaser", "image", "image_alt")
_BY_NAME = ("columns", "chunk_columns")  # Stored as pairs: JSON objects need not keep an order.


@dataclass(frozen=True, slots=True)
class CollectionContents:
    revision: int | None  # None if there never was a collection of this name.
    hints: Hints
    members: Sequence[CollectionMember]  # Oldest first.
    times: Mapping[str, ArticleTimes] = field(default_factory=dict)  # As `article_times` gives.
    followed: bool = False

    @property
    def exists(self) -> bool:
        """A followed collection may be waiting for its first article."""
        return bool(self.members) or self.followed


def collection_sizes(database: Database) -> dict[str, int]:
    name = _COLLECTIONS.c.name
    exists = _ARTICLES.c.id.is_not(None) | _COLLECTIONS.c.every_s.is_not(None)
    query = select(name, func.count(_ARTICLES.c.id)).select_from(_COLLECTIONS.outerjoin(_ARTICLES))
    query = query.where(exists)
    with database.read_connection() as connection:
        rows = connection.execute(query.group_by(name).order_by(name))
        return dict(rows.all())


def private_names(database: Database) -> frozenset[str]:
    """Removed collections too: the games that were made from them stay."""
    with database.read_connection() as connection:
        return frozenset(connection.scalars(PRIVATE_NAMES))


def save_privacy(database: Database, name: str, private: bool) -> None:
    with database.write_connection(Shared.COLLECTION.lock(name)) as connection:
        connection.execute(
            _COLLECTIONS.update().where(_COLLECTIONS.c.name == name).values(private=private)
        )


def mark_in_study(database: Database, names: Iterable[str]) -> None:
    names = list(names)
    used = _COLLECTIONS.c.name.in_(names)
    with database.write_connection(
        *map(Shared.COLLECTION.lock, names), exclusive=False
    ) as connection:
        connection.execute(_COLLECTIONS.update().where(used).values(in_study=True))


def collection_revision(database: Database, name: str) -> int | None:
    with database.read_connection() as connection:
        found = _find(connection, name)
    return found.revision if found else None


def collection_contents(database: Database, name: str, signals: bool = False) -> CollectionContents:
    columns = _ARTICLES.c.key, _ARTICLES.c.article, *([_ARTICLES.c.signals] if signals else [])
    with database.read_connection() as connection:
        if (found := _find(connection, name)) is None:
            return CollectionContents(None, Hints(), [])
        query = select(*columns).where(_ARTICLES.c.collection_id == found.id)
        rows = connection.execute(query.order_by(_ARTICLES.c.id))
        members = [_member(*row) for row in rows]
        followed = found.every_s is not None
        times = _times(connection, name) if followed else {}
    return CollectionContents(
        found.revision, Hints.from_json(found.hints), members, times, followed
    )


def article_times(database: Database, name: str) -> dict[str, ArticleTimes]:
    """By key, for the articles that a followed feed brought."""
    with database.read_connection() as connection:
        return _times(connection, name)


def _times(connection: Connection, name: str) -> dict[str, ArticleTimes]:
    column = _ARTICLES.c
    query = select(column.key, column.arrived_ms, column.published_ms).select_from(_JOINED)
    query = query.where(_COLLECTIONS.c.name == name, column.arrived_ms.is_not(None))
    rows = connection.execute(query.order_by(column.id))
    return {key: ArticleTimes(*times) for key, *times in rows}


def pick_articles(
    database: Database, name: str, pick: Callable[[Sequence[int]], Sequence[int]]
) -> list[CollectionMember]:
    """The articles whose ids `pick` chooses from all of the collection's, in its order."""
    row_id = _ARTICLES.c.id
    ids = select(row_id).select_from(_JOINED).where(_COLLECTIONS.c.name == name).order_by(row_id)
    with database.read_connection() as connection:
        picked = pick(connection.scalars(ids).all())
        query = select(row_id, _ARTICLES.c.key, _ARTICLES.c.article).where(row_id.in_(picked))
        found = {id: _member(key, stored) for id, key, stored in connection.execute(query)}
    return [found[each] for each in picked]


def save_collection(
    database: Database,
    name: str,
    before: CollectionContents,
    hints: Hints,
    members: Sequence[CollectionMember],
    private: bool | None = None,
    pictures: Mapping[str, Picture] | None = None,
    researcher_id: int | None = None,
    *,
    times: Mapping[str, ArticleTimes] | None = None,
    also: Callable[[Connection], None] | None = None,
) -> bool:
    """Write what differs from `before`. False, and nothing written, if that is no longer so.

    `times` are stored with the new members. `also` writes in the same transaction.
    """
    gone = {each.key: each for each in before.members}
    added, changed = [], []
    for member in members:
        if (old := gone.pop(member.key, None)) is None:
            when = (times or {}).get(member.key)
            added.append(_row(member) | (asdict(when) if when else _NO_TIMES))
        elif old != member:
            changed.append(_row(member))
    same = not (added or changed or gone) and (hints == before.hints or not members)
    if same and not also:
        if members and private is not None:
            save_privacy(database, name, private)
        return True
    shown = {key for each in members for key in each.article.images}
    with database.write_connection(Shared.COLLECTION.lock(name)) as connection:
        found = _find(connection, name)
        if (found.revision if found else None) != before.revision:
            return False
        if also:
            also(connection)
        if same:
            return True
        # An emptied collection keeps its row: a revision that came again would fool caches.
        values = {"revision": (before.revision or 0) + 1, "hints": hints.to_json()}
        # What was said of a removed collection does not hold for a new one of its name.
        said = {"private": private} if private is not None or not before.exists else {}
        save = _COLLECTIONS.update().where(_COLLECTIONS.c.name == name)
        saved = (save if found else _COLLECTIONS.insert()).values(name=name, **values, **said)
        id = connection.scalar(saved.returning(_COLLECTIONS.c.id))
        if id and not before.exists:
            owner_id = new_owner(connection, researcher_id)
            set_holders(connection, Owned.COLLECTION, id, owner_id, frozenset())
        add_pictures(connection, (each for each in (pictures or {}).values() if each.key in shown))
        key = bindparam("row_key", type_=String)
        this = _ARTICLES.c.collection_id == id, _ARTICLES.c.key == key
        for statement, rows in (
            (_ARTICLES.delete().where(*this), [{"row_key": each} for each in gone]),
            (_ARTICLES.update().where(*this).values(_CONTENT), changed),
            (_ARTICLES.insert().values(collection_id=id, key=key, **_CONTENT), added),
        ):
            if rows:
                connection.execute(statement, rows)
    return True


def _find(connection: Connection, name: str) -> Row[Any] | None:
    return connection.execute(select(_COLLECTIONS).where(_COLLECTIONS.c.name == name)).first()


def _row(member: CollectionMember) -> dict[str, object]:
    article = member.article
    stored = {
        "headline": article.headline,
        "chunks": article.chunks,
        "source": article.source,
        "url": article.url,
        "id": article.id,
        "curated": article.curated,
        "hint": member.rating.hint,
        "rates": member.rating.rates,
        "hint_given": article.given_hint is not None,
        "rates_given": article.given_rates is not None,
        "category": article.category,
        "recall": [asdict(each) for each in article.recall],
        "formerly": member.formerly,
    }
    stored |= {name: value for name in _SHOWN if (value := getattr(article, name))}
    stored |= {name: list(value.items()) for name in _BY_NAME if (value := getattr(article, name))}
    measured = _signals_json(article.signals)
    if article.variants:
        stored["variants"] = [
            _variant_json(level, variant, member.rating.variants.get(level))
            for level, variant in article.variants.items()
        ]
        measured["variants"] = {
            level: _signals_json(variant.signals) for level, variant in article.variants.items()
        }
    return {
        "row_key": member.key,
        "new_article": json.dumps(stored),
        "new_signals": json.dumps(measured),
    }


def _signals_json(signals: Sequence[Signals]) -> dict[str, object]:
    if not signals:
        return {}
    by_name = zip(Signals._fields, zip(*signals, strict=True), strict=True)
    return {**dict(by_name), "version": SIGNALS_VERSION}


def _stored_signals(measured: dict[str, Any] | None) -> tuple[Signals, ...]:
    if measured and measured.get("version") == SIGNALS_VERSION:
        return tuple(map(Signals, *(measured[name] for name in Signals._fields)))
    return ()


def _variant_json(level: str, variant: Variant, rating: Rating | None) -> dict[str, object]:
    stored = {name: value for name, value in asdict(variant).items() if value and name != "signals"}
    numbers = {"hint": rating.hint, "rates": rating.rates} if rating else {}
    return {"level": level, **stored, **numbers}


def _stored_variant(stored: dict[str, Any], measured: dict[str, Any] | None) -> Variant:
    return Variant(
        **{name: stored.get(name, "") for name in ("headline", *_SHOWN)},
        chunks=tuple(stored.get("chunks", ())),
        signals=_stored_signals(measured),
        given_rates=tuple(stored.get("given_rates", ())) or None,
        given_hint=stored.get("given_hint"),
    )


def _member(
    key: str, stored: dict[str, Any], measured: dict[str, Any] | None = None
) -> CollectionMember:
    variants = {each["level"]: each for each in stored.get("variants", ())}
    rewritten = {
        level: Rating(each["hint"], tuple(each["rates"]))
        for level, each in variants.items()
        if "rates" in each
    }
    rating = Rating(stored["hint"], tuple(stored["rates"]), rewritten)
    measured_variants = (measured or {}).get("variants", {})
    article = RealArticle(
        headline=stored["headline"],
        chunks=tuple(stored["chunks"]),
        signals=_stored_signals(measured),
        source=stored["source"],
        url=stored["url"],
        id=stored["id"],
        curated=stored["curated"],
        given_rates=rating.rates if stored["rates_given"] else None,
        given_hint=rating.hint if stored["hint_given"] else None,
        category=stored.get("category", ""),
        recall=tuple(
            GivenQuestion(**each | {"options": tuple(each["options"])})
            for each in stored.get("recall", ())
        ),
        **{name: stored.get(name, "") for name in _SHOWN},
        columns=dict(stored.get("columns", ())),
        chunk_columns={name: tuple(cells) for name, cells in stored.get("chunk_columns", ())},
        variants={
            level: _stored_variant(each, measured_variants.get(level))
            for level, each in variants.items()
        },
    )
    return CollectionMember(key, article, rating, tuple(stored.get("formerly", ())))
