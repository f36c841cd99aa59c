"""How a study is going, and what each participant did."""

from collections.abc import Sequence
from dataclasses import astuple, dataclass
from itertools import groupby

from readon.errors import NotFound, quoted
from readon.play.games.stored_games import moves_in, state_of
from readon.play.results.move_by_move import PlayedMove, played, reviewed
from readon.play.services import Services
from readon.store.engine.database import Database
from readon.store.games.records import GameRecord, game_by_id
from readon.store.studies.kinds import KINDS_WITH_DATA, NO_GROUP, ParticipantKind, ParticipantStatus
from readon.store.studies.monitor import Tally, list_participants, rounds_of, tallies
from readon.store.studies.refusals import MAX_COUNTED_REFUSALS, refusals_of
from readon.store.tables import Participant, StudyRound
from readon.studies.flow.pay import bonus_owed, is_debrief, stopped_at_debrief
from readon.studies.flow.steps import CAUSES
from readon.studies.registry import Studies, StudyInfo


@dataclass(frozen=True)
class Counts:
    """The first three narrow towards `finished`. The rest add up to `consented`."""

    consented: int
    began_playing: int
    played_all: int
    finished: int
    active: int
    screened_out: int
    withdrawn: int
    abandoned: int
    ineligible: int = 0
    turned_away: int = 0


@dataclass(frozen=True)
class Funnel:
    """One kind of participant on one version. Only the current one's real ones have a target."""

    kind: ParticipantKind
    version: int
    hash: str
    materials_hash: str | None
    current: bool
    target_per_group: int | None
    groups: dict[str, Counts]
    abandoned_at_debrief: int  # They are owed their pay.
    unassigned: Counts | None = None  # With a screener: those who have not got a place through it.
    agent: str | None = None  # Each agent has a funnel of its own.

    @property
    def total(self) -> Counts:
        rows = filter(None, [*self.groups.values(), self.unassigned])
        return Counts(*map(sum, zip(*map(astuple, rows), strict=True)))


def funnels(services: Services, studies: Studies, info: StudyInfo) -> list[Funnel]:
    """The current version's real participants first, even if there are none."""
    main = (ParticipantKind.REAL, info.version.id, None)
    samples: dict[tuple[ParticipantKind, int, str | None], list[Tally]] = {main: []}
    for tally in tallies(services.database, info.study.id, services.clock()):
        samples.setdefault((tally.kind, tally.version_id, tally.agent), []).append(tally)
    found = []
    for kind, version_id, agent in sorted(
        samples, key=lambda key: (KINDS_WITH_DATA.index(key[0]), -key[1], key[2] or "")
    ):
        played_on, sample = (
            studies.get(info.study.slug, version_id),
            samples[kind, version_id, agent],
        )
        design, version = played_on.design, played_on.version
        groups = {
            group.key: _counts(
                [tally for tally in sample if tally.group_key == group.key],
                len(design.schedule(group.key, 0)),
            )
            for group in design.groups
        }
        target = design.target_per_group if (kind, version_id, agent) == main else None
        current = version_id == info.version.id
        owed = sum(
            each.count
            for each in sample
            if each.status is ParticipantStatus.ABANDONED
            and agent is None
            and is_debrief(design, each.group_key, each.order_index, each.step)
        )
        hashes = version.hash, version.materials_hash
        without = [tally for tally in sample if tally.group_key == NO_GROUP]
        unassigned = _counts(without, 1) if design.screener.questions else None
        found.append(
            Funnel(kind, version.number, *hashes, current, target, groups, owed, unassigned, agent)
        )
    return found


@dataclass(frozen=True)
class RefusalCount:
    cause: str
    meaning: str
    times: int
    or_more: bool  # Counting has stopped.
    last_ms: int


def refused_links(database: Database, info: StudyInfo) -> list[RefusalCount]:
    """The latest first."""
    return [
        RefusalCount(
            row.cause, CAUSES[row.cause], row.times, row.times >= MAX_COUNTED_REFUSALS, row.last_ms
        )
        for row in refusals_of(database, info.study.id)
    ]


@dataclass(frozen=True)
class StudyRow:
    slug: str
    title: str
    status: str
    version: int
    finished: int  # Real participants on this version.
    target: int


def overview(services: Services, studies: Studies) -> list[StudyRow]:
    """Newest first."""
    rows = []
    for info in map(studies.get, studies.slugs()):
        study, design = info.study, info.design
        finished = funnels(services, studies, info)[0].total.finished
        target = design.places
        rows.append(
            StudyRow(study.slug, design.title, study.status, info.version.number, finished, target)
        )
    return rows


def find_participant(
    database: Database, info: StudyInfo, name: str, now_ms: int | None = None
) -> Participant:
    """By their code or their platform id."""
    found = list_participants(database, info.study.id, searchable(name), now_ms=now_ms)
    by_code = [each for each in found if each.code == name]
    if len(found) > 1 and not by_code:
        codes = ", ".join(f"{each.code} ({each.kind})" for each in found)
        raise NotFound(f"{quoted(name)} is not one participant; choose from {codes}.")
    if not found:
        raise NotFound(f"The study {info.study.slug} has no participant {quoted(name)}.")
    return (by_code or found)[0]


@dataclass(frozen=True)
class Earnings:
    bonus: str | None
    currency: str
    stopped_at_debrief: bool


def earnings_of(
    database: Database, studies: Studies, slug: str, people: Sequence[Participant]
) -> dict[str, Earnings]:
    """By their code, each under the version that they took part in."""
    versions = {person.version_id for person in people}
    designs = {each: studies.get(slug, each).design for each in versions}
    found = {}
    with database.read_connection() as connection:
        for person in people:
            design = designs[person.version_id]
            found[person.code] = Earnings(
                bonus_owed(connection, design, person),
                design.payment.currency,
                stopped_at_debrief(design, person),
            )
    return found


def searchable(name: str) -> str:
    return "".join(filter(str.isprintable, name)).strip()


@dataclass(frozen=True)
class RoundReplay:
    round: StudyRound
    record: GameRecord
    stories: list[list[PlayedMove]]  # The moves, in runs about the same story.
    is_last: bool


def replay_round(database: Database, participant: Participant, index: int) -> RoundReplay:
    """A round that is still going is shown as far as it has got, without the coach's verdicts."""
    rounds = {each.index: each for each, _ in rounds_of(database, participant.id)}
    record = game_by_id(database, rounds[index].game_id) if index in rounds else None
    if record is None:
        raise NotFound("This participant has not begun that round.")
    moves: Sequence[PlayedMove]
    if state_of(record).over:
        moves = reviewed(record, record.game.started_ms).moves
    else:
        moves = played(record.feed, moves_in(record))
    runs = groupby(moves, lambda move: move.article.index if move.article else None)
    return RoundReplay(rounds[index], record, [list(run) for _, run in runs], index == max(rounds))


def _counts(sample: Sequence[Tally], rounds: int) -> Counts:
    by_status = {
        status.value: sum(each.count for each in sample if each.status is status)
        for status in ParticipantStatus
    }
    return Counts(
        sum(each.count for each in sample),
        sum(each.count for each in sample if each.began_playing),
        sum(each.count for each in sample if each.rounds_done >= rounds),
        **by_status,
    )
