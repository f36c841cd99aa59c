"""A room's short code, and the limits on guessing one.

A class shares one address, so the count for an address must not shut it out. Each player has a
count of their own, which fills up first. And once somebody at an address has got into a room, that
room's code works there whatever others mistype.
"""

import secrets
import threading
import unicodedata

from cachetools import LRUCache

from readon.errors import TooOften
from readon.play.clock import Clock
from readon.play.players.rate_limits import MAX_ADDRESSES, RateLimit, network_of

CODE_DIGITS = 7  # Digits are on every keyboard, and spell nothing rude.
WRONG_CODES_PER_PLAYER = 15
WRONG_CODES_WINDOW_MS = 10 * 60_000
WRONG_CODES_PER_ADDRESS_AN_HOUR = 200
_LONGEST_TYPED = 40


def new_room_code() -> str:
    least = 10 ** (CODE_DIGITS - 1)
    return str(least + secrets.randbelow(9 * least))


def typed_code(typed: str) -> str:
    """Whatever the spacing and the script of the digits. Empty if it can be no room's."""
    marks = [mark for mark in typed[:_LONGEST_TYPED] if mark.isalnum()]
    if len(marks) != CODE_DIGITS or not all(mark.isdecimal() for mark in marks):
        return ""
    return "".join(str(unicodedata.decimal(mark)) for mark in marks)


def spaced(code: str) -> str:
    return f"{code[:3]} {code[3:]}"


class Guesses:
    """In this process's memory and nowhere else, like the other rate limits."""

    def __init__(self, clock: Clock) -> None:
        self._by_player = RateLimit(WRONG_CODES_PER_PLAYER, WRONG_CODES_WINDOW_MS, clock)
        self._by_address = RateLimit(WRONG_CODES_PER_ADDRESS_AN_HOUR, 3_600_000, clock)
        self._known: LRUCache[tuple[str, str], bool] = LRUCache(MAX_ADDRESSES)
        self._lock = threading.Lock()

    def vouch(self, address: str, room_key: str) -> None:
        with self._lock:
            self._known[network_of(address), room_key] = True

    def judge(self, address: str, player_id: int | None, room_key: str | None) -> None:
        """Raise TooOften, or count a code that is no room's. `room_key` is None for such a one."""
        wait_s = 0 if player_id is None else self._by_player.wait_s(str(player_id))
        with self._lock:
            is_known = (network_of(address), room_key) in self._known
        if wait_s := wait_s or (0 if is_known else self._by_address.wait_s(address)):
            raise TooOften("Too many wrong room codes.", wait_s)
        if room_key is not None:
            self.vouch(address, room_key)
            return
        self._by_address.take(address)
        if player_id is not None:
            self._by_player.take(str(player_id))
