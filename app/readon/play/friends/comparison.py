"""Two games on one feed, laid side by side, story by story."""

from dataclasses import dataclass, replace

from readon.game.moves import Move, Resume
from readon.game.numbers import plain
from readon.game.state import start, step
from readon.play.games.score_cache import kept_if_large
from readon.play.games.stored_games import moves_before_deadline, moves_in
from readon.scoring.review import Review, review_game
from readon.store.games.records import GameRecord


@dataclass(frozen=True)
class MadeMove:
    kind: Move
    points: float | None  # None for a move that reads nothing.
    regret: float | None  # None where there is no coach.


@dataclass(frozen=True)
class Side:
    name: str
    score: float
    review: Review | None
    moves: tuple[tuple[MadeMove, ...], ...]  # Of each story; none if it was never reached.
    gathered: float | None = None  # In a Briefing, whose `score` is the points kept.

    def points(self, position: int) -> float:
        return sum(move.points or 0 for move in self.moves[position])


@dataclass(frozen=True)
class ComparedStory:
    position: int
    headline: str
    hint: int
    lead: float  # Your points minus theirs, up to and including this story.


@dataclass(frozen=True)
class GameComparison:
    you: Side
    them: Side
    stories: tuple[ComparedStory, ...]  # Those that either player reached.


def compare_games(yours: GameRecord, theirs: GameRecord, their_name: str) -> GameComparison:
    you, them = _side(yours), replace(_side(theirs), name=their_name)
    if yours.game.is_briefing:
        you = replace(you, score=plain(yours.game.kept or 0), gathered=you.score)
        them = replace(them, score=plain(theirs.game.kept or 0), gathered=them.score)
    stories, lead = [], 0.0
    for position, article in enumerate(yours.feed.articles):
        lead = round(lead + you.points(position) - them.points(position), 6)
        if you.moves[position] or them.moves[position]:
            stories.append(ComparedStory(position, article.headline, article.hint, lead))
    return GameComparison(you, them, tuple(stories))


@kept_if_large
def _side(record: GameRecord) -> Side:
    moves, state = moves_in(record), start(record.feed)
    review = review_game(record.feed, moves, record.coaching)
    in_time = moves_before_deadline(record)
    made: list[list[MadeMove]] = [[] for _ in record.feed.articles]
    for seq, (move, row) in enumerate(zip(moves, record.moves, strict=True)):
        before, state = state, step(state, move)
        if move != Move.FINISH and seq < in_time:
            paid = state.time_left < before.time_left
            made[move.article if isinstance(move, Resume) else before.position].append(
                MadeMove(
                    Move(row.kind),
                    plain(state.score - before.score) if paid else None,
                    review.moves[seq].regret if review else None,
                )
            )
    return Side("You", plain(state.score), review, tuple(map(tuple, made)))
