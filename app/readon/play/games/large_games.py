"""Tells the games whose every walk takes long, and keeps their work out of everyone else's way."""

from collections.abc import Callable
from contextvars import ContextVar

from readon.game.feed import Feed
from readon.game.kinds import Origin
from readon.store.games.records import GameRecord

LARGE_FROM_MOVES = 1_000
_CHUNKS_LIKE_A_MOVE = 20  # An unread chunk still costs something: the optimum looks at it.

# Set by whatever queues the present request. It returns once large work may go on.
on_large_work: ContextVar[Callable[[], None]] = ContextVar("on_large_work", default=lambda: None)


def size_in_moves(feed: Feed) -> int:
    """About what one game on it costs, at its longest."""
    chunks = sum([len(article.rates) for article in feed.articles])
    return len(feed.articles) + min(feed.budget, chunks) + chunks // _CHUNKS_LIKE_A_MOVE


def is_large(record: GameRecord) -> bool:
    """A study's game never is: a participant must not queue behind a stranger's feed."""
    size = max(size_in_moves(record.feed), len(record.moves))
    return size >= LARGE_FROM_MOVES and record.game.origin != Origin.STUDY


def make_way(record: GameRecord) -> None:
    """Call before walking through a game, and outside any transaction: it may wait, or refuse."""
    if is_large(record):
        on_large_work.get()()
