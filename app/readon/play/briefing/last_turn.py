"""What a Briefing's own view shows once its round is over."""

from readon.game.presets import BRIEFING
from readon.play.games.turns import Turn


def veiled(turn: Turn, *, last_paragraph: bool = True) -> Turn:
    """No points, and no text but what the last read has just paid for, which is not asked about."""
    if turn.preset != BRIEFING or not turn.seen.over:
        return turn
    seen = turn.seen
    article = seen.article if last_paragraph and not seen.time_left else None
    if article:
        chunks = ("",) * (len(article.chunks) - 1) + article.chunks[-1:]
        article = article._replace(rates=None, chunks=chunks)
        if seen.rules.hidden_hints:
            article = article._replace(hint=None, tiebreak=None)
    return turn._replace(seen=seen._replace(score=None, article=article, bookmarks=()))
