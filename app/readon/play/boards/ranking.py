"""Turns finished games into rows of the boards."""

from collections.abc import Sequence
from math import fsum, sqrt
from statistics import fmean, stdev

from readon.play.boards.catalogue import Board, board_of_key
from readon.play.boards.holds import FLAWLESS_RUN, hold_reason
from readon.play.games.endings import Ended
from readon.play.games.turns import API_DEVICE
from readon.store.boards import writing as store
from readon.store.engine.database import Transaction
from readon.store.games.move_writer import AlsoWrite
from readon.store.tables import FICTION, BoardEntry, BoardMark, BoardRow

MIN_GAMES, RECENT_GAMES = 5, 20
# Student's t at 97.5%, by number of games. SciPy is too heavy to load for sixteen numbers.
_T = {
    5: 2.776,
    6: 2.571,
    7: 2.447,
    8: 2.365,
    9: 2.306,
    10: 2.262,
    11: 2.228,
    12: 2.201,
    13: 2.179,
    14: 2.160,
    15: 2.145,
    16: 2.131,
    17: 2.120,
    18: 2.110,
    19: 2.101,
    20: 2.093,
}


def rank_game(ended: Ended, fastest_move_ms: int) -> AlsoWrite | None:
    """What a game's ending writes to the boards."""
    game = ended.record.game
    if not game.ranked:
        return None
    entries = entries_of(ended, fastest_move_ms)
    marks = [
        BoardMark(
            day=game.day,
            collection=game.collection or FICTION,
            name=r.name,
            label=r.label,
            hundredths=_shown(r.score),
        )
        for r in ended.report.rivals
        if game.day
    ]

    def write(transaction: Transaction) -> None:
        for each in entries:
            store.add_entry(transaction, each)
        if marks:
            store.add_marks(transaction, marks)
        held = _hold_flawless_run(transaction, game.player_id) if entries[0].flawless else []
        refresh_rows(transaction, game.player_id, *(each.board for each in (*entries, *held)))

    return write


def entries_of(ended: Ended, fastest_move_ms: int) -> list[BoardEntry]:
    """The game's own entry comes first."""
    game, review = ended.record.game, ended.review
    if not game.ranked:
        return []
    exact = review if review and review.coach == "exact" else None
    board = Board(None if game.day else game.preset, game.bot, game.collection)
    reason = None if game.bot else hold_reason(ended.record, fastest_move_ms)
    entry = BoardEntry(
        game_id=game.id,
        board=board.key(game.day),
        player_id=game.player_id,
        score=game.score or 0.0,
        adjusted=exact.adjusted if exact else None,
        flawless=not exact.skill_lost if exact and not game.bot else None,
        status="held" if reason else "listed",
        reason=reason,
    )
    return [entry, *_left_for_the_api(ended)]


def _left_for_the_api(ended: Ended) -> list[BoardEntry]:
    """A skill game begun by hand counts as quit where the API took over, or that would pay."""
    game, moves, review = ended.record.game, ended.record.moves, ended.review
    seq = next((move.seq for move in moves if move.device == API_DEVICE), 0)
    if game.day or review is None or not seq:
        return []
    lost = fsum(move.regret for move in review.moves[:seq]) + review.moves[seq].values.best
    return [
        BoardEntry(
            game_id=game.id,
            board=Board(game.preset, bots=False).name,
            player_id=game.player_id,
            score=float(review.moves[seq].seen.score or 0),
            adjusted=review.expected - lost,
        )
    ]


def _hold_flawless_run(transaction: Transaction, player_id: int) -> list[BoardEntry]:
    run = store.coached_entries(transaction, player_id, FLAWLESS_RUN)
    if len(run) < FLAWLESS_RUN or not all(entry.flawless for entry in run):
        return []
    unseen = [entry for entry in run if entry.status == "listed" and entry.reason is None]
    for entry in unseen:
        entry.status, entry.reason = "held", "flawless"
        store.save_status(transaction, entry)
    return unseen


def refresh_rows(transaction: Transaction, player_id: int, *keys: str) -> None:
    """Make a player's rows on these boards agree with their entries."""
    rows = {key: row_of(transaction, player_id, key) for key in sorted(set(keys))}
    store.replace_rows(transaction, player_id, rows)


def row_of(transaction: Transaction, player_id: int, key: str) -> BoardRow | None:
    entries = store.recent_entries(transaction, player_id, key, RECENT_GAMES)
    return (_skill_row if board_of_key(key).preset else _daily_row)(entries)


def _daily_row(entries: Sequence[store.Counted]) -> BoardRow | None:
    if not entries or (first := entries[-1]).status != "listed":
        return None
    return BoardRow(
        player_id=first.player_id,
        board=first.board,
        hundredths=round(first.score * 100),
        adjusted=first.adjusted,
    )


def _skill_row(entries: Sequence[store.Counted]) -> BoardRow | None:
    listed = [entry.adjusted or 0.0 for entry in entries if entry.status == "listed"]
    if len(listed) < MIN_GAMES:
        return None
    # Held games count when they lower the mean. Otherwise rushing a bad game would erase it.
    usual = fmean(listed)
    held = (entry.adjusted or 0.0 for entry in entries if entry.status == "held")
    scores = listed + [score for score in held if score < usual]
    return BoardRow(
        player_id=entries[0].player_id,
        board=entries[0].board,
        hundredths=round(fmean(scores) * 10) * 10,
        games=len(scores),
        margin=_T[len(scores)] * stdev(scores) / sqrt(len(scores)),
    )


def _shown(score: float) -> int:
    """In hundredths: exact for a score that can be played, and to a tenth for an average."""
    exact = abs(score * 100 - round(score * 100)) < 1e-6
    return round(score * 100) if exact else round(score * 10) * 10
