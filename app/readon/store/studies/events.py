"""Queries on a study's log."""

from dataclasses import dataclass
from enum import StrEnum

from sqlalchemy import Connection, select

from readon.store.engine.database import Database
from readon.store.tables import Researcher, StudyEvent, table_of

_EVENTS = table_of(StudyEvent)


class StudyAction(StrEnum):
    SAVED = "saved"  # The detail is the version's number.
    SET_STATUS = "set_status"
    SIMULATED = "simulated"
    RAN_AGENT = "ran_agent"  # For this and the next two, the detail is the agent's name.
    ISSUED_AGENT_KEY = "issued_agent_key"
    REVOKED_AGENT_KEY = "revoked_agent_key"
    TOOK_DATA = "took_data"  # The detail is the variant.
    TOOK_KEY = "took_key"
    TOOK_BONUSES = "took_bonuses"
    TOOK_FILE = "took_file"  # The detail is the version's number.
    BEGAN_REPORT = "began_report"  # Here and in the next three, the detail is the sample.
    READ_REPORT = "read_report"
    READ_SCORES = "read_scores"
    TOOK_REPORT = "took_report"
    ERASED = "erased"
    PURGED = "purged"
    SHARED = "shared"
    UNSHARED = "unshared"
    HANDED_OVER = "handed_over"
    DISABLED_OWNER = "disabled_owner"  # The colleague is the heir.
    MADE_RESET_LINK = "made_reset_link"
    TRIED_NAME = "tried_name"


@dataclass(frozen=True, slots=True)
class LoggedEvent:
    at_ms: int
    researcher: str | None  # None for the command line.
    action: StudyAction
    detail: str
    colleague: str | None


def add_event(
    connection: Connection,
    study_id: int,
    at_ms: int,
    researcher_id: int | None,
    action: StudyAction,
    detail: str = "",
    colleague_id: int | None = None,
) -> None:
    who = {"researcher_id": researcher_id, "colleague_id": colleague_id}
    connection.execute(
        _EVENTS.insert().values(
            study_id=study_id, at_ms=at_ms, action=action.value, detail=detail, **who
        )
    )


def events_of(
    database: Database, study_id: int, offset: int = 0, limit: int | None = None
) -> list[LoggedEvent]:
    """Newest first."""
    query = _EVENTS.select().where(_EVENTS.c.study_id == study_id).order_by(_EVENTS.c.id.desc())
    with database.read_connection() as connection:
        accounts = connection.execute(select(*table_of(Researcher).c["id", "name"]))
        names = {each.id: each.name for each in accounts}
        return [
            LoggedEvent(
                row.at_ms,
                names.get(row.researcher_id),
                StudyAction(row.action),
                row.detail,
                names.get(row.colleague_id),
            )
            for row in connection.execute(query.offset(offset).limit(limit))
        ]
