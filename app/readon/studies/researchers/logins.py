"""Researchers' logins. There is no default password: a one-time link sets it."""

import hashlib
import hmac
import secrets
import threading
import unicodedata
from collections.abc import Iterable
from math import ceil

from readon.errors import InputError, NotFound, quoted
from readon.play.clock import Clock, system_clock
from readon.play.codes import new_code
from readon.play.players.identity import token_hash
from readon.play.players.rate_limits import network_of
from readon.store.engine.database import Database
from readon.store.studies import researchers as stored
from readon.store.tables import LoginAttempt, Researcher, ResearcherToken

SHORTEST_PASSWORD, LONGEST_PASSWORD = 12, 1000
SETUP_MS, SESSION_MS = 24 * 3_600_000, 12 * 3_600_000
ATTEMPTS_PER_ADDRESS, ATTEMPTS_IN_ALL, ATTEMPT_WINDOW_MS = 10, 100, 15 * 60_000

_SCRYPT_COST = (2**15, 8, 3)  # N, r and p: one of the settings that OWASP recommends.
_one_hash_at_a_time = threading.Lock()  # Each takes 32 MiB and a core.
_SPENT_LINK = (
    "This set-up link has been used, replaced or has expired. "
    "Ask an administrator for a new one, or run “readon study setup-link” on the server."
)


class TooManyAttempts(PermissionError):
    def __init__(self, wait_s: int) -> None:
        super().__init__(f"Too many wrong passwords. Try again in {ceil(wait_s / 60)} min.")
        self.wait_s = wait_s


class Researchers:
    def __init__(self, database: Database, clock: Clock = system_clock) -> None:
        self._database, self._clock = database, clock

    def exists(self) -> bool:
        return bool(self.accounts())

    def accounts(self) -> list[Researcher]:
        """Oldest first."""
        return stored.all_researchers(self._database)

    def new_setup_path(self, name: str = "") -> str:
        """The path of a new set-up link, by default for the first administrator.

        The account's earlier links stop working; its password does not yet.
        """
        id, now_ms = stored.first_administrator_id(self._database), self._clock()
        if name:
            accounts = self.accounts()
            if not (account := find_named(accounts, name)):
                known = ", ".join(repr(each.name) for each in accounts)
                advice = f"choose from {known}" if known else "leave the name out to make the first"
                raise NotFound(f"there is no account {quoted(name)}; {advice}")
            if account.disabled:
                raise InputError(f"{quoted(name)} is disabled; an administrator can enable it")
            id = account.id
        token, row = new_token("setup", id, now_ms + SETUP_MS)
        with stored.changing_accounts(self._database) as changes:
            changes.replace_link(row, now_ms)
        return setup_path(token)

    def check_setup(self, token: str) -> Researcher:
        """Whose link it is."""
        account = stored.token_holder(self._database, token_hash(token), "setup", self._clock())
        if account is None:
            raise NotFound(_SPENT_LINK)
        return account

    def set_up(self, token: str, password: str) -> str:
        """Set the account's password and end its sessions. Returns the token of a new one."""
        account = self.check_setup(token)
        if not SHORTEST_PASSWORD <= len(password) <= LONGEST_PASSWORD:
            raise InputError(
                f"The password needs {SHORTEST_PASSWORD} to {LONGEST_PASSWORD:,} characters."
            )
        hashed = _hashed(password, secrets.token_hex(16), *_SCRYPT_COST)
        session, row = new_token("session", account.id, self._clock() + SESSION_MS)
        if not stored.set_password(self._database, token_hash(token), hashed, row, self._clock()):
            raise NotFound(_SPENT_LINK)
        return session

    def log_in(self, password: str, address: str, name: str = "") -> str | None:
        """A new session's token, or None. Without a name, it is the first administrator's."""
        accounts = self.accounts()
        if name.strip():
            account = find_named(accounts, name)
            counted_for = str(account.id) if account else "?"
        else:  # Counted apart, or a colleague who forgets their name would lock that account.
            first = stored.first_administrator_id(self._database)
            account, counted_for = next((each for each in accounts if each.id == first), None), ""
        # Counted before it is checked, so that guesses sent together all count.
        # 16 bits of the hash tell addresses apart without identifying one.
        attempt = LoginAttempt(
            address_hash=token_hash(network_of(address))[:4],
            at_ms=self._clock(),
            account=counted_for,
        )
        since_ms = attempt.at_ms - ATTEMPT_WINDOW_MS
        oldest_ms = stored.add_attempt(
            self._database, attempt, since_ms, ATTEMPTS_PER_ADDRESS, ATTEMPTS_IN_ALL
        )
        if oldest_ms is not None:
            raise TooManyAttempts(ceil((oldest_ms - since_ms) / 1000))
        if not (account and (known := account.password_hash)):
            return None
        _, n, r, p, salt, _ = known.split("$")
        if not hmac.compare_digest(known, _hashed(password, salt, int(n), int(r), int(p))):
            return None
        session, row = new_token("session", account.id, self._clock() + SESSION_MS)
        return session if stored.add_session(self._database, known, row, attempt) else None

    def logged_in(self, session: str | None) -> Researcher | None:
        if not session:
            return None
        return stored.token_holder(self._database, token_hash(session), "session", self._clock())

    def is_logged_in(self, session: str | None) -> bool:
        return self.logged_in(session) is not None

    def log_out(self, session: str) -> None:
        stored.drop_token(self._database, token_hash(session))


def new_token(purpose: str, researcher_id: int, expires_ms: int) -> tuple[str, ResearcherToken]:
    token = new_code()
    return token, ResearcherToken(
        token_hash=token_hash(token),
        purpose=purpose,
        expires_ms=expires_ms,
        researcher_id=researcher_id,
    )


def setup_path(token: str) -> str:
    return f"/research/setup/{token}"


def find_named(accounts: Iterable[Researcher], typed: str) -> Researcher | None:
    """Whatever the letter case and the spacing."""

    def folded(name: str) -> list[str]:
        return unicodedata.normalize("NFKC", name).casefold().split()

    return next((each for each in accounts if folded(each.name) == folded(typed)), None)


def _hashed(password: str, salt: str, n: int, r: int, p: int) -> str:
    # Keyboards differ in how they spell an accented letter.
    typed = unicodedata.normalize("NFKC", password).encode(errors="replace")
    with _one_hash_at_a_time:
        key = hashlib.scrypt(typed, salt=salt.encode(), n=n, r=r, p=p, maxmem=256 * n * r)
    return f"scrypt${n}${r}${p}${salt}${key.hex()}"
