"""How a followed source is doing, in a form that is safe to show."""

import re
from dataclasses import dataclass
from pathlib import PurePath
from typing import Literal
from urllib.parse import urlsplit

from readon.store.following import Following, SourceState

INTERVAL_UNITS = {"d": 86_400, "h": 3600, "m": 60, "s": 1}
_PLAIN_NAME = re.compile(r"[a-z-]{0,10}\d?(?:\.[A-Za-z]{2,4})?")

Health = Literal["new", "ok", "failing", "waiting", "gone"]


@dataclass(frozen=True, slots=True)
class SourceStatus:
    number: int
    source: str
    state: Health  # `waiting`: its last answer asked for time.
    moved_to: str | None
    problem: str | None
    failures: int  # In a row.
    tried_ms: int | None
    read_ms: int | None
    due_ms: int | None


@dataclass(frozen=True, slots=True)
class FollowingStatus:
    every_s: int
    keep: int
    sources: list[SourceStatus]

    @property
    def every(self) -> str:
        """As `--every` takes it."""
        unit, size = next(each for each in INTERVAL_UNITS.items() if self.every_s % each[1] == 0)
        return f"{self.every_s // size}{unit}"


def status_of(following: Following) -> FollowingStatus:
    sources = [
        SourceStatus(
            each.number,
            without_secrets(each.address),
            _health(each),
            each.moved_to and without_secrets(each.moved_to),
            each.problem,
            each.failures,
            each.tried_ms,
            each.read_ms,
            each.due_ms,
        )
        for each in following.sources
    ]
    return FollowingStatus(following.every_s, following.keep, sources)


def without_secrets(address: str) -> str:
    """A private feed's key may be anywhere after the host, so only a plain last name is shown."""
    if "://" not in address:
        return _printable(PurePath(address).name)
    try:
        parts = urlsplit(address)
    except ValueError:
        return "an address"
    if "@" in parts.path and ":" in parts.netloc:  # A password with a slash in it.
        return f"{parts.scheme}://…"
    folder, _, name = parts.path.rstrip("/").rpartition("/")
    path = f"{'/…' if folder else ''}/{name}" if _PLAIN_NAME.fullmatch(name) else "/…"
    host = parts.netloc.rpartition("@")[2]
    return _printable(f"{parts.scheme}://{host}{path}{'?…' if parts.query else ''}")


def _printable(text: str) -> str:
    return "".join(filter(str.isprintable, text))


def _health(source: SourceState) -> Health:
    if source.due_ms is None:
        return "gone"
    if source.problem is None:
        return "ok" if source.read_ms else "new"
    return "waiting" if source.held_until_ms > (source.tried_ms or 0) else "failing"
