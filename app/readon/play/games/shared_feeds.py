"""Chooses a feed that was dealt a moment ago, where there is no time to deal another.

Dealing a feed and playing its rivals costs as much as all the moves of a game. So under load, one
secret feed serves the players who start within a moment of each other, and never one of them twice.
Nor does it go to a player whose last round had one of its topics.
Knowing a feed gains nothing on a board, which ranks by the luck-adjusted score.
"""

from collections.abc import Sequence
from itertools import count
from typing import NamedTuple

from readon.play.clock import Clock
from readon.play.games.dealing import NewGame
from readon.play.games.opening import Opening
from readon.play.games.variety import half_of
from readon.play.players.rate_limits import RateLimit

OWN_FEEDS_A_MINUTE = 40  # They may all be dealt at once, so a class never shares a feed.
_SHARED_FOR_MS = 5_000  # Too short for a person to finish the game and tell another.


class _Dealt(NamedTuple):
    opening: Opening
    at_ms: int
    number: int  # Counts up.


class SharedFeeds:
    def __init__(self, clock: Clock) -> None:
        self._own_feeds = RateLimit(OWN_FEEDS_A_MINUTE, 60_000, clock)
        self._numbers = count()
        # By preset, whether it is for bots, and half of the library. Bots are kept apart: one can
        # finish a game while its feed is still being handed out.
        self._dealt: dict[tuple[str | None, bool, int], _Dealt] = {}

    def on_offer(self, wanted: NewGame, last_topics: Sequence[str], now_ms: int) -> list[Opening]:
        """Newest first. Empty unless under load, which each call counts towards."""
        if not self._own_feeds.take(""):
            return []
        held = filter(None, (self._dealt.get((wanted.preset, wanted.bot, half)) for half in (0, 1)))
        return [
            opening
            for opening, at_ms, _number in sorted(held, key=lambda each: -each.number)
            if 0 <= now_ms - at_ms < _SHARED_FOR_MS and set(last_topics).isdisjoint(opening.topics)
        ]

    def share(self, wanted: NewGame, opening: Opening, at_ms: int) -> None:
        key = wanted.preset, wanted.bot, half_of(opening.topics)
        self._dealt[key] = _Dealt(opening, at_ms, next(self._numbers))
