"""A finished game move by move, and playing it again from one of its positions."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from readon.errors import InputError
from readon.game.feed import Feed
from readon.game.kinds import Actor, Origin
from readon.game.moves import Action, Resume
from readon.game.observation import Observation, SeenArticle, observe
from readon.game.state import start, step
from readon.play.calendar import is_sealed
from readon.play.clock import Clock
from readon.play.games.opening import Opener, Opening
from readon.play.games.score_cache import recent_review_of
from readon.play.games.stored_games import load_record, moves_in, opening_moves, state_of, turn_of
from readon.play.games.turns import Conflict, Turn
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
    withheld: int  # Moves left off the end: the server's skips of a sealed day's unseen stories.

    @property
    def can_retry(self) -> bool:
        return self.game.origin != Origin.STUDY


class Reviews:
    def __init__(self, database: Database, players: Players, opener: Opener, clock: Clock) -> None:
        self._database, self._players, self._opener, self._clock = database, players, opener, clock

    def finished(self, token: str | None, game_id: str) -> GameRecord:
        record = load_record(self._database, token, game_id)
        if not (state := state_of(record)).over:
            raise Conflict("The game is not over yet.", turn_of(record, state))
        return record

    def review(self, token: str | None, game_id: str) -> ReviewedGame:
        return reviewed(self.finished(token, game_id), self._clock())

    def retry(self, token: str | None, game_id: str, seq: int) -> Turn:
        """Start an unranked game on the same feed, as it stood before move number `seq`."""
        record = self.finished(token, game_id)
        game, shown = record.game, reviewed(record, self._clock())
        if not shown.can_retry:
            raise InputError("A study’s games cannot be retried.")
        if not 0 <= seq < len(shown.moves):
            raise InputError(f"seq must be from 0 to {len(shown.moves) - 1}")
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
    state, moves = start(feed), []
    seen = observe(state)
    for seq, action in enumerate(actions):
        before, state = state, step(state, action)
        after, paid = observe(state), state.time_left < before.time_left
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
    feed, actions, opening = record.feed, moves_in(record), opening_moves(record)
    review = recent_review_of(record)
    moves = [
        replace(move, actor=row.actor, before_retry=move.seq < opening)
        for move, row in zip(played(feed, actions), record.moves, strict=True)
    ]
    if review and record.coaching and (coach := coach_for(record.coaching, feed)):
        moves = [
            replace(move, values=by.values, regret=by.regret, next_rate=coach.next_rate(by.seen))
            for move, by in zip(moves, review.moves, strict=True)
        ]
    sealed, shown = is_sealed(record.game, now_ms), len(moves)
    if sealed:
        shown = next((m.seq + 1 for m in moves[opening:] if m.actor == Actor.SERVER), shown)
    return ReviewedGame(record.game, feed, review, (*moves[:shown],), sealed, len(moves) - shown)
