"""Read On beside oTree and a bare FastAPI + SQLite route, under the driver in ../shared/baseline.

    OTREE_VENV=DIR python -m benchmarks.peers [--targets floor readon] [--players 50] [--json]

Options are the driver's own. Without OTREE_VENV, oTree is left out.
"""

import importlib.util
import os
import sys
from contextlib import AsyncExitStack
from pathlib import Path
from types import ModuleType
from typing import Any

from benchmarks.crowd import Answer, Browser, start_form

BASELINE = Path(__file__).resolve().parents[2] / "shared" / "baseline"
HTMX = "HX-Request: true\r\nHX-Request-Type: partial\r\n"
TIMING = "decision_ms=900&hidden_ms=0&device=keyboard"
MOVES_PER_GAME = 30  # A little under what the driver's three reads and a skip make.
FASTEST_MOVES_PER_S = 3_000  # Enough games are dealt ahead for this.


def load_driver() -> ModuleType:
    spec = importlib.util.spec_from_file_location("measure", BASELINE / "measure.py")
    if not BASELINE.is_dir() or spec is None or spec.loader is None:
        sys.exit(f"The driver is not in {BASELINE}.")
    sys.dont_write_bytecode = True
    spec.loader.exec_module(module := importlib.util.module_from_spec(spec))
    return module


driver: Any = load_driver()


class Tab:
    """One visitor's game, over a connection that it may share with others."""

    def __init__(self, browser: Browser) -> None:
        self.browser, self.cookie = browser, ""
        self.address, self.seq, self.can_read, self.over = "", 0, True, True

    async def ask(self, path: str, form: str | None = None, headers: str = "") -> Answer:
        self.browser.cookie = self.cookie
        answer = await self.browser.ask(path, form, headers)
        if answer.status not in (200, 303):
            raise RuntimeError(f"{path}: {answer.head!r}")
        return answer

    async def start(self) -> None:
        started = await self.ask("/games", start_form())
        self.cookie = started.header("set-cookie").partition(";")[0]
        self.address, self.seq, self.can_read, self.over = (
            started.header("location"),
            0,
            True,
            False,
        )
        self.article = 0
        await self.ask(self.address)

    async def move(self, wanted: str) -> None:
        move = wanted if self.can_read else "skip"
        form = f"seq={self.seq}&article={self.article}&move={move}&{TIMING}"
        turn = (await self.ask(f"{self.address}/moves", form, HTMX)).body
        self.seq, self.article = self.seq + 1, self.article + (move == "skip")
        if turn and b'name="seq" value="%d"' % self.seq not in turn:
            raise RuntimeError(f"move {self.seq} refused: {turn!r}")
        self.must_close = b'value="close"' in turn
        self.over, self.can_read = self.must_close or not turn, b"End of story" not in turn

    async def see_result(self, scrolls: bool) -> None:
        if self.must_close:
            await self.ask(f"{self.address}/moves", f"move=close&{TIMING}", HTMX)
        await self.ask(f"{self.address}/result?part=first")
        if scrolls:
            await self.ask(f"{self.address}/result?part=rest", headers=HTMX)


class ReadOn(driver.Target):
    """Moves in ranked games that were dealt beforehand. Each game's last move scores it."""

    def start(self, players: int) -> None:
        seconds = 5.0
        if "--seconds" in sys.argv:
            seconds = float(sys.argv[sys.argv.index("--seconds") + 1])
        moves = FASTEST_MOVES_PER_S * (seconds + driver.WARM_UP_S)
        self.games_each = int(moves / MOVES_PER_GAME / players) + 1
        self.database = self.folder / "readon.db"
        command = [sys.executable, "-m", "readon", "serve", "--port", str(self.port)]
        self.spawn(command, self.port, env=os.environ | {"READON_DB": str(self.database)})

    def connect(self, cleanup: AsyncExitStack) -> Browser:
        cleanup.callback((browser := Browser(self.port)).close)
        return browser

    async def join(self, index: int, cleanup: AsyncExitStack) -> Any:
        browser = self.connect(cleanup)
        # A visitor for each game: starting a ranked game would close the same player's last.
        tabs = [Tab(browser) for _ in range(self.games_each)]
        for tab in tabs:
            await tab.start()

        async def play(_seq: int, move: str) -> None:
            if tabs[-1].over:
                tabs.pop()
            await tabs[-1].move(move)

        return play

    def stored(self) -> int:
        return int(driver.count_rows(self.database, "move"))


class WholeGames(ReadOn):
    """A player also waits for each game's creation, its page, and its result page."""

    moved_ahead, scrolls = 0, False

    async def join(self, index: int, cleanup: AsyncExitStack) -> Any:
        tab = Tab(self.connect(cleanup))
        await tab.start()
        head_start = index % MOVES_PER_GAME  # So that games do not all end together.
        for _ in range(head_start):
            await tab.move("read" if (tab.seq + 1) % 4 else "skip")
        self.moved_ahead += head_start

        async def play(_seq: int, move: str) -> None:
            if tab.over:
                await tab.see_result(self.scrolls)
                await tab.start()
            await tab.move(move)

        return play

    def stored(self) -> int:
        return super().stored() - self.moved_ahead


class ScrolledGames(WholeGames):
    """Every player also scrolls down each result, which fetches the chart and the stories."""

    scrolls = True


if __name__ == "__main__":
    driver.TARGETS.update(
        {"readon": ReadOn, "readon-games": WholeGames, "readon-scroll": ScrolledGames}
    )
    if "--targets" not in sys.argv:
        sys.argv += ["--targets", *["otree"] * ("OTREE_VENV" in os.environ)]
        sys.argv += ["floor", "readon", "readon-games", "readon-scroll"]
    driver.main()
