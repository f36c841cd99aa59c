"""Where a game came from and who made a move. The values are what is stored and exported."""

from enum import StrEnum


class Origin(StrEnum):
    """How a game came by its feed."""

    FRESH = "fresh"  # Dealt from a secret seed.
    SEED = "seed"  # Dealt from a seed that the player chose.
    FEED = "feed"  # Sent in by the player.
    DAILY = "daily"
    RETRY = "retry"
    CHALLENGE = "challenge"
    STUDY = "study"
    ROOM = "room"

    @property
    def player_chose_the_feed(self) -> bool:
        return self in (Origin.SEED, Origin.FEED)

    @property
    def is_own_attempt(self) -> bool:
        """Only these show on a profile, and can answer a challenge."""
        return self not in (Origin.RETRY, Origin.STUDY)

    @property
    def can_be_sent_as_challenge(self) -> bool:
        return self.is_own_attempt and self != Origin.ROOM


class Actor(StrEnum):
    PLAYER = "player"
    CLOCK = "clock"  # Of a paced game.
    SERVER = "server"  # Setting up a retry, or closing a game that was left or is out of time.


class EndedBy(StrEnum):
    READS = "reads"  # The budget was spent.
    FEED = "feed"  # The reader went past the last article.
    TIME_LIMIT = "time_limit"
    SERVER = "server"  # A ranked game that was left.
