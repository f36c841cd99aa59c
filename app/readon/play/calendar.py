"""The daily round's calendar, which is UTC's."""

from datetime import UTC, date, datetime, time, timedelta

from readon.play.clock import as_datetime
from readon.store.tables import Game

# A round begun before midnight can be finished. The feed stays secret until it no longer can.
GRACE = timedelta(minutes=30)


def day_of(time_ms: int) -> str:
    return as_datetime(time_ms).date().isoformat()


def ends_ms(day: str) -> int:
    midnight = datetime.combine(date.fromisoformat(day) + timedelta(days=1), time(), UTC)
    return round(midnight.timestamp() * 1000)


def closes_ms(day: str) -> int:
    return ends_ms(day) + GRACE // timedelta(milliseconds=1)


def is_sealed(game: Game, now_ms: int) -> bool:
    """Whether showing what the player did not read would spoil a daily round."""
    return game.day is not None and now_ms < closes_ms(game.day)


def is_day(text: str) -> bool:
    """Only the one spelling counts, since days are compared and stored as text."""
    try:
        return date.fromisoformat(text).isoformat() == text
    except ValueError:
        return False


def days_after(day: str, count: int) -> str:
    return (date.fromisoformat(day) + timedelta(days=count)).isoformat()


def days_between(earlier: str, later: str) -> int:
    return (date.fromisoformat(later) - date.fromisoformat(earlier)).days
