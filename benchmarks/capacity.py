"""How many players who move once a second a server holds, beside `floor`'s moves a second.

    python -m benchmarks.capacity [--workers 2] [--seconds 20] [--steps 5]

A crowd is held if, at the 99th percentile, moves take under 100 ms and every kind of page under
1 s, with nothing refused and 98% of the moves made. Each trial has a new server and database, and
plays as benchmarks.steady_load does, with boards being read and no export.
"""

import argparse
import asyncio
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from time import perf_counter

from benchmarks.crowd import Player, Tally, percentile, run
from benchmarks.peers import driver
from benchmarks.steady_load import LEAST_PACE, TARGET_MS, gather_players, play, read_boards
from tests.support.server import Server

PAGE_MS, AIM, BOARD_READERS = 1_000, 0.75, 5


async def holds(port: int, count: int, seconds: int) -> bool:
    tally = Tally()
    players = await gather_players(port, tally, count)
    readers = [Player(port, tally, seed) for seed in range(BOARD_READERS)]
    for reader, player in zip(readers, players, strict=False):
        reader.browser.cookie = player.browser.cookie
    tally.clear()
    began = perf_counter() + 0.1
    await asyncio.gather(
        *(play(each, began + each.rng.random(), began + seconds) for each in players),
        *(read_boards(each, began + each.rng.random(), began + seconds) for each in readers),
    )
    for each in (*players, *readers):
        each.browser.close()
    waits = {kind: percentile(each, 99) * 1e3 for kind, each in tally.served.items()}
    move_ms = waits["move"]
    page_ms = max(wait for kind, wait in waits.items() if not kind.startswith("move"))
    pace = len(tally.served["move"]) / count / seconds
    failed = sum(map(len, tally.refused.values())) + tally.dropped.total()
    held = move_ms < TARGET_MS and page_ms < PAGE_MS and pace >= LEAST_PACE and not failed
    cells = (f"{count:,}", f"{move_ms:,.0f}", f"{page_ms:,.0f}", f"{pace:.1%}", failed, held)
    print("|", " | ".join(map(str, cells)), "|", flush=True)
    return held


def trial(count: int, options: argparse.Namespace) -> bool:
    with (
        TemporaryDirectory() as folder,
        Server(Path(folder, "capacity.db"), "--workers", str(options.workers)) as server,
    ):
        return bool(run(holds(server.port, count, options.seconds)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--workers", type=int, default=2)
    parser.add_argument("--seconds", type=int, default=20, help="of each trial")
    parser.add_argument("--steps", type=int, default=5, help="trials in the search")
    options = parser.parse_args()
    floor = median(driver.run_once(driver.Floor, 50, 5.0)["moves_per_s"] for _ in range(3))
    print("| Players | Move p99 ms | Page p99 ms | Moves made | Refused | Held |")
    print("|--:|--:|--:|--:|--:|---|")
    held, too_many, count = 0, None, round(AIM * floor)
    for _ in range(options.steps):
        if trial(count, options):
            held = count
        else:
            too_many = count
        count = round(held * 1.3) if too_many is None else (held + too_many) // 2
    print(
        f"\n{options.workers} workers held {held:,} players, and floor made {floor:,.0f} moves a "
        f"second: {held / floor:.2f} of it (aim: {AIM})."
    )


if __name__ == "__main__":
    main()
