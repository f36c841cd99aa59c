"""What a room plays next, and dealing it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from readon.errors import InputError
from readon.game.kinds import Origin
from readon.game.presets import PRESETS
from readon.game.rules import MAX_TIME_LIMIT_S, Rules, parse_rules
from readon.game.twists import DAILY
from readon.play.collections.catalogue import Collections
from readon.play.games.dealing import NewGame
from readon.play.games.opening import Opening
from readon.play.games.starting import dealt_opening
from readon.store.tables import Room

USUAL_SECONDS = 300


@dataclass(frozen=True)
class RoundChoice:
    preset: str | None = None
    collection: str | None = None
    rules: Mapping[str, object] = field(default_factory=dict)  # Laid over the edition's own.
    seconds: int | None = None  # None for the rules' time limit, or else the usual time.

    @classmethod
    def of(cls, room: Room) -> "RoundChoice":
        return cls(room.preset, room.collection, room.rules, room.seconds)

    @property
    def rules_in_full(self) -> Rules:
        edition = PRESETS.get(self.preset or "")
        return parse_rules(self.rules, edition.rules if edition else None)

    @property
    def seconds_in_full(self) -> int:
        return self.seconds or self.rules_in_full.time_limit_s or USUAL_SECONDS

    def deal(self, collections: Collections, latest: Sequence[Sequence[str]] = ()) -> Opening:
        """`latest` are the topics of the room's rounds so far, newest first."""
        if self.preset == DAILY:
            raise InputError("a room cannot play the daily round: it would give its stories away")
        if self.seconds is not None and not 1 <= self.seconds <= MAX_TIME_LIMIT_S:
            raise InputError(f"seconds must be from 1 to {MAX_TIME_LIMIT_S:,}")
        wanted = NewGame(self.preset, self.collection, rules=self.rules or None)
        opening = dealt_opening(wanted, collections, latest)
        feed, seconds = opening.feed, self.seconds_in_full
        if feed.rules.time_limit_s:  # A game has one clock.
            feed = replace(feed, rules=replace(feed.rules, time_limit_s=seconds))
        return replace(opening, feed=feed, origin=Origin.ROOM, ranked=False)
