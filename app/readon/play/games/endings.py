"""What is worked out, and stored, when a game ends."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from readon.game.kinds import Actor
from readon.game.moves import Move
from readon.game.state import State, legal_moves, step
from readon.play.games.score_cache import recent_review_of, report_of
from readon.play.games.stored_games import away_ms, move_row, state_of
from readon.play.games.turns import API_DEVICE
from readon.scoring.report import Report
from readon.scoring.review import Review
from readon.store.engine.database import Database
from readon.store.engine.locks import Shared
from readon.store.games.move_writer import AlsoWrite, Ending, MoveRow
from readon.store.games.records import GameRecord, end_game, end_games, game_by_id
from readon.store.tables import Game


@dataclass(frozen=True)
class Ended:
    """A game as it will stand once its last move is committed."""

    record: GameRecord
    report: Report
    review: Review | None


# May return a write, which is committed with the last move or not at all.
# It holds the player's lock, and no other.
OnEnding = Callable[[Ended], AlsoWrite | None]


class Endings:
    def __init__(self, database: Database, on_ending: Sequence[OnEnding]) -> None:
        self._database, self._on_ending = database, on_ending

    def abandon(self, game_id: int, now_ms: int) -> None:
        """End a game as skipping the rest, in the server's name, unless it is over already."""
        while (record := game_by_id(self._database, game_id)) and record.game.ended_ms is None:
            if end_game(self._database, *self._skip_the_rest(record, now_ms)):
                return
            again = game_by_id(self._database, game_id)  # It may be moved, or merged, or gone.
            if again and (again.moves, again.game.player_id) == (
                record.moves,
                record.game.player_id,
            ):
                raise RuntimeError(f"The ending of game {game_id} broke a constraint.")

    def abandon_together(self, game_ids: Sequence[int], now_ms: int) -> None:
        """In one commit, as far as nobody moves meanwhile. Not for ranked games: their boards'
        locks would come out of order.
        """
        records = filter(None, (game_by_id(self._database, game_id) for game_id in game_ids))
        unfinished = [record for record in records if record.game.ended_ms is None]
        endings = [self._skip_the_rest(record, now_ms) for record in unfinished]
        ended = end_games(self._database, endings) if endings else set()
        for record in unfinished:
            if record.game.id not in ended:
                self.abandon(record.game.id, now_ms)

    def _skip_the_rest(self, record: GameRecord, now_ms: int) -> tuple[list[MoveRow], Ending]:
        state, rest = state_of(record), list[MoveRow]()
        while legal := legal_moves(state):
            move = Move.SKIP if Move.SKIP in legal else Move.FINISH
            seq = len(record.moves) + len(rest)
            rest.append(move_row(record.game.id, seq, move, Actor.SERVER, now_ms))
            state = step(state, move)
        rest[0] = rest[0]._replace(hidden_ms=away_ms(record, now_ms))
        return rest, self.work_out(replace(record, moves=(*record.moves, *rest)), state)[1]

    def work_out(self, record: GameRecord, last: State) -> tuple[Game, Ending]:
        """For a trace that is over: the game's row as it will be, and what to commit."""
        report, review = report_of(record), recent_review_of(record)
        columns: dict[str, Any] = {
            "ended_ms": record.moves[-1].at_ms,
            "score": review.score if review else float(last.score),
            "optimum": float(report.optimum.score),
            "rivals": report.rival_scores,
            "coach": review.coach if review else "none",
            "expected": review.expected if review else None,
            "adjusted": review.adjusted if review else None,
            "bot": record.game.bot or any(move.device == API_DEVICE for move in record.moves),
        }
        game = Game(**record.game.model_dump() | columns)  # A copy, since the commit may fail.
        ended = Ended(replace(record, game=game), report, review)
        writes = [write for hook in self._on_ending if (write := hook(ended))]
        return game, Ending(columns, writes, [Shared.PLAYER.lock(game.player_id)])
