"""Starts the game that a player asks for, and decides whether it ranks.

Dealing a feed and playing its rivals costs as much as all the moves of a game. So under load, one
secret feed serves the players who start within a moment of each other, and never one of them twice.
Nor does it go to a player whose last round had one of its topics.
Knowing a feed gains nothing on a board, which ranks by the luck-adjusted score.
"""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import partial
from itertools import count
from typing import NamedTuple

from readon.errors import InputError
from readon.game.coaching import preset_coaching
from readon.game.kinds import Origin
from readon.game.presets import BRIEFING, PRESETS, SKILL_PRESETS
from readon.play.clock import Clock
from readon.play.collections.catalogue import Collections
from readon.play.games.dealing import NewGame, deal_after, deal_briefing
from readon.play.games.opening import Opener, Opening
from readon.play.games.turns import Turn
from readon.play.games.variety import ROUNDS_REMEMBERED, half_of
from readon.play.players.identity import Players
from readon.play.players.rate_limits import RateLimit
from readon.store.engine.database import Database
from readon.store.games.feeds import latest_topics
from readon.store.games.records import RepeatedFeed, refuse_repeated_feed
from readon.store.tables import Player

OWN_FEEDS_A_MINUTE = 40  # They may all be dealt at once, so a class never shares a feed.
_SHARED_FOR_MS = 5_000  # Too short for a person to finish the game and tell another.

# Starts a game in a way of its own, under a name that is given as a preset's.
OwnStart = Callable[[Player, NewGame], Turn]


class _Dealt(NamedTuple):
    opening: Opening
    at_ms: int
    number: int  # Counts up.


class Starter:
    def __init__(
        self,
        database: Database,
        players: Players,
        collections: Collections,
        opener: Opener,
        clock: Clock,
        own_starts: Mapping[str, OwnStart],
    ) -> None:
        self._database, self._players, self._collections = database, players, collections
        self._opener, self._clock, self._own_starts = opener, clock, own_starts
        self._own_feeds = RateLimit(OWN_FEEDS_A_MINUTE, 60_000, clock)
        self._numbers = count()
        # By preset, whether it is for bots, and half of the library.
        self._shared: dict[tuple[str | None, bool, int], _Dealt] = {}

    def check(self, wanted: NewGame) -> None:
        """Raise what `start` would refuse it with, so that no player is stored in vain."""
        if wanted.preset in self._own_starts:
            if wanted.seed is not None or wanted.rules:
                raise InputError(
                    f"the {wanted.preset} round is the same for everyone: give no seed or rules"
                )
        elif not wanted.is_plain_preset:
            self._deal(wanted)

    def start(self, token: str | None, wanted: NewGame) -> Turn:
        player = self._players.require(token)
        if own_start := self._own_starts.get(wanted.preset or ""):
            self.check(wanted)
            return own_start(player, wanted)
        open_game = partial(self._opener.open, player, spares_open_game=wanted.spares_open_game)
        if wanted.origin != Origin.FRESH or wanted.collection is not None:
            return open_game(self._deal(wanted))
        latest = latest_topics(self._database, player.id, ROUNDS_REMEMBERED)
        if wanted.rules:
            return open_game(self._deal(wanted, latest))
        # Bots are kept apart: one can finish a game while its feed is still being handed out.
        kind, now_ms = (wanted.preset, wanted.bot), self._clock()
        if self._own_feeds.take(""):  # Under load.
            last = set(latest[0] if latest else ())
            on_offer = filter(None, (self._shared.get((*kind, half)) for half in (0, 1)))
            for shared in sorted(on_offer, key=lambda each: -each.number):
                is_new = 0 <= now_ms - shared.at_ms < _SHARED_FOR_MS
                if is_new and last.isdisjoint(shared.opening.topics):
                    with suppress(RepeatedFeed):
                        return open_game(shared.opening, refuse_repeated_feed)
        opening = self._deal(wanted, latest)
        turn = open_game(opening)
        self._shared[*kind, half_of(opening.topics)] = _Dealt(opening, now_ms, next(self._numbers))
        return turn

    def _deal(self, wanted: NewGame, latest: Sequence[Sequence[str]] = ()) -> Opening:
        if wanted.preset == BRIEFING:
            (feed, topics), questions = deal_briefing(wanted, latest)
            odds = preset_coaching(BRIEFING)
            return Opening(
                feed,
                wanted.origin,
                odds,
                BRIEFING,
                bot=wanted.bot,
                questions=questions,
                topics=topics,
            )
        feed, topics = deal_after(latest, wanted, self._collections, self._own_starts)
        preset = None if wanted.feed else feed.preset
        coaching = preset_coaching(preset)
        if wanted.collection is not None:
            coaching = self._collections.coaching(wanted.collection)
        ranked = (
            wanted.origin == Origin.FRESH
            and wanted.collection is None
            and preset in SKILL_PRESETS
            and feed.rules == PRESETS[preset].rules
        )
        return Opening(
            feed,
            wanted.origin,
            coaching,
            preset,
            wanted.collection,
            ranked=ranked,
            bot=wanted.bot,
            topics=topics,
        )
