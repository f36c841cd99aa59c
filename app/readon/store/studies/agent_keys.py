"""Queries on the keys with which programs take part in a study."""

from typing import NamedTuple

from sqlalchemy import Connection, select

from readon.store.engine.database import Database
from readon.store.tables import AgentKey, Study, table_of

_KEYS, _STUDIES = table_of(AgentKey), table_of(Study)


class KeyHolder(NamedTuple):
    slug: str
    agent: str
    created_ms: int


_HOLDERS = select(_STUDIES.c.slug, _KEYS.c.agent, _KEYS.c.created_ms).join_from(_KEYS, _STUDIES)


def add_key(connection: Connection, study_id: int, agent: str, key_hash: str, now_ms: int) -> bool:
    """False if this agent has one."""
    if connection.execute(
        _HOLDERS.where(_KEYS.c.study_id == study_id, _KEYS.c.agent == agent)
    ).first():
        return False
    row = {"study_id": study_id, "agent": agent, "key_hash": key_hash, "created_ms": now_ms}
    connection.execute(_KEYS.insert(), row)
    return True


def remove_key(connection: Connection, study_id: int, agent: str) -> bool:
    own = _KEYS.delete().where(_KEYS.c.study_id == study_id, _KEYS.c.agent == agent)
    return connection.execute(own).rowcount == 1


def key_holders(database: Database, study_id: int) -> list[KeyHolder]:
    """Oldest first."""
    query = _HOLDERS.where(_KEYS.c.study_id == study_id).order_by(*_KEYS.c["created_ms", "agent"])
    with database.read_connection() as connection:
        return [*map(KeyHolder._make, connection.execute(query))]


def find_key_holder(database: Database, key_hash: str) -> KeyHolder | None:
    with database.read_connection() as connection:
        row = connection.execute(_HOLDERS.where(_KEYS.c.key_hash == key_hash)).first()
    return KeyHolder._make(row) if row else None
