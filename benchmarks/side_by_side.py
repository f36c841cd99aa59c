"""Whole ranked games a second on a distant PostgreSQL, for one player and for many.

Run from the checkout: python -m benchmarks.side_by_side [--players 20] [--delay-ms 2] [--games 3]
"""

import argparse
import asyncio
import sys
from contextlib import closing
from statistics import median
from time import perf_counter

import psutil

from benchmarks.crowd import Player, Tally, cpu_seconds, run
from readon.play.boards.ranking import MIN_GAMES
from readon.play.games.dealing import NewGame
from readon.play.services import Services
from readon.settings import Settings
from readon.web.identity import COOKIE
from readon.web.views.editions import PLAY_PRESET
from tests.support.databases import sql
from tests.support.postgres import Postgres, PostgresUrl
from tests.support.relay import Relay
from tests.support.server import Server

AIM = 5
_LISTED = "SELECT count(*) FROM board_entry WHERE status = 'listed'"


def regulars(db: str, count: int) -> list[str]:
    """The tokens of players who are on the board already, so that each ending moves a row."""
    with closing(Services(Settings(db=str(db)))) as services:
        tokens = [services.players.create() for _ in range(count)]
        for token in tokens * MIN_GAMES:
            services.starter.start(token, NewGame(PLAY_PRESET))
        for game in sql(db, "SELECT id, started_ms FROM game WHERE ended_ms IS NULL"):
            services.endings.abandon(*game)
    assert sql(db, "SELECT count(*) FROM board_row") == [(count,)]
    return tokens


async def play(port: int, tokens: list[str], games: int, tally: Tally) -> float:
    """The seconds until all have played their games."""

    async def visit(seed: int, token: str) -> None:
        player = Player(port, tally, seed)
        player.browser.cookie = f"{COOKIE}={token}"
        for _ in range(games):
            await player.start()
            while await player.move():
                pass
            await player.see_result()
        player.browser.close()

    began = perf_counter()
    await asyncio.gather(*(visit(*each) for each in enumerate(tokens)))
    return perf_counter() - began


def games_a_second(server: Server, db: str, tokens: list[str], games: int) -> float:
    tally, process, played = Tally(), psutil.Process(server.process.pid), len(tokens) * games
    [(listed,)], cpu_s = sql(db, _LISTED), cpu_seconds(process)
    seconds = run(play(server.port, tokens, games, tally))
    assert sql(db, _LISTED) == [(listed + played,)], "a game did not reach the board"
    waits_ms = (median(tally.served[kind]) * 1e3 for kind in ("start a game", "move"))
    cells = (
        len(tokens),
        f"{played / seconds:.2f}",
        *(f"{wait:,.0f}" for wait in waits_ms),
        f"{(cpu_seconds(process) - cpu_s) / seconds:.0%}",
        sum(map(len, tally.refused.values())),
    )
    print("|", " | ".join(map(str, cells)), "|", flush=True)
    return played / seconds


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--players", type=int, default=20)
    parser.add_argument("--delay-ms", type=float, default=2, help="each way")
    parser.add_argument("--games", type=int, default=3, help="of each player")
    options = parser.parse_args()
    with Postgres(durable=True) as cluster, Relay(cluster.port, options.delay_ms / 1e3) as relay:
        db = cluster.create()
        tokens = regulars(db, options.players)
        distant = PostgresUrl(db.replace(f":{cluster.port}/", f":{relay.port}/"))
        distant.parent = db.parent
        with Server(distant, env={"READON_FASTEST_MOVE_MS": "0"}) as server:
            run(play(server.port, tokens, 1, Tally()))  # Opens connections and compiles templates.
            print("| Players | Games a second | Start p50 ms | Move p50 ms | Server's CPU | 503s |")
            print("|--:|--:|--:|--:|--:|--:|")
            one, many = (games_a_second(server, db, t, options.games) for t in (tokens[:1], tokens))
    print(f"\n{options.players} players finish {many / one:.1f} times as many games as one.")
    return int(many < AIM * one)


if __name__ == "__main__":
    sys.exit(main())
