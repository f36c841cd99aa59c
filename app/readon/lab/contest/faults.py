"""What a strategy may use, and what is recorded when it fails."""

from dataclasses import dataclass
from typing import NamedTuple

from readon.errors import InputError

MAX_MOVE_SECONDS = 10
MAX_NAMED_MOVE_SECONDS = 30
MAX_TIMEOUT_SECONDS = 86_400
MAX_MEMORY_BYTES = 2_000_000_000
MAX_PRINTED_BYTES = 1_000_000
MAX_NAMED_PRINTED_BYTES = 100_000_000


@dataclass(frozen=True)
class Allowance:
    move_seconds: float  # Also for loading, and for making a reader.
    mean_move_seconds: float | None  # Counted once `move_seconds` are used up.
    memory_bytes: int | None
    printed_bytes: int  # In one game.

    @classmethod
    def of(cls, timeout: float | None, *, named: bool) -> "Allowance":
        """A class that is named is its author's own, and may well be slow and large."""
        if timeout is not None and not 0 < timeout <= MAX_TIMEOUT_SECONDS:
            raise InputError(
                f"the timeout must be above 0 and at most {MAX_TIMEOUT_SECONDS:,} seconds, "
                f"not {timeout:g}"
            )
        if named:
            return cls(timeout or MAX_NAMED_MOVE_SECONDS, None, None, MAX_NAMED_PRINTED_BYTES)
        seconds = timeout or MAX_MOVE_SECONDS
        return cls(seconds, seconds / 1000, MAX_MEMORY_BYTES, MAX_PRINTED_BYTES)


class StrategyFault(NamedTuple):
    kind: str
    reason: str
    file: str | None = None
    line: int | None = None
    feed: int | None = None  # From 1. None while it loads.
    move: int | None = None  # From 1. None while the reader is made.
    seen: str | None = None

    @property
    def place(self) -> str:
        code = f"{self.file}, line {self.line}; " if self.file else ""
        if self.feed is None:
            return f"{code}while loading"
        return f"{code}feed {self.feed}, " + (f"move {self.move}" if self.move else "in __init__")

    def __str__(self) -> str:
        return f"{self.reason} ({self.place})"


class Faulted(Exception):
    def __init__(self, fault: StrategyFault) -> None:
        self.fault = fault
