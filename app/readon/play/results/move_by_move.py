"""A finished game move by move, and playing it again from one of its positions."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

from readon.errors import InputError
from readon.game.feed import Feed
from readon.game.kinds import Actor, Origin
from readon.game.moves import Action, Resume
from readon.game.observation import Observation, SeenArticle, glance, with_hints_shown
from readon.game.state import start, step
from readon.play.calendar import is_sealed
from readon.play.clock import Clock
from readon.play.games.deadlines import Deadlines
from readon.play.games.large_games import make_way
from readon.play.games.opening import Opener, Opening
from readon.play.games.score_cache import kept_if_large, recent_review_of
from readon.play.games.stored_games import moves_in, opening_moves, require_result
from readon.play.games.turns import Turn
from readon.play.players.identity import Players
from readon.scoring.review import Review
from readon.store.engine.database import Database
from readon.store.games.records import GameRecord
from readon.store.tables import Game
from readon.strategies.coach import Values, coach_for


@dataclass(frozen=True)
class PlayedMove:
    seq: int
    action: Action
    seen: Observation  # Before the move.
    article: SeenArticle | None  # The one that the move was about. None for a finish.
    points: float
    paragraph: str | None  # What the move paid for, if anything.
    score: float  # After the move, as is `time_left`.
    time_left: float
    actor: Actor = Actor.PLAYER
    before_retry: bool = False  # It only set up the position that was retried.
    values: Values | None = None  # These three need a coach.
    next_rate: float = 0
    regret: float = 0


@dataclass(frozen=True)
class ReviewedGame:
    game: Game
    feed: Feed
    review: Review | None
    moves: tuple[PlayedMove, ...]
    sealed: bool
    withheld: int  # Moves left off the end: the server's skips of stories that were not seen.

    @property
    def can_retry(self) -> bool:
        return self.game.origin != Origin.STUDY and not self.game.is_briefing


class Reviews:
    def __init__(
        self,
        database: Database,
        players: Players,
        opener: Opener,
        deadlines: Deadlines,
        clock: Clock,
    ) -> None:
        self._deadlines = deadlines
        self._database, self._players, self._opener, self._clock = database, players, opener, clock

    def finished(self, token: str | None, game_id: str) -> GameRecord:
        record = self._deadlines.load(token, game_id)
        make_way(record)
        require_result(record)
        return record

    def review(self, token: str | None, game_id: str) -> ReviewedGame:
        return reviewed(self.finished(token, game_id), self._clock())

    def retry(
        self,
        token: str | None,
        game_id: str,
        seq: int,
        before_storing: Callable[[], None] | None = None,
    ) -> Turn:
        """Start an unranked game on the same feed, as it stood before move number `seq`.

        `before_storing` may still refuse, by raising.
        """
        record = self.finished(token, game_id)
        game, shown = record.game, _moves_shown(record, is_sealed(record.game, self._clock()))
        if game.origin == Origin.STUDY:
            raise InputError("A study’s games cannot be retried.")
        if game.is_briefing:
            raise InputError("A Briefing cannot be retried: you have seen its answers.")
        if not 0 <= seq < shown:
            raise InputError(f"seq must be from 0 to {shown - 1}")
        if before_storing:
            before_storing()
        opening = Opening(
            record.feed,
            Origin.RETRY,
            record.coaching,
            game.preset,
            game.collection,
            day=game.day,
            bot=game.bot,
            moves=moves_in(record)[:seq],
        )
        return self._opener.open(self._players.require(token), opening)


def played(feed: Feed, actions: Iterable[Action]) -> list[PlayedMove]:
    """For looking back, so hints are shown."""
    state, moves = start(with_hints_shown(feed)), []
    seen = glance(state)
    for seq, action in enumerate(actions):
        before, state = state, step(state, action)
        after, paid = glance(state), state.time_left < before.time_left
        moves.append(
            PlayedMove(
                seq=seq,
                action=action,
                seen=seen,
                article=(after if isinstance(action, Resume) else seen).article,
                points=float(state.score - before.score),
                paragraph=after.current.chunks[-1] if paid else None,
                score=float(state.score),
                time_left=float(state.time_left),
            )
        )
        seen = after
    return moves


def reviewed(record: GameRecord, now_ms: int) -> ReviewedGame:
    (review, moves), sealed = _judged(record), is_sealed(record.game, now_ms)
    shown = _moves_shown(record, sealed)
    return ReviewedGame(record.game, record.feed, review, moves[:shown], sealed, len(moves) - shown)


def _moves_shown(record: GameRecord, sealed: bool) -> int:
    played_out = record.moves[opening_moves(record) :] if sealed or record.game.deadline_ms else ()
    return next((row.seq + 1 for row in played_out if row.actor == Actor.SERVER), len(record.moves))


@kept_if_large
def _judged(record: GameRecord) -> tuple[Review | None, tuple[PlayedMove, ...]]:
    feed, actions, opening = record.feed, moves_in(record), opening_moves(record)
    review = recent_review_of(record)
    moves = [
        move
        if row.actor == move.actor
        else replace(move, actor=row.actor, before_retry=move.seq < opening)
        for move, row in zip(played(feed, actions), record.moves, strict=True)
    ]
    if review and record.coaching and (coach := coach_for(record.coaching, feed)):
        moves = [
            replace(move, values=by.values, regret=by.regret, next_rate=coach.next_rate(by.seen))
            for move, by in zip(moves, review.moves, strict=True)
        ]
    return review, tuple(moves)
