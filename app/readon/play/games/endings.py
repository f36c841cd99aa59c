"""What is worked out, and stored, when a game ends."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from readon.game.kinds import Actor
from readon.game.moves import Move
from readon.game.state import legal_moves, step
from readon.play.games.score_cache import recent_review_of, report_of
from readon.play.games.stored_games import move_row, state_of
from readon.play.games.turns import API_DEVICE
from readon.scoring.report import Report
from readon.scoring.review import Review
from readon.store.engine.database import Database
from readon.store.games.move_writer import AlsoWrite, Ending, MoveRow
from readon.store.games.records import GameRecord, end_game, game_by_id

_FINAL_COLUMNS = ("ended_ms", "score", "optimum", "rivals", "coach", "expected", "adjusted", "bot")


@dataclass(frozen=True)
class Ended:
    """A game as it will stand once its last move is committed."""

    record: GameRecord
    report: Report
    review: Review | None


# May return a write, which is committed with the last move or not at all.
OnEnding = Callable[[Ended], AlsoWrite | None]


class Endings:
    def __init__(self, database: Database, on_ending: Sequence[OnEnding]) -> None:
        self._database, self._on_ending = database, on_ending

    def after(self, last: MoveRow) -> Ending | None:
        """None if the stored trace does not lead up to this move."""
        record = game_by_id(self._database, last.game_id)
        if record is None or len(record.moves) != last.seq:
            return None
        return self._ending(replace(record, moves=(*record.moves, last)))

    def abandon(self, game_id: int, now_ms: int) -> None:
        """End a game as skipping the rest, in the server's name, unless it is over already."""
        while (record := game_by_id(self._database, game_id)) and record.game.ended_ms is None:
            state, rest = state_of(record), list[MoveRow]()
            while legal := legal_moves(state):
                move = Move.SKIP if Move.SKIP in legal else Move.FINISH
                rest.append(
                    move_row(game_id, len(record.moves) + len(rest), move, Actor.SERVER, now_ms)
                )
                state = step(state, move)
            ending = self._ending(replace(record, moves=(*record.moves, *rest)))
            if end_game(self._database, rest, ending):
                return
            if (again := game_by_id(self._database, game_id)) and again.moves == record.moves:
                raise RuntimeError(f"The ending of game {game_id} broke a constraint.")

    def _ending(self, record: GameRecord) -> Ending:
        game = record.game
        report = report_of(record)
        review = recent_review_of(record)
        game.ended_ms, game.score = record.moves[-1].at_ms, float(state_of(record).score)
        game.optimum, game.rivals = float(report.optimum.score), report.rival_scores
        game.bot = game.bot or any(move.device == API_DEVICE for move in record.moves)
        game.coach = review.coach if review else "none"
        if review:
            game.expected, game.adjusted = review.expected, review.adjusted
        writes = [hook(Ended(record, report, review)) for hook in self._on_ending]
        columns = {name: getattr(game, name) for name in _FINAL_COLUMNS}
        return Ending(columns, [write for write in writes if write])
