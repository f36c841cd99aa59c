"""A live room's simulated host, phones and programs, who ask what the real ones would."""

import asyncio
import json
import re
from math import inf
from random import Random
from secrets import token_hex
from ssl import SSLContext
from time import perf_counter
from typing import Any, NamedTuple

from benchmarks.crowd import FRAGMENT, READ_SHARE, Answer, Browser, buttons_on, start_form
from readon.web.views.editions import PLAY_PRESET
from readon.web.views.form_keys import KEY_FIELD

PROJECTOR_EVERY_S, POLL_EVERY_S, CLOCK_EVERY_S = 0.4, 0.5, 15
_LANE = re.compile(r'<bdi>Reader (\d+)</bdi>.*?class="spent">(?:(\d+) left|done)', re.DOTALL)


class Door(NamedTuple):
    port: int
    tls: SSLContext | None = None


def found(pattern: str, page: bytes) -> str:
    match = re.search(pattern.encode(), page)
    assert match, f"{pattern} is not in {page[-2_000:]!r}"
    return match[1].decode()


async def sleep_until(moment: float) -> None:
    await asyncio.sleep(moment - perf_counter())


class Visitor:
    def __init__(self, door: Door) -> None:
        self.browser, self.authorization = Browser(*door), ""

    async def ask(self, path: str, body: str | None = None, headers: str = "") -> Answer:
        """A refusal ends the benchmark. A 409 is a move that came after the round's end."""
        answer = await self.browser.ask(path, body, self.authorization + headers)
        assert answer.status in (200, 201, 303, 409), f"{path} was answered with {answer.status}"
        if cookie := answer.header("set-cookie"):
            self.browser.cookie = cookie.partition(";")[0]
        return answer

    async def load(self, path: str, form: str | None = None) -> bytes:
        """Follows redirects. The page's address is then `self.address`."""
        answer = await self.ask(path, form and f"{form}&{KEY_FIELD}={token_hex(16)}")
        while answer.status == 303:
            answer = await self.ask(path := answer.header("location"))
        self.address = path
        return answer.page()

    async def call(self, path: str, body: dict[str, object] | None = None) -> Any:
        answer = await self.ask(f"/api{path}", None if body is None else json.dumps(body))
        return json.loads(answer.page())


class Member(Visitor):
    """Moves once a second on average. `play` returns the score that they were told."""

    def __init__(self, door: Door, number: int) -> None:
        super().__init__(door)
        self.name, self.rng = f"Reader {number}", Random(number)
        self.reads_at: list[float] = []  # When each read of this round was answered.
        self.moved_at = 0.0

    def pause_s(self) -> float:
        return self.rng.uniform(0.5, 1.5)

    def choose(self, can_read: bool) -> str:
        return "read" if can_read and self.rng.random() < READ_SHARE else "skip"

    def note(self, move: str) -> None:
        self.moved_at = perf_counter()
        if move == "read":
            self.reads_at.append(self.moved_at)


class Phone(Member):
    async def join(self, code: str) -> None:
        self.page = await self.load(f"/rooms/{code}/join", f"name={self.name.replace(' ', '+')}")

    async def start_alone(self) -> None:
        self.page = await self.load("/games", start_form())

    async def await_headline(self) -> None:
        while b"skip" not in buttons_on(self.page):
            news = await self.ask(found(r'id="news" href="([^"]+)', self.page))
            if address := json.loads(news.body)["address"]:
                self.page = await self.load(address)

    async def move(self) -> None:
        move = self.choose(b"read" in buttons_on(self.page))
        seq = found(r'name="seq" value="(\d+)', self.page)
        form = f"seq={seq}&move={move}&decision_ms=900&device=touch"
        answer = await self.ask(f"{self.address}/moves", form, FRAGMENT)
        self.page, self.way_out = answer.page(), answer.header("hx-redirect")
        if answer.status == 200:
            self.note(move)

    async def play(self) -> float:
        game, check_at, self.way_out = self.address, 0.0, None
        ends_at = perf_counter() + int(found(r'id="ends-in"[^>]* value="(\d+)', self.page)) / 1e3
        while b"skip" in buttons_on(self.page):
            if perf_counter() >= check_at:
                await self.ask(f"{game}/clock?hidden=false", "")
                check_at = perf_counter() + CLOCK_EVERY_S
            await sleep_until(min(perf_counter() + self.pause_s(), ends_at))
            if perf_counter() < ends_at:
                await self.move()
            else:  # Every countdown reaches zero at once, and asks for the ending.
                answer = await self.ask(game, None, FRAGMENT)
                self.page, self.way_out = answer.page(), answer.header("hx-redirect")
                ends_at += POLL_EVERY_S
        if self.way_out is None:
            await asyncio.sleep(self.pause_s())
            answer = await self.ask(f"{game}/moves", "move=close&decision_ms=900", FRAGMENT)
            self.way_out = answer.header("hx-redirect")
        self.page = await self.load(self.way_out)
        return float(found(r"You scored ([\d.]+)", self.page))


class Program(Member):
    async def join(self, code: str) -> None:
        token = (await self.call("/players", {"name": self.name}))["token"]
        self.authorization, self.code = f"Authorization: Bearer {token}\r\n", code
        self.game = {"id": (await self.call(f"/rooms/{code}/players", {}))["game"]}

    async def await_headline(self) -> None:
        due = perf_counter() + self.rng.random() * POLL_EVERY_S
        while True:
            await sleep_until(due)
            due = perf_counter() + POLL_EVERY_S
            # Parsing 200 rows of standings would make the driver as busy as the server.
            room = (await self.ask(f"/api/rooms/{self.code}")).page()
            if (game := json.loads(found(r'"game":([^,]+)', room))) != self.game["id"]:
                self.game = await self.call(f"/games/{game}")
                return

    async def play(self) -> float:
        address = f"/games/{self.game['id']}"
        while not self.game["over"]:
            await asyncio.sleep(self.pause_s())
            move = self.choose("read" in self.game["legal"])
            self.game = await self.call(f"{address}/moves", {"seq": self.game["seq"], "move": move})
            if "seq" in self.game:
                self.note(move)
            else:
                self.game = await self.call(address)
        return float(self.game["score"])


class Host(Visitor):
    async def open(self) -> None:
        self.page = await self.load("/rooms", f"edition=preset:{PLAY_PRESET}")
        self.home, self.code = self.address, self.address.split("/")[2]
        self.door, self.rounds = Door(self.browser.port, self.browser.tls), 0

    async def allow(self, seconds: int) -> None:
        form = f"edition=preset:{PLAY_PRESET}&seconds={seconds}"
        await self.load(f"{self.home}/settings", form)

    async def start(self) -> None:
        self.rounds += 1
        self.page = await self.load(f"{self.home}/rounds", f"round={self.rounds}")

    async def watch(self, members: list[Member], budget: int, until: float = inf) -> float:
        """Until the podium is loaded, or `until`. Returns the longest that a read went unshown.

        A picture counts until the next has arrived, so the time between polls is included.
        """
        source = found(r'id="live-source"[^>]* href="([^"]+)', self.page)
        shown, worst_s, due = dict.fromkeys(range(len(members)), 0), 0.0, perf_counter()
        while due < until:
            await sleep_until(due)
            due = perf_counter() + PROJECTOR_EVERY_S
            live = json.loads((await self.ask(source)).body)
            if "address" in live:
                self.page = await self.load(live["address"])
                break
            if members:
                unshown = [at for n, reads in shown.items() for at in members[n].reads_at[reads:]]
                worst_s = max(worst_s, perf_counter() - min(unshown, default=inf))
                lanes = _LANE.findall(live["html"])
                assert lanes, "the projector shows nobody"
                shown = {int(n): budget - int(left or 0) for n, left in lanes}
        return worst_s

    async def end(self) -> bytes:
        """Over a connection of its own, since the projector may be asking."""
        press = Visitor(self.door)
        press.browser.cookie = self.browser.cookie
        page = await press.load(f"{self.home}/end", f"round={self.rounds}")
        press.browser.close()
        return page

    async def standings(self) -> dict[str, list[float]]:
        self.authorization = f"Authorization: Bearer {self.browser.cookie.partition('=')[2]}\r\n"
        rows = (await self.call(f"/rooms/{self.code}"))["standings"]
        return {row["name"]: row["rounds"] for row in rows if not row["algorithm"]}
