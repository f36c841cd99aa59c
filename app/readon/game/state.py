"""The one step function that people, bots, algorithms and replays all go through."""

from collections.abc import Iterable
from fractions import Fraction
from typing import NamedTuple

from readon.game.feed import Amount, Feed
from readon.game.moves import Action, IllegalMove, Move, ReadPart, Resume

_READ, _SKIP = Move.READ, Move.SKIP  # Looking a member up in its enum is slow.


class Place(NamedTuple):
    """How far the reader has got in an article that is not in view."""

    position: int
    chunks_read: int = 0
    cut_short: bool = False
    skimming: bool = False


class State(NamedTuple):
    feed: Feed  # Includes the future, so only observe() may show any of it.
    time_left: Amount
    score: Amount = 0
    position: int = 0  # Of the article in view; past the last, the number of articles.
    chunks_read: int = 0
    cut_short: bool = False  # A part step has ended that article.
    skimming: bool = False
    bookmarks: tuple[Place, ...] = ()
    waiting: Place | None = None  # Where the feed stands while a resumed article is in view.

    @property
    def over(self) -> bool:
        if not self.time_left:
            return True
        return self.position == len(self.feed.articles) and not self.bookmarks

    @property
    def place(self) -> Place:
        return Place(self.position, self.chunks_read, self.cut_short, self.skimming)


def start(feed: Feed) -> State:
    return State(feed, feed.budget)


def legal_moves(state: State) -> tuple[Move, ...]:
    feed, time_left, _, position, chunks_read, cut_short, _, bookmarks, _ = state
    if not time_left:
        return ()
    if position == len(feed.articles):
        return (Move.RESUME, Move.FINISH) if bookmarks else ()
    rules, more = feed.rules, not cut_short and chunks_read < len(feed.articles[position].rates)
    can_read = more and time_left >= 1
    moves: tuple[Move, ...] = (_READ, _SKIP) if can_read else (_SKIP,)
    if rules.skimming and can_read and not chunks_read:
        moves += (Move.SKIM,)
    if more and len(bookmarks) < rules.bookmarks:
        moves += (Move.BOOKMARK,)
    return (*moves, Move.RESUME) if bookmarks else moves


def step(state: State, move: Action) -> State:
    """Return the state after `move`; raise IllegalMove if the rules forbid it."""
    if move not in legal_moves(state):
        if isinstance(move, Resume):
            return _resume(state, move)
        if isinstance(move, ReadPart) and _is_part(move.part, state.time_left) and _has_more(state):
            return _read(state, move.part, state.skimming)
        raise _illegal(state, move)
    if move == _READ:
        return _read(state, 1, state.skimming)
    if move == _SKIP:
        return _move_on(state, state.bookmarks)
    if move == Move.SKIM:
        return _read(state, 1, skimming=True)
    if move == Move.BOOKMARK:
        return _move_on(state, (*state.bookmarks, state.place))
    if move == Move.FINISH:
        return state._replace(bookmarks=())
    raise IllegalMove("Cannot resume without naming a bookmarked article.")


def replay(feed: Feed, moves: Iterable[Action]) -> State:
    state = start(feed)
    for move in moves:
        state = step(state, move)
    return state


def clock_move(state: State) -> Move:
    """What a paced game's clock does: a headline scrolls past, and an open article runs on."""
    legal = legal_moves(state)
    if Move.FINISH in legal:
        return Move.FINISH
    is_open = state.chunks_read > 0 or state.waiting is not None
    return Move.READ if is_open and Move.READ in legal else Move.SKIP


def _has_more(state: State) -> bool:
    articles = state.feed.articles
    if state.cut_short or state.position == len(articles):
        return False
    return state.chunks_read < len(articles[state.position].rates)


def _is_part(part: object, time_left: Amount) -> bool:
    return isinstance(part, Fraction) and 0 < part < 1 and part <= time_left


def _read(state: State, time: Amount, skimming: bool) -> State:
    feed, left, score, position, read, _, _, bookmarks, waiting = state
    score += time * feed.points(position, skimming)[read]
    return State(
        feed, left - time, score, position, read + 1, time < 1, skimming, bookmarks, waiting
    )


def _move_on(state: State, bookmarks: tuple[Place, ...]) -> State:
    place = state.waiting or (state.position + 1, 0, False, False)
    return State(state.feed, state.time_left, state.score, *place, bookmarks)


def _resume(state: State, move: Resume) -> State:
    place = next((place for place in state.bookmarks if place.position == move.article), None)
    if state.over:
        raise _illegal(state, move)
    if place is None:
        raise IllegalMove(f"Cannot {move}: it is not bookmarked.")
    bookmarks = tuple(other for other in state.bookmarks if other is not place)
    if state.waiting and _has_more(state):  # Going from one bookmark to another loses neither.
        bookmarks += (state.place,)
    waiting = state.waiting or state.place
    return State(state.feed, state.time_left, state.score, *place, bookmarks, waiting)


def _illegal(state: State, move: object) -> IllegalMove:
    if state.over:
        return IllegalMove(f"Cannot {move}: the game is over.")
    legal = ", ".join(legal_moves(state))
    return IllegalMove(f"Cannot {move} at article {state.position + 1}; legal here: {legal}.")
