"""More players than the server can serve. It must refuse quickly, lose nothing and stay its size.

    python -m benchmarks.overload [--players N] [--seconds S]

All arrive in the same moment and play without a pause. A refused one waits as the page does.
Afterwards the moves that were answered are counted in the database.
"""

import argparse
import asyncio
import sqlite3
import sys
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory
from time import perf_counter

import psutil

from benchmarks.crowd import Player, Tally, peak_mb, percentile, run
from readon.store.engine.database import Database
from tests.support.server import Server

SAMPLES = 6


async def play(player: Player) -> None:
    try:
        await player.start()
        while True:
            if not await player.move():
                await player.play_again()
    except TimeoutError:
        player.browser.close()


async def watch(server: Server, tally: Tally, seconds: float) -> list[float]:
    """Asks for the health check throughout. Returns the server's size at even intervals."""
    monitor, sizes_mb, began = Player(server.port, tally, 0), [], perf_counter()
    while len(sizes_mb) < SAMPLES:
        await asyncio.sleep(0.25)
        await monitor.ask("health check", "/healthz")
        if perf_counter() - began > seconds * (len(sizes_mb) + 1) / SAMPLES:
            sizes_mb.append(psutil.Process(server.process.pid).memory_info().rss / 1e6)
    return sizes_mb


async def overload(server: Server, count: int, seconds: int) -> int:
    """Returns how many moves were answered."""
    tally, began = Tally(), perf_counter()
    players = [Player(server.port, tally, seed, began + seconds) for seed in range(count)]
    sizes_mb, *_ = await asyncio.gather(watch(server, tally, seconds), *map(play, players))
    print(f"{count:,} players for {seconds} s\n")
    tally.print_table(perf_counter() - began)
    if refusals := [wait for waits in tally.refused.values() for wait in waits]:
        p50, p99 = (percentile(refusals, share) * 1e3 for share in (50, 99))
        print(f"\n{len(refusals):,} refusals took {p50:,.0f} ms (p50) and {p99:,.0f} ms (p99).")
    else:
        print("\nNothing was refused: ask for more players.")
    peak = peak_mb(psutil.Process(server.process.pid))
    print(f"Memory over the run: {', '.join(f'{mb:.0f}' for mb in sizes_mb)} MB; peak {peak:.0f}.")
    return sum(player.answered_moves for player in players)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--players", type=int, default=3_000)
    parser.add_argument("--seconds", type=int, default=120)
    options = parser.parse_args()
    with TemporaryDirectory() as folder:
        path = Path(folder, "overload.db")
        Database(path).close()
        with Server(path) as server:
            answered = run(overload(server, options.players, options.seconds))
        with closing(sqlite3.connect(path)) as db:
            [(stored,)] = db.execute("SELECT count(*) FROM move WHERE actor = 'player'")
    print(f"Moves answered {answered:,}, stored {stored:,}.")
    sys.exit(stored != answered)


if __name__ == "__main__":
    main()
