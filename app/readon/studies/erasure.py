"""Erases one participant, or purges a study's platform ids, from the database file itself."""

from dataclasses import dataclass

from readon.play.clock import Clock, system_clock
from readon.store.engine.database import Database
from readon.store.ownership import Owned, open_names
from readon.store.players.erasure import erase_player
from readon.store.studies.erasure import delete_platform_ids, scrub
from readon.store.studies.events import StudyAction
from readon.store.studies.monitor import count_platform_ids
from readon.store.studies.versions import find_study
from readon.store.studies.waves import players_in_waves, waves_with, with_later_waves
from readon.store.tables import Participant, Study
from readon.studies.researchers.log import record_action

NOT_SCRUBBED = (
    "The rows are deleted, but traces remain in the database file: it was busy, or the disk is "
    "full. Run “readon study scrub” when no export or backup is running."
)


@dataclass(frozen=True)
class Erased:
    count: int
    scrubbed: bool  # If not, tell the researcher NOT_SCRUBBED.


@dataclass(frozen=True)
class PurgePlan:
    """A purge covers every wave: an id that stayed in one would name the person in all."""

    counts: dict[str, int]  # Of platform ids, by slug.
    unclosed: list[str]  # While there is one, the hashes stay in every wave.
    study_ids: list[int]
    reaches_unshared: bool  # Those waves are not named above.
    leaves_unshared: bool
    hashes_too: bool

    @property
    def count(self) -> int:
        return sum(self.counts.values())


def waves_of_participant(database: Database, participant: Participant) -> list[str]:
    """The slugs of the other waves that they are in."""
    players = _players(database, participant)
    return sorted({slug for player, slug in players.items() if player != participant.player_id})


def erase_participant(
    database: Database,
    participant: Participant,
    researcher_id: int | None = None,
    clock: Clock = system_clock,
) -> Erased:
    """Their games, answers, consent and platform id all hang from their own player.

    The other waves go first, so that an interrupted erasure can be asked for again. It is the
    participant's right, so it reaches them whoever owns them.
    """
    players = _players(database, participant)
    for slug in sorted(set(players.values())):
        if found := find_study(database, slug):
            record_action(database, found[0].id, clock(), researcher_id, StudyAction.ERASED)
    for player_id in players.keys() - {participant.player_id}:
        erase_player(database, player_id, ())
    erase_player(database, participant.player_id, ())
    return Erased(1, scrub(database))


def plan_purge(database: Database, study: Study, researcher_id: int | None = None) -> PurgePlan:
    """A researcher's covers the waves that are open to them, and those that follow these."""
    own = open_names(database, Owned.STUDY, researcher_id)
    with database.read_connection() as connection:
        waves = waves_with(connection, study.slug)
        reached = with_later_waves(connection, own)
    covered = [wave for wave in waves if wave.slug in reached]
    return PurgePlan(
        {wave.slug: count_platform_ids(database, wave.id) for wave in waves if wave.slug in own},
        [wave.slug for wave in waves if wave.status != "closed" and wave.slug in own],
        study_ids=[wave.id for wave in covered],
        reaches_unshared=any(wave.slug not in own for wave in covered),
        leaves_unshared=len(covered) < len(waves),
        hashes_too=all(wave.status == "closed" for wave in waves),
    )


def purge_platform_ids(
    database: Database, study: Study, researcher_id: int | None = None, clock: Clock = system_clock
) -> Erased:
    """The hashes that stop a second entry, and admit to a later wave, stay until all is closed.

    Then they go too, since whoever has the database could find a short id by trying them all.
    """
    plan = plan_purge(database, study, researcher_id)
    for id in plan.study_ids:
        record_action(database, id, clock(), researcher_id, StudyAction.PURGED)
    count = delete_platform_ids(database, plan.study_ids, hashes_too=plan.hashes_too)
    return Erased(count, scrub(database))


def _players(database: Database, participant: Participant) -> dict[int, str]:
    with database.read_connection() as connection:
        return players_in_waves(connection, participant.first_code or participant.code)
