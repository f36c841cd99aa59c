"""Decides which feed a new game is played on."""

import secrets
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from random import Random
from typing import TYPE_CHECKING

from readon.content.briefing.quiz import BriefingQuestion
from readon.content.briefing.writing import write_questions
from readon.content.rounds import WrittenFeed, text_seed, write_round
from readon.content.shaping import shape
from readon.errors import InputError, quoted
from readon.game.feed import Feed
from readon.game.json_input import text
from readon.game.kinds import Origin
from readon.game.presets import BRIEFING, PRESETS
from readon.game.rules import parse_rules
from readon.game.twists import DAILY
from readon.play.games.puzzles import PUZZLES
from readon.play.games.variety import topics_to_avoid

if TYPE_CHECKING:
    from readon.play.collections.catalogue import Collections

DEFAULT_PRESET = "standard"
MAX_SEED_CHARACTERS = 200


@dataclass(frozen=True)
class NewGame:
    """At most one of preset, collection and feed, except that a daily may name its collection."""

    preset: str | None = None
    collection: str | None = None
    seed: int | str | None = None
    feed: Feed | None = None
    rules: Mapping[str, object] | None = None  # Laid over the preset's or the feed's own.
    bot: bool = False  # Asked for through the JSON API.
    spares_open_game: bool = False  # Raise WouldCloseGame rather than close a ranked game.

    def __post_init__(self) -> None:
        given = [n for n in ("preset", "collection", "feed") if getattr(self, n) is not None]
        if self.preset == DAILY and self.collection is not None:
            given.remove("preset")
        if len(given) > 1:
            raise InputError(f"give {given[0]} or {given[1]}, not both")
        if self.feed is not None and self.seed is not None:
            raise InputError("give feed or seed, not both")
        text(str(self.seed), "seed", MAX_SEED_CHARACTERS)

    @property
    def is_plain_preset(self) -> bool:
        """A known preset under its own rules, which can always be dealt."""
        chosen = self.collection is not None or self.feed is not None or self.rules
        return not chosen and (self.preset is None or self.preset in PRESETS)

    @property
    def origin(self) -> Origin:
        if self.feed is not None:
            return Origin.FEED
        return Origin.FRESH if self.seed is None else Origin.SEED


def seed_of(wanted: NewGame) -> int | str:
    """The one that was chosen, or a new secret."""
    return secrets.token_hex(16) if wanted.seed is None else wanted.seed


def deal_briefing(
    wanted: NewGame, latest: Sequence[Sequence[str]] = ()
) -> tuple[WrittenFeed, list[BriefingQuestion]]:
    seed = seed_of(wanted)
    avoided = _avoided(wanted, latest, seed)
    written = write_round(BRIEFING, seed, wanted.rules, avoided)
    return written, write_questions(written.feed, text_seed(seed), avoided)


def deal(wanted: NewGame, collections: "Collections | None" = None) -> Feed:
    """Only a round of imported articles needs `collections`, and so a database."""
    return deal_after((), wanted, collections).feed


def deal_after(
    latest: Sequence[Sequence[str]],
    wanted: NewGame,
    collections: "Collections | None" = None,
    other_presets: Iterable[str] = (),
) -> WrittenFeed:
    """For a player whose `latest` rounds had these topics, newest first.

    `other_presets` are those that the caller deals itself, for a refusal to list.
    """
    seed = seed_of(wanted)
    if wanted.feed is not None:
        feed = wanted.feed
    elif wanted.collection is not None:
        assert collections is not None
        feed = collections.draw(wanted.collection, Random(f"collection/{seed}"))
    elif wanted.preset in PUZZLES:
        feed = PUZZLES[wanted.preset].draw(Random(f"puzzle/{seed}"))
    else:
        preset = DEFAULT_PRESET if wanted.preset is None else wanted.preset
        if preset not in PRESETS:
            choices = ", ".join((*PRESETS, *PUZZLES, *other_presets))
            raise InputError(f"unknown preset {quoted(preset)}; choose from {choices}")
        return write_round(preset, seed, wanted.rules, _avoided(wanted, latest, seed))
    feed = shape(feed, parse_rules(wanted.rules or {}, feed.rules), seed)
    if feed.rules.judge_by_text and not all(article.chunks for article in feed.articles):
        raise InputError("rules: judge_by_text needs a feed with text in every article's chunks")
    return WrittenFeed(feed)


def _avoided(
    wanted: NewGame, latest: Sequence[Sequence[str]], seed: int | str
) -> dict[str, int] | None:
    """A chosen seed gives everyone the same feed."""
    return topics_to_avoid(latest, seed) if wanted.origin == Origin.FRESH else None
