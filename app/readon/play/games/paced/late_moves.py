"""A paced move names its article, so that one which crosses a tick is not lost or misapplied."""

from readon.game.kinds import Actor
from readon.game.moves import Move, Resume
from readon.game.state import start, step
from readon.language import marked
from readon.play.games.stored_games import moves_in
from readon.play.games.turns import Conflict, Turn
from readon.store.games.records import GameRecord


class TooLate(Conflict):
    """The feed went on before the move arrived. The message is fit to show to the player."""


def names_article(turn: Turn, article: int | None) -> bool:
    return turn.seen.rules.paced and article is not None


def is_in_view(turn: Turn, action: Move | Resume, article: int | None) -> bool:
    """For a resume, the article is in view if it is still among the bookmarks."""
    shown = turn.seen.bookmarks if isinstance(action, Resume) else (turn.seen.article,)
    return any(seen is not None and seen.index == article for seen in shown)


def check_in_view(turn: Turn, seq: int, action: Move | Resume, article: int | None) -> None:
    if not is_in_view(turn, action, article):
        raise TooLate(
            marked("That story is no longer in view, so your move changed nothing."), turn
        )
    kind = Move.RESUME if isinstance(action, Resume) else action
    if seq < turn.seq and kind not in turn.seen.legal:
        raise TooLate(marked("The story had just run on, so your move changed nothing."), turn)


def is_repeat(record: GameRecord, seq: int, action: Move | Resume, article: int | None) -> bool:
    """Whether the player has made this move on this article since turn `seq` was shown.

    A fresh move is never taken for one: it answers a turn that comes after the stored move.
    """
    state = start(record.feed)
    for row, move in zip(record.moves, moves_in(record), strict=True):
        same = move == action and (isinstance(move, Resume) or state.position == article)
        if same and row.seq >= seq and row.actor == Actor.PLAYER:
            return True
        state = step(state, move)
    return False
