"""What the researcher sees of a study's participants."""

from dataclasses import dataclass

from sqlalchemy import ColumnElement, Select, case, func, or_, select
from sqlmodel import col
from sqlmodel import select as select_rows

from readon.store.engine.database import Database
from readon.store.studies.kinds import KINDS_WITH_DATA, ParticipantKind, ParticipantStatus
from readon.store.studies.status import people_at, status_at
from readon.store.tables import (
    Game,
    Participant,
    PlatformIdentity,
    StudyAnswer,
    StudyRound,
    table_of,
)

_PEOPLE, _IDS = table_of(Participant), table_of(PlatformIdentity)
_ROUNDS, _GAMES = table_of(StudyRound), table_of(Game)
_NO_PREVIEW = _PEOPLE.c.kind.in_(KINDS_WITH_DATA)


@dataclass(frozen=True, slots=True)
class Tally:
    """How many participants share these values."""

    version_id: int
    kind: ParticipantKind
    group_key: str
    order_index: int
    step: int
    status: ParticipantStatus
    began_playing: bool
    rounds_done: int  # Practice included.
    count: int
    agent: str | None = None


def tallies(database: Database, study_id: int, now_ms: int) -> list[Tally]:
    people = (
        select(
            *_PEOPLE.c["id", "version_id", "kind", "agent", "group_key", "order_index", "step"],
            status_at(now_ms).label("status"),
        )
        .where(_PEOPLE.c.study_id == study_id, _NO_PREVIEW)
        .subquery()
    )
    progress = (
        select(
            *people.c["version_id", "kind", "agent", "group_key", "order_index", "step", "status"],
            case((func.count(_GAMES.c.id) > 0, True), else_=False).label("began_playing"),
            func.count(_GAMES.c.ended_ms).label("rounds_done"),
        )
        .select_from(people)
        .outerjoin(_ROUNDS, _ROUNDS.c.participant_id == people.c.id)
        .outerjoin(_GAMES, _ROUNDS.c.game_id == _GAMES.c.id)
        .group_by(*people.c)
        .subquery()
    )
    query = select(*progress.c, func.count().label("count")).group_by(*progress.c)
    query = query.order_by(*progress.c)
    with database.read_connection() as connection:
        return [Tally(**row) for row in connection.execute(query).mappings()]


def list_participants(
    database: Database,
    study_id: int,
    name: str | None,
    offset: int = 0,
    limit: int = 100,
    now_ms: int | None = None,
) -> list[Participant]:
    """Newest first. `name` picks those with this code or platform id, in any letter case."""
    query = select(_PEOPLE.c.id).where(_PEOPLE.c.study_id == study_id, _NO_PREVIEW)
    if name is not None:
        query = query.where(_is_named(name))
    query = query.order_by(col(Participant.id).desc()).offset(offset).limit(limit)
    with database.read() as session:
        return people_at(session, _PEOPLE.c.id.in_(query.correlate(None)), now_ms)[::-1]


def lab_ids_of(database: Database, people: list[Participant]) -> dict[int, str]:
    """By the participant's id, for those who gave one at the lab link and were not purged."""
    in_lab = _IDS.c.participant_id.in_([each.id for each in people if each.platform == "lab"])
    query = select(_IDS.c.participant_id, _IDS.c.external_id).where(in_lab)
    with database.read_connection() as connection:
        return {row.participant_id: row.external_id for row in connection.execute(query)}


def rounds_of(database: Database, participant_id: int) -> list[tuple[StudyRound, Game]]:
    query = select_rows(StudyRound, Game).join(Game).order_by(col(StudyRound.index))
    with database.read() as session:
        return list(session.exec(query.where(StudyRound.participant_id == participant_id)))


def answers_of(database: Database, participant_id: int) -> list[StudyAnswer]:
    query = select_rows(StudyAnswer).where(StudyAnswer.participant_id == participant_id)
    order = col(StudyAnswer.at_ms), col(StudyAnswer.question), *table_of(StudyAnswer).primary_key
    with database.read() as session:
        return list(session.exec(query.order_by(*order)))


def count_platform_ids(database: Database, study_id: int) -> int:
    query: Select[int] = select(func.count()).select_from(_IDS.join(_PEOPLE))
    with database.read_connection() as connection:
        return connection.scalar(query.where(_PEOPLE.c.study_id == study_id)) or 0


def _is_named(name: str) -> ColumnElement[bool]:
    # Both databases fold only A to Z in a column, but PostgreSQL folds more in a given value.
    folded = "".join(letter.lower() if letter.isascii() else letter for letter in name)
    known = select(_IDS.c.participant_id).where(func.lower(_IDS.c.external_id) == folded)
    return or_(func.lower(_PEOPLE.c.code) == folded, _PEOPLE.c.id.in_(known))
