"""Replays every stored trace, and compares what it gives with the scores that were stored."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from math import isclose

from readon.game.moves import IllegalMove
from readon.play.boards.ranking import entries_of, row_of
from readon.play.games.endings import Ended
from readon.play.games.stored_games import review_of, state_of
from readon.scoring.report import score_feed
from readon.store.engine.database import Database
from readon.store.games.records import GameRecord
from readon.store.maintenance import audit as store
from readon.store.pictures import changed_pictures, missing_pictures
from readon.store.tables import BoardEntry, BoardRow

_ROUNDING = 1e-9  # Sums of floats may differ between processors.
_Figures = dict[str, object]


@dataclass(frozen=True)
class Discrepancy:
    game: str | None  # None for a fault of a picture, or of a board as a whole.
    what: str
    stored: object = None
    replayed: object = None


class Audit:
    """The counts grow while `differences` is read."""

    def __init__(self, database: Database) -> None:
        self._database = database
        self.games = self.moves = self.board_rows = 0

    def differences(self) -> Iterator[Discrepancy]:
        for stored in store.stored_games(self._database):
            self.games += 1
            if stored.record is None:
                yield Discrepancy(stored.code, stored.damage)
                continue
            self.moves += len(stored.record.moves)
            try:
                yield from _in_game(stored.record, stored.entries)
            except IllegalMove as error:
                yield Discrepancy(stored.code, f"its trace has an illegal move: {error}")
            except Exception as error:  # A damaged row can fail in any way.
                yield Discrepancy(stored.code, f"it cannot be replayed ({type(error).__name__})")
        yield from self._on_boards()
        for key in missing_pictures(self._database):
            yield Discrepancy(None, f"picture {key} is missing")
        for key in changed_pictures(self._database):
            yield Discrepancy(None, f"picture {key} has changed since it was stored")

    def _on_boards(self) -> Iterator[Discrepancy]:
        for transaction, player_id, board, row in store.board_places(self._database):
            self.board_rows += row is not None
            name = f"player {player_id} on {board}"
            try:
                due = row_of(transaction, player_id, board)
            except (KeyError, TypeError, ValueError):
                yield Discrepancy(None, f"{name}: the entries cannot be ranked")
            else:
                yield from _compared(None, _row_figures(name, row), _row_figures(name, due))
        for board in store.miscounted_boards(self._database):
            yield Discrepancy(None, f"the ranks on {board} do not match its rows")


def _in_game(record: GameRecord, entries: tuple[BoardEntry, ...]) -> Iterator[Discrepancy]:
    game = record.game
    for seq, move in enumerate(record.moves):
        if move.seq != seq:
            yield Discrepancy(game.code, f"move {seq} is missing")
            return
    state, ended = state_of(record), game.ended_ms is not None
    if state.over != ended:
        yield Discrepancy(game.code, "over", ended, state.over)
        return
    stored: _Figures = {"score": game.score, "optimum": game.optimum}
    stored |= {"expected": game.expected, "adjusted": game.adjusted}
    stored |= _rival_figures(game.rivals or {}) | _entry_figures(entries)
    replayed: _Figures = {}
    if ended:
        report, review = score_feed(record.feed, coaching=record.coaching), review_of(record)
        replayed = {"score": float(state.score), "optimum": float(report.optimum.score)}
        # Rivals and coaches that came after the game was stored are no difference.
        rivals = report.rival_scores
        replayed |= _rival_figures({name: rivals.get(name) for name in game.rivals or rivals})
        if review and game.coach not in (None, "none"):
            stored["coach"], replayed["coach"] = game.coach, review.coach
            replayed |= {"expected": review.expected, "adjusted": review.adjusted}
        due = entries_of(Ended(record, report, review), fastest_move_ms=0)
        replayed |= _entry_figures(tuple(due))
        if due:  # An entry takes its score from the game's row, which may be the one at fault.
            replayed[f"{due[0].board} score"] = replayed["score"]
    yield from _compared(game.code, stored, replayed)


def _rival_figures(scores: Mapping[str, float | None]) -> _Figures:
    return {f"rival {name}": score for name, score in scores.items()}


def _entry_figures(entries: tuple[BoardEntry, ...]) -> _Figures:
    """Not the status, which is the operator's to change."""
    names = ("player_id", "score", "adjusted", "flawless")
    return {f"{entry.board} {name}": getattr(entry, name) for entry in entries for name in names}


def _row_figures(place: str, row: BoardRow | None) -> _Figures:
    names = ("hundredths", "games", "adjusted", "margin")
    return {f"{place}: {name}": getattr(row, name) for name in names} if row else {}


def _compared(game: str | None, stored: _Figures, replayed: _Figures) -> Iterator[Discrepancy]:
    for name in stored | replayed:
        old, new = stored.get(name), replayed.get(name)
        if isinstance(old, float) and isinstance(new, float):
            if not isclose(old, new, rel_tol=_ROUNDING, abs_tol=_ROUNDING):
                yield Discrepancy(game, name, old, new)
        elif old != new:
            yield Discrepancy(game, name, old, new)
