"""Simulated players who use the browser's routes, over raw keep-alive connections.

The driver shares its cores with the server, so it does little besides reading the buttons.
"""

import asyncio
import gc
import re
import resource
import signal
import zlib
from collections import Counter, defaultdict
from collections.abc import Coroutine
from contextlib import suppress
from math import ceil, inf
from pathlib import Path
from random import Random
from secrets import token_hex
from ssl import SSLContext
from time import perf_counter
from typing import Any, NamedTuple

import psutil
import uvloop

from readon.web.views.editions import PLAY_PRESET
from readon.web.views.form_keys import KEY_FIELD

READ_SHARE = 0.6  # Which makes a game about 40 moves long.
SCROLL_SHARE = 0.5  # Of results. Assumed, not observed.
FRAGMENT = "HX-Request: true\r\nHX-Request-Type: partial\r\n"
_LENGTH = re.compile(rb"content-length: (\d+)", re.IGNORECASE)
_BUTTON = re.compile(rb'<button[^>]* value="(read|skip|close)"([^>]*)>')


def start_form() -> str:
    """What Play sends, with the key of a newly loaded page."""
    return f"preset={PLAY_PRESET}&{KEY_FIELD}={token_hex(16)}"


class Answer(NamedTuple):
    status: int
    head: bytes
    body: bytes

    def header(self, name: str) -> str | None:
        found = re.search(rb"\r\n" + name.encode() + rb": ([^\r]*)", self.head, re.IGNORECASE)
        return found[1].decode() if found else None

    def page(self) -> bytes:
        return zlib.decompress(self.body, 31) if self.header("content-encoding") else self.body


class Browser(asyncio.Protocol):
    """One connection and one cookie. It connects again if the server has closed an idle line."""

    def __init__(self, port: int, tls: SSLContext | None = None) -> None:
        self.port, self.tls, self.cookie = port, tls, ""
        self._transport: Any = None
        self._received = b""
        self._answer: asyncio.Future[Answer] | None = None

    async def ask(self, path: str, form: str | None = None, headers: str = "") -> Answer:
        loop = asyncio.get_running_loop()
        if self._transport is None:
            self._transport, _ = await loop.create_connection(
                lambda: self, "127.0.0.1", self.port, ssl=self.tls
            )
        if form is not None:
            kind = "json" if form.startswith("{") else "x-www-form-urlencoded"
            headers += f"Content-Type: application/{kind}\r\n"
            headers += f"Content-Length: {len(form)}\r\n"
        self._answer = loop.create_future()
        self._transport.write(
            f"{'GET' if form is None else 'POST'} {path} HTTP/1.1\r\nHost: 127.0.0.1\r\n"
            f"Accept-Encoding: gzip\r\nSec-Fetch-Site: same-origin\r\nCookie: {self.cookie}\r\n"
            f"{headers}\r\n{form or ''}".encode()
        )
        return await self._answer

    def data_received(self, data: bytes) -> None:
        self._received += data
        head, gap, body = self._received.partition(b"\r\n\r\n")
        if gap and self._answer and len(body) >= int(_LENGTH.search(head)[1]):
            self._received = b""
            if not self._answer.done():
                self._answer.set_result(Answer(int(head[9:12]), head, body))

    def connection_lost(self, error: Exception | None) -> None:
        self._transport, self._received = None, b""
        if self._answer and not self._answer.done():
            self._answer.set_result(Answer(0, b"", b""))

    def close(self) -> None:
        if self._transport:
            self._transport.abort()  # Over TLS, closing would need the loop for longer.


class Tally:
    """By kind of request: seconds until it was served, and seconds until each refusal."""

    def __init__(self) -> None:
        self.served: dict[str, list[float]] = defaultdict(list)
        self.refused: dict[str, list[float]] = defaultdict(list)
        self.dropped = Counter[str]()  # Connections that closed without an answer.

    def clear(self) -> None:
        for each in (self.served, self.refused, self.dropped):
            each.clear()

    def print_table(self, seconds: float) -> None:
        print("| Request | A second | p50 ms | p99 ms | Slowest ms | 503s |")
        print("|---|--:|--:|--:|--:|--:|")
        for kind, waits in sorted(self.served.items(), key=lambda item: -len(item[1])):
            cells = " | ".join(f"{percentile(waits, p) * 1e3:,.0f}" for p in (50, 99, 100))
            print(f"| {kind} | {len(waits) / seconds:,.0f} | {cells} | {len(self.refused[kind])} |")
        if self.dropped:
            print(f"Connections dropped: {dict(self.dropped)}")


class Player:
    def __init__(self, port: int, tally: Tally, seed: int, until: float = inf) -> None:
        """From `until` on, asking raises TimeoutError."""
        self._until = until
        self.browser, self.tally, self.rng = Browser(port), tally, Random(seed)
        self.game, self.answered_moves = "", 0
        self._seq, self._buttons = 0, list[bytes]()

    async def ask(
        self, kind: str, path: str, form: str | None = None, due: float | None = None
    ) -> Answer:
        """Tries again as the page does. The wait counts from `due`, retries included."""
        due = due or perf_counter()
        headers = FRAGMENT if path.endswith("/moves") else ""
        for _ in range(200):
            if (sent := perf_counter()) > self._until:
                raise TimeoutError
            answer = await self.browser.ask(path, form, headers)
            if answer.status == 503:
                self.tally.refused[kind].append(perf_counter() - sent)
                await asyncio.sleep(int(answer.header("retry-after")) * (1 + self.rng.random()))
            elif answer.status == 0:
                self.tally.dropped[kind] += 1
            elif answer.status in (200, 303):
                self.tally.served[kind].append(perf_counter() - due)
                return answer
            else:
                break
        raise RuntimeError(f"{path} was answered with {answer.status}")

    async def start(self) -> None:
        started = await self.ask("start a game", "/games", start_form())
        self.browser.cookie = started.header("set-cookie").partition(";")[0]
        self.game, self._seq = started.header("location"), 0
        self._look_at(await self.ask("game page", self.game))

    async def move(self, due: float | None = None) -> bool:
        """Returns whether the game goes on."""
        keen = b"read" in self._buttons and self.rng.random() < READ_SHARE
        form = f"seq={self._seq}&move={'read' if keen else 'skip'}&decision_ms=900&device=keyboard"
        answer = await self.ask("move", f"{self.game}/moves", form, due)
        self._seq, self.answered_moves = self._seq + 1, self.answered_moves + 1
        self._look_at(answer)
        return b"skip" in self._buttons

    async def play_again(self) -> None:
        await self.see_result()
        await self.start()

    async def see_result(self) -> None:
        if b"close" in self._buttons:
            await self.ask("see result", f"{self.game}/moves", "move=close&decision_ms=900")
        await self.ask("result page", f"{self.game}/result?part=first")
        if self.rng.random() < SCROLL_SHARE:
            await self.ask("rest of the result", f"{self.game}/result?part=rest")

    def _look_at(self, answer: Answer) -> None:
        self._buttons = buttons_on(answer.page())


def buttons_on(page: bytes) -> list[bytes]:
    """The moves that a turn offers."""
    buttons = _BUTTON.findall(page, max(0, page.rfind(b'id="controls"')))
    return [move for move, rest in buttons if b"disabled" not in rest]


def percentile(values: list[float], share: float) -> float:
    return sorted(values)[ceil(len(values) * share / 100) - 1]


def serving(server: psutil.Process) -> list[psutil.Process]:
    """The server and its `--workers`, without the passing processes of low priority."""
    found = [server]
    for child in server.children():
        with suppress(psutil.NoSuchProcess):
            found += [child] * (child.nice() <= server.nice())
    return found


def cpu_seconds(server: psutil.Process) -> float:
    return sum(sum(each.cpu_times()[:2]) for each in serving(server))


def peak_mb(process: psutil.Process) -> float:
    """Of the one process, from Linux's high-water mark."""
    status = Path(f"/proc/{process.pid}/status").read_text()
    return int(re.search(r"VmHWM:\s*(\d+)", status)[1]) * 1024 / 1e6


def run(work: Coroutine[Any, Any, Any]) -> Any:
    _, most = resource.getrlimit(resource.RLIMIT_NOFILE)
    resource.setrlimit(resource.RLIMIT_NOFILE, (most, most))
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # So that servers are stopped too.
    gc.disable()  # The driver's pauses would be counted against the server.
    return uvloop.run(work)
