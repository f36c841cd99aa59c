"""Queries on simulated participants."""

from collections import Counter

from sqlalchemy import func, select

from readon.store.database import Database
from readon.store.study_tables import Participant
from readon.store.tables import table_of

_PEOPLE = table_of(Participant)


def simulated_so_far(database: Database, version_id: int) -> Counter[tuple[str, int]]:
    """By group and order, however they ended."""
    place = _PEOPLE.c.group_key, _PEOPLE.c.order_index
    query = select(*place, func.count()).where(
        _PEOPLE.c.version_id == version_id, _PEOPLE.c.kind == "simulated"
    )
    with database.read_connection() as connection:
        found = connection.execute(query.group_by(*place))
        return Counter({(group, order): count for group, order, count in found})
