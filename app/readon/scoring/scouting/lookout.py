"""Decides whether honest play on one feed would almost never produce a game."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Literal, NamedTuple

from readon.game.coaching import Coaching
from readon.game.feed import Feed
from readon.game.moves import Action
from readon.scoring.scouting.choices import follows_fixed_rule, reads_and_leaves
from readon.scoring.scouting.foresight import Foresight
from readon.scoring.scouting.yardstick import Yardstick
from readon.strategies.coach import coach_for


class Proof(NamedTuple):
    """What a game must reach to be held."""

    foresight: float
    with_rarity: float  # Foresight, over the share of noisy coaches who score as much.


EXACT_PROOF = Proof(10, 400)
# A fitted chain knows less than a person who reads the words, so honest play shows foresight too.
FITTED_PROOF = Proof(100, 100_000)
# Everyone shares the feed, so one that rewards a natural slip would otherwise hold a crowd.
_COMMON = 0.05


class Lookout:
    """For one feed. It remembers nothing of a game, so one serves them all."""

    def __init__(self, feed: Feed, coaching: Coaching | None) -> None:
        self._feed = feed
        self.yardstick: Yardstick | None = None  # None where no coach can value the feed.
        # A bookmark shows nothing unread, so the bound on foresight holds with them too.
        plain = replace(feed, rules=replace(feed.rules, bookmarks=0))
        if coaching and (coach := coach_for(coaching, plain)):
            self.yardstick = Yardstick(plain, coach, max(coaching.rates))
            self.foresight = Foresight(plain, coaching, self.yardstick)
            self._proof = EXACT_PROOF if coaching.exact else FITTED_PROOF

    def judge(
        self, moves: Iterable[Action], score: float, optimum: float
    ) -> Literal["optimum", "luck"] | None:
        """A kind feed is no reason: a common score, the coach's and a fixed rule's all pass."""
        yardstick = self.yardstick
        if yardstick and score <= yardstick.coach_score:
            return None
        made = reads_and_leaves(self._feed, moves)
        if follows_fixed_rule(self._feed, made):
            return None
        if yardstick is None:
            return "optimum" if score == optimum else None
        articles = self._feed.articles
        rates = (articles[at.position].rates[at.chunks_read] for at, read in made if read)
        rarity = yardstick.share_reaching(sum(map(yardstick.level, rates)))
        if rarity > _COMMON:
            return None
        if score == optimum:
            return "optimum"
        needed = max(self._proof.foresight, self._proof.with_rarity * rarity)
        return "luck" if self.foresight.ratio(made) >= needed else None
