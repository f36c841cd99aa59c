"""Who owns a study or a collection, and with whom it is shared."""

from enum import StrEnum

from sqlalchemy import Column, ColumnElement, Connection, Table, select, true

from readon.errors import InputError
from readon.store.engine.database import Database
from readon.store.tables import Collection, Researcher, ResearcherShare, Study, table_of
from readon.store.tables.researchers import FIRST_RESEARCHER_ID

_RESEARCHERS, _SHARES = table_of(Researcher), table_of(ResearcherShare)
CAN_LOG_IN = ~_RESEARCHERS.c.disabled & (_RESEARCHERS.c.password_hash != "")


class Owned(StrEnum):
    STUDY = "study"
    COLLECTION = "collection"

    @property
    def table(self) -> Table:
        return table_of(Study if self is Owned.STUDY else Collection)

    @property
    def named_by(self) -> Column[str]:
        return self.table.c.slug if self is Owned.STUDY else self.table.c.name

    def open_to(self, researcher_id: int | None) -> ColumnElement[bool]:
        """The one rule of access. None is the server's own code and its command line."""
        if researcher_id is None:
            return true()
        shared = select(_SHARES.c.owned_id).where(
            _SHARES.c.kind == self.value, _SHARES.c.researcher_id == researcher_id
        )
        return (self.table.c.owner_id == researcher_id) | self.table.c.id.in_(shared)

    def shares_of(self, owned_id: int) -> ColumnElement[bool]:
        return (_SHARES.c.kind == self.value) & (_SHARES.c.owned_id == owned_id)


class NameUnavailable(InputError):
    """Someone else has it. The message says nothing more about what they have."""


def open_names(database: Database, kind: Owned, researcher_id: int | None) -> frozenset[str]:
    with database.read_connection() as connection:
        return frozenset(
            connection.scalars(select(kind.named_by).where(kind.open_to(researcher_id)))
        )


def is_open(connection: Connection, kind: Owned, name: str, researcher_id: int | None) -> bool:
    query = select(kind.table.c.id).where(kind.named_by == name, kind.open_to(researcher_id))
    return connection.scalar(query) is not None


def first_administrator(connection: Connection) -> int:
    """The oldest who can log in."""
    query = select(_RESEARCHERS.c.id).where(CAN_LOG_IN, _RESEARCHERS.c.is_admin)
    return connection.scalar(query.order_by(_RESEARCHERS.c.id).limit(1)) or FIRST_RESEARCHER_ID


def new_owner(connection: Connection, maker_id: int | None) -> int:
    """The maker, unless that is the command line or was disabled a moment ago."""
    query = select(_RESEARCHERS.c.id).where(CAN_LOG_IN, _RESEARCHERS.c.id == maker_id)
    return connection.scalar(query) or first_administrator(connection)


def holders(connection: Connection, kind: Owned, name: str) -> tuple[int, int, frozenset[int]]:
    """The id of the study or collection, of its owner, and of those with whom it is shared."""
    query = select(kind.table.c.id, kind.table.c.owner_id).where(kind.named_by == name)
    id, owner_id = connection.execute(query).one()
    shared = connection.scalars(select(_SHARES.c.researcher_id).where(kind.shares_of(id)))
    return id, owner_id, frozenset(shared)


def set_holders(
    connection: Connection, kind: Owned, id: int, owner_id: int, shared: frozenset[int]
) -> None:
    connection.execute(kind.table.update().where(kind.table.c.id == id).values(owner_id=owner_id))
    connection.execute(_SHARES.delete().where(kind.shares_of(id)))
    for each in shared - {owner_id}:
        connection.execute(
            _SHARES.insert().values(kind=kind.value, owned_id=id, researcher_id=each)
        )
