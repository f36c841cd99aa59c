"""Consent, and the place that it gives: who is let in, and to which group and order."""

import secrets

from readon.language import _, marked
from readon.play.players.identity import token_hash
from readon.store.engine.database import Database, Transaction
from readon.store.engine.locks import Shared
from readon.store.studies import participants as stored
from readon.store.studies.kinds import NO_GROUP, ParticipantKind, ParticipantStatus
from readon.store.studies.participants import Person, Places
from readon.store.studies.versions import current_version_id, freeze_version
from readon.studies.design import Design
from readon.studies.flow.assignment import emptiest_place, in_group, takes_extra, without_leavers
from readon.studies.flow.steps import Arrival, Refused
from readon.studies.flow.waves import first_code_of, kept_group
from readon.studies.registry import StudyInfo

_REFUSALS = {
    "draft": marked("This study has not opened yet."),
    "paused": marked("This study is paused. Please try again later."),
    "closed": marked("This study has closed."),
    "full": marked("All the places in this study are taken."),
    "changed": marked("The study changed while this page was open. Please read it again."),
}
_STILL_IN = marked(
    "You have already started this study. To carry on, go back to the browser where you began, "
    "or open the resume link that was shown there."
)
_BEEN = marked("You have already taken part in this study, and nobody can take part twice.")


def identity_hash(info: StudyInfo, arrival: Arrival) -> str | None:
    return arrival.hashed_with(info.study.identity_key)


def check_welcome(database: Database, info: StudyInfo, arrival: Arrival, now_ms: int) -> None:
    with database.read_connection() as transaction:
        _check_arrival(transaction, info, arrival)
        _free_place(transaction, info, arrival, now_ms, first_code_of(transaction, info, arrival))


def enrol(database: Database, info: StudyInfo, arrival: Arrival, token: str, now_ms: int) -> None:
    """One transaction counts the places and takes one, so arrivals cannot pass each other."""
    design, version_id = info.design, info.version.id
    locks = Shared.STUDY.lock(info.study.id), Shared.PLAYER.lock(token_hash(token))
    with database.write_connection(*locks) as transaction:
        if stored.token_is_taken(transaction, token_hash(token)):
            return  # The form was sent twice.
        if current_version_id(transaction, info.study.id) != version_id:
            raise refused("changed")
        stored.release_places(transaction, version_id, now_ms)
        _check_arrival(transaction, info, arrival)
        first_code = first_code_of(transaction, info, arrival)
        group_key, order, over_target = _free_place(transaction, info, arrival, now_ms, first_code)
        if design.screener.questions:  # There is room now, but a place is taken only on passing.
            group_key, order, over_target = NO_GROUP, 0, False
        identity = identity_hash(info, arrival)
        columns = {
            "code": f"p{secrets.token_hex(6)}",
            "study_id": info.study.id,
            "version_id": version_id,
            "kind": arrival.kind,
            "agent": arrival.agent,
            "platform": arrival.platform,
            "identity_hash": identity,
            "group_key": group_key,
            "order_index": order,
            "over_target": over_target,
            "seed": secrets.randbits(62),
            "consent_version": design.consent_version,
            "consent_ms": now_ms,
            "last_seen_ms": now_ms,
            "resume_hash": token_hash(token),
            "first_code": first_code,
            "kept_parameters": dict(arrival.kept_parameters) or None,
            "simulated_as": arrival.simulated_as and dict(arrival.simulated_as),
        }
        known_as = {"external_id": arrival.external_id, "parameters": dict(arrival.parameters)}
        is_someone = identity and arrival.kind != ParticipantKind.AGENT
        stored.add_participant(transaction, columns, known_as if is_someone else None)
        if arrival.kind == ParticipantKind.REAL:
            freeze_version(transaction, version_id, now_ms)


def place_after_screener(
    transaction: Transaction, info: StudyInfo, person: Person, now_ms: int
) -> dict[str, object]:
    """The columns of someone who is eligible. Call it under the study's lock."""
    stored.release_places(transaction, info.version.id, now_ms)
    arrival = Arrival(person.kind, person.platform, person.external_id, agent=person.agent)
    try:
        group_key, order, over_target = _free_place(
            transaction, info, arrival, now_ms, person.first_code
        )
    except Refused:
        return {"status": ParticipantStatus.TURNED_AWAY, "ended_ms": now_ms}
    place = {"group_key": group_key, "order_index": order, "over_target": over_target}
    return place | {"status": ParticipantStatus.ACTIVE, "ended_ms": None}


def readmit(database: Database, info: StudyInfo, person: Person, now_ms: int) -> None:
    """Give a dropout their place back, if their group has one or the study takes extra people."""
    design, version_id = info.design, info.version.id
    with database.write_connection(Shared.STUDY.lock(info.study.id)) as transaction:
        if (
            person.kind == ParticipantKind.REAL
            and stored.study_status(transaction, info.study.id) == "closed"
        ):
            raise refused("closed")
        back: dict[str, object] = {
            "status": ParticipantStatus.ACTIVE,
            "ended_ms": None,
            "last_seen_ms": now_ms,
        }
        if person.group_key == NO_GROUP:
            if person.status == ParticipantStatus.TURNED_AWAY:
                back |= place_after_screener(transaction, info, person, now_ms)
            stored.change_participant(transaction, person, **back)
            return
        stored.release_places(transaction, version_id, now_ms)
        places = stored.places_held(transaction, version_id, person.kind, now_ms, person.agent)
        taken = in_group(places.held, person.group_key) >= design.target_per_group
        if (
            person.kind.fills_a_target
            and taken
            and not takes_extra(design, places, person.platform)
        ):
            raise Refused("full", _("Your place has gone to someone else while you were away."))
        if _is_full(design, person.kind, places):
            back["over_target"] = True
        stored.change_participant(transaction, person, **back)


def _check_arrival(transaction: Transaction, info: StudyInfo, arrival: Arrival) -> None:
    identity = identity_hash(info, arrival)
    had = identity and stored.status_of_identity(transaction, info.study.id, arrival.kind, identity)
    if had:
        raise Refused("taken", _(_STILL_IN if had.may_carry_on else _BEEN))
    status = stored.study_status(transaction, info.study.id)
    if not arrival.kind.may_begin(status):
        raise refused(status)


def _free_place(
    transaction: Transaction, info: StudyInfo, arrival: Arrival, now_ms: int, first_code: str | None
) -> tuple[str, int, bool]:
    """The group, the order, and whether this person is over the target."""
    design = info.design
    places = stored.places_held(transaction, info.version.id, arrival.kind, now_ms, arrival.agent)
    if group := kept_group(transaction, design, arrival.kind, first_code):
        is_taken = in_group(places.held, group) >= design.target_per_group
        over_target = arrival.kind.fills_a_target and is_taken
        if over_target and not takes_extra(design, places, arrival.platform):
            raise refused("full")
        return *emptiest_place(design, places, group), over_target
    if not _is_full(design, arrival.kind, places):
        return *emptiest_place(design, places), False
    if not takes_extra(design, places, arrival.platform):
        raise refused("full")
    return *emptiest_place(design, without_leavers(design, places)), True


def _is_full(design: Design, kind: ParticipantKind, places: Places) -> bool:
    return kind.fills_a_target and places.held.total() >= design.places


def refused(reason: str) -> Refused:
    return Refused(reason, _(_REFUSALS[reason]))
