"""A paced game's pauses: the times when no stream was attached, in any process."""

from bisect import bisect_left
from enum import StrEnum
from math import inf
from typing import NamedTuple

from readon.game.kinds import Actor
from readon.store.games.records import GameRecord

LEASE_MS = 5_000  # A stream that has not been renewed for this long has died with its process.


class Cause(StrEnum):
    """Why a stream ended, or a clock stood still."""

    NOT_STARTED = "not_started"
    PLAYER = "player"
    HIDDEN = "hidden"
    DISCONNECTED = "disconnected"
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
    game, pauses = record.game, []
    times = [move.at_ms for move in record.moves]
    ticks = [move.at_ms for move in record.moves if move.actor == Actor.CLOCK]

    def last_sign(cause: str | None, until_ms: int, before_ms: float) -> tuple[str | None, int]:
        """A later tick shows that some stream was alive after its last renewal."""
        tick_ms = max((at_ms for at_ms in ticks if at_ms < before_ms), default=0)
        return (None, tick_ms) if tick_ms > until_ms else (cause, until_ms)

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
