"""Loads a player's own game from the store."""

import re
from dataclasses import dataclass, replace
from itertools import takewhile

from readon.errors import NotFound
from readon.game.kinds import Actor, EndedBy, Origin
from readon.game.moves import Action, Move, Resume, action_of
from readon.game.observation import observe
from readon.game.state import State, replay
from readon.language import marked
from readon.play.games.turns import DEVICES, Conflict, Timing, Turn, storable_ms
from readon.play.players.identity import token_hash
from readon.scoring.review import Review, review_game
from readon.store.engine.database import Database
from readon.store.games.move_writer import MoveRow
from readon.store.games.records import GameRecord, find_game

_NO_SUCH_GAME = marked("There is no such game, or it is another player's.")


class NoSuchGame(NotFound):
    def __init__(self, message: str = _NO_SUCH_GAME) -> None:
        super().__init__(message)


@dataclass(frozen=True)
class RetryReview(Review):
    """Here `expected` is what best play makes, on average, of the position that was retried."""

    opening_moves: int


def load_record(database: Database, token: str | None, game_id: str) -> GameRecord:
    plausible = re.fullmatch(r"[0-9a-f]{1,64}", game_id)
    record = find_game(database, game_id, token_hash(token)) if token and plausible else None
    if record is None:
        raise NoSuchGame
    return record


def action_in(row: MoveRow) -> Action:
    return action_of(Move(row.kind), row.argument)


def moves_in(record: GameRecord) -> list[Action]:
    return list(map(action_in, record.moves))


def move_row(
    game_id: int, seq: int, move: Action, actor: Actor, at_ms: int, timing: Timing | None = None
) -> MoveRow:
    timing = timing or Timing()
    return MoveRow(
        game_id=game_id,
        seq=seq,
        kind=Move.RESUME.value if isinstance(move, Resume) else str(move),
        argument=move.article if isinstance(move, Resume) else None,
        actor=actor,
        at_ms=at_ms,
        decision_ms=storable_ms(timing.decision_ms),
        hidden_ms=storable_ms(timing.hidden_ms),
        device=timing.device if timing.device in DEVICES else None,
    )


def state_of(record: GameRecord) -> State:
    return replay(record.feed, moves_in(record))


def turn_of(record: GameRecord, state: State) -> Turn:
    game = record.game
    skill, seq = game.ranked and game.day is None, len(record.moves)
    ending = ended_by(record) if state.over else None
    turn = Turn(
        id=game.code,
        seq=seq,
        preset=game.preset,
        collection=game.collection,
        seen=observe(state),
        skill=skill,
        closed=ending == EndedBy.SERVER,
        moved_ms=record.moves[-1].at_ms if record.moves else game.started_ms,
        deadline_ms=game.deadline_ms,
        timed_out=ending == EndedBy.TIME_LIMIT,
        started_ms=game.started_ms,
    )
    if turn.awaits_start:
        return turn._replace(seen=turn.seen._replace(article=None, bookmarks=(), advice=None))
    return turn


def reads_made(record: GameRecord) -> int:
    return sum(row.kind in (Move.READ, Move.SKIM) for row in record.moves)


def ended_by(record: GameRecord) -> EndedBy | None:
    if record.game.ended_ms is None or not record.moves:
        return None
    if record.moves[-1].actor == Actor.SERVER:
        return EndedBy.SERVER if record.game.deadline_ms is None else EndedBy.TIME_LIMIT
    return EndedBy.READS if record.moves[-1].kind in (Move.READ, Move.SKIM) else EndedBy.FEED


def moves_before_deadline(record: GameRecord) -> int:
    """How many moves come before those with which the server ends a game at its deadline."""
    deadline_ms = record.game.deadline_ms
    if deadline_ms is None:
        return len(record.moves)
    return sum(row.at_ms < deadline_ms for row in record.moves)


def away_ms(record: GameRecord, until_ms: int) -> int | None:
    """How long a timed game's present turn has been hidden or closed. None if no page said."""
    game = record.game
    if game.away_seq != len(record.moves):
        return None
    ongoing = 0 if game.away_since_ms is None else max(0, until_ms - game.away_since_ms)
    return (game.away_ms or 0) + ongoing


def require_result(record: GameRecord) -> None:
    """Raise Conflict unless the game's text and points may be shown."""
    if record.game.ended_ms is None:
        raise Conflict("The game is not over yet.", turn_of(record, state_of(record)))
    if record.game.awaits_answers:
        message = "Answer this Briefing’s questions first."
        raise Conflict(message, turn_of(record, state_of(record)))
    if record.awaits_room:
        message = "Results are sealed until the room’s round ends."
        raise Conflict(message, turn_of(record, state_of(record)))


def opening_moves(record: GameRecord) -> int:
    """How many moves the server made to set up a retry."""
    if record.game.origin != Origin.RETRY:
        return 0
    rows = record.moves[:-1][: moves_before_deadline(record)]
    return sum(1 for _ in takewhile(lambda row: row.actor == Actor.SERVER, rows))


def review_of(record: GameRecord) -> Review | None:
    """A retry is judged from the position that was retried, so its opening costs nothing."""
    review = review_game(record.feed, moves_in(record), record.coaching)
    if review is None or record.game.origin != Origin.RETRY:
        return review
    count = opening_moves(record)
    first = review.moves[count]
    expected = float(first.seen.score or 0) + first.values.best
    moves = (*(replace(move, regret=0.0) for move in review.moves[:count]), *review.moves[count:])
    return RetryReview(review.coach, expected, review.score, moves, count)
