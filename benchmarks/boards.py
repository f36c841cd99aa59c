"""A board's page at 100,000 and at 1,000,000 finished games. The target is a ratio of at most 2.

Every game is one simulated player's attempt at the same daily round, which is the largest that a
board can get. Every fifth player also has a row on a skill board.
"""

import sqlite3
from contextlib import ExitStack, closing
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from time import perf_counter

from fastapi.testclient import TestClient

from readon.play.boards.standings import PAGE_SIZE
from readon.play.games.dealing import NewGame
from readon.settings import Settings
from readon.web.app import create_app
from readon.web.identity import COOKIE

SIZES, REPEATS, NOW_MS = (100_000, 1_000_000), 21, 1_800_000_000_000
# Player 1's real game is the pattern. Scores are a bell curve around 120.
FILL = """
PRAGMA synchronous = OFF; PRAGMA cache_size = -400000; BEGIN;
WITH RECURSIVE n(id) AS (SELECT 2 UNION ALL SELECT id + 1 FROM n WHERE id < {size})
INSERT INTO player (id, token_hash, name, created_ms)
    SELECT id, printf('%08d', id), 'Simulated ' || id, 0 FROM n;
INSERT INTO game (id, code, player_id, feed_key, rules, origin, started_ms, ended_ms, day, ranked,
                  score)
    SELECT p.id, p.token_hash, p.id, feed_key, '{{}}', origin, started_ms, started_ms, day, 1,
           120 + random() % 21 + random() % 21 + random() % 21
    FROM player p, (SELECT * FROM game LIMIT 1) WHERE p.id > 1;
UPDATE game SET score = 120, ended_ms = started_ms WHERE id = 1;
DELETE FROM open_game;
INSERT INTO board_entry (game_id, board, player_id, score, adjusted, status)
    SELECT id, 'daily/' || day, player_id, score, score, 'listed' FROM game;
INSERT INTO board_row (player_id, board, hundredths, place, games, adjusted)
    SELECT player_id, board, score * 100, row_number() OVER (PARTITION BY score) - 1, 1, score
    FROM board_entry;
INSERT INTO board_row (player_id, board, hundredths, place, games, margin)
    SELECT player_id, 'skill-standard', skill, row_number() OVER (PARTITION BY skill) - 1, 5, 3
    FROM (SELECT player_id, score * 70 + player_id / 5 % 7 * 10 AS skill FROM board_entry
          WHERE player_id % 5 = 1);
INSERT INTO board_tally SELECT board, hundredths, count(*) FROM board_row GROUP BY 1, 2;
COMMIT;
"""


def site(stack: ExitStack, path: Path, size: int) -> TestClient:
    client = stack.enter_context(TestClient(create_app(Settings(db=str(path)), lambda: NOW_MS)))
    services = client.app.state.services
    token = services.players.create()
    services.starter.start(token, NewGame("daily"))
    with closing(sqlite3.connect(path)) as connection:
        connection.executescript(FILL.format(size=size))
    client.cookies.set(COOKIE, token)
    client.headers["Authorization"] = f"Bearer {token}"
    board = client.get("/api/boards/daily", params={"page": size // PAGE_SIZE // 2}).json()
    assert (board["total"], len(board["rows"]), board["you"]["score"]) == (size, PAGE_SIZE, 120)
    return client


def addresses(size: int) -> dict[str, str]:
    last = size // PAGE_SIZE
    return {
        "daily, first page": "/boards/daily",
        "daily, middle page": f"/boards/daily?page={last // 2}",
        "daily, last page": f"/boards/daily?page={last}",
        "daily, middle page, JSON": f"/api/boards/daily?page={last // 2}",
        "skill, middle page": f"/boards/skill?page={last // 10}",
        "all boards": "/boards",
    }


def seconds(client: TestClient, address: str) -> float:
    began = perf_counter()
    client.get(address).raise_for_status()
    return perf_counter() - began


def main() -> None:
    with TemporaryDirectory() as folder, ExitStack() as stack:
        sites = {size: site(stack, Path(folder) / f"{size}.db", size) for size in SIZES}
        for page in addresses(1):
            # In turns, so that other load on the machine falls on both sizes alike.
            runs = [[seconds(sites[n], addresses(n)[page]) for n in SIZES] for _ in range(REPEATS)]
            small, large = map(median, zip(*runs, strict=True))
            print(f"{page:26}{small * 1e3:6.1f} ms{large * 1e3:6.1f} ms  ratio {large / small:.2f}")


if __name__ == "__main__":
    main()
