"""Queries on the researcher's password, tokens and login attempts."""

from sqlmodel import Session, col, delete, select

from readon.store.engine.database import Database
from readon.store.tables import LoginAttempt, Researcher, ResearcherToken

_ONLY_ID = 1


def stored_password(database: Database) -> str | None:
    with database.read() as session:
        return session.exec(select(Researcher.password_hash)).first()


def is_live(database: Database, token_hash: str, purpose: str, now_ms: int) -> bool:
    with database.read() as session:
        return _is_live(session, token_hash, purpose, now_ms)


def replace_tokens(database: Database, token: ResearcherToken) -> None:
    """Make this the only token for its purpose."""
    with database.write() as session:
        session.exec(delete(ResearcherToken).where(col(ResearcherToken.purpose) == token.purpose))
        session.add(token)


def drop_token(database: Database, token_hash: str) -> None:
    with database.write() as session:
        session.exec(delete(ResearcherToken).where(col(ResearcherToken.token_hash) == token_hash))


def set_password(
    database: Database, setup_hash: str, password_hash: str, first: ResearcherToken, now_ms: int
) -> bool:
    """Spend a set-up token, and end every session but `first`. False if it was spent before."""
    with database.write() as session:
        if not _is_live(session, setup_hash, "setup", now_ms):
            return False
        session.exec(delete(ResearcherToken))
        session.exec(delete(LoginAttempt))
        session.merge(Researcher(id=_ONLY_ID, password_hash=password_hash, changed_ms=now_ms))
        session.add(first)
    return True


def add_attempt(
    database: Database, attempt: LoginAttempt, since_ms: int, per_address: int, in_all: int
) -> int | None:
    """Count an attempt. Past a limit, return the time of the oldest that stands in its way."""
    with database.write() as session:
        session.exec(delete(LoginAttempt).where(col(LoginAttempt.at_ms) <= since_ms))
        recent = session.exec(select(LoginAttempt)).all()
        own = [each for each in recent if each.address_hash == attempt.address_hash]
        for counted, limit in ((own, per_address), (recent, in_all)):
            if len(counted) >= limit:
                return min(each.at_ms for each in counted)
        session.add(attempt)
    return None


def add_session(
    database: Database, password_hash: str, token: ResearcherToken, attempt: LoginAttempt
) -> bool:
    """False if the password has changed since it was checked."""
    with database.write() as session:
        if session.exec(select(Researcher.password_hash)).first() != password_hash:
            return False
        for stale in (
            delete(LoginAttempt).where(col(LoginAttempt.address_hash) == attempt.address_hash),
            delete(ResearcherToken).where(col(ResearcherToken.expires_ms) <= attempt.at_ms),
        ):
            session.exec(stale)
        session.add(token)
    return True


def _is_live(session: Session, token_hash: str, purpose: str, now_ms: int) -> bool:
    token = session.get(ResearcherToken, token_hash)
    return token is not None and token.purpose == purpose and token.expires_ms > now_ms
