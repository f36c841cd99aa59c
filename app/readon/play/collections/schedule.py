"""Refreshes followed collections when they are due. A server claims, and another process asks."""

import faulthandler
import logging
import signal
import threading
from contextlib import closing

from readon.errors import Unavailable
from readon.play.clock import Clock
from readon.play.collections.refreshing import CLAIM_S, fail_claim, refresh_claimed, take_claim
from readon.play.worker import in_interpreter
from readon.store.engine.database import Database
from readon.store.following import SourceClaim, release_claim, soonest_due
from readon.store.maintenance.sqlite_files import concurrent_writers_warning

LOOK_EVERY_MS = 10_000  # For what the command line has changed.
_WORK_S = CLAIM_S - 30  # So that no refresh outlives its claim.
_BROKE_OFF = "the refresh broke off"
_log = logging.getLogger(__name__)


class RefreshSchedule:
    def __init__(self, database: Database, location: str, clock: Clock) -> None:
        self._database, self._location, self._clock = database, location, clock
        self._looked_ms = self._next_look_ms = 0
        self._stopping = threading.Event()
        self._unsaid_warning = concurrent_writers_warning() if database.file else None

    def due_collection(self) -> str | None:
        """The collection to refresh now. Between looks, this asks only the clock."""
        now_ms = self._clock()
        if self._looked_ms <= now_ms < self._next_look_ms:
            return None
        self._looked_ms, self._next_look_ms = now_ms, now_ms + LOOK_EVERY_MS
        if (soonest := soonest_due(self._database)) is None:
            return None
        name, due_ms = soonest
        self._next_look_ms = min(self._next_look_ms, due_ms)
        return name if due_ms <= now_ms else None

    def refresh_due(self) -> None:
        """Until nothing is left that this process can claim. It raises nothing."""
        try:
            while not self._stopping.is_set() and (name := self.due_collection()):
                if (claim := take_claim(self._database, name, self._clock())) is None:
                    return
                self._refresh(claim)
        except Exception as error:
            self._next_look_ms = self._clock() + LOOK_EVERY_MS
            foreseen = isinstance(error, Unavailable)
            _log.warning("Feeds not refreshed yet: %s", error, exc_info=not foreseen)

    def run(self) -> None:
        """For a thread of its own, until `stop`."""
        while not self._stopping.wait(1):
            self.refresh_due()

    def stop(self) -> None:
        """A refresh under way is cut off, and left for the next server."""
        self._stopping.set()

    def _refresh(self, claim: SourceClaim) -> None:
        if warning := self._unsaid_warning:
            self._unsaid_warning = None
            _log.warning("A refresh of feeds writes as a second worker does. %s", warning)
        try:
            in_interpreter(_refresh_here, self._location, claim, cancelled=self._stopping)
        except (Unavailable, OSError) as error:
            # A stop signal may reach the other process a moment before it reaches this one.
            if self._stopping.wait(0.5):
                release_claim(self._database, claim)
            else:
                _log.warning("A refresh of feeds broke off: %s", error)
                fail_claim(self._database, claim, _BROKE_OFF)


def _refresh_here(location: str, claim: SourceClaim) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is the server's to answer.
    # Unlike a timer's thread, this also ends a parser that never lets go of the interpreter.
    faulthandler.dump_traceback_later(_WORK_S, exit=True)
    with closing(Database(location, migrate=False)) as database:
        refresh_claimed(database, claim)
