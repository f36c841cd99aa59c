"""Queries on researchers' accounts, tokens and login attempts."""

from collections.abc import Iterator
from contextlib import contextmanager

from sqlalchemy import ColumnElement, Connection
from sqlmodel import Session, col, delete, select

from readon.store.engine.database import Database
from readon.store.ownership import CAN_LOG_IN, Owned, first_administrator, holders, set_holders
from readon.store.studies.events import StudyAction, add_event
from readon.store.tables import LoginAttempt, Researcher, ResearcherShare, ResearcherToken


def all_researchers(database: Database) -> list[Researcher]:
    """Oldest first."""
    with database.read() as session:
        return researchers_in(session)


def researchers_in(session: Session) -> list[Researcher]:
    return list(session.exec(select(Researcher).order_by(col(Researcher.id))))


def first_administrator_id(database: Database) -> int:
    with database.read_connection() as connection:
        return first_administrator(connection)


def token_holder(
    database: Database, token_hash: str, purpose: str, now_ms: int
) -> Researcher | None:
    with database.read() as session:
        return _token_holder(session, token_hash, purpose, now_ms)


class AccountChanges:
    """One transaction that runs alone. What is changed on its `accounts` is stored."""

    def __init__(self, session: Session) -> None:
        self._session, self.accounts = session, researchers_in(session)

    def add(self, account: Researcher) -> None:
        self._session.add(account)

    def drop_tokens_of(self, researcher_id: int) -> None:
        _drop_tokens_of(self._session, researcher_id)

    def replace_link(self, token: ResearcherToken, now_ms: int) -> None:
        """Make this its account's only set-up link. It opens their studies, whose logs say so."""
        own = col(ResearcherToken.researcher_id) == token.researcher_id
        self._session.exec(
            delete(ResearcherToken).where(own, col(ResearcherToken.purpose) == "setup")
        )
        self._session.add(token)
        account, connection = (
            self._session.get(Researcher, token.researcher_id),
            self._session.connection(),
        )
        if account and account.password_hash:
            for id in _ids(connection, Owned.STUDY, Owned.STUDY.open_to(account.id)):
                action = StudyAction.MADE_RESET_LINK
                add_event(connection, id, now_ms, token.made_by, action, colleague_id=account.id)

    def drop_links_made_by(self, researcher_id: int) -> None:
        self._session.exec(
            delete(ResearcherToken).where(col(ResearcherToken.made_by) == researcher_id)
        )

    def bequeath(self, from_id: int, heir_id: int, by_id: int, now_ms: int) -> None:
        """All that they own goes to the heir, and nothing is shared with them any more."""
        connection = self._session.connection()
        for kind in Owned:
            owned = select(kind.named_by).where(kind.table.c.owner_id == from_id)
            for name in connection.scalars(owned).all():
                id, _, shared = holders(connection, kind, name)
                set_holders(connection, kind, id, heir_id, shared)
                if kind is Owned.STUDY:
                    add_event(
                        connection, id, now_ms, by_id, StudyAction.DISABLED_OWNER, "", heir_id
                    )
        for id in _ids(connection, Owned.STUDY, Owned.STUDY.open_to(from_id)):
            add_event(connection, id, now_ms, by_id, StudyAction.UNSHARED, "", from_id)
        self._session.exec(
            delete(ResearcherShare).where(col(ResearcherShare.researcher_id) == from_id)
        )


@contextmanager
def changing_accounts(database: Database) -> Iterator[AccountChanges]:
    with database.write() as session:
        yield AccountChanges(session)


def drop_token(database: Database, token_hash: str) -> None:
    with database.write() as session:
        session.exec(delete(ResearcherToken).where(col(ResearcherToken.token_hash) == token_hash))


def _drop_tokens_of(session: Session, researcher_id: int) -> None:
    session.exec(delete(ResearcherToken).where(col(ResearcherToken.researcher_id) == researcher_id))


def set_password(
    database: Database, setup_hash: str, password_hash: str, first: ResearcherToken, now_ms: int
) -> bool:
    """Spend a set-up token, and end its account's sessions but `first`. False if it was spent."""
    with database.write() as session:
        if not (account := _token_holder(session, setup_hash, "setup", now_ms)):
            return False
        _drop_tokens_of(session, account.id)
        nameless = [""] if account.id == first_administrator(session.connection()) else []
        counted = col(LoginAttempt.account).in_([str(account.id), *nameless])
        session.exec(delete(LoginAttempt).where(counted))
        account.password_hash, account.changed_ms = password_hash, now_ms
        session.add_all([account, first])
    return True


def add_attempt(
    database: Database, attempt: LoginAttempt, since_ms: int, per_address: int, in_all: int
) -> int | None:
    """Count an attempt. Past a limit, return the time of the oldest that stands in its way."""
    with database.write() as session:
        session.exec(delete(LoginAttempt).where(col(LoginAttempt.at_ms) <= since_ms))
        query = select(LoginAttempt).where(LoginAttempt.account == attempt.account)
        recent = session.exec(query).all()
        own = [each for each in recent if each.address_hash == attempt.address_hash]
        for counted, limit in ((own, per_address), (recent, in_all)):
            if len(counted) >= limit:
                return min(each.at_ms for each in counted)
        session.add(attempt)
    return None


def add_session(
    database: Database, password_hash: str, token: ResearcherToken, attempt: LoginAttempt
) -> bool:
    """False if the password has changed since it was checked, or the account is disabled."""
    with database.write() as session:
        query = select(Researcher.password_hash).where(Researcher.id == token.researcher_id)
        if session.exec(query.where(CAN_LOG_IN)).first() != password_hash:
            return False
        for stale in (
            delete(LoginAttempt).where(
                col(LoginAttempt.address_hash) == attempt.address_hash,
                col(LoginAttempt.account) == attempt.account,
            ),
            delete(ResearcherToken).where(col(ResearcherToken.expires_ms) <= attempt.at_ms),
        ):
            session.exec(stale)
        session.add(token)
    return True


def _ids(connection: Connection, kind: Owned, which: ColumnElement[bool]) -> list[int]:
    return list(connection.scalars(select(kind.table.c.id).where(which)))


def _token_holder(
    session: Session, token_hash: str, purpose: str, now_ms: int
) -> Researcher | None:
    token = session.get(ResearcherToken, token_hash)
    if token is None or token.purpose != purpose or token.expires_ms <= now_ms:
        return None
    # The first administrator has no row until they choose a password.
    unborn = Researcher(id=token.researcher_id, password_hash="", changed_ms=now_ms)
    account = session.get(Researcher, token.researcher_id) or unborn
    return None if account.disabled else account
