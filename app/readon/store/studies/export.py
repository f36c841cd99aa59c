"""Reads a study for export: from one snapshot, and one participant at a time."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

from sqlalchemy import Connection
from sqlmodel import Session, col, func, select

from readon.errors import InputError, quoted
from readon.game.coaching import Coaching
from readon.game.rules import parse_rules
from readon.store.engine.database import Database
from readon.store.games.feeds import load_coaching, unpack
from readon.store.games.move_writer import MoveRow
from readon.store.games.records import GameRecord
from readon.store.studies.kinds import KINDS_WITH_DATA, ParticipantKind
from readon.store.studies.status import people_at
from readon.store.tables import (
    Game,
    Participant,
    PlatformIdentity,
    StoredFeed,
    StoredMove,
    Study,
    StudyAnswer,
    StudyRound,
    StudyVersion,
    table_of,
)

_MOVES = table_of(StoredMove)


class RecordedRound(NamedTuple):
    round: StudyRound
    record: GameRecord


class Snapshot:
    """A study as it stood at one moment, whatever is written meanwhile."""

    def __init__(self, session: Session, study: Study, simulated: bool, now_ms: int | None) -> None:
        self._session, self.study, self._now_ms = session, study, now_ms
        self._coachings: dict[tuple[str | None, str | None], Coaching | None] = {}
        kinds = [kind for kind in KINDS_WITH_DATA if kind != ParticipantKind.SIMULATED or simulated]
        self._chosen = (col(Participant.study_id) == study.id) & col(Participant.kind).in_(kinds)

    @property
    def connection(self) -> Connection:
        return self._session.connection()

    def versions(self) -> list[StudyVersion]:
        """Oldest first: those that a chosen participant took part in, and the current one."""
        mine = select(StudyVersion).where(StudyVersion.study_id == self.study.id)
        versions = self._session.exec(mine.order_by(col(StudyVersion.id))).all()
        used = set(self._session.exec(select(Participant.version_id).where(self._chosen)))
        return [version for version in versions if version.id in used or version is versions[-1]]

    def participants(self) -> list[Participant]:
        return people_at(self._session, self._chosen, self._now_ms)

    def simulated_count(self) -> int:
        query = select(func.count()).where(
            Participant.study_id == self.study.id, Participant.kind == ParticipantKind.SIMULATED
        )
        return self._session.exec(query).one()

    def rival_names(self) -> list[str]:
        query = select(Game.rivals).join(StudyRound).join(Participant).where(self._chosen)
        scores = self._session.exec(query.execution_options(yield_per=1_000))
        return sorted({name for rivals in scores for name in rivals or ()})

    def rounds_of(self, participant: Participant) -> list[RecordedRound]:
        theirs = col(StudyRound.participant_id) == participant.id
        game_ids = select(StudyRound.game_id).where(theirs)
        trace = _MOVES.select().where(_MOVES.c.game_id.in_(game_ids))
        moves = defaultdict[int, list[MoveRow]](list)
        for row in self._session.connection().execute(trace.order_by(*_MOVES.primary_key)).all():
            moves[row[0]].append(MoveRow(*row))
        query = select(StudyRound, Game, StoredFeed).select_from(StudyRound).join(Game)
        query = query.join(StoredFeed).where(theirs).order_by(col(StudyRound.index))
        return [
            RecordedRound(
                played,
                GameRecord(
                    game,
                    unpack(feed, parse_rules(game.rules)),
                    tuple(moves[game.id]),
                    self._coaching_of(game),
                ),
            )
            for played, game, feed in self._session.exec(query).all()
        ]

    def _coaching_of(self, game: Game) -> Coaching | None:
        if (key := (game.coaching_key, game.preset)) not in self._coachings:
            self._coachings[key] = load_coaching(self._session.connection(), game)
        return self._coachings[key]

    def answers_of(self, participant: Participant) -> list[StudyAnswer]:
        query = select(StudyAnswer).where(StudyAnswer.participant_id == participant.id)
        order = col(StudyAnswer.at_ms), col(StudyAnswer.question), col(StudyAnswer.attempt)
        return list(self._session.exec(query.order_by(*order, *table_of(StudyAnswer).primary_key)))

    def identities(self) -> list[tuple[Participant, PlatformIdentity]]:
        query = select(PlatformIdentity).join(Participant).where(self._chosen)
        known = {each.participant_id: each for each in self._session.exec(query)}
        return [(each, known[each.id]) for each in self.participants() if each.id in known]


@contextmanager
def snapshot_of(
    database: Database, slug: str, simulated: bool = False, now_ms: int | None = None
) -> Iterator[Snapshot]:
    with database.read() as session:
        study = session.exec(select(Study).where(Study.slug == slug)).first()
        if study is None:
            known = ", ".join(sorted(session.exec(select(Study.slug)))) or "none"
            raise InputError(f"there is no study {quoted(slug)}; this database has {known}")
        yield Snapshot(session, study, simulated, now_ms)
