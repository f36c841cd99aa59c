"""Starts the game that a player asks for, and decides whether it ranks."""

from collections.abc import Callable, Mapping

from readon.game.coaching import preset_coaching
from readon.game.kinds import Origin
from readon.game.presets import PRESETS, SKILL_PRESETS
from readon.play.collections.catalogue import Collections
from readon.play.games.dealing import NewGame, deal
from readon.play.games.opening import Opener, Opening
from readon.play.games.turns import Turn
from readon.play.players.identity import Players
from readon.store.tables import Player

# Starts a game in a way of its own, under a name that is given as a preset's.
OwnStart = Callable[[Player, NewGame], Turn]


class Starter:
    def __init__(
        self,
        players: Players,
        collections: Collections,
        opener: Opener,
        own_starts: Mapping[str, OwnStart],
    ) -> None:
        self._players, self._collections = players, collections
        self._opener, self._own_starts = opener, own_starts

    def start(self, token: str | None, wanted: NewGame) -> Turn:
        player = self._players.require(token)
        if own_start := self._own_starts.get(wanted.preset or ""):
            return own_start(player, wanted)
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
        opening = Opening(
            feed, wanted.origin, coaching, preset, wanted.collection, ranked=ranked, bot=wanted.bot
        )
        return self._opener.open(player, opening)
