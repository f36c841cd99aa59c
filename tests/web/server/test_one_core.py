import asyncio
import multiprocessing
import os
import secrets
import sys
import time
from contextlib import closing

import pytest

from readon.web.server import one_core
from readon.web.server.one_core import CoreClaim, keep_together

pytestmark = pytest.mark.skipif(
    sys.platform != "linux" or len(os.sched_getaffinity(0)) < 2, reason="needs Linux and two cores"
)


@pytest.fixture
def claims():
    among = secrets.token_hex(8)
    with (
        closing(CoreClaim(among)) as a,
        closing(CoreClaim(among)) as b,
        closing(CoreClaim(among)) as c,
    ):
        yield a, b, c


def test_no_two_processes_take_one_core(claims):
    a, b, c = claims
    assert [each.take(0, [0, 1]) for each in claims] == [0, 1, None]
    assert a.take(1, [0, 1]) == 0
    b.close()
    assert (a.take(1, [0, 1]), c.take(1, [0, 1])) == (1, 0)


async def until(condition):
    async with asyncio.timeout(30):
        while not condition():
            await asyncio.sleep(0.001)


def test_a_busy_process_holds_a_core_and_frees_its_children_and_itself(claims, monkeypatch):
    monkeypatch.setattr(one_core, "BUSY_SHARE", 0)
    monkeypatch.setattr(one_core, "_HELD_S", 0.05)
    allowed = os.sched_getaffinity(0)
    child = multiprocessing.get_context("spawn").Process(target=time.sleep, args=(60,))

    async def serve():
        keeping = asyncio.create_task(keep_together(claims[0]))
        await until(lambda: len(os.sched_getaffinity(0)) == 1)
        child.start()
        assert len(os.sched_getaffinity(child.pid)) == 1
        await until(lambda: os.sched_getaffinity(child.pid) == allowed)
        await until(lambda: len(os.sched_getaffinity(0)) == 1)
        keeping.cancel()
        await asyncio.wait([keeping])

    try:
        asyncio.run(serve())
    finally:
        child.kill()
    assert os.sched_getaffinity(0) == allowed


def test_a_quiet_process_holds_none(claims, monkeypatch):
    monkeypatch.setattr(one_core, "BUSY_SHARE", 1e6)
    monkeypatch.setattr(one_core, "_HELD_S", 0.005)
    allowed = os.sched_getaffinity(0)

    async def serve():
        keeping = asyncio.create_task(keep_together(claims[0]))
        for _ in range(50):
            await asyncio.sleep(0.001)
            assert os.sched_getaffinity(0) == allowed
        assert not keeping.done()

    asyncio.run(serve())
