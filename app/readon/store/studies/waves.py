"""Queries across the waves of a study. A person's *first code* ties their rows together."""

from collections.abc import Collection
from typing import Any, NamedTuple

from sqlalchemy import ColumnElement, Connection, func, select

from readon.store.studies.kinds import ParticipantKind, ParticipantStatus
from readon.store.tables import Game, Participant, Study, StudyRound, StudyVersion, table_of

_PEOPLE, _STUDIES, _VERSIONS = table_of(Participant), table_of(Study), table_of(StudyVersion)
_ROUNDS, _GAMES = table_of(StudyRound), table_of(Game)
_FIRST_CODE = func.coalesce(_PEOPLE.c.first_code, _PEOPLE.c.code)
_FINISHED = _PEOPLE.c.status == ParticipantStatus.FINISHED


class Wave(NamedTuple):
    id: int
    slug: str
    status: str
    identity_key: str


class EarlierRound(NamedTuple):
    slug: str
    version_id: int
    cell_key: str
    shown: list[dict[str, Any]] | None
    feed_key: str


def waves_with(connection: Connection, slug: str) -> list[Wave]:
    """This study and all that `follows` ties to it, in either direction. Oldest first."""
    pairs = [set(tie) for tie in _ties(connection)]
    slugs = {slug}
    while more := {each for pair in pairs if pair & slugs for each in pair} - slugs:
        slugs |= more
    query = select(*_STUDIES.c[Wave._fields]).where(_STUDIES.c.slug.in_(slugs))
    return [Wave(*row) for row in connection.execute(query.order_by(_STUDIES.c.id))]


def with_later_waves(connection: Connection, slugs: Collection[str]) -> set[str]:
    found, ties = set(slugs), _ties(connection)
    while more := {later for later, earlier in ties if earlier in found} - found:
        found |= more
    return found


def _ties(connection: Connection) -> list[tuple[str, str]]:
    """Each later wave's slug, with the one that it follows."""
    ties = select(_STUDIES.c.slug, _VERSIONS.c.follows).join_from(_VERSIONS, _STUDIES)
    rows = connection.execute(ties.where(_VERSIONS.c.follows.is_not(None)))
    return [(later, earlier) for later, earlier in rows]


def finisher(
    connection: Connection, study_id: int, kinds: Collection[ParticipantKind], identity_hash: str
) -> str | None:
    """Their first code."""
    query = select(_FIRST_CODE).where(
        _PEOPLE.c.study_id == study_id,
        _PEOPLE.c.kind.in_(kinds),
        _PEOPLE.c.identity_hash == identity_hash,
        _FINISHED,
    )
    return connection.execute(query).scalar()


def next_simulated(connection: Connection, study_id: int, later_version_id: int) -> str | None:
    """The first code of a simulated finisher who has not come to the later wave yet."""
    later = _PEOPLE.alias()
    has_come = select(later.c.id).where(
        later.c.version_id == later_version_id, later.c.first_code == _FIRST_CODE
    )
    query = select(_FIRST_CODE).where(
        _PEOPLE.c.study_id == study_id,
        _PEOPLE.c.kind == ParticipantKind.SIMULATED,
        _FINISHED,
        ~has_come.exists(),
    )
    return connection.execute(query.order_by(_PEOPLE.c.id).limit(1)).scalar()


def group_key_of(connection: Connection, code: str) -> str | None:
    query = select(_PEOPLE.c.group_key).where(_PEOPLE.c.code == code)
    return connection.execute(query).scalar()


def count_finishers(connection: Connection, study_id: int) -> tuple[int, int]:
    """The real ones, and those of them who can still be recognised by an id."""
    query = select(func.count(), func.count(_PEOPLE.c.identity_hash)).where(
        _PEOPLE.c.study_id == study_id, _PEOPLE.c.kind == ParticipantKind.REAL, _FINISHED
    )
    finished, known = connection.execute(query).one()
    return finished, known


def players_in_waves(connection: Connection, first_code: str) -> dict[int, str]:
    """One person's player in each wave, to that wave's slug. The latest first."""
    query = select(_PEOPLE.c.player_id, _STUDIES.c.slug).join_from(_PEOPLE, _STUDIES)
    found = connection.execute(query.where(_is_person(first_code)).order_by(_PEOPLE.c.id.desc()))
    return dict(found.all())


def earlier_rounds(
    connection: Connection, first_code: str, participant_id: int
) -> list[EarlierRound]:
    """Those begun before this participant consented, so the answer never changes."""
    own = _PEOPLE.alias()
    consent_ms = select(own.c.consent_ms).where(own.c.id == participant_id).scalar_subquery()
    columns = _STUDIES.c.slug, _PEOPLE.c.version_id, _ROUNDS.c.cell_key, _ROUNDS.c.shown
    query = (
        select(*columns, _GAMES.c.feed_key)
        .select_from(
            _PEOPLE.join(_STUDIES).join(_ROUNDS).join(_GAMES, _GAMES.c.id == _ROUNDS.c.game_id)
        )
        .where(
            _is_person(first_code),
            _PEOPLE.c.id < participant_id,
            # Each simulation has a clock of its own.
            (_GAMES.c.started_ms <= consent_ms) | (_PEOPLE.c.kind == ParticipantKind.SIMULATED),
        )
    )
    return [EarlierRound(*row) for row in connection.execute(query)]


def _is_person(first_code: str) -> ColumnElement[bool]:
    return (_PEOPLE.c.code == first_code) | (_PEOPLE.c.first_code == first_code)
