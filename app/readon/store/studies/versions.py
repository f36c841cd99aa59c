"""Queries on studies and their versions."""

from collections.abc import Callable
from dataclasses import dataclass

from sqlalchemy import Connection
from sqlmodel import Session, col, delete, select, update

from readon.errors import quoted
from readon.store.engine.database import Database
from readon.store.ownership import NameUnavailable, Owned, is_open, new_owner
from readon.store.pictures import remove_unused_pictures
from readon.store.studies.events import StudyAction, add_event
from readon.store.tables import Participant, Study, StudyVersion, table_of

_VERSIONS = table_of(StudyVersion)


@dataclass(frozen=True, slots=True)
class Version:
    """A version's row without its study file and materials, which are large and never change."""

    id: int
    study_id: int
    number: int
    hash: str
    software: str
    created_ms: int
    frozen_ms: int | None
    materials_hash: str | None
    logo_hash: str | None


_VERSION = _VERSIONS.select().with_only_columns(*_VERSIONS.c[Version.__slots__])


def find_study(
    database: Database, slug: str, version_id: int | None = None, researcher_id: int | None = None
) -> tuple[Study, Version] | None:
    """With its current version, unless another of its versions is named."""
    with database.read() as session:
        study = _study(session, slug, researcher_id)
        version = study and _version(session.connection(), study.id, version_id)
        return (study, version) if study and version else None


def study_slugs(database: Database, researcher_id: int | None = None) -> list[str]:
    """Newest first."""
    with database.read() as session:
        query = select(Study.slug).where(Owned.STUDY.open_to(researcher_id))
        return list(session.exec(query.order_by(col(Study.id).desc())))


def versions_of(database: Database, study_id: int) -> list[Version]:
    """Oldest first."""
    query = _VERSION.where(_VERSIONS.c.study_id == study_id).order_by(_VERSIONS.c.id)
    with database.read_connection() as connection:
        return [Version(*row) for row in connection.execute(query)]


def version_contents(database: Database, version_id: int) -> tuple[str, bytes] | None:
    """The study file and the materials."""
    query = select(StudyVersion.source, StudyVersion.materials)
    with database.read() as session:
        return session.exec(query.where(StudyVersion.id == version_id)).first()


def find_logo(database: Database, slug: str, logo_hash: str) -> bytes | None:
    query = select(StudyVersion.logo).join(Study).where(Study.slug == slug)
    with database.read() as session:
        return session.exec(query.where(StudyVersion.logo_hash == logo_hash).limit(1)).first()


def save_version(
    database: Database,
    new_study: Study,
    version: StudyVersion,
    admits_alike: Callable[[str], bool],
    researcher_id: int | None = None,
) -> None:
    """Make `version` current and number it. `new_study` is added if its slug is new.

    `admits_alike` says whether a stored study file opens the same links, which its hash does not.
    """
    with database.write() as session:
        new_study.owner_id = new_owner(session.connection(), researcher_id)
        study = _study(session, new_study.slug) or new_study
        session.add(study)
        session.flush()
        if not is_open(session.connection(), Owned.STUDY, study.slug, researcher_id):
            raise NameUnavailable(
                f"slug: the name {quoted(study.slug)} is not available; choose another"
            )
        current = _version(session.connection(), study.id)
        version.study_id, version.number = study.id, 1
        if current:
            stored = session.get_one(StudyVersion, current.id)
            same_design = (stored.hash, stored.materials) == (version.hash, version.materials)
            same_design = same_design and admits_alike(stored.source)
            same_design = same_design and stored.logo_hash == version.logo_hash
            # A new comment is no reason to split a running study's sample.
            if same_design and (current.frozen_ms is not None or stored.source == version.source):
                return
            version.number = current.number + (current.frozen_ms is not None)
        # Added before the draft goes, so that no id is ever used twice.
        session.add(version)
        session.flush()
        saved = StudyAction.SAVED, str(version.number)
        add_event(session.connection(), study.id, version.created_ms, researcher_id, *saved)
        if current and current.frozen_ms is None:
            played = select(Participant.id).where(Participant.version_id == current.id).exists()
            session.exec(delete(StudyVersion).where(col(StudyVersion.id) == current.id, ~played))
    if current and current.materials_hash:
        remove_unused_pictures(database)


def freeze_version(connection: Connection, version_id: int, now_ms: int) -> None:
    """Call it in the transaction that adds a real participant. Only the first call counts."""
    draft = (_VERSIONS.c.id == version_id) & _VERSIONS.c.frozen_ms.is_(None)
    connection.execute(_VERSIONS.update().where(draft).values(frozen_ms=now_ms))


def current_version_id(connection: Connection, study_id: int) -> int | None:
    """For a write transaction to see that no edit has come since the study was read."""
    version = _version(connection, study_id)
    return version.id if version else None


def set_study_status(
    database: Database, study_id: int, status: str, now_ms: int, researcher_id: int | None
) -> None:
    with database.write_connection() as connection:
        differs = update(Study).where(col(Study.id) == study_id, col(Study.status) != status)
        if connection.execute(differs.values(status=status)).rowcount:
            add_event(connection, study_id, now_ms, researcher_id, StudyAction.SET_STATUS, status)


def _study(session: Session, slug: str, researcher_id: int | None = None) -> Study | None:
    query = select(Study).where(Study.slug == slug, Owned.STUDY.open_to(researcher_id))
    return session.exec(query).first()


def _version(connection: Connection, study_id: int, wanted: int | None = None) -> Version | None:
    query = _VERSION.where(_VERSIONS.c.study_id == study_id)
    if wanted is not None:
        query = query.where(_VERSIONS.c.id == wanted)
    row = connection.execute(query.order_by(_VERSIONS.c.id.desc()).limit(1)).first()
    return Version(*row) if row else None
