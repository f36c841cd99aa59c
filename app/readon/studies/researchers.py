"""The researcher's login. There is no default password: a one-time link sets it."""

import hashlib
import hmac
import secrets
import threading
import unicodedata
from math import ceil

from readon.errors import InputError, NotFound
from readon.play.clock import Clock, system_clock
from readon.play.codes import new_code
from readon.play.players.identity import token_hash
from readon.play.players.rate_limits import network_of
from readon.store.engine.database import Database
from readon.store.studies import researchers as stored
from readon.store.tables import LoginAttempt, ResearcherToken

SHORTEST_PASSWORD, LONGEST_PASSWORD = 12, 1000
SETUP_MS, SESSION_MS = 24 * 3_600_000, 12 * 3_600_000
ATTEMPTS_PER_ADDRESS, ATTEMPTS_IN_ALL, ATTEMPT_WINDOW_MS = 10, 100, 15 * 60_000

_SCRYPT_COST = (2**15, 8, 3)  # N, r and p: one of the settings that OWASP recommends.
_one_hash_at_a_time = threading.Lock()  # Each takes 32 MiB and a core.
_SPENT_LINK = (
    "This set-up link has been used, replaced or has expired. "
    "Run “readon study setup-link” on the server for a new one."
)


class TooManyAttempts(PermissionError):
    def __init__(self, wait_s: int) -> None:
        super().__init__(f"Too many wrong passwords. Try again in {ceil(wait_s / 60)} min.")
        self.wait_s = wait_s


class Researchers:
    def __init__(self, database: Database, clock: Clock = system_clock) -> None:
        self._database, self._clock = database, clock

    def exists(self) -> bool:
        return stored.stored_password(self._database) is not None

    def new_setup_path(self) -> str:
        """The path of a new set-up link. Earlier links stop working; the password does not yet."""
        token, row = self._new_token("setup", SETUP_MS)
        stored.replace_tokens(self._database, row)
        return f"/research/setup/{token}"

    def check_setup(self, token: str) -> None:
        if not stored.is_live(self._database, token_hash(token), "setup", self._clock()):
            raise NotFound(_SPENT_LINK)

    def set_up(self, token: str, password: str) -> str:
        """Set the password and end all sessions. Returns the token of a new one."""
        self.check_setup(token)
        if not SHORTEST_PASSWORD <= len(password) <= LONGEST_PASSWORD:
            raise InputError(
                f"The password needs {SHORTEST_PASSWORD} to {LONGEST_PASSWORD:,} characters."
            )
        hashed = _hashed(password, secrets.token_hex(16), *_SCRYPT_COST)
        session, row = self._new_token("session", SESSION_MS)
        if not stored.set_password(self._database, token_hash(token), hashed, row, self._clock()):
            raise NotFound(_SPENT_LINK)
        return session

    def log_in(self, password: str, address: str) -> str | None:
        """A new session's token, or None for a wrong password."""
        # Counted before it is checked, so that guesses sent together all count.
        # 16 bits of the hash tell addresses apart without identifying one.
        attempt = LoginAttempt(
            address_hash=token_hash(network_of(address))[:4], at_ms=self._clock()
        )
        since_ms = attempt.at_ms - ATTEMPT_WINDOW_MS
        oldest_ms = stored.add_attempt(
            self._database, attempt, since_ms, ATTEMPTS_PER_ADDRESS, ATTEMPTS_IN_ALL
        )
        if oldest_ms is not None:
            raise TooManyAttempts(ceil((oldest_ms - since_ms) / 1000))
        known = stored.stored_password(self._database)
        if known is None:
            return None
        _, n, r, p, salt, _ = known.split("$")
        if not hmac.compare_digest(known, _hashed(password, salt, int(n), int(r), int(p))):
            return None
        session, row = self._new_token("session", SESSION_MS)
        return session if stored.add_session(self._database, known, row, attempt) else None

    def is_logged_in(self, session: str | None) -> bool:
        if not session:
            return False
        return stored.is_live(self._database, token_hash(session), "session", self._clock())

    def log_out(self, session: str) -> None:
        stored.drop_token(self._database, token_hash(session))

    def _new_token(self, purpose: str, lifetime_ms: int) -> tuple[str, ResearcherToken]:
        token, expires_ms = new_code(), self._clock() + lifetime_ms
        return token, ResearcherToken(
            token_hash=token_hash(token), purpose=purpose, expires_ms=expires_ms
        )


def _hashed(password: str, salt: str, n: int, r: int, p: int) -> str:
    # Keyboards differ in how they spell an accented letter.
    typed = unicodedata.normalize("NFKC", password).encode(errors="replace")
    with _one_hash_at_a_time:
        key = hashlib.scrypt(typed, salt=salt.encode(), n=n, r=r, p=p, maxmem=256 * n * r)
    return f"scrypt${n}${r}${p}${salt}${key.hex()}"
