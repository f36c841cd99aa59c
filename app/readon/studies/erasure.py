"""Erases one participant, or purges a study's platform ids, from the database file itself."""

from dataclasses import dataclass

from readon.store.engine.database import Database
from readon.store.players.erasure import erase_player
from readon.store.studies.erasure import delete_platform_ids, scrub
from readon.store.studies.monitor import count_platform_ids
from readon.store.studies.waves import players_in_waves, waves_with
from readon.store.tables import Participant, Study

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

    @property
    def count(self) -> int:
        return sum(self.counts.values())


def waves_of_participant(database: Database, participant: Participant) -> list[str]:
    """The slugs of the other waves that they are in."""
    players = _players(database, participant)
    return sorted({slug for player, slug in players.items() if player != participant.player_id})


def erase_participant(database: Database, participant: Participant) -> Erased:
    """Their games, answers, consent and platform id all hang from their own player.

    The other waves go first, so that an interrupted erasure can be asked for again.
    """
    for player_id in _players(database, participant).keys() - {participant.player_id}:
        erase_player(database, player_id, ())
    erase_player(database, participant.player_id, ())
    return Erased(1, scrub(database))


def plan_purge(database: Database, study: Study) -> PurgePlan:
    with database.read_connection() as connection:
        waves = waves_with(connection, study.slug)
    return PurgePlan(
        {wave.slug: count_platform_ids(database, wave.id) for wave in waves},
        [wave.slug for wave in waves if wave.status != "closed"],
    )


def purge_platform_ids(database: Database, study: Study) -> Erased:
    """The hashes that stop a second entry, and admit to a later wave, stay until all is closed.

    Then they go too, since whoever has the database could find a short id by trying them all.
    """
    with database.read_connection() as connection:
        waves = waves_with(connection, study.slug)
    closed = all(wave.status == "closed" for wave in waves)
    count = delete_platform_ids(database, [wave.id for wave in waves], hashes_too=closed)
    return Erased(count, scrub(database))


def _players(database: Database, participant: Participant) -> dict[int, str]:
    with database.read_connection() as connection:
        return players_in_waves(connection, participant.first_code or participant.code)
