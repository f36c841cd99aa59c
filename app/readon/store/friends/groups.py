"""Groups and their members."""

from collections.abc import Iterator
from contextlib import contextmanager

from sqlalchemy import Connection
from sqlmodel import Session, col, delete, func, select

from readon.store.engine.database import Database
from readon.store.engine.locks import Shared
from readon.store.tables import Membership, Player, PlayerGroup


class Roster:
    """All groups, inside one transaction."""

    def __init__(self, session: Session) -> None:
        self._session = session

    def invited_to(self, join_code: str, *, lock: bool = False) -> PlayerGroup | None:
        query = select(PlayerGroup).where(PlayerGroup.join_code == join_code)
        return self._session.exec(query.with_for_update() if lock else query).first()

    def groups_of(self, player: Player | None) -> list[PlayerGroup]:
        if player is None:
            return []
        query = select(PlayerGroup).join(Membership).where(Membership.player_id == player.id)
        order = col(Membership.joined_ms), col(PlayerGroup.code)
        return list(self._session.exec(query.order_by(*order)))

    def members_of(self, group: PlayerGroup) -> list[tuple[Membership, Player]]:
        """The longest-standing first."""
        query = select(Membership, Player).join(Player).where(Membership.group_code == group.code)
        return list(self._session.exec(query.order_by(col(Membership.joined_ms), col(Player.id))))

    def name_in(self, group_code: str | None, player: Player) -> str | None:
        """The one that they gave for this group, unless its owner has hidden it."""
        theirs = Membership.group_code == group_code, Membership.player_id == player.id
        member = self._session.exec(select(Membership).where(*theirs)).first()
        return member.name if member and not member.name_hidden else None

    def size_of(self, group: PlayerGroup) -> int:
        query = select(func.count()).where(Membership.group_code == group.code)
        return self._session.exec(query).one()

    def add(self, row: PlayerGroup | Membership) -> None:
        self._session.add(row)
        self._session.flush()

    def change(self, row: PlayerGroup | Membership, **columns: object) -> None:
        row.sqlmodel_update(columns)
        self._session.flush()

    def drop_member(self, group: PlayerGroup, player_id: int) -> None:
        """An owner's group passes to its longest-standing member, and an empty one is deleted."""
        theirs = col(Membership.group_code) == group.code, col(Membership.player_id) == player_id
        self._session.connection().execute(delete(Membership).where(*theirs))
        if group.owner_id == player_id:
            if left := self.members_of(group):
                group.owner_id = left[0][0].player_id
            else:
                self._session.delete(group)


def count_groups(database: Database, player_id: int) -> int:
    with database.read() as session:
        return session.exec(select(func.count()).where(Membership.player_id == player_id)).one()


def pass_groups_on(connection: Connection, player_id: int) -> None:
    """Before a player is deleted, which would take along every group that they own."""
    with Session(connection) as session:
        owned = select(PlayerGroup).where(PlayerGroup.owner_id == player_id)
        for group in session.exec(owned).all():
            Roster(session).drop_member(group, player_id)
        session.flush()


@contextmanager
def read_roster(database: Database) -> Iterator[Roster]:
    with database.read() as session:
        yield Roster(session)


@contextmanager
def change_roster(database: Database) -> Iterator[Roster]:
    with database.write(Shared.GROUPS.lock()) as session:
        yield Roster(session)
