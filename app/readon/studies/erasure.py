"""Erases one participant, or purges a study's platform ids, from the database file itself."""

from dataclasses import dataclass

from readon.store.engine.database import Database
from readon.store.players.erasure import erase_player
from readon.store.studies.erasure import delete_platform_ids, scrub
from readon.store.tables import Participant, Study

NOT_SCRUBBED = (
    "The rows are deleted, but traces remain in the database file: it was busy, or the disk is "
    "full. Run “readon study scrub” when no export or backup is running."
)


@dataclass(frozen=True)
class Erased:
    count: int
    scrubbed: bool  # If not, tell the researcher NOT_SCRUBBED.


def erase_participant(database: Database, participant: Participant) -> Erased:
    """Their games, answers, consent and platform id all hang from their own player."""
    erase_player(database, participant.player_id, ())
    return Erased(1, scrub(database))


def purge_platform_ids(database: Database, study: Study) -> Erased:
    """The hashes that stop a second entry stay until the study is closed.

    Then they go too, since whoever has the database could find a short id by trying them all.
    """
    count = delete_platform_ids(database, study.id, hashes_too=study.status == "closed")
    return Erased(count, scrub(database))
