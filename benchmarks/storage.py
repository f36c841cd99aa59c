"""Bytes stored per game, and what `readon backup` and `readon check` cost.

python -m benchmarks.storage [--games 300] [--postgres]
"""

import argparse
import asyncio
import time
from contextlib import ExitStack, closing
from pathlib import Path
from tempfile import TemporaryDirectory

from readon.game.moves import Move
from readon.play.audit import Audit
from readon.play.games.dealing import NewGame
from readon.play.games.turns import Timing
from readon.play.services import Services
from readon.settings import Settings
from readon.store.maintenance.backups import back_up, restore_backup
from tests.support.daily import HandClock
from tests.support.databases import sql
from tests.support.postgres import Postgres

KINDS = {"daily": "The daily round, whose feed is shared", "standard": "A standard round"}


async def play(services: Services, preset: str) -> None:
    """A new player, who opens on a hint of 6 and stays while a paragraph pays 5."""
    token = services.players.create(None)
    turn = services.starter.start(token, NewGame(preset=preset))
    while not (seen := turn.seen).over:
        article = seen.article
        keen = article and (seen.rates[-1] >= 5 if seen.rates else article.hint >= 6)
        move = Move.READ if keen and Move.READ in seen.legal else Move.SKIP
        services.clock.now_ms += 200
        turn = await services.moves.make(token, turn.id, turn.seq, move, Timing(1_900, "touch", 0))


async def play_all(services: Services, preset: str, games: int) -> None:
    for _ in range(games):
        await play(services, preset)


def sizes(db: Path, cluster: Postgres | None) -> list[int]:
    copy = db.with_name("backup.db")
    back_up(str(db), copy, replace=True)
    if cluster is None:
        return [copy.stat().st_size]
    with cluster.database() as url:
        restore_backup(copy, url)
        tables = "SELECT sum(pg_total_relation_size(relid)) FROM pg_stat_user_tables"
        return [copy.stat().st_size, int(sql(url, tables)[0][0])]


def measure(preset: str, games: int, cluster: Postgres | None) -> str:
    with TemporaryDirectory() as folder:
        db = Path(folder, "readon.db")
        with closing(Services(Settings(db=str(db)), HandClock("2026-03-02T00:00"))) as services:
            asyncio.run(play_all(services, preset, 20))  # So that no table's first page counts.
            before = sizes(db, cluster)
            asyncio.run(play_all(services, preset, games))
            after = sizes(db, cluster)
            audit, began = Audit(services.database), time.process_time()
            if differences := list(audit.differences()):
                raise SystemExit(f"readon check found {differences[0]}")
            check_ms = (time.process_time() - began) * 1000 / audit.games
        began = time.process_time()
        back_up(str(db), Path(folder, "timed.db"))
        backup_ms = (time.process_time() - began) * 1000 / audit.games
    stored = [
        f"{(new - old) / games / 1000:.1f} kB" for old, new in zip(before, after, strict=True)
    ]
    cells = [
        f"{audit.moves / audit.games:.0f}",
        *stored,
        f"{backup_ms:.2f} ms",
        f"{check_ms:.1f} ms",
    ]
    return f"| {KINDS[preset]} | {' | '.join(cells)} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--games", type=int, default=300)
    parser.add_argument("--postgres", action="store_true", help="also copy them into PostgreSQL")
    options = parser.parse_args()
    stores = ["SQLite", "PostgreSQL"][: 1 + options.postgres]
    columns = ["Moves", *stores, "CPU of `backup`", "CPU of `check`"]
    print(f"| Per game, with its player | {' | '.join(columns)} |\n|---|{'--:|' * len(columns)}")
    with ExitStack() as stack:
        cluster = stack.enter_context(Postgres()) if options.postgres else None
        for preset in KINDS:
            print(measure(preset, options.games, cluster), flush=True)


if __name__ == "__main__":
    main()
