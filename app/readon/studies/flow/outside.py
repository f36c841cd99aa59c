"""Leaving for an outside survey, and coming back from it."""

from readon.store.engine.database import Database
from readon.store.engine.locks import Shared
from readon.store.studies.participants import change_participant
from readon.store.studies.surveys import add_departure, add_return, survey_times
from readon.studies.design.surveys import Survey
from readon.studies.flow.whereabouts import Whereabouts


def survey_due(place: Whereabouts, survey_id: str) -> Survey | None:
    """That survey, if it is this person's step. Previews and simulated people never go to one."""
    person, survey = place.person, place.stop.survey
    goes = person.kind.is_recruited and person.status.may_carry_on
    return survey if goes and survey and survey.id == survey_id else None


def away_since_ms(database: Database, place: Whereabouts, survey_id: str) -> int | None:
    """None unless they have left for that survey and are not back."""
    if survey_due(place, survey_id) is None:
        return None
    with database.read_connection() as connection:
        times = survey_times(connection, place.person.id).get(survey_id)
    return times[0] if times else None


def depart(database: Database, place: Whereabouts, survey: Survey, now_ms: int) -> bool:
    """False if another request has moved them on meanwhile."""
    person = place.person
    with database.write_connection(Shared.PLAYER.lock(person.player_id)) as transaction:
        if not change_participant(transaction, person, last_seen_ms=now_ms):
            return False
        add_departure(transaction, person.id, survey.id, now_ms, survey.minutes * 60_000)
    return True


def come_back(database: Database, place: Whereabouts, survey_id: str, now_ms: int) -> bool:
    """Whether it moved them on. It counts also for a dropout, who need not answer twice."""
    if away_since_ms(database, place, survey_id) is None:
        return False
    person, onward = place.person, place.onward(True)
    with database.write_connection(Shared.PLAYER.lock(person.player_id)) as transaction:
        if not change_participant(transaction, person, last_seen_ms=now_ms, **onward):
            return False
        add_return(transaction, person.id, survey_id, now_ms)
    return True
