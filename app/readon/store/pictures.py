"""Queries on articles' pictures, which stay while a collection, a study or a feed names them."""

import re
import zlib
from collections.abc import Iterable, Iterator, Set
from dataclasses import asdict

from sqlalchemy import Connection, Text, bindparam, cast, exists, select

from readon.content.pictures import Picture, picture_key
from readon.store.engine.database import Database
from readon.store.engine.dialects import insert_once
from readon.store.ownership import Owned
from readon.store.tables import (
    CollectionArticle,
    FeedPicture,
    StoredPicture,
    StudyVersion,
    table_of,
)

_PICTURES, _IN_FEEDS = table_of(StoredPicture), table_of(FeedPicture)
_ARTICLES, _VERSIONS = table_of(CollectionArticle), table_of(StudyVersion)
_THIS = _PICTURES.c.key == bindparam("this")
_BY_KEY = _PICTURES.select().where(_THIS)
_IN_NO_FEED = select(_PICTURES.c.key).where(
    ~exists().where(_IN_FEEDS.c.picture_key == _PICTURES.c.key)
)
# In the JSON of a collection's article or a study's snapshot, at any depth, so in variants too.
_NAMED = re.compile(r'"image": ?"([0-9a-f]{32})"')


def add_pictures(connection: Connection, pictures: Iterable[Picture]) -> None:
    """Call it in the transaction that stores their articles, or they may be removed as unused."""
    for picture in pictures:
        insert_once(connection, _PICTURES, [asdict(picture)])


def find_picture(database: Database, key: str) -> Picture | None:
    found = database.rows(_BY_KEY, {"this": key})
    return Picture(**found[0]._asdict()) if found else None


def picture_keys(database: Database, researcher_id: int | None = None) -> frozenset[str]:
    """For a researcher, only those in the collections and studies that are open to them."""
    with database.read_connection() as connection:
        keys = frozenset(connection.scalars(select(_PICTURES.c.key)))
        if researcher_id is None or not keys:
            return keys
        return keys.intersection(_in_materials(connection, researcher_id))


def is_picture_open(database: Database, key: str, researcher_id: int) -> bool:
    with database.read_connection() as connection:
        return key in _in_materials(connection, researcher_id, key)


def pictures_in_feeds(connection: Connection, feed_keys: Iterable[str]) -> set[str]:
    query = select(_IN_FEEDS.c.picture_key).where(_IN_FEEDS.c.feed_key.in_(list(feed_keys)))
    return set(connection.scalars(query))


def remove_unused_pictures(database: Database, among: Set[str] | None = None) -> None:
    """Call it after a write that may have dropped the last mention of one."""
    with database.read_connection() as connection:
        unused = _unused(connection, among)
    if unused:
        with database.write_connection() as connection:  # Alone, so that none gains a use.
            if rows := [{"this": key} for key in _unused(connection, unused)]:
                connection.execute(_PICTURES.delete().where(_THIS), rows)


def _unused(connection: Connection, among: Set[str] | None) -> set[str]:
    keys = set(connection.scalars(_IN_NO_FEED))
    if among is not None:
        keys &= among
    return keys.difference(_in_materials(connection)) if keys else keys


def _in_materials(
    connection: Connection, researcher_id: int | None = None, holding: str = '"image"'
) -> Iterator[str]:
    """Those that collections and studies name. Articles without the text `holding` are skipped."""
    text = cast(_ARTICLES.c.article, Text)
    articles = select(text).select_from(_ARTICLES.join(Owned.COLLECTION.table))
    articles = articles.where(Owned.COLLECTION.open_to(researcher_id), text.contains(holding))
    for article in connection.scalars(articles).all():
        yield from _NAMED.findall(article)
    versions = select(_VERSIONS.c.id).select_from(_VERSIONS.join(Owned.STUDY.table))
    versions = versions.where(Owned.STUDY.open_to(researcher_id)).order_by(_VERSIONS.c.id.desc())
    for id in connection.scalars(versions).all():  # One snapshot at a time.
        if materials := connection.scalar(
            select(_VERSIONS.c.materials).where(_VERSIONS.c.id == id)
        ):
            yield from _NAMED.findall(zlib.decompress(materials).decode())


def missing_pictures(database: Database) -> list[str]:
    with database.read_connection() as connection:
        named = {*connection.scalars(select(_IN_FEEDS.c.picture_key).distinct())}
        named.update(_in_materials(connection))
        return sorted(named - {*connection.scalars(select(_PICTURES.c.key))})


def changed_pictures(database: Database) -> Iterator[str]:
    for (key,) in database.rows(select(_PICTURES.c.key).order_by(_PICTURES.c.key), {}):
        picture = find_picture(database, key)
        if picture and not (isinstance(picture.data, bytes) and picture_key(picture.data) == key):
            yield key
