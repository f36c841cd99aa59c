"""What passes between a player and a running game."""

from typing import NamedTuple

from readon.game.observation import Observation
from readon.language import marked

API_DEVICE = "api"
DEVICES = ("keyboard", "mouse", "touch", "pen", API_DEVICE)
MAX_TIME_MS = 2**31 - 1  # 24 days: what a database integer holds.


class Turn(NamedTuple):
    id: str
    seq: int  # Moves so far.
    preset: str | None
    collection: str | None
    seen: Observation
    skill: bool = False  # It counts on a skill board.
    closed: bool = False  # The server ended it, because it was left.
    moved_ms: int = 0  # When the last move was made or, before the first, the game began.
    deadline_ms: int | None = None  # Under a time limit, once the clock has started.
    timed_out: bool = False
    started_ms: int = 0

    @property
    def limit_s(self) -> int:
        """0 without one. A room sets its games' deadline, whatever their rules."""
        if self.deadline_ms is None:
            return self.seen.rules.time_limit_s
        return max(1, round((self.deadline_ms - self.started_ms) / 1000))

    @property
    def awaits_start(self) -> bool:
        """Then `seen` holds nothing of the feed."""
        return bool(self.seen.rules.time_limit_s) and self.deadline_ms is None

    def ends_in_ms(self, now_ms: int) -> int | None:
        """None while no time limit is running, and 0 once a timed game is over."""
        if self.deadline_ms is None:
            return None
        return 0 if self.seen.over else max(0, self.deadline_ms - now_ms)


class Timing(NamedTuple):
    """What the browser measured. All of it is missing without JavaScript."""

    decision_ms: float | None = None
    device: str | None = None
    hidden_ms: float | None = None


class Conflict(Exception):
    """The request does not fit the game as it stands. `turn` is how it stands."""

    def __init__(self, message: str, turn: Turn) -> None:
        super().__init__(message)
        self.turn = turn


def storable_ms(time_ms: float | None) -> int | None:
    """An impossible measurement is stored as missing: it must not cost the move."""
    return round(time_ms) if time_ms is not None and 0 <= time_ms <= MAX_TIME_MS else None


class TimeIsUp(Conflict):
    """The move came after the deadline."""


class TooSoon(Conflict):
    """The message is fit to show to the player."""


class Delays(NamedTuple):
    display_ms: int = 0  # A headline or a chunk is shown this long before any move.
    skip_ms: int = 0  # After leaving a story, by any move, the next headline is held back.

    def held_ms(self, seen: Observation) -> int:
        article = seen.article
        is_next_headline = article and article.index and not article.chunks and not seen.resumed
        return self.skip_ms if is_next_headline else 0

    def due_in_ms(self, turn: Turn, now_ms: int) -> int:
        """How much longer the turn's headline is held back."""
        held_ms = self.held_ms(turn.seen)
        return min(max(turn.moved_ms + held_ms - now_ms, 0), held_ms)

    def check(self, turn: Turn, since_last_move_ms: int) -> None:
        wait_ms = self.held_ms(turn.seen) + self.display_ms
        if wait_ms and since_last_move_ms < wait_ms:
            raise TooSoon(marked("That was too soon, so it did not count. Wait a moment."), turn)
