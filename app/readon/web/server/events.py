"""Sends a paced game's stream as server-sent events."""

import asyncio
import json
import signal
import threading
from collections.abc import AsyncIterator, Callable, Iterator
from contextlib import contextmanager
from types import FrameType
from typing import NamedTuple

from starlette.responses import StreamingResponse
from starlette.types import Receive, Scope, Send

from readon.play.games.paced.pacer import Pacer, Stream, TimedTurn

_KEEP_ALIVE_S = 15  # Proxies close a silent connection.
# Starlette's gzip leaves this media type alone; these ask the same of proxies.
_HEADERS = {"Cache-Control": "no-store, no-transform", "X-Accel-Buffering": "no"}


class TurnEvent(NamedTuple):
    data: str  # One line of JSON.
    held_ms: int = 0  # Its headline is left out, and the turn is sent again this much later.


class EventStream(StreamingResponse):
    media_type = "text/event-stream"

    def __init__(
        self, pacer: Pacer, stream: Stream, describe: Callable[[TimedTurn], TurnEvent]
    ) -> None:
        super().__init__(_events(stream, describe), headers=_HEADERS)
        self._pacer, self._stream = pacer, stream

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        # Starlette may notice a disconnection only at the next write, which is a tick too late.
        sending = asyncio.create_task(self.stream_response(send))
        listening = asyncio.create_task(self.listen_for_disconnect(receive))
        try:
            await asyncio.wait((sending, listening), return_when=asyncio.FIRST_COMPLETED)
            if sending.done() and not isinstance(sending.exception(), OSError):
                sending.result()
        finally:
            self._pacer.detach(self._stream)
            sending.cancel()
            listening.cancel()


async def _events(stream: Stream, describe: Callable[[TimedTurn], TurnEvent]) -> AsyncIterator[str]:
    yield _event("attached", json.dumps({"stream": stream.id}))
    sent_seq, held_ms = None, 0
    while True:
        try:
            async with asyncio.timeout(min(held_ms / 1000 or _KEEP_ALIVE_S, _KEEP_ALIVE_S)):
                timed = await stream.next_turn()
        except TimeoutError:
            if not held_ms:
                yield ": waiting\n\n"
                continue
            timed = stream.ticker.timed_turn()
        cause = stream.cause  # Read with the turn, so that the last turn is never left out.
        if timed.turn.seq != sent_seq or held_ms:
            sent_seq, (data, held_ms) = timed.turn.seq, describe(timed)
            yield _event("turn", data)
        if cause is not None:
            yield _event("end", json.dumps({"cause": cause}))
            return


def _event(name: str, data: str) -> str:
    return f"event: {name}\ndata: {data}\n\n"


@contextmanager
def on_exit_signal(callback: Callable[[], None]) -> Iterator[None]:
    """Uvicorn tells the application of a shutdown only after every response has ended."""
    loop = asyncio.get_running_loop()
    in_main_thread = threading.current_thread() is threading.main_thread()
    numbers = (signal.SIGINT, signal.SIGTERM) if in_main_thread else ()
    previous = {int(n): handler for n in numbers if callable(handler := signal.getsignal(n))}

    def handle(number: int, frame: FrameType | None) -> None:
        loop.call_soon_threadsafe(callback)
        previous[number](number, frame)

    for number in previous:
        signal.signal(number, handle)
    try:
        yield
    finally:
        for number, original in previous.items():
            signal.signal(number, original)
