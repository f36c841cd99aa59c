"""The one rule for a participant's status, which every count, list and export goes by.

A row says "abandoned" only once a later arrival has needed the place, so the stored status is
never shown as it is: whoever has given no sign of life for their version's time has dropped out.
"""

import time

from sqlalchemy import ColumnElement, case, func, literal, select
from sqlalchemy.orm.attributes import set_committed_value
from sqlmodel import Session
from sqlmodel import select as select_rows

from readon.game.kinds import Actor
from readon.store.studies.kinds import ParticipantStatus
from readon.store.tables import (
    Participant,
    StoredMove,
    StudyRound,
    StudyVersion,
    SurveyVisit,
    table_of,
)

_PEOPLE, _VERSIONS = table_of(Participant), table_of(StudyVersion)
_ROUNDS, _MOVES = table_of(StudyRound), table_of(StoredMove)
_VISITS = table_of(SurveyVisit)
_SEEN = _PEOPLE.c.last_seen_ms

# The clock's moves are no sign of life: an open tab makes them on its own.
LAST_SIGN_MS = (
    select(func.coalesce(func.max(_MOVES.c.at_ms), _SEEN))
    .select_from(_ROUNDS.join(_MOVES, _MOVES.c.game_id == _ROUNDS.c.game_id))
    .where(
        _ROUNDS.c.participant_id == _PEOPLE.c.id,
        _MOVES.c.actor == Actor.PLAYER,
        _MOVES.c.at_ms > _SEEN,
    )
    .correlate(_PEOPLE)
    .scalar_subquery()
)
_AT_A_SURVEY_MS = (
    select(func.coalesce(func.max(_VISITS.c.allowed_ms), 0))
    .where(_VISITS.c.participant_id == _PEOPLE.c.id, _VISITS.c.returned_ms.is_(None))
    .correlate(_PEOPLE)
    .scalar_subquery()
)
DROPS_OUT_MS = (
    LAST_SIGN_MS
    + _AT_A_SURVEY_MS
    + (
        select(_VERSIONS.c.dropout_ms)
        .where(_VERSIONS.c.id == _PEOPLE.c.version_id)
        .correlate(_PEOPLE)
        .scalar_subquery()
    )
)


def has_lapsed(now_ms: int) -> ColumnElement[bool]:
    """They have dropped out, and their row does not say so yet."""
    return (_PEOPLE.c.status == ParticipantStatus.ACTIVE) & (now_ms >= DROPS_OUT_MS)


def status_at(now_ms: int) -> ColumnElement[ParticipantStatus]:
    abandoned = literal(ParticipantStatus.ABANDONED, _PEOPLE.c.status.type)
    return case((has_lapsed(now_ms), abandoned), else_=_PEOPLE.c.status)


def people_at(
    session: Session, chosen: ColumnElement[bool], now_ms: int | None
) -> list[Participant]:
    """Oldest first, with the status and end that they have then, or now. No row changes."""
    now_ms = time.time_ns() // 1_000_000 if now_ms is None else now_ms
    ended_ms = case((has_lapsed(now_ms), DROPS_OUT_MS), else_=_PEOPLE.c.ended_ms)
    query = select_rows(Participant, status_at(now_ms), ended_ms).where(chosen)
    people = []
    for person, status, ended in session.exec(query.order_by(_PEOPLE.c.id)):
        set_committed_value(person, "status", status)
        set_committed_value(person, "ended_ms", ended)
        people.append(person)
    return people
