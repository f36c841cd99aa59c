"""Counts of the links that a study refused."""

from sqlmodel import Session, col, select

from readon.store.engine.database import Database
from readon.store.engine.locks import Shared
from readon.store.tables import RefusedLink

# Anyone can send a bad link, so the writes that this causes must have an end.
MAX_COUNTED_REFUSALS = 1_000
_QUIET_MS = 60_000


def count_refusal(database: Database, study_id: int, cause: str, now_ms: int) -> None:
    """Past the limit only the time moves on, and at most once a minute."""

    def row_in(session: Session) -> RefusedLink:
        first = RefusedLink(study_id=study_id, cause=cause, times=0, last_ms=now_ms)
        return session.get(RefusedLink, (study_id, cause)) or first

    with database.read() as session:
        row = row_in(session)
        if row.times >= MAX_COUNTED_REFUSALS and now_ms < row.last_ms + _QUIET_MS:
            return
    with database.write(Shared.STUDY.lock(study_id)) as session:
        row = row_in(session)
        row.times, row.last_ms = min(row.times + 1, MAX_COUNTED_REFUSALS), now_ms
        session.add(row)


def refusals_of(database: Database, study_id: int) -> list[RefusedLink]:
    """The latest first."""
    query = select(RefusedLink).where(RefusedLink.study_id == study_id)
    with database.read() as session:
        return list(session.exec(query.order_by(col(RefusedLink.last_ms).desc(), "cause")))
