"""Decides whether honest play on one feed would almost never produce a game."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Literal

from readon.game.coaching import Coaching
from readon.game.feed import Feed
from readon.game.moves import Action
from readon.game.plans import moves_of, times_of
from readon.scoring.scouting.choices import follows_fixed_rule, reads_and_leaves
from readon.scoring.scouting.suspicion import suspicion
from readon.scoring.scouting.yardstick import Yardstick
from readon.strategies.coach import coach_for

EXACT_PROOF = 16  # The suspicion at which a game is held.
# A fitted chain knows less than a person who reads the words, so honest play looks lucky too.
FITTED_PROOF = 300
# Everyone shares the feed, so one with an easy optimum would otherwise hold a crowd.
_COMMON = 0.05


class Lookout:
    """For one feed. It remembers nothing of a game, so one serves them all."""

    def __init__(self, feed: Feed, coaching: Coaching | None) -> None:
        self._feed = feed
        self.yardstick: Yardstick | None = None  # None where no coach can value the feed.
        plain = replace(feed, rules=replace(feed.rules, bookmarks=0))
        if coaching and (coach := coach_for(coaching, plain)):
            self.yardstick = Yardstick(plain, coach, max(coaching.rates))
            self._proof = EXACT_PROOF if coaching.exact else FITTED_PROOF

    def judge(
        self, moves: Sequence[Action], score: float, optimum: float
    ) -> Literal["optimum", "luck"] | None:
        """A kind feed is no reason: the coach's score and a fixed rule's always pass."""
        feed, yardstick = self._feed, self.yardstick
        if yardstick and score <= yardstick.coach_score:
            return None
        if follows_fixed_rule(feed, reads_and_leaves(feed, moves)):
            return None
        if yardstick is None:
            return "optimum" if score == optimum else None
        # Taken in order, so that a bookmark cannot hide the choice to leave.
        made = reads_and_leaves(feed, moves_of(feed, times_of(feed, moves)))
        if score == optimum and yardstick.share_reaching(yardstick.levels_of(made)) <= _COMMON:
            return "optimum"
        return "luck" if suspicion(yardstick, made) >= self._proof else None
