"""How late ticks arrive when one server process runs many paced games.

Run from the checkout: python -m benchmarks.paced [GAMES] [SECONDS] [--pages]

With --pages each turn is acknowledged, as the site's script does. Otherwise ticks come unasked.

A tick's lateness runs from the deadline that the previous turn announced to the arrival of the
next turn here, so it includes the commit, the rendering and this client's own delay.
"""

import asyncio
import json
import os
import re
import sys
import tempfile
import time
from contextlib import closing
from pathlib import Path
from statistics import quantiles

import httpx2

from tests.support.api import ApiPlayer
from tests.support.server import Server

PACE_MS = 1_000
TARGET_MS = 100
RAMP_S = 5  # Games join evenly over this time, which is not measured.


def running_game(bot: ApiPlayer, seconds: int) -> str:
    """One open article that outlasts the run, so that every tick is a chunk."""
    length = seconds + 2 * RAMP_S
    chunks = ["A paragraph of about the usual length, with a few facts in it. " * 3] * length
    feed = {"budget": length, "articles": [{"hint": 5, "rates": [5] * length, "chunks": chunks}]}
    return str(bot.play(bot.start(feed=feed, rules={"pace_ms": PACE_MS}), "read")["id"])


async def acknowledge(port: int, headers: str, address: str, turns: asyncio.Queue[dict]) -> None:
    reader, writer = await asyncio.open_connection("127.0.0.1", port)
    with closing(writer):
        stream = (await turns.get())["stream"]
        while turn := await turns.get():
            await asyncio.sleep(PACE_MS / 1000)
            query = f"stream={stream}&seq={turn['seq']}&expires_ms={turn['deadline_ms'] + 8_000}"
            writer.write(f"POST {address}/tick?{query} HTTP/1.1\r\n{headers}".encode())
            head = await reader.readuntil(b"\r\n\r\n")
            await reader.readexactly(int(re.findall(rb"content-length: (\d+)", head)[0]))


async def watch(
    port: int, headers: str, address: str, pages: bool, join_at: float, begin: float, end: float
) -> list[float]:
    """Each measured tick's lateness in ms. A bare socket keeps the client's share of CPU small."""
    await asyncio.sleep(join_at - time.time())
    reader, writer = await asyncio.open_connection("127.0.0.1", port, limit=2**20)
    writer.write(f"GET {address}/stream{'?acknowledged' * pages} HTTP/1.1\r\n{headers}".encode())
    turns: asyncio.Queue[dict] = asyncio.Queue()
    page = asyncio.create_task(acknowledge(port, headers, address, turns)) if pages else None
    lateness, deadline = [], None
    while deadline is None or deadline < end:
        line = await reader.readline()
        if not line or line.startswith(b"event: end"):
            raise RuntimeError("a stream ended early")
        if page and line.startswith(b"data:"):
            turns.put_nowait(json.loads(line[5:]))
        if line.startswith(b"data:") and b"deadline_ms" in line:
            if deadline is not None and deadline >= begin:
                lateness.append(1000 * (time.time() - deadline))
            deadline = json.loads(line[5:])["deadline_ms"] / 1000
    await asyncio.sleep(end + 1 - time.time())  # Leaving now would lighten the others' load.
    writer.close()
    if page:
        page.cancel()
    return lateness


async def watch_all(
    port: int, token: str, games: list[str], seconds: int, pages: bool
) -> list[float]:
    now = time.time()
    begin = now + RAMP_S + 1
    headers = f"Host: 127.0.0.1\r\nCookie: readon_player={token}\r\n\r\n"
    watchers = (
        watch(
            port,
            headers,
            f"/games/{game}",
            pages,
            now + RAMP_S * number / len(games),
            begin,
            begin + seconds,
        )
        for number, game in enumerate(games)
    )
    everything = await asyncio.wait_for(asyncio.gather(*watchers), 60 + seconds)
    return [late for lateness in everything for late in lateness]


def main(count: int = 500, seconds: int = 10, *, pages: bool = False) -> None:
    load = os.getloadavg()[0]
    with (
        tempfile.TemporaryDirectory() as folder,
        Server(Path(folder) / "readon.db") as server,
        httpx2.Client(base_url=server.url, trust_env=False) as http,
    ):
        bot = ApiPlayer(http)
        games = [running_game(bot, seconds) for _ in range(count)]
        lateness = asyncio.run(watch_all(server.port, bot.token, games, seconds, pages))
    cuts = quantiles(lateness, n=100)
    print(f"{count} games, {len(lateness):,} ticks in {seconds} s")
    print(f"Load average: {load:.1f} before, {os.getloadavg()[0]:.1f} after")
    print(f"Late by: median {cuts[49]:.0f} ms, p99 {cuts[98]:.0f} ms, most {max(lateness):.0f} ms")
    print(f"Target, p99 under {TARGET_MS} ms: {'met' if cuts[98] < TARGET_MS else 'missed'}")


if __name__ == "__main__":
    main(*(int(word) for word in sys.argv[1:] if word != "--pages"), pages="--pages" in sys.argv)
