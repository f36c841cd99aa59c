"""Keeps a busy process's threads together on one core. Linux only.

Only one of them runs Python at a time, and each handover of the interpreter's lock from one core to
another wakes a sleeping core with cold caches.
"""

import asyncio
import multiprocessing
import os
import socket
import time
from collections.abc import AsyncIterator, Iterable
from contextlib import asynccontextmanager, closing, suppress
from pathlib import Path

BUSY_SHARE = 0.3  # Of a core.
_HELD_S = 0.5
_FREE_S = 0.02  # In which the system may find the process a quieter core.


class CoreClaim:
    """At most one core, which no other server or worker takes meanwhile.

    It is the name of a socket that never listens, so the system frees it after a crash too.
    """

    def __init__(self, among: str = "readon") -> None:
        self._among = among
        self._core: int | None = None
        self._name: socket.socket | None = None

    def take(self, wanted: int, others: Iterable[int]) -> int | None:
        """`wanted` if it is free, else the core held so far, else any free one."""
        for core in (wanted, *(others if self._core is None else ())):
            if core == self._core:
                break
            name = socket.socket(socket.AF_UNIX)
            try:
                name.bind(f"\0{self._among}-core-{core}")
            except OSError:
                name.close()
            else:
                self.close()
                self._core, self._name = core, name
                break
        return self._core

    def close(self) -> None:
        if self._name:
            self._name.close()
        self._core = self._name = None


@asynccontextmanager
async def on_one_core(_app: object) -> AsyncIterator[None]:
    """An application's lifespan."""
    keeping = asyncio.create_task(keep_together(CoreClaim()))
    try:
        yield
    finally:
        keeping.cancel()
        await asyncio.wait([keeping])


async def keep_together(claim: CoreClaim) -> None:
    if not hasattr(os, "sched_setaffinity"):
        return
    with suppress(OSError), closing(claim):  # A sandbox may forbid any of it.
        busy = False
        while True:
            used_s, began = time.process_time(), time.monotonic()
            allowed = os.sched_getaffinity(0)
            if busy and len(allowed) > 1 and (core := claim.take(_core_now(), allowed)) is not None:
                await _hold(core, allowed)
                await asyncio.sleep(_FREE_S)
            else:
                claim.close()
                await asyncio.sleep(_HELD_S)
            busy = time.process_time() - used_s > BUSY_SHARE * (time.monotonic() - began)


async def _hold(core: int, allowed: set[int]) -> None:
    try:
        _confine(os.getpid(), {core})
        await asyncio.sleep(_HELD_S)
    finally:
        _confine(os.getpid(), allowed)
        for child in multiprocessing.active_children():  # A new one has inherited the one core.
            _confine(child.pid or os.getpid(), allowed)


def _core_now() -> int:
    after_name = Path("/proc/thread-self/stat").read_text().rpartition(")")[2]
    return int(after_name.split()[36])


def _confine(process_id: int, cores: set[int]) -> None:
    with suppress(FileNotFoundError, ProcessLookupError):
        for thread in Path(f"/proc/{process_id}/task").iterdir():
            with suppress(ProcessLookupError):
                os.sched_setaffinity(int(thread.name), cores)
