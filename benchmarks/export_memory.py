"""Exports 1,000,000 moves while games go on. The target is under 300 MB of memory.

    python -m benchmarks.export_memory [MOVES]

Simulated participants go through the example study, and their rows are copied up to the size.
Copies share their original's feeds, which the export reads anew for each game. A server on the same
file is played against throughout. Memory is the export process's peak resident size, on Linux.
"""

import csv
import os
import sqlite3
import subprocess
import sys
from contextlib import closing
from math import ceil
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from time import perf_counter, sleep

import httpx2

from readon.game.moves import Move
from readon.play.services import Services
from readon.settings import Settings
from readon.studies.design import example_toml, load_design
from readon.studies.flow import Arrival
from readon.studies.registry import Studies
from tests.support.server import Server
from tests.support.studies import open_study, take_part

MOVES, ORIGINALS, LIMIT_MB, THINK_S = 1_000_000, 10, 300, 0.1
SLUG = load_design(example_toml()).slug
# By table: the columns that a copy changes. `n` is the copy's offset, above every original id.
COPIES = {
    "player": {"id": "id + n", "token_hash": "token_hash || n"},
    "participant": {
        "id": "id + n",
        "player_id": "player_id + n",
        "code": "code || n",
        "resume_hash": "NULL",
    },
    "game": {"id": "id + n", "player_id": "player_id + n", "code": "code || n"},
    "move": {"game_id": "game_id + n"},
    "study_round": {"participant_id": "participant_id + n", "game_id": "game_id + n"},
    "answer": {"participant_id": "participant_id + n"},
}


def choosy(seen) -> Move:
    keen = (seen.rates[-1] if seen.rates else seen.hint) >= 5
    return Move.READ if keen and Move.READ in seen.legal else Move.SKIP


def fill(path: Path, moves: int) -> int:
    """Returns how many moves the study has."""
    with closing(Services(Settings(db=str(path)))) as services:
        flow = open_study(services, Studies(services), example_toml())
        for _ in range(ORIGINALS):
            take_part(services, flow, Arrival("simulated"), SLUG, choose=choosy)
    with closing(sqlite3.connect(path)) as db, db:
        copies = ceil(moves / db.execute("SELECT count(*) FROM move").fetchone()[0])
        db.execute("CREATE TEMP TABLE copy (n)")
        db.executemany("INSERT INTO copy VALUES (?)", [(1_000 * n,) for n in range(1, copies)])
        for table, changes in COPIES.items():
            names = [row[1] for row in db.execute(f"PRAGMA table_info({table})")]
            cells = ", ".join(changes.get(name, f'"{name}"') for name in names)
            db.execute(f"INSERT INTO {table} SELECT {cells} FROM copy CROSS JOIN {table}")
        return db.execute("SELECT count(*) FROM move").fetchone()[0]


def play(http: httpx2.Client) -> list[float]:
    """One game. Returns the seconds that each move took to be answered."""
    view, waits = http.post("/api/games", json={}).raise_for_status().json(), []
    while not view["over"]:
        move = {"seq": view["seq"], "move": view["legal"][0]}
        began = perf_counter()
        view = http.post(f"/api/games/{view['id']}/moves", json=move).raise_for_status().json()
        waits.append(perf_counter() - began)
        sleep(THINK_S)
    return waits


def main(moves: int = MOVES) -> None:
    with TemporaryDirectory() as folder:
        path, out = Path(folder, "study.db"), Path(folder, "out")
        stored = fill(path, moves)
        with Server(path) as server, httpx2.Client(base_url=server.url, trust_env=False) as http:
            token = http.post("/api/players", json={"name": "Simulated"}).json()["token"]
            http.headers["Authorization"] = f"Bearer {token}"
            alone, meanwhile = play(http) + play(http), []
            command = ["study", "export", SLUG, "--simulated", "--out", out, "--db", path]
            began = perf_counter()
            with subprocess.Popen([sys.executable, "-m", "readon", *command]) as export:
                while not (ended := os.wait4(export.pid, os.WNOHANG))[0]:
                    meanwhile += play(http)
            seconds, (_, status, usage) = perf_counter() - began, ended
        assert status == 0
        with next(out.glob("data/*moves*.csv")).open(encoding="utf-8", newline="") as file:
            assert sum(1 for _ in csv.reader(file)) - 1 == stored
        size_mb = sum(file.stat().st_size for file in out.glob("data/*")) / 1e6
    peak_mb, cpu_s = usage.ru_maxrss * 1024 / 1e6, usage.ru_utime + usage.ru_stime
    print(f"{stored:,} moves, {size_mb:.0f} MB of CSV, in {seconds:.0f} s ({cpu_s:.0f} s of CPU)")
    print(f"peak memory {peak_mb:.0f} MB, {peak_mb / LIMIT_MB:.2f} of the {LIMIT_MB} MB allowed")
    print(
        f"{len(meanwhile):,} moves played meanwhile: median {median(meanwhile) * 1e3:.1f} ms, "
        f"{median(meanwhile) / median(alone):.2f} times that without an export; "
        f"slowest {max(meanwhile) * 1e3:.0f} ms"
    )
    sys.exit(peak_mb >= LIMIT_MB)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
