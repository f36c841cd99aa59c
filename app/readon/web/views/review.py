"""The review in plain words: what a move was, how good it was, and why."""

from dataclasses import dataclass

from readon.content.stories.tell_words import split_chunk, split_headline
from readon.game.kinds import Actor
from readon.game.moves import Move, ReadPart, Resume
from readon.play.results.move_by_move import PlayedMove, ReviewedGame
from readon.web.views.wording import counted

MISTAKES_EXPLAINED = 3
# Each grade with the regret that it stays below.
GRADES = {"best": 0.05, "good": 0.5, "inaccuracy": 2, "mistake": 5, "blunder": float("inf")}
_SUBJECTS = {Actor.CLOCK: "The clock", Actor.SERVER: "The server"}


@dataclass(frozen=True)
class Mistake:
    move: PlayedMove
    title: str
    situation: str
    options: tuple[tuple[str, float, bool], ...]  # Name, worth, and whether it was the one taken.
    reason: str
    tell: str  # What the words said, if the game has tells.
    quotation: str
    hindsight: str


def deed(move: PlayedMove) -> str:
    """Follows a subject: “You opened the story”."""
    action, opened = move.action, bool(move.article and move.article.chunks)
    if isinstance(action, Resume):
        return "went back to the story"
    if isinstance(action, ReadPart):
        return f"read {float(action.part):.0%} of a paragraph"
    if action == Move.READ:
        return "read on" if opened else "opened the story"
    if action == Move.SKIP:
        return "moved on" if opened else "skipped the story"
    if action == Move.FINISH:
        return "gave up the bookmarks"
    return "skimmed the story" if action == Move.SKIM else "bookmarked the story"


def grade(move: PlayedMove) -> str | None:
    """None for a move that is not judged."""
    if move.values is None or move.before_retry:
        return None
    if move.values.read is None:
        return "forced"
    return next(name for name, limit in GRADES.items() if move.regret < limit)


def worths(move: PlayedMove) -> tuple[float, float]:
    """Of reading and of moving on, rounded so that they differ by just the printed regret."""
    assert move.values is not None
    read, skip = move.values.read or 0.0, move.values.skip
    best = round(move.values.best, 1)
    worse = abs(best - round(abs(read - skip), 1))
    return (best, worse) if read >= skip else (worse, best)


def mistakes(shown: ReviewedGame) -> list[Mistake]:
    costly = [move for move in shown.moves if move.regret >= GRADES["best"]]
    costly.sort(key=lambda move: -move.regret)
    return [_explain(move, shown) for move in costly[:MISTAKES_EXPLAINED]]


def _explain(move: PlayedMove, shown: ReviewedGame) -> Mistake:
    read, (reading, leaving) = move.action == Move.READ, worths(move)
    staying = "Staying" if move.seen.chunks_read else "Opening it"
    return Mistake(
        move=move,
        title=f"{_SUBJECTS.get(move.actor, 'You')} {deed(move)}",
        situation=_situation(move),
        options=((staying, reading, read), ("Moving on", leaving, not read)),
        reason=_reason(move),
        tell=_tell(move),
        quotation=_quotation(move, shown),
        hindsight=_hindsight(move, shown),
    )


def _situation(move: PlayedMove) -> str:
    seen = move.seen
    later = seen.articles - seen.position - 1
    to_come = f"{counted(later, 'story', 'stories')} to come" if later else "no story to come"
    last = f", and the last paragraph had paid {seen.rates[-1]}" if seen.rates else ""
    left = counted(float(seen.time_left), "read")
    return f"The hint was {seen.hint}{last}. You had {left} left, with {to_come}."


def _reason(move: PlayedMove) -> str:
    seen = move.seen
    which = "next" if seen.chunks_read else "first"
    average = f"The {which} paragraph was worth {move.next_rate:.1f} on average"
    if move.action == Move.READ:
        return f"{average}, and that read was likely to earn more in a later story."
    if seen.position == seen.articles - 1:
        return f"{average}, and a read that is never spent earns nothing."
    more = ", with more behind it" if seen.length - seen.chunks_read > 1 else ""
    return f"{average}{more}. Your reads were likely to earn less in the stories to come."


def _tell(move: PlayedMove) -> str:
    tell = move.seen.current.tell
    if tell is None:
        return ""
    where = "closing sentence" if move.seen.chunks_read else "headline"
    said = "promised substance" if tell == "substance" else "warned of padding"
    if (tell == "substance") == (move.action == Move.READ):
        return f"The {where} {said}, but the numbers outweighed it."
    return f"The tell you missed: the {where} {said}."


def _quotation(move: PlayedMove, shown: ReviewedGame) -> str:
    article = move.seen.current
    # Only generated stories are known to carry the tell in their words.
    if article.tell is None or not (shown.game.preset or shown.game.day):
        return ""
    chunks = article.chunks
    return (split_chunk(chunks[-1]) if chunks else split_headline(article.headline))[1]


def _hindsight(move: PlayedMove, shown: ReviewedGame) -> str:
    if move.action == Move.READ:
        return f"As it turned out, it paid {counted(move.points, 'point')}."
    if shown.sealed:
        return ""
    rate = shown.feed.articles[move.seen.position].rates[move.seen.chunks_read]
    return f"As it turned out, it would have paid {counted(rate, 'point')}."
