"""Groups and their members. Functions that take a session are parts of one transaction."""

from sqlmodel import Session, col, delete, func, select

from readon.store.tables import Membership, Player, PlayerGroup


def invited_to(session: Session, join_code: str, *, lock: bool = False) -> PlayerGroup | None:
    query = select(PlayerGroup).where(PlayerGroup.join_code == join_code)
    return session.exec(query.with_for_update() if lock else query).first()


def groups_of(session: Session, player_id: int) -> list[PlayerGroup]:
    query = select(PlayerGroup).join(Membership).where(Membership.player_id == player_id)
    return list(session.exec(query.order_by(col(Membership.joined_ms), col(PlayerGroup.code))))


def members_of(session: Session, group: PlayerGroup) -> list[tuple[Membership, Player]]:
    """The longest-standing first."""
    query = select(Membership, Player).join(Player).where(Membership.group_code == group.code)
    return list(session.exec(query.order_by(col(Membership.joined_ms), col(Player.id))))


def size_of(session: Session, group: PlayerGroup) -> int:
    return session.exec(select(func.count()).where(Membership.group_code == group.code)).one()


def add_group(session: Session, group: PlayerGroup) -> None:
    session.add(group)
    session.flush()


def add_member(session: Session, member: Membership) -> None:
    session.add(member)


def drop_member(session: Session, group: PlayerGroup, player_id: int) -> None:
    """An owner's group passes to its longest-standing member, and an empty one is deleted."""
    theirs = (col(Membership.group_code) == group.code) & (col(Membership.player_id) == player_id)
    session.connection().execute(delete(Membership).where(theirs))
    if group.owner_id == player_id:
        if left := members_of(session, group):
            group.owner_id = left[0][0].player_id
        else:
            session.delete(group)
