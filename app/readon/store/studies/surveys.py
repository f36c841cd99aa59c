"""When participants left for outside surveys, and when they came back."""

from sqlalchemy import Connection, select

from readon.store.engine.dialects import insert_once
from readon.store.tables import SurveyVisit, table_of

_VISITS = table_of(SurveyVisit)


def add_departure(
    connection: Connection, participant_id: int, survey: str, now_ms: int, allowed_ms: int
) -> None:
    """Only the first one counts."""
    visit = {"participant_id": participant_id, "survey": survey, "allowed_ms": allowed_ms}
    insert_once(connection, _VISITS, [visit | {"left_ms": now_ms}])


def add_return(connection: Connection, participant_id: int, survey: str, now_ms: int) -> None:
    visit = (_VISITS.c.participant_id == participant_id) & (_VISITS.c.survey == survey)
    connection.execute(_VISITS.update().where(visit).values(returned_ms=now_ms))


def survey_times(connection: Connection, participant_id: int) -> dict[str, tuple[int, int | None]]:
    """Of leaving and of return, by the survey's id."""
    query = select(*_VISITS.c["survey", "left_ms", "returned_ms"])
    found = connection.execute(query.where(_VISITS.c.participant_id == participant_id))
    return {survey: (left_ms, returned_ms) for survey, left_ms, returned_ms in found}
