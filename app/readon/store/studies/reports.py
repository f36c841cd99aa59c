"""Queries on the reports that the researcher's pages keep."""

from typing import NamedTuple

from sqlalchemy import ColumnElement, Connection, select

from readon.store.engine.database import Database
from readon.store.studies.kinds import ParticipantKind
from readon.store.tables import KeptReport, Participant, table_of

_REPORTS, _PEOPLE = table_of(KeptReport), table_of(Participant)


class ReportKey(NamedTuple):
    study_id: int
    version_id: int
    kind: ParticipantKind


class ReportRow(NamedTuple):
    run: str | None = None
    started_ms: int = 0
    alive_ms: int = 0
    failure: str | None = None
    data_ms: int | None = None  # None while there is no report.
    data_stamp: str | None = None


def report_row(connection: Connection, key: ReportKey) -> ReportRow:
    found = connection.execute(select(*_REPORTS.c[ReportRow._fields]).where(_is(key))).first()
    return ReportRow(*found) if found else ReportRow()


def report_archive(database: Database, key: ReportKey) -> bytes | None:
    with database.read_connection() as connection:
        archive: bytes | None = connection.scalar(select(_REPORTS.c.archive).where(_is(key)))
    return archive


def begin_run(connection: Connection, key: ReportKey, run: str, now_ms: int) -> None:
    values = {"run": run, "started_ms": now_ms, "alive_ms": now_ms, "failure": None}
    if not connection.execute(_REPORTS.update().where(_is(key)).values(values)).rowcount:
        connection.execute(_REPORTS.insert().values(key._asdict() | values))


def update_run(database: Database, key: ReportKey, own_run: str, **values: object) -> bool:
    """False if the run was replaced or discarded meanwhile, and then nothing is stored."""
    own = _REPORTS.update().where(_is(key), _REPORTS.c.run == own_run)
    with database.write_connection() as connection:
        return bool(connection.execute(own.values(values)).rowcount)


def discard_reports(connection: Connection, leaving: ColumnElement[bool]) -> None:
    """Of the studies of the participants who are `leaving`, with the runs under way."""
    theirs = select(_PEOPLE.c.study_id).where(leaving, _PEOPLE.c.kind != ParticipantKind.PREVIEW)
    connection.execute(_REPORTS.delete().where(_REPORTS.c.study_id.in_(theirs)))


def _is(key: ReportKey) -> ColumnElement[bool]:
    study, version = _REPORTS.c.study_id == key.study_id, _REPORTS.c.version_id == key.version_id
    return study & version & (_REPORTS.c.kind == key.kind.value)
