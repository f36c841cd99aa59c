"""One refresh: claim some sources, ask them, and store what they gave together with their state."""

from collections.abc import Collection, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from secrets import token_hex
from time import monotonic
from typing import TYPE_CHECKING, Protocol

from readon.content.importing.rolling import roll
from readon.errors import Unavailable
from readon.store.collections import collection_contents, save_collection
from readon.store.engine.database import Database
from readon.store.engine.locks import Shared
from readon.store.following import (
    ClaimLost,
    SourceClaim,
    SourceState,
    claim_sources,
    find_following,
    release_claim,
    seen_marks,
    settle_claim,
)
from readon.store.pictures import remove_unused_pictures

if TYPE_CHECKING:
    from readon.content.importing.polling import Polled

SOURCES_AT_ONCE = 20  # If all of them hang, a refresh takes 100 s.
CLAIM_S = 300  # After this, the sources of a process that died are taken over.
LONGEST_BACKOFF_S = 86_400
LONGEST_HOLD_S = 30 * 86_400
_TRIES = 10


class Poll(Protocol):
    def __call__(
        self, address: str, public_only: bool, validators: Mapping[str, str], /
    ) -> "Polled": ...


@dataclass(frozen=True, slots=True)
class Refreshed:
    added: int = 0
    updated: int = 0
    dropped: int = 0
    asked: tuple[int, ...] = ()  # The sources' numbers.
    left_out: tuple[tuple[int, str], ...] = ()  # A source's number, and an entry's fault.

    def __add__(self, other: "Refreshed") -> "Refreshed":
        return Refreshed(
            self.added + other.added,
            self.updated + other.updated,
            self.dropped + other.dropped,
            self.asked + other.asked,
            self.left_out + other.left_out,
        )


def take_claim(
    database: Database, name: str, now_ms: int, numbers: Collection[int] | None = None
) -> SourceClaim | None:
    until_ms = now_ms + 1000 * CLAIM_S
    return claim_sources(
        database,
        name,
        token_hex(8),
        now_ms,
        until_ms=until_ms,
        most=SOURCES_AT_ONCE,
        numbers=numbers,
    )


def refresh_claimed(database: Database, claim: SourceClaim, poll: Poll | None = None) -> Refreshed:
    from readon.content.importing import polling
    from readon.content.importing.loading import AT_A_TIME

    started = monotonic()

    def ask(source: SourceState) -> "Polled":
        address = source.moved_to or source.address
        answer = (poll or polling.poll)(address, source.public_only, source.validators)
        if answer.wait_s is None:
            return answer
        return replace(answer, wait_s=answer.wait_s + monotonic() - started)  # From the claim.

    pool = ThreadPoolExecutor(AT_A_TIME)
    try:
        return store_answers(database, claim, list(pool.map(ask, claim.following.sources)))
    except ClaimLost:
        release_claim(database, claim)
        return Refreshed()
    finally:
        pool.shutdown(wait=False, cancel_futures=True)


def store_answers(database: Database, claim: SourceClaim, answers: Sequence["Polled"]) -> Refreshed:
    """Articles and states go in one transaction, so a refresh counts whole or not at all."""
    name = claim.following.name
    answered = list(zip(claim.following.sources, answers, strict=True))
    listings = {s.number: answer.listed for s, answer in answered if answer.listed is not None}
    for _ in range(_TRIES):
        before = collection_contents(database, name, signals=True)
        if (following := find_following(database, name)) is None:
            raise ClaimLost
        seen = seen_marks(database, name)
        rolled = roll(
            before.members, before.times, before.hints, listings, seen, following.keep, claim.at_ms
        )
        states = [_after(*each, following.every_s, claim.at_ms) for each in answered]
        settle = partial(settle_claim, claim=claim, states=states, seen=rolled.seen)
        if save_collection(
            database, name, before, before.hints, rolled.members, times=rolled.times, also=settle
        ):
            if had := {key for each in before.members for key in each.article.images}:
                remove_unused_pictures(database, had)
            return Refreshed(
                rolled.added,
                rolled.updated,
                rolled.dropped,
                tuple(source.number for source, _ in answered),
                tuple((s.number, line) for s, answer in answered for line in answer.left_out),
            )
    raise Unavailable("other imports keep changing the collection")


def fail_claim(database: Database, claim: SourceClaim, problem: str) -> None:
    """For a refresh that broke off. It backs off like any failure, and loads no importer."""
    following = claim.following
    states = [_failed(each, problem, following.every_s, claim.at_ms) for each in following.sources]
    lock = Shared.COLLECTION.lock(following.name)
    with suppress(ClaimLost), database.write_connection(lock) as connection:
        settle_claim(connection, claim, states, {})


def _after(source: SourceState, answer: "Polled", every_s: int, now_ms: int) -> SourceState:
    if answer.problem is None:
        moved_to, public_only = answer.moved or (source.moved_to, source.public_only)
        return SourceState(
            source.number,
            source.address,
            public_only,
            None if moved_to == source.address else moved_to,
            answer.validators,
            due_ms=now_ms + 1000 * every_s,
            tried_ms=now_ms,
            read_ms=now_ms,
        )
    failed = _failed(source, answer.problem, every_s, now_ms)
    if answer.gone:
        return replace(failed, due_ms=None)
    if answer.wait_s is None:
        return failed
    held_until_ms = now_ms + round(1000 * min(answer.wait_s, LONGEST_HOLD_S))
    return replace(
        failed, held_until_ms=held_until_ms, due_ms=max(failed.due_ms or 0, held_until_ms)
    )


def _failed(source: SourceState, problem: str, every_s: int, now_ms: int) -> SourceState:
    failures = source.failures + 1
    wait_s = max(every_s, min(every_s << failures, LONGEST_BACKOFF_S))
    return replace(
        source, due_ms=now_ms + 1000 * wait_s, tried_ms=now_ms, failures=failures, problem=problem
    )
