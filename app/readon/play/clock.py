"""The server's time, replaceable in tests."""

import time
from collections.abc import Callable
from datetime import UTC, datetime, timedelta

Clock = Callable[[], int]  # Milliseconds since 1970, UTC.


def system_clock() -> int:
    return time.time_ns() // 1_000_000


def as_datetime(time_ms: int) -> datetime:
    return datetime.fromtimestamp(0, UTC) + timedelta(milliseconds=time_ms)


def minute_of(time_ms: int) -> str:
    """In UTC."""
    return f"{as_datetime(time_ms):%Y-%m-%d %H:%M}"
