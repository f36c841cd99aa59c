"""Sharing a study or a collection, and handing it over."""

from dataclasses import dataclass
from typing import Literal

from readon.errors import InputError
from readon.store.engine.database import Database
from readon.store.ownership import Owned, holders, set_holders
from readon.store.studies.events import StudyAction, add_event
from readon.store.studies.researchers import researchers_in
from readon.store.tables import Researcher
from readon.studies.researchers.administration import can_log_in, with_id

SharingChange = Literal["share", "unshare", "hand_over"]


class NotTheOwner(PermissionError):
    pass


@dataclass(frozen=True, slots=True)
class Sharing:
    owner: Researcher
    shared_with: list[Researcher]
    others: list[Researcher]  # With whom it could be shared.


def sharing_of(database: Database, kind: Owned, name: str) -> Sharing:
    with database.read() as session:
        _, owner_id, shared = holders(session.connection(), kind, name)
        accounts = sorted(researchers_in(session), key=lambda each: each.name.casefold())
    colleagues = [each for each in accounts if not each.disabled and each.id != owner_id]
    return Sharing(
        with_id(accounts, owner_id),
        [each for each in colleagues if each.id in shared],
        [each for each in colleagues if each.id not in shared],
    )


def change_sharing(
    database: Database,
    kind: Owned,
    name: str,
    change: SharingChange,
    *,
    colleague_id: int,
    by_id: int,
    now_ms: int,
) -> None:
    """Whoever hands something over still has it shared with them."""
    with database.write() as session:
        connection = session.connection()
        id, owner_id, shared = holders(connection, kind, name)
        if owner_id != by_id:
            raise NotTheOwner
        colleague = with_id(researchers_in(session), colleague_id)
        if colleague.id == owner_id:
            return
        if change == "unshare":
            action, after = StudyAction.UNSHARED, (owner_id, shared - {colleague.id})
        elif colleague.disabled:
            raise InputError(f"The account of {colleague.name} is disabled.")
        elif change == "share":
            action, after = StudyAction.SHARED, (owner_id, shared | {colleague.id})
        elif can_log_in(colleague):
            action, after = StudyAction.HANDED_OVER, (colleague.id, shared | {owner_id})
        else:
            raise InputError(f"{colleague.name} has not accepted the invitation yet.")
        if after != (owner_id, shared):
            set_holders(connection, kind, id, *after)
            if kind is Owned.STUDY:
                add_event(connection, id, now_ms, by_id, action, colleague_id=colleague.id)
