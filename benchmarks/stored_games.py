"""A move with 1,000 and with 1,000,000 stored games. The target is a ratio of at most 1.2.

    python -m benchmarks.stored_games [--games N] [--rounds R]

Twenty simulated games are played, and copied up to the size over their twenty feeds. Every copy has
all its moves (about 40) and its board entry, and every ten share a player with a row on the board.
A million take 3 GB of the temporary folder. Two servers are measured in turns, with warm files.
"""

import argparse
import asyncio
import os
import sqlite3
import sys
from contextlib import ExitStack, closing
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from time import perf_counter

import psutil
from fastapi.testclient import TestClient
from sqlalchemy import event

from benchmarks.crowd import Player, Tally, cpu_seconds, run
from readon.settings import Settings
from readon.web.app import create_app
from readon.web.views.editions import PLAY_PRESET
from tests.support.server import Server

SMALL, TARGET, ORIGINALS, PLAYERS = 1_000, 1.2, 20, 50
SAFE_MOVES = 23  # No game of 24 stories and 24 reads ends within these.
BOARD = f"skill-{PLAY_PRESET}"
PAGES = {"history": "/history", "board": f"/boards/{BOARD}", "front page": "/"}
_PLAYER = f"{ORIGINALS} + (id + n) * 7919 % :players + 1"  # A player's games lie far apart.
# By table: the columns that a copy changes. `n` is the copy's offset.
COPIES = {
    "game": {"id": "id + n", "code": "lower(hex(randomblob(10)))", "player_id": _PLAYER},
    "move": {"game_id": "game_id + n"},
    "board_entry": {
        "game_id": "game_id + n",
        "player_id": _PLAYER.replace("(id", "(game_id"),
        "status": "'listed'",
    },
}
ADD_PLAYERS = f"""
WITH RECURSIVE n(id) AS (SELECT 1 UNION ALL SELECT id + 1 FROM n WHERE id < :players)
INSERT INTO player (id, token_hash, name, created_ms)
SELECT {ORIGINALS} + id, lower(hex(randomblob(32))), 'Simulated ' || id, 0 FROM n
"""
ADD_BOARD = f"""
CREATE TEMP TABLE skill AS
    SELECT id, 10 * (1000 + random() % 100 + random() % 100) AS score FROM player
    WHERE id > {ORIGINALS};
INSERT INTO board_row (player_id, board, hundredths, place, games, margin)
    SELECT id, '{BOARD}', score, row_number() OVER (PARTITION BY score) - 1, 10, 3 FROM skill;
INSERT INTO board_tally SELECT board, hundredths, count(*) FROM board_row GROUP BY 1, 2;
"""


async def play_originals(port: int) -> None:
    for seed in range(ORIGINALS):
        player = Player(port, Tally(), seed)
        await player.start()
        while await player.move():
            pass
        player.browser.close()


def fill(originals: Path, path: Path, games: int) -> None:
    with closing(sqlite3.connect(path)) as db:
        with closing(sqlite3.connect(originals)) as source:
            source.backup(db)
        for pragma in ("journal_mode=OFF", "synchronous=OFF", "cache_size=-500000"):
            db.execute(f"PRAGMA {pragma}")
        sizes = {"players": games // 10}
        db.execute(ADD_PLAYERS, sizes)
        db.execute("CREATE TEMP TABLE copy (n)")
        db.executemany("INSERT INTO copy VALUES (?)", zip(range(ORIGINALS, games, ORIGINALS)))
        for table, changes in COPIES.items():
            names = [row[1] for row in db.execute(f"PRAGMA table_info({table})")]
            cells = ", ".join(changes.get(name, f'"{name}"') for name in names)
            db.execute(f"CREATE TEMP TABLE original_{table} AS SELECT * FROM {table}")
            copies = f"SELECT {cells} FROM copy CROSS JOIN original_{table}"
            db.execute(f"INSERT INTO {table} {copies}", sizes)
        db.executescript(f"{ADD_BOARD} PRAGMA journal_mode=WAL")
        tables = (*COPIES, "player", "board_row", "feed")
        counts = (f"{t} {db.execute(f'SELECT count(*) FROM {t}').fetchone()[0]:,}" for t in tables)
        print(f"Rows: {', '.join(counts)}; {path.stat().st_size / 1e6:,.0f} MB", flush=True)
    with path.open("r+b") as file:
        os.fsync(file.fileno())  # Or the first commit would wait for all of it.


async def one_round(server: Server, players: list[Player]) -> dict[str, float]:
    """Milliseconds for each kind of request, with all players at it together."""
    costs, process = {}, psutil.Process(server.process.pid)

    async def timed(kind: str, action, each: int = 1) -> None:
        cpu_s, began = cpu_seconds(process), perf_counter()
        await asyncio.gather(*map(action, players))
        scale = 1e3 / len(players) / each
        costs[f"{kind}, time"] = (perf_counter() - began) * scale
        costs[f"{kind}, CPU"] = (cpu_seconds(process) - cpu_s) * scale

    async def move_on(player: Player) -> None:
        for _ in range(SAFE_MOVES):
            await player.move()

    async def finish(player: Player) -> None:
        while await player.move():
            pass

    await timed("start", Player.start)
    await timed("move", move_on, SAFE_MOVES)
    await timed("rest of the game, with its ending", finish)
    await timed("result", lambda player: player.ask("result", f"{player.game}/result"))
    for kind, path in PAGES.items():
        await timed(kind, lambda player, path=path: player.ask("page", path))
    return costs


async def compare(servers: list[Server], rounds: int) -> float:
    crowds = [[Player(server.port, Tally(), n) for n in range(PLAYERS)] for server in servers]
    runs = [
        [await one_round(*each) for each in zip(servers, crowds, strict=True)]
        for _ in range(1 + rounds)
    ][1:]
    print("\n| ms each | Few games | Many games | Ratio |\n|---|--:|--:|--:|")
    ratios = {}
    for kind in runs[0][0]:
        small, large = (median(each[size][kind] for each in runs) for size in (0, 1))
        ratios[kind] = large / small
        if kind.startswith("move") or kind.endswith("CPU"):
            print(f"| {kind} | {small:.2f} | {large:.2f} | {ratios[kind]:.2f} |")
    return max(ratios["move, time"], ratios["move, CPU"])


def scans(path: Path) -> list[str]:
    """The statements of a game and of the pages round it that read a whole table or index."""
    statements = {}

    def note(_connection, _cursor, statement, values, _context, many) -> None:
        statements[statement] = values[0] if many else values

    with TestClient(create_app(Settings(db=str(path), fastest_move_ms=0))) as client:
        event.listen(client.app.state.services.database.engine, "before_cursor_execute", note)
        for _ in range(6):  # Enough to get a row on the board, and to have it moved.
            game = client.post("/games", data={"preset": PLAY_PRESET}).url.path
            for seq in range(24):
                client.post(f"{game}/moves", data={"seq": seq, "move": "skip"}).raise_for_status()
        for page in (*PAGES.values(), f"{PAGES['board']}?page=3", "/boards", "/daily", "/profile"):
            client.get(page).raise_for_status()
    with closing(sqlite3.connect(path)) as db:
        found = [
            f"{step}: {' '.join(statement.split())}"
            for statement, values in statements.items()
            for *_, step in db.execute(f"EXPLAIN QUERY PLAN {statement}", values)
            if step.startswith("SCAN")
        ]
    print(f"\nOf {len(statements)} statements, these scan:", *found or ["none"], sep="\n")
    return found


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--games", type=int, default=1_000_000)
    parser.add_argument("--rounds", type=int, default=9)
    options = parser.parse_args()
    with TemporaryDirectory() as folder, ExitStack() as stack:
        originals, small, large = (Path(folder, f"{n}.db") for n in ("originals", "small", "large"))
        with Server(originals) as server:
            run(play_originals(server.port))
        fill(originals, small, SMALL)
        fill(originals, large, options.games)
        unheld = {"READON_FASTEST_MOVE_MS": "0"}  # So that endings write to the board.
        servers = [stack.enter_context(Server(path, env=unheld)) for path in (small, large)]
        ratio = run(compare(servers, options.rounds))
        scans(large)
    print(f"\nA move costs {ratio:.2f} times as much; the target is at most {TARGET}.")
    sys.exit(ratio > TARGET)


if __name__ == "__main__":
    main()
