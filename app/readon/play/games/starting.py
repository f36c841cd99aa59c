"""Starts the game that a player asks for, and decides whether it ranks."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from functools import partial

from readon.content.briefing.quiz import BriefingQuestion
from readon.errors import InputError
from readon.game.coaching import preset_coaching
from readon.game.kinds import Origin
from readon.game.presets import BRIEFING, PRESETS, SKILL_PRESETS
from readon.play.clock import Clock
from readon.play.collections.catalogue import Collections
from readon.play.games.dealing import NewGame, deal_after, deal_briefing
from readon.play.games.opening import Opener, Opening
from readon.play.games.shared_feeds import SharedFeeds
from readon.play.games.turns import Turn
from readon.play.games.variety import ROUNDS_REMEMBERED
from readon.play.players.identity import Players
from readon.store.engine.database import Database
from readon.store.games.feeds import latest_topics
from readon.store.games.records import RepeatedFeed, refuse_repeated_feed
from readon.store.tables import Player

# Starts a game in a way of its own, under a name that is given as a preset's.
OwnStart = Callable[[Player, NewGame], Turn]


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
        self._shared = SharedFeeds(clock)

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
        now_ms = self._clock()
        for shared in self._shared.on_offer(wanted, latest[0] if latest else (), now_ms):
            with suppress(RepeatedFeed):
                return open_game(shared, refuse_repeated_feed)
        opening = self._deal(wanted, latest)
        turn = open_game(opening)
        self._shared.share(wanted, opening, now_ms)
        return turn

    def _deal(self, wanted: NewGame, latest: Sequence[Sequence[str]] = ()) -> Opening:
        return dealt_opening(wanted, self._collections, latest, self._own_starts)


def dealt_opening(
    wanted: NewGame,
    collections: Collections,
    latest: Sequence[Sequence[str]] = (),
    other_presets: Iterable[str] = (),
) -> Opening:
    """The arguments are those of `deal_after`."""
    questions: Sequence[BriefingQuestion] = ()
    if wanted.preset == BRIEFING:
        (feed, topics), questions = deal_briefing(wanted, latest)
    else:
        feed, topics = deal_after(latest, wanted, collections, other_presets)
    preset = None if wanted.feed else feed.preset
    coaching = preset_coaching(preset)
    if wanted.collection is not None:
        coaching = collections.coaching(wanted.collection)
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
        questions=questions,
        topics=topics,
    )
