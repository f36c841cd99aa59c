"""Rate limits per address. They are kept in this process's memory and nowhere else."""

import ipaddress
import threading
from math import ceil

from cachetools import LRUCache

from readon.play.clock import Clock
from readon.settings import Settings

MAX_ADDRESSES = 20_000
_MINUTE_MS, _HOUR_MS, _DAY_MS = 60_000, 3_600_000, 86_400_000


class RateLimit:
    """A token bucket: `count` may come at once, and it refills evenly over the period."""

    def __init__(self, count: int, period_ms: int, clock: Clock) -> None:
        self._count, self._period_ms, self._clock = count, period_ms, clock
        # What is owed, in tokens times the period so that it stays whole, and as of when.
        self._debts: LRUCache[str, tuple[int, int]] = LRUCache(MAX_ADDRESSES)
        self._lock = threading.Lock()

    def take(self, address: str, amount: int = 1) -> int:
        """0 if this is allowed, and otherwise the seconds until it will be.

        An amount over the whole allowance takes just that, so that the wait has an end.
        """
        return self._ask(address, amount, spends=True)

    def wait_s(self, address: str) -> int:
        """What `take` would say, without taking anything."""
        return self._ask(address, 1, spends=False)

    def _ask(self, address: str, amount: int, *, spends: bool) -> int:
        if not self._count:
            return 0
        network, now_ms = network_of(address), self._clock()
        cost = min(amount, self._count) * self._period_ms
        with self._lock:
            debt, then_ms = self._debts.get(network, (0, now_ms))
            debt = max(0, debt - max(0, now_ms - then_ms) * self._count)
            excess = debt + cost - self._count * self._period_ms
            self._debts[network] = (debt + cost if spends and excess <= 0 else debt, now_ms)
        return max(0, ceil(excess / self._count / 1000))


class Limits:
    def __init__(self, settings: Settings, clock: Clock) -> None:
        self.players = RateLimit(settings.players_per_hour, _HOUR_MS, clock)
        self.games = RateLimit(settings.games_per_minute, _MINUTE_MS, clock)
        self.rooms = RateLimit(settings.rooms_per_hour, _HOUR_MS, clock)
        self.recoveries = RateLimit(settings.recoveries_per_hour, _HOUR_MS, clock)
        self.stored_bytes = RateLimit(settings.stored_bytes_per_day, _DAY_MS, clock)


def network_of(address: str) -> str:
    """One household has a whole IPv6 /64, so that counts as one address."""
    if ":" not in address:
        return address[:64]
    try:
        parsed = ipaddress.IPv6Address(address)
    except ValueError:
        return address[:64]
    return str(parsed.ipv4_mapped or parsed.packed[:8].hex())
