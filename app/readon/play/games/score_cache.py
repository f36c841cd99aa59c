"""A feed's optimum and rivals and a game's review, worked out once for its ending and result."""

from threading import Lock

from cachetools import LRUCache, cached

from readon.play.games.stored_games import review_of
from readon.scoring.report import Report, score_feed
from readon.scoring.review import Review
from readon.store.games.records import GameRecord

_CACHED_ARTICLES = 5_000  # About 200 standard rounds, in a few megabytes.
_CACHED_MOVES = 2_500  # About 60 rounds. The result is asked for within seconds of the last move.


def _key(record: GameRecord) -> object:
    game = record.game
    return game.feed_key, record.feed.rules, game.coaching_key, game.preset


@cached(LRUCache(_CACHED_ARTICLES, lambda report: len(report.optimum.steps)), _key, Lock())
def report_of(record: GameRecord) -> Report:
    # A supplied feed may name any preset, so only the game says whether there is a coach.
    return score_feed(record.feed, coaching=record.coaching, trust_preset=False)


def _trace_key(record: GameRecord) -> object:
    return _key(record), record.game.origin, record.moves


def _moves_held(review: Review | None) -> int:
    return len(review.moves) if review else _CACHED_MOVES + 1  # Too large to be kept.


@cached(LRUCache(_CACHED_MOVES, _moves_held), _trace_key, Lock())
def recent_review_of(record: GameRecord) -> Review | None:
    return review_of(record)
