"""Makes a form safe to send twice: the second sending gets the first one's answer.

A sending is claimed inside the first transaction that its route commits, so the claim costs no
commit, and exists exactly if something was changed. A route that loses the claim, or that writes
nothing, is followed by a look for an earlier answer.
"""

import asyncio
import logging
from collections.abc import Awaitable, Callable, Mapping, Sequence
from contextlib import suppress
from functools import partial
from time import monotonic

from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request
from starlette.responses import Response
from starlette.types import Message, Scope

from readon.errors import Unavailable
from readon.language import marked
from readon.play.players.identity import token_hash
from readon.play.services import Services
from readon.store.engine.database import Transaction
from readon.store.engine.locks import Lock, Shared
from readon.store.engine.riders import Rider, riding
from readon.store.games.move_writer import AlsoWrite
from readon.store.sendings import (
    claim_sending,
    find_sending,
    keep_answer,
    prune_sendings,
    release_sending,
)
from readon.web.server.sent_forms import KeptAnswer, SentForm, sent_form

ANSWER_WAIT_S = 30
_PRUNE_EVERY_MS = 60_000
_SETTLING_S, _SETTLING = 5, "readon.settling"
_NO_ANSWER = marked(
    "This form has been sent already, so it was not sent again, but its answer cannot be shown. "
    "Go back and reload the page to see how things stand."
)
_log = logging.getLogger(__name__)

Handler = Callable[[Request], Awaitable[Response]]


class _SentBefore(Exception):
    """Stops a route at its first write."""


class Sendings:
    def __init__(self, services: Services, token_cookies: Sequence[str]) -> None:
        """The first of `token_cookies` that a request has says whose it is."""
        self._services, self._token_cookies = services, token_cookies
        self._settling: set[asyncio.Task[None]] = set()
        self._prune_at_ms = 0

    async def answer(self, request: Request, route: Handler) -> Response:
        form = await sent_form(request)
        if form is None:
            return await route(request)
        while (response := await self._attempt(form, request, route)) is None:
            request = await _afresh(request)
        return response

    def close(self) -> None:
        for task in self._settling:
            task.cancel()

    async def _attempt(self, form: SentForm, request: Request, route: Handler) -> Response | None:
        """None if another sending was in the way, and was then refused."""
        claim = Rider(partial(self._claim, form.digest))
        release = partial(release_sending, digest=form.digest)
        try:
            with riding(claim):
                response = await route(request)
        except _SentBefore:
            return await self._earlier_answer(form, request)
        except Exception:
            if claim.committed:
                self._settle(form, request, release)
            elif earlier := await self._earlier_answer(form, request):
                return earlier
            raise
        if not claim.committed:
            return await self._earlier_answer(form, request) or response
        is_refusal = response.status_code in (422, 429) or response.status_code >= 500
        outcome = release if is_refusal else self._keeping(form, request, response)
        self._settle(form, request, outcome)
        return response

    def _claim(self, digest: str, transaction: Transaction) -> None:
        if not claim_sending(transaction, digest, self._services.clock()):
            raise _SentBefore

    def _keeping(self, form: SentForm, request: Request, response: Response) -> AlsoWrite:
        before = self._token_in(request.cookies)
        after = self._token_in(request.cookies | _cookies_set_by(response))
        sealed = form.seal(KeptAnswer([before, after], response))
        holder = token_hash(after) if after else None
        return partial(keep_answer, digest=form.digest, token_hash=holder, sealed_answer=sealed)

    def _token_in(self, cookies: Mapping[str, str]) -> str:
        return next(filter(None, map(cookies.get, self._token_cookies)), "")

    async def _earlier_answer(self, form: SentForm, request: Request) -> Response | None:
        """Waits while the first sending runs, in whichever process."""
        database, clock = self._services.database, self._services.clock
        began, pause_s = monotonic(), 0.01
        while sending := await asyncio.to_thread(find_sending, database, form.digest, clock()):
            if sending.sealed_answer:
                kept = form.unseal(sending.sealed_answer)
                if self._token_in(request.cookies) in kept.tokens:
                    return kept.response
            waited_s = max(monotonic() - began, (clock() - sending.at_ms) / 1000)
            if sending.sealed_answer is not None or waited_s >= ANSWER_WAIT_S:
                raise HTTPException(409, _NO_ANSWER)
            await _listen(request, pause_s)
            pause_s = min(2 * pause_s, 0.5)
        return None

    def _settle(self, form: SentForm, request: Request, write: AlsoWrite) -> None:
        """The browser does not wait for this, and a second sending does."""
        lock = Shared.SENDING.lock(form.digest)
        tasks = request.scope[_SETTLING] = [self._in_background(write, lock)]
        if (now_ms := self._services.clock()) >= self._prune_at_ms:
            self._prune_at_ms = now_ms + _PRUNE_EVERY_MS
            tasks.append(self._in_background(partial(prune_sendings, now_ms=now_ms), lock))

    def _in_background(self, write: AlsoWrite, lock: Lock) -> asyncio.Task[None]:
        task = asyncio.create_task(self._write_patiently(write, lock))
        self._settling.add(task)
        task.add_done_callback(self._settling.discard)
        return task

    async def _write_patiently(self, write: AlsoWrite, lock: Lock) -> None:
        for _ in range(ANSWER_WAIT_S * 10):
            with suppress(Unavailable):
                await self._services.moves.write_along(write, lock)
                return
            await asyncio.sleep(1)
        _log.warning("A form's answer could not be kept")


async def settled(scope: Scope) -> None:
    """For after the answer has gone, so that a server which is stopping waits until it is kept."""
    if tasks := scope.get(_SETTLING):
        await asyncio.wait(tasks, timeout=_SETTLING_S)


def _cookies_set_by(response: Response) -> dict[str, str]:
    pairs = (line.partition(";")[0] for line in response.headers.getlist("set-cookie"))
    return {name: value.strip('"') for name, _, value in (pair.partition("=") for pair in pairs)}


async def _listen(request: Request, seconds: float) -> None:
    """A pause. A request that waits for its client gives up its place in the lane."""
    with suppress(TimeoutError):
        async with asyncio.timeout(seconds):
            while (await request.receive())["type"] != "http.disconnect":
                await asyncio.sleep(0)
            raise ClientDisconnect


async def _afresh(request: Request) -> Request:
    """The same request with nothing parsed: a route reads an uploaded file only once."""
    unread: list[Message] = [{"type": "http.request", "body": await request.body()}]

    async def receive() -> Message:
        return unread.pop() if unread else await request.receive()

    return Request(request.scope, receive)
