"""Start, refresh and stop following feeds. Only the command line may: these open any address."""

import re
from collections.abc import Iterable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from pathlib import Path

from readon.content.importing import polling
from readon.content.importing.loading import AT_A_TIME, explained, in_ascii, is_url
from readon.content.importing.polling import Polled
from readon.errors import InputError, NotFound, quoted
from readon.play.clock import Clock, system_clock
from readon.play.collections.names import collection_name
from readon.play.collections.refreshing import (
    CLAIM_S,
    SOURCES_AT_ONCE,
    Poll,
    Refreshed,
    refresh_claimed,
    store_answers,
    take_claim,
)
from readon.play.collections.source_status import INTERVAL_UNITS, without_secrets
from readon.store.engine.database import Database
from readon.store.engine.locks import Shared
from readon.store.following import (
    Following,
    SourceClaim,
    delete_sources,
    find_following,
    followed_names,
    release_claim,
    save_following,
)

DEFAULT_EVERY_S = 3600
MAX_EVERY_S = 30 * 86_400
DEFAULT_KEEP = 500
MAX_KEEP = 10_000


@dataclass(frozen=True, slots=True)
class FirstLook:
    """What the addresses that someone typed turned out to be."""

    addresses: Mapping[str, bool]  # The feeds to follow, each with its `public_only`.
    answers: Mapping[str, Polled]  # Of those that were asked already.
    problems: Sequence[str]


def interval_s(typed: str) -> int:
    """The seconds of an interval such as 90m or 1h30m."""
    text, part = typed.lower().replace(" ", ""), r"([0-9]{1,9}(?:\.[0-9]{1,9})?)([smhd])"
    seconds = sum(float(n) * INTERVAL_UNITS[unit] for n, unit in re.findall(part, text))
    if not re.fullmatch(f"(?:{part})+", text) or not 1 <= seconds <= MAX_EVERY_S:
        raise InputError(
            f"--every must be from 1s to {MAX_EVERY_S:,}s ({MAX_EVERY_S // 86_400}d), "
            f"such as 30m, 1h or 1d, not {quoted(typed)}"
        )
    return round(seconds)


class Follower:
    def __init__(
        self, database: Database, clock: Clock = system_clock, poll: Poll = polling.poll
    ) -> None:
        self._database, self._clock, self._poll = database, clock, poll

    def names(self) -> list[str]:
        return sorted(followed_names(self._database), key=str.casefold)

    def following(self, name: str) -> Following:
        if found := find_following(self._database, collection_name(name)):
            return found
        known = ", ".join(map(repr, self.names()))
        advice = f"choose from {known}" if known else "`readon collection follow` starts one"
        raise NotFound(f"there is no followed collection {quoted(name)}; {advice}")

    def follow(
        self,
        name: str,
        typed: Sequence[str],
        every_s: int | None = None,
        keep: int | None = None,
        private: bool | None = None,
    ) -> tuple[Refreshed, Sequence[str]]:
        """Add feeds and read them now. Settings that are not given stay. Also returns problems."""
        name = collection_name(name)
        if keep is not None and not 1 <= keep <= MAX_KEEP:
            raise InputError(f"--keep must be from 1 to {MAX_KEEP:,}, not {keep:,}")
        before = find_following(self._database, name)
        if not (typed or before):
            raise InputError("give the address of a feed, or an OPML file")
        look = self._look(typed, before)
        now_ms = self._clock()
        save_following(
            self._database,
            name,
            every_s or (before.every_s if before else DEFAULT_EVERY_S),
            keep or (before.keep if before else DEFAULT_KEEP),
            look.addresses,
            now_ms,
            private,
            # The first reading is this command's. A server steps in if the command is stopped.
            first_due_ms=now_ms + 1000 * min(CLAIM_S, every_s or CLAIM_S),
        )

        def poll(address: str, public_only: bool, validators: Mapping[str, str]) -> Polled:
            return look.answers.get(address) or self._poll(address, public_only, validators)

        following = self.following(name)
        named = [
            each.number
            for each in following.sources
            if each.address in look.addresses or each.moved_to in look.addresses
        ]
        done = self._refresh(name, named, poll)
        if not done.asked:  # A lower `keep` still holds at once.
            done = store_answers(
                self._database, SourceClaim("", now_ms, replace(following, sources=[])), []
            )
        return done, look.problems

    def refresh(self, name: str) -> Refreshed:
        """Ask each source now, unless it is gone, has asked for time or is being asked already."""
        following = self.following(name)
        numbers = [each.number for each in following.sources]
        return self._refresh(following.name, numbers, self._poll)

    def unfollow(self, name: str, typed: Sequence[str] = ()) -> int:
        """Stop following these addresses or numbers, or all. Returns how many. Articles stay."""
        following = self.following(name)
        numbers = {_number_of(each, following) for each in typed}
        with self._database.write_connection(Shared.COLLECTION.lock(following.name)) as connection:
            delete_sources(connection, following.name, numbers or None)
        return len(numbers or following.sources)

    def _refresh(self, name: str, numbers: Sequence[int], poll: Poll) -> Refreshed:
        done = Refreshed()
        for first in range(0, len(numbers), SOURCES_AT_ONCE):
            some = numbers[first : first + SOURCES_AT_ONCE]
            if claim := take_claim(self._database, name, self._clock(), some):
                try:
                    done += refresh_claimed(self._database, claim, poll)
                except BaseException:  # Ctrl+C too.
                    release_claim(self._database, claim)
                    raise
        return done

    def _look(self, typed: Sequence[str], before: Following | None) -> FirstLook:
        """A URL that fails is followed all the same, if anything else that was typed works."""
        known = {a for s in (before.sources if before else ()) for a in (s.address, s.moved_to)}
        usable, problems = _usable(map(_address, typed))
        addresses = {each: False for each in usable if each in known}
        new = [each for each in usable if each not in known]
        with ThreadPoolExecutor(AT_A_TIME) as pool:
            asked = dict(zip(new, pool.map(lambda a: self._poll(a, False, {}), new), strict=True))
        answers, works = {}, bool(addresses)
        for address, answer in asked.items():
            shown = without_secrets(address)
            if answer.feeds:
                feeds, unusable = _usable(answer.feeds)
                addresses |= {a: answer.feeds[a] for a in feeds if a not in addresses}
                problems += [*unusable, *(f"{shown}, {each}" for each in answer.left_out)]
                works = works or bool(feeds)
            elif answer.no_feed or answer.gone or (answer.problem and not is_url(address)):
                problems.append(f"{shown}: {answer.problem}")
            else:
                addresses[address], answers[address] = False, answer
                works = works or not answer.problem
        if typed and not works:
            problems += (f"{without_secrets(a)}: {each.problem}" for a, each in answers.items())
            more = f"; and {len(problems) - 3} more" if len(problems) > 3 else ""
            raise InputError(f"nothing was followed: {'; '.join(problems[:3])}{more}")
        return FirstLook(addresses, answers, problems)


def _address(typed: str) -> str:
    """A path is made whole, since the server may run in another folder."""
    return typed.strip() if "://" in typed else str(Path(typed).absolute())


def _usable(addresses: Iterable[str]) -> tuple[list[str], list[str]]:
    """The addresses that can ever be read, and what is wrong with the others."""
    usable, problems = [], []
    for address in dict.fromkeys(addresses):
        try:
            if not address.isprintable():
                raise InputError("its address has characters that cannot be printed")
            if is_url(address):
                with explained():
                    in_ascii(address)
            elif "://" in address:
                raise InputError("only files and http or https URLs can be followed")
            usable.append(address)
        except InputError as error:
            problems.append(f"{without_secrets(address)}: {error}")
    return usable, problems


def _number_of(typed: str, following: Following) -> int:
    for source in following.sources:
        if typed == str(source.number) or _address(typed) in (source.address, source.moved_to):
            return source.number
    raise NotFound(
        f"{quoted(following.name)} does not follow {without_secrets(typed)}; "
        "`readon collection sources` gives each source's number"
    )
