"""Queries on participants: their places, rounds and answers."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from sqlalchemy import Connection, bindparam, func, select

from readon.store.engine.database import Database
from readon.store.studies.kinds import NO_GROUP, ParticipantKind, ParticipantStatus
from readon.store.studies.reports import discard_reports
from readon.store.studies.status import DROPS_OUT_MS, LAST_SIGN_MS, has_lapsed
from readon.store.tables import (
    Game,
    Participant,
    PlatformIdentity,
    Player,
    Study,
    StudyAnswer,
    StudyRound,
    table_of,
)

_PEOPLE, _IDENTITIES = table_of(Participant), table_of(PlatformIdentity)
_STUDIES, _ROUNDS, _ANSWERS = table_of(Study), table_of(StudyRound), table_of(StudyAnswer)
_PLAYERS, _GAMES = table_of(Player), table_of(Game)

_BY_TOKEN = (
    select(_PEOPLE, _STUDIES.c.slug, _IDENTITIES.c.external_id)
    .select_from(_PEOPLE.join(_STUDIES).outerjoin(_IDENTITIES))
    .where(_PEOPLE.c.resume_hash == bindparam("token_hash"))
)
_PLAYED = (
    select(_ROUNDS.c["index"], *_GAMES.c["id", "code", "ended_ms", "score", "optimum", "rivals"])
    .add_columns(_GAMES.c.kept)
    .join_from(_ROUNDS, _GAMES)
    .where(_ROUNDS.c.participant_id == bindparam("participant_id"))
    .order_by(_ROUNDS.c["index"])
)
_SEAT = (
    select(
        _STUDIES.c.slug, *_PEOPLE.c["version_id", "group_key", "order_index"], _ROUNDS.c["index"]
    )
    .select_from(
        _PEOPLE.join(_STUDIES).join(_ROUNDS).join(_GAMES, _GAMES.c.id == _ROUNDS.c.game_id)
    )
    .where(
        _PEOPLE.c.resume_hash == bindparam("token_hash"),
        _PEOPLE.c.status == ParticipantStatus.ACTIVE,
        _GAMES.c.code == bindparam("game_code"),
    )
)


class PlayedRound(NamedTuple):
    round_index: int
    game_id: int
    game_code: str
    ended_ms: int | None
    score: float | None
    optimum: float | None
    rivals: dict[str, float] | None
    kept: float | None


class Seat(NamedTuple):
    """What decides the condition of a game."""

    slug: str
    version_id: int
    group_key: str
    order_index: int
    round_index: int


class Places(NamedTuple):
    """Who holds the places of a sample. A place is a group and an order."""

    finished: Counter[tuple[str, int]]
    active: list[tuple[str, int]]  # The longest idle first.

    @property
    def held(self) -> Counter[tuple[str, int]]:
        return self.finished + Counter(self.active)


class Person(NamedTuple):
    """A participant's row, with what is joined to it. The ORM's objects cost far more."""

    id: int
    code: str
    version_id: int
    player_id: int
    kind: ParticipantKind
    platform: str
    identity_hash: str | None
    group_key: str
    order_index: int
    seed: int
    status: ParticipantStatus
    step: int
    bonus: str | None
    first_code: str | None
    consent_ms: int
    slug: str
    external_id: str | None
    agent: str | None


@dataclass(frozen=True)
class Progress:
    person: Person
    rounds: Mapping[int, PlayedRound]


def find_progress(database: Database, token_hash: str) -> Progress | None:
    with database.read_connection() as connection:
        row = connection.execute(_BY_TOKEN, {"token_hash": token_hash}).first()
        if row is None:
            return None
        played = connection.execute(_PLAYED, {"participant_id": row.id})
        rounds = {found[0]: PlayedRound(*found) for found in played}
    return Progress(Person(*(getattr(row, name) for name in Person._fields)), rounds)


def find_seat(database: Database, token_hash: str, game_code: str) -> Seat | None:
    """None unless the game is that of an active participant."""
    with database.read_connection() as connection:
        given = {"token_hash": token_hash, "game_code": game_code}
        row = connection.execute(_SEAT, given).first()
    return Seat._make(row) if row else None


def recall_of(database: Database, game_id: int) -> list[dict[str, Any]]:
    """Every question that could be asked about this game."""
    query = select(_ROUNDS.c.recall).where(_ROUNDS.c.game_id == game_id)
    with database.read_connection() as connection:
        return connection.scalar(query) or []


def main_round_results(
    connection: Connection, participant_id: int
) -> list[tuple[float, float, int, float | None]]:
    """Each one's score, its optimum, its right answers to recall questions, and its points kept."""
    right = select(_ANSWERS.c.round_index).where(
        _ANSWERS.c.participant_id == participant_id,
        _ANSWERS.c.stage == "recall",
        _ANSWERS.c.correct.is_(True),
    )
    recalled = Counter(connection.scalars(right))
    main = _PLAYED.where(_ROUNDS.c.practice.is_(False))
    games = map(PlayedRound._make, connection.execute(main, {"participant_id": participant_id}))
    return [
        (game.score or 0, game.optimum or 0, recalled[game.round_index], game.kept)
        for game in games
    ]


def old_previews(database: Database, before_ms: int) -> list[int]:
    """Their players' ids."""
    query = select(_PEOPLE.c.player_id).where(
        _PEOPLE.c.kind == ParticipantKind.PREVIEW, _PEOPLE.c.consent_ms < before_ms
    )
    with database.read_connection() as connection:
        return list(connection.scalars(query.limit(20)))


def study_status(connection: Connection, study_id: int) -> str:
    query = select(_STUDIES.c.status).where(_STUDIES.c.id == study_id)
    return str(connection.execute(query).scalar_one())


def token_is_taken(connection: Connection, token_hash: str) -> bool:
    query = select(_PLAYERS.c.id).where(_PLAYERS.c.token_hash == token_hash)
    return connection.execute(query).first() is not None


def status_of_identity(
    connection: Connection, study_id: int, kind: ParticipantKind, identity_hash: str
) -> ParticipantStatus | None:
    """A pilot and the real study count as one: whoever did either has read the debrief."""
    alike = [each for each in ParticipantKind if each.is_recruited] if kind.is_recruited else [kind]
    query = select(_PEOPLE.c.status).where(
        _PEOPLE.c.study_id == study_id,
        _PEOPLE.c.kind.in_(alike),
        _PEOPLE.c.identity_hash == identity_hash,
    )
    return connection.execute(query).scalar()


def release_places(connection: Connection, version_id: int, now_ms: int) -> int:
    away = _PEOPLE.update().where(_PEOPLE.c.version_id == version_id, has_lapsed(now_ms))
    return connection.execute(
        away.values(status=ParticipantStatus.ABANDONED, ended_ms=DROPS_OUT_MS)
    ).rowcount


def places_held(
    connection: Connection,
    version_id: int,
    kind: ParticipantKind,
    now_ms: int,
    agent: str | None = None,
) -> Places:
    place = _PEOPLE.c["group_key", "order_index"]
    sample = select(*place).where(_PEOPLE.c.version_id == version_id, _PEOPLE.c.kind == kind)
    sample = sample.where(_PEOPLE.c.group_key != NO_GROUP, _PEOPLE.c.agent == agent)
    finished = sample.where(_PEOPLE.c.status == ParticipantStatus.FINISHED)
    counted = connection.execute(finished.add_columns(func.count()).group_by(*place))
    by_place = Counter({(group, order): count for group, order, count in counted})
    active = sample.where(_PEOPLE.c.status == ParticipantStatus.ACTIVE, ~has_lapsed(now_ms))
    found = connection.execute(active.order_by(LAST_SIGN_MS, _PEOPLE.c.id))
    return Places(by_place, [(group, order) for group, order in found])


def add_participant(
    connection: Connection, columns: Mapping[str, object], identity: Mapping[str, object] | None
) -> None:
    """With a player of their own, whose token is the one that they resume with."""
    player = {"token_hash": columns["resume_hash"], "created_ms": columns["consent_ms"]}
    player_id = connection.execute(_PLAYERS.insert().returning(_PLAYERS.c.id), player).scalar_one()
    added = connection.execute(
        _PEOPLE.insert().returning(_PEOPLE.c.id), {**columns, "player_id": player_id}
    ).scalar_one()
    if identity:
        connection.execute(_IDENTITIES.insert(), {**identity, "participant_id": added})


def change_participant(connection: Connection, person: Person, **columns: object) -> bool:
    """False, and nothing changes, if their step or status is no longer the one that was read."""
    unchanged = _PEOPLE.update().where(
        _PEOPLE.c.id == person.id, _PEOPLE.c.step == person.step, _PEOPLE.c.status == person.status
    )
    return connection.execute(unchanged.values(columns)).rowcount == 1


def withdraw(connection: Connection, participant_id: int, now_ms: int, bonus: str | None) -> None:
    """A bonus that is stored already stays as it is."""
    still_in = (_PEOPLE.c.id == participant_id) & (_PEOPLE.c.status != ParticipantStatus.WITHDRAWN)
    discard_reports(connection, still_in)
    connection.execute(
        _PEOPLE.update()
        .where(still_in)
        .values(
            status=ParticipantStatus.WITHDRAWN,
            ended_ms=now_ms,
            bonus=func.coalesce(_PEOPLE.c.bonus, bonus),
        )
    )


def add_answers(connection: Connection, answers: Sequence[Mapping[str, object]]) -> None:
    if answers:
        connection.execute(_ANSWERS.insert(), answers)


def add_round(connection: Connection, **columns: object) -> bool:
    """False if the participant has this round already."""
    known = select(_ROUNDS.c.game_id).where(
        _ROUNDS.c.participant_id == columns["participant_id"],
        _ROUNDS.c["index"] == columns["index"],
    )
    if connection.execute(known).first():
        return False
    connection.execute(_ROUNDS.insert(), columns)
    return True


def simulated_so_far(database: Database, version_id: int) -> Counter[tuple[str, int]]:
    """By group and order, however they ended."""
    place = _PEOPLE.c.group_key, _PEOPLE.c.order_index
    query = select(*place, func.count()).where(
        _PEOPLE.c.version_id == version_id, _PEOPLE.c.kind == ParticipantKind.SIMULATED
    )
    with database.read_connection() as connection:
        found = connection.execute(query.group_by(*place))
        return Counter({(group, order): count for group, order, count in found})
