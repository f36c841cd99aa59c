"""Queries on articles' pictures."""

from collections.abc import Iterable
from dataclasses import asdict

from sqlalchemy import Connection, bindparam

from readon.content.pictures import Picture
from readon.store.engine.database import Database
from readon.store.engine.dialects import insert_once
from readon.store.tables import StoredPicture, table_of

_PICTURES = table_of(StoredPicture)
_BY_KEY = _PICTURES.select().where(_PICTURES.c.key == bindparam("key"))


def add_pictures(connection: Connection, pictures: Iterable[Picture]) -> None:
    """Call it in the transaction that stores their articles, or they may be removed as unused."""
    for picture in pictures:
        insert_once(connection, _PICTURES, [asdict(picture)])


def find_picture(database: Database, key: str) -> Picture | None:
    found = database.rows(_BY_KEY, {"key": key})
    return Picture(**found[0]._asdict()) if found else None
