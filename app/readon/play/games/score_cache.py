"""A feed's optimum and rivals and a game's review, worked out once for its ending and result.

Large games have caches of their own, so that one of them does not push out everyone else's.
"""

from collections.abc import Callable
from functools import partial, wraps
from threading import Lock
from typing import TypeVar

from cachetools import LRUCache, cached

from readon.play.games.large_games import LARGE_FROM_MOVES, is_large, make_way, size_in_moves
from readon.play.games.stored_games import review_of
from readon.play.worker import in_interpreter
from readon.scoring.report import Report, score_feed
from readon.scoring.review import Review
from readon.store.games.records import GameRecord

_CACHED_ARTICLES = 5_000  # About 200 standard rounds, in a few megabytes.
_CACHED_MOVES = 2_500  # About 60 rounds. The result is asked for within seconds of the last move.
_LARGE_REPORTS = 32  # Under a megabyte each.
_CACHED_LARGE_MOVES = (
    120_000  # Twice the longest game that the server takes, as a comparison needs.
)
_MOVES_LIKE_AN_ARTICLE = 50  # In memory.
_Walked = TypeVar("_Walked")
_scoring_large = Lock()
# A supplied feed may name any preset, so only the game says whether there is a coach.
_score = partial(score_feed, trust_preset=False)


def _key(record: GameRecord) -> object:
    game = record.game
    return game.feed_key, record.feed.budget, record.feed.rules, game.coaching_key, game.preset


def report_of(record: GameRecord) -> Report:
    make_way(record)
    if is_large(record) and size_in_moves(record.feed) >= LARGE_FROM_MOVES:
        return _large_report(record)
    return _usual_report(record)


def _articles_held(report: Report) -> int:
    return len(report.optimum.steps) + len(report.optimum.moves) // _MOVES_LIKE_AN_ARTICLE


@cached(LRUCache(_CACHED_ARTICLES, _articles_held), _key, Lock())
def _usual_report(record: GameRecord) -> Report:
    return _score(record.feed, coaching=record.coaching)


_once_for_a_large_feed = cached(LRUCache[object, Report](_LARGE_REPORTS), _key, Lock())


@_once_for_a_large_feed
def _large_report(record: GameRecord) -> Report:
    with _scoring_large:  # Whoever waited here for the same feed then finds it in the cache.
        return _scored_apart(record)


@_once_for_a_large_feed
def _scored_apart(record: GameRecord) -> Report:
    """In a thread it would take the interpreter's lock from every move, for seconds."""
    return in_interpreter(partial(_score, coaching=record.coaching), record.feed)


def _trace_key(record: GameRecord) -> object:
    return _key(record), record.game.origin, record.moves


def _moves_held(review: Review | None) -> int:
    return len(review.moves) if review else _CACHED_MOVES + 1  # Too large to be kept.


@cached(LRUCache(_CACHED_MOVES, _moves_held), _trace_key, Lock())
def recent_review_of(record: GameRecord) -> Review | None:
    return review_of(record)


def kept_if_large(walk: Callable[[GameRecord], _Walked]) -> Callable[[GameRecord], _Walked]:
    """For what a page works out from a whole trace, and shows only a part of."""

    @cached(LRUCache(_CACHED_LARGE_MOVES, lambda kept: kept[0]), _trace_key, Lock())
    def with_size(record: GameRecord) -> tuple[int, _Walked]:
        return max(len(record.moves), size_in_moves(record.feed)), walk(record)

    one_at_a_time = Lock()

    @wraps(walk)
    def walked(record: GameRecord) -> _Walked:
        make_way(record)
        if not is_large(record):
            return walk(record)
        with one_at_a_time:
            return with_size(record)[1]

    return walked
