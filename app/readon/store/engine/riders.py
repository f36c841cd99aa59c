"""A statement that is committed with the first write of a piece of work, whichever that is."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass

from sqlalchemy import Connection


@dataclass
class Rider:
    write: Callable[[Connection], None]  # Raising undoes the transaction.
    committed: bool = False


_RIDER = ContextVar[Rider | None]("rider", default=None)


@contextmanager
def riding(rider: Rider) -> Iterator[None]:
    """It reaches the threads that are given this context, as those of routes are."""
    before = _RIDER.set(rider)
    try:
        yield
    finally:
        _RIDER.reset(before)


def waiting_rider() -> Rider | None:
    rider = _RIDER.get()
    return None if rider is None or rider.committed else rider
