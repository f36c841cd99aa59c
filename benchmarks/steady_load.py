"""1,000 players who each move once a second. The target is a 99th percentile under 100 ms.

    python -m benchmarks.steady_load [--players N] [--seconds S] [--workers W] [--db URL]

The loop is open: a move's wait counts from the time when it was due, and a game's last move counts
like any other. A player whose game ends sees its result page, starts another and loads its page.
Meanwhile boards are read, and a study is exported without pause, in one run by the command and in
another as the researcher's download. `--db` must name an empty database.
"""

import argparse
import asyncio
import subprocess
import sys
from contextlib import closing
from itertools import cycle
from math import ceil
from pathlib import Path
from tempfile import TemporaryDirectory
from time import perf_counter, process_time

import psutil

from benchmarks.crowd import Player, Tally, cpu_seconds, peak_mb, percentile, run, serving
from benchmarks.export_memory import SLUG, fill
from readon.store.engine.database import Database
from readon.studies.researchers import Researchers
from readon.web.researcher.access import COOKIE
from tests.support.server import Server

TARGET_MS, GAME_MOVES, AT_ONCE = 100, 40, 20
LEAST_PACE = 0.98
BOARDS = ("/boards/skill-tells", "/boards/daily", "/boards/skill-tells?page=2", "/boards")


async def gather_players(port: int, tally: Tally, count: int) -> list[Player]:
    """Each is some way into a game, so that games end at a steady rate from the first second."""
    players = [Player(port, tally, seed) for seed in range(count)]

    async def bring_in(share: list[Player]) -> None:
        for player in share:
            await player.start()
            for _ in range(player.rng.randrange(GAME_MOVES)):
                if not await player.move():
                    await player.play_again()

    await asyncio.gather(*(bring_in(players[n::AT_ONCE]) for n in range(AT_ONCE)))
    return players


async def play(player: Player, due: float, until: float) -> None:
    while due < until:
        await asyncio.sleep(due - perf_counter())
        goes_on, due = await player.move(due), due + 1
        if not goes_on:
            player.tally.served["move, the last of a game"].append(perf_counter() - (due - 1))
            await player.play_again()
            due += max(0, ceil(perf_counter() - due))  # No move is due before its page is there.


async def read_boards(reader: Player, due: float, until: float) -> None:
    for board in cycle(reader.rng.sample(BOARDS, len(BOARDS))):
        if due >= until:
            return
        await asyncio.sleep(due - perf_counter())
        await reader.ask("board page", board, due=due)
        due += 1


async def export_by_command(db: str, out: Path, finished: list[int]) -> None:
    while True:
        command = ("-m", "readon", "study", "export", SLUG, "--simulated", "--out", out, "--db", db)
        quiet = asyncio.subprocess.DEVNULL
        export = await asyncio.create_subprocess_exec(sys.executable, *command, stdout=quiet)
        try:
            assert await export.wait() == 0
            finished.append(sum(file.stat().st_size for file in out.glob("data/*")))
        finally:
            if export.returncode is None:
                export.kill()
                await export.wait()


async def export_by_download(port: int, session: str, finished: list[int]) -> None:
    while True:
        reader, writer = await asyncio.open_connection("127.0.0.1", port)
        with closing(writer):
            writer.write(
                f"GET /research/studies/{SLUG}/data/plain?simulated=true HTTP/1.1\r\nHost: here\r\n"
                f"Cookie: {COOKIE}={session}\r\nConnection: close\r\n\r\n".encode()
            )
            answer = await reader.read()
        assert answer.startswith(b"HTTP/1.1 200") and answer.endswith(b"\r\n0\r\n\r\n")
        finished.append(len(answer))


async def measure(server: Server, db: str, session: str, options: argparse.Namespace) -> bool:
    tally, process, met = Tally(), psutil.Process(server.process.pid), True
    players = await gather_players(server.port, tally, options.players)
    readers = [Player(server.port, tally, seed) for seed in range(options.boards)]
    for reader, player in zip(readers, players, strict=False):
        reader.browser.cookie = player.browser.cookie
    for export in options.exports:
        tally.clear()
        finished: list[int] = []
        exporting = asyncio.create_task(
            export_by_command(db, server.log.parent / "export", finished)
            if export == "command"
            else export_by_download(server.port, session, finished)
            if export == "download"
            else asyncio.Event().wait()
        )
        server_s, driver_s, began = cpu_seconds(process), process_time(), perf_counter() + 0.1
        until, machine = began + options.seconds, psutil.cpu_times()
        await asyncio.gather(
            *(play(each, began + each.rng.random(), until) for each in players),
            *(read_boards(each, began + each.rng.random(), until) for each in readers),
        )
        seconds = perf_counter() - began
        server_s, driver_s = cpu_seconds(process) - server_s, process_time() - driver_s
        if exporting.done():
            exporting.result()
        exporting.cancel()
        await asyncio.wait([exporting])
        p99_ms = percentile(tally.served["move"], 99) * 1e3
        # Players who wait for a page make no moves, which must not pass for a quick server.
        pace = len(tally.served["move"]) / options.players / options.seconds
        met &= p99_ms < TARGET_MS and pace >= LEAST_PACE
        print(f"\n{options.players:,} players for {seconds:.0f} s; export: {export}\n")
        tally.print_table(seconds)
        print(
            f"\np99 of a move: {p99_ms:.0f} ms, {p99_ms / TARGET_MS:.2f} of the target. "
            f"Moves made: {pace:.1%} of one a second each. "
            f"Cores: server {server_s / seconds:.2f}, driver {driver_s / seconds:.2f}, "
            f"idle {(psutil.cpu_times().idle - machine.idle) / seconds:.2f}, "
            f"taken by the host {(psutil.cpu_times().steal - machine.steal) / seconds:.2f}. "
            f"Exports finished: {len(finished)}. "
            f"Largest process: {max(map(peak_mb, serving(process))):.0f} MB."
        )
    for each in (*players, *readers):
        each.browser.close()
    return met


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--players", type=int, default=1_000)
    parser.add_argument("--seconds", type=int, default=60)
    parser.add_argument("--workers", type=int, default=1)
    parser.add_argument("--boards", type=int, default=5, help="board pages a second")
    parser.add_argument("--study-moves", type=int, default=50_000, help="the export's size")
    parser.add_argument("--db", help="a database URL; by default a new SQLite file")
    kinds = ("none", "command", "download")
    parser.add_argument("--exports", nargs="+", choices=kinds, default=kinds[1:])
    options = parser.parse_args()
    with TemporaryDirectory() as folder:
        path = Path(folder, "steady.db")
        fill(path, options.study_moves)
        db = options.db or str(path)
        if options.db:
            subprocess.run([sys.executable, "-m", "readon", "copy", path, db], check=True)
        with closing(Database(db)) as database:
            researchers = Researchers(database)
            link = researchers.new_setup_path()
            session = researchers.set_up(link.rpartition("/")[2], "a benchmark’s password")
        with Server(path, "--workers", str(options.workers), env={"READON_DB": db}) as server:
            sys.exit(not run(measure(server, db, session, options)))


if __name__ == "__main__":
    main()
