"""What the largest games cost, and what they cost a study's participants.

    python -m benchmarks.large_games [--chunks N] [--only growth|study]

Ten times the chunks in one article may cost 15 times the CPU and memory. While six of the largest
endings run, a study's move may take three times as long as usual. It exits with 1 past either.
"""

import argparse
import sys
import time
import tracemalloc
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from itertools import count
from pathlib import Path
from statistics import median, quantiles
from tempfile import TemporaryDirectory
from unittest.mock import patch

import httpx2
from fastapi.testclient import TestClient

from readon.game.feed_file import SERVER_LIMITS
from readon.play.games import score_cache
from readon.settings import Settings
from readon.web.app import create_app
from tests.support.api import ApiPlayer
from tests.support.large_games import long_article, read_to_the_end
from tests.support.participant import Participant, launch
from tests.support.server import Server

MOST_GROWTH, MOST_SLOWDOWN, ENDINGS = 15, 3, 6
_hints = count(1)  # Each feed is new, so that no cache has it.
Meter = Callable[[Callable[[], httpx2.Response]], float]


def cpu_ms(ask: Callable[[], httpx2.Response]) -> float:
    began = time.process_time()
    ask().raise_for_status()
    return (time.process_time() - began) * 1e3


def peak_mb(ask: Callable[[], httpx2.Response]) -> float:
    tracemalloc.start()
    ask().raise_for_status()
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return peak / 1e6


def costs(client: TestClient, chunks: int, meter: Meter) -> dict[str, float]:
    """Of a game that reads one article to its end."""
    bot = ApiPlayer(client)
    client.cookies.set("readon_player", bot.token)
    view = bot.start(feed=long_article(chunks, next(_hints)))
    view = read_to_the_end(client.app.state.services, bot, view)
    return {
        "Ending": meter(lambda: bot.send(view, "skip")),
        "Result": meter(lambda: client.get(f"/games/{view['id']}/result")),
        "Review": meter(lambda: client.get(f"/games/{view['id']}/review")),
    }


def growth(folder: str, chunks: int) -> bool:
    """Scoring stays in this process, so that its memory counts and a process's start does not."""
    app = create_app(Settings(db=f"{folder}/growth.db"))
    here = patch.object(score_cache, "in_interpreter", lambda work, *given: work(*given))
    print(f"| | {chunks // 10:,} chunks | {chunks:,} chunks | Ratio |\n|---|--:|--:|--:|")
    ratios = []
    with TestClient(app) as client, here:
        costs(client, 100, cpu_ms)  # Compiles the templates.
        for name, meter in (("CPU in ms", cpu_ms), ("memory in MB", peak_mb)):
            few, many = costs(client, chunks // 10, meter), costs(client, chunks, meter)
            for part in few:
                ratios.append(many[part] / few[part])
                print(f"| {part}, {name} | {few[part]:.1f} | {many[part]:.1f} | {ratios[-1]:.1f} |")
    return max(ratios) <= MOST_GROWTH


def study_moves(server: Server) -> Iterator[float]:
    """The milliseconds of each move, the last of a round too, of simulated participants."""
    with visitor(server) as http:
        for number in count():
            http.cookies.clear()
            participant = Participant(http, "large", f"{number:024x}").go_on(until="game")
            while participant.step == "game":
                time.sleep(0.02)
                answer = participant.press_on()
                yield (answer.history or [answer])[0].elapsed.total_seconds() * 1e3


@contextmanager
def visitor(server: Server) -> Iterator[httpx2.Client]:
    options = {"follow_redirects": True, "timeout": 600, "trust_env": False}
    with httpx2.Client(base_url=server.url, **options) as http:
        yield http


def slowdown(folder: str) -> bool:
    db = Path(folder, "study.db")
    launch(db, "large", target=10_000)
    with Server(db) as server, visitor(server) as http, ThreadPoolExecutor(ENDINGS) as crowd:
        bot, moves = ApiPlayer(http), study_moves(server)
        feeds = [long_article(SERVER_LIMITS.chunks, next(_hints)) for _ in range(ENDINGS)]
        views = [bot.start(feed=feed) for feed in feeds]
        usual = [next(moves) for _ in range(110)][10:]
        began, during = time.monotonic(), []
        endings = [crowd.submit(bot.send, view, "skip") for view in views]
        while not all(ending.done() for ending in endings):
            during.append(next(moves))
        for ending in endings:
            ending.result().raise_for_status()
    print(f"\n{ENDINGS} endings took {time.monotonic() - began:.1f} s.\n")
    print("| A study's move, in ms | Usual | During them | Ratio |\n|---|--:|--:|--:|")
    ratios = []
    for name, of in (("Median", median), ("p95", lambda times: quantiles(times, n=20)[-1])):
        ratios.append(of(during) / of(usual))
        print(f"| {name} | {of(usual):.1f} | {of(during):.1f} | {ratios[-1]:.1f} |")
    return max(ratios) <= MOST_SLOWDOWN


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--chunks", type=int, default=20_000, help="of the longer article")
    parser.add_argument("--only", choices=["growth", "study"])
    options = parser.parse_args()
    with TemporaryDirectory() as folder:
        grows_evenly = options.only == "study" or growth(folder, options.chunks)
        stays_quick = options.only == "growth" or slowdown(folder)
    sys.exit(not (grows_evenly and stays_quick))


if __name__ == "__main__":
    main()
