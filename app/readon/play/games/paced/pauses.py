"""A paced game's pauses: when no stream was attached in any process, or a page was waited for."""

from bisect import bisect_left
from enum import StrEnum
from itertools import pairwise
from math import inf
from typing import NamedTuple

from readon.game.kinds import Actor
from readon.store.games.records import GameRecord
from readon.store.tables import StoredStream

RENEW_MS = 1_000
LEASE_MS = 5_000  # A stream that has not been renewed for this long has died with its process.
PAGE_PREFIX = "page-"  # Begins the id of a stream whose turns must be acknowledged.
_USUAL_LAG_MS = 500  # Every acknowledgement takes a round trip. Only a longer wait is a pause.


class Cause(StrEnum):
    """Why a stream ended, or a clock stood still."""

    NOT_STARTED = "not_started"
    PLAYER = "player"
    HIDDEN = "hidden"
    DISCONNECTED = "disconnected"
    WAITING = "waiting"
    SHUTDOWN = "shutdown"
    FAULT = "fault"
    CRASH = "crash"
    OVER = "over"


class Pause(NamedTuple):
    cause: str
    seq: int  # Moves made before it.
    began_ms: int
    ended_ms: int | None  # None while it lasts.

    def overlap_ms(self, from_ms: int, to_ms: int) -> int:
        ended_ms = to_ms if self.ended_ms is None else min(self.ended_ms, to_ms)
        return max(0, ended_ms - max(self.began_ms, from_ms))


def pauses_of(record: GameRecord) -> list[Pause]:
    if not record.feed.rules.paced:
        return []
    return sorted(_gaps(record) + _waits(record), key=lambda pause: pause.began_ms)


def _waits(record: GameRecord) -> list[Pause]:
    """Where a page was attached, an interval had run out, and no move came."""
    times, waits = [move.at_ms for move in record.moves], []
    streams = [stream for stream in record.game.streams if stream.id.startswith(PAGE_PREFIX)]
    moved = set(times)
    beginnings = sorted(moved | {stream.attached_ms for stream in record.game.streams})
    for shown_ms, next_ms in pairwise([*beginnings, inf]):
        due_ms = int(shown_ms) + record.feed.rules.pace_ms
        if next_ms - due_ms <= _USUAL_LAG_MS:
            continue
        moved_ms = next_ms if next_ms in moved else inf
        ends = (_until_ms(s, moved_ms) for s in streams if s.attached_ms <= shown_ms)
        until_ms = max(ends, default=0)
        if (ended_ms := int(min(next_ms, until_ms))) - due_ms > _USUAL_LAG_MS:
            waits.append(Pause(Cause.WAITING.value, bisect_left(times, due_ms), due_ms, ended_ms))
    return waits


def _until_ms(stream: StoredStream, moved_ms: float) -> float:
    """An open stream is renewed only now and then, so it outlasts its last renewal."""
    is_alive = stream.cause is None and moved_ms < stream.until_ms + 2 * RENEW_MS
    return moved_ms if is_alive else stream.until_ms


def _gaps(record: GameRecord) -> list[Pause]:
    game, pauses = record.game, []
    times = [move.at_ms for move in record.moves]
    ticks = [move.at_ms for move in record.moves if move.actor == Actor.CLOCK]
    # A page's tick is a request of its own, so it can cross the end of its stream.
    by_pages = all(stream.id.startswith(PAGE_PREFIX) for stream in game.streams)

    def last_sign(cause: str | None, until_ms: int, before_ms: float) -> tuple[str | None, int]:
        """A later tick shows that some stream was alive after its last renewal."""
        tick_ms = max((at_ms for at_ms in ticks if at_ms < before_ms), default=0)
        if tick_ms <= until_ms:
            return cause, until_ms
        return cause if by_pages else None, tick_ms

    def add(cause: str | None, began_ms: int, ended_ms: int | None) -> None:
        seq = 0 if cause == Cause.NOT_STARTED else bisect_left(times, began_ms + 1)
        pauses.append(Pause(str(cause or Cause.CRASH), seq, began_ms, ended_ms))

    cause: str | None = Cause.NOT_STARTED
    until_ms = game.started_ms
    for stream in sorted(game.streams, key=lambda stream: stream.attached_ms):
        if cause == Cause.OVER:
            break
        cause, until_ms = last_sign(cause, until_ms, stream.attached_ms)
        if stream.attached_ms > until_ms:
            add(cause, until_ms, stream.attached_ms)
        if stream.until_ms >= until_ms:
            cause, until_ms = stream.cause, stream.until_ms
    cause, until_ms = last_sign(cause, until_ms, inf)
    if cause is None:  # Still attached, unless the game has gone on long after its last renewal.
        if times and times[-1] > until_ms + LEASE_MS:
            add(cause, until_ms, game.ended_ms)
    elif cause != Cause.OVER and (game.ended_ms is None or game.ended_ms > until_ms):
        add(cause, until_ms, game.ended_ms)
    return pauses
