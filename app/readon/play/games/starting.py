"""Starts the game that a player asks for, and decides whether it ranks.

Dealing a feed and playing its rivals costs as much as all the moves of a game. So under load, one
secret feed serves the players who start within a moment of each other, and never one of them twice.
Knowing a feed gains nothing on a board, which ranks by the luck-adjusted score.
"""

from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import partial
from typing import NamedTuple

from readon.errors import InputError
from readon.game.coaching import preset_coaching
from readon.game.kinds import Origin
from readon.game.presets import BRIEFING, PRESETS, SKILL_PRESETS
from readon.play.clock import Clock
from readon.play.collections.catalogue import Collections
from readon.play.games.dealing import NewGame, deal, deal_briefing
from readon.play.games.opening import Opener, Opening
from readon.play.games.turns import Turn
from readon.play.players.identity import Players
from readon.play.players.rate_limits import RateLimit
from readon.store.games.records import RepeatedFeed, refuse_repeated_feed
from readon.store.tables import Player

OWN_FEEDS_A_MINUTE = 40  # They may all be dealt at once, so a class never shares a feed.
_SHARED_FOR_MS = 5_000  # Too short for a person to finish the game and tell another.

# Starts a game in a way of its own, under a name that is given as a preset's.
OwnStart = Callable[[Player, NewGame], Turn]


class _Dealt(NamedTuple):
    opening: Opening
    at_ms: int


class Starter:
    def __init__(
        self,
        players: Players,
        collections: Collections,
        opener: Opener,
        clock: Clock,
        own_starts: Mapping[str, OwnStart],
    ) -> None:
        self._players, self._collections = players, collections
        self._opener, self._clock, self._own_starts = opener, clock, own_starts
        self._own_feeds = RateLimit(OWN_FEEDS_A_MINUTE, 60_000, clock)
        self._latest: dict[tuple[str | None, bool], _Dealt] = {}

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
        if wanted.origin != Origin.FRESH or wanted.collection is not None or wanted.rules:
            return open_game(self._deal(wanted))
        # Bots are kept apart: one can finish a game while its feed is still being handed out.
        kind, now_ms = (wanted.preset, wanted.bot), self._clock()
        under_load, latest = self._own_feeds.take(""), self._latest.get(kind)
        if under_load and latest and 0 <= now_ms - latest.at_ms < _SHARED_FOR_MS:
            with suppress(RepeatedFeed):
                return open_game(latest.opening, refuse_repeated_feed)
        opening = self._deal(wanted)
        turn = open_game(opening)
        self._latest[kind] = _Dealt(opening, now_ms)
        return turn

    def _deal(self, wanted: NewGame) -> Opening:
        if wanted.preset == BRIEFING:
            feed, questions = deal_briefing(wanted)
            odds = preset_coaching(BRIEFING)
            return Opening(feed, wanted.origin, odds, BRIEFING, bot=wanted.bot, questions=questions)
        feed = deal(wanted, self._collections, self._own_starts)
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
            feed, wanted.origin, coaching, preset, wanted.collection, ranked=ranked, bot=wanted.bot
        )
