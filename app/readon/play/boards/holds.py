"""Which games are kept off the people's boards until the operator has looked."""

from itertools import pairwise
from statistics import median

from readon.game.kinds import Actor
from readon.store.games.records import GameRecord

FLAWLESS_RUN = 5
_FEWEST_TIMED_MOVES = 10
REASONS = {
    "speed": "it was played faster than a person can",
    "optimum": "it equals the best score possible",
    "flawless": f"it is one of {FLAWLESS_RUN} or more games in a row without any regret",
}


def hold_reason(record: GameRecord, fastest_move_ms: int) -> str | None:
    """Judged by the server's clock: a browser can report any time it likes."""
    game = record.game
    times = [game.started_ms, *(move.at_ms for move in record.moves if move.actor == Actor.PLAYER)]
    gaps = [max(0, after - before) for before, after in pairwise(times)]
    if len(gaps) >= _FEWEST_TIMED_MOVES and median(gaps) < fastest_move_ms:
        return "speed"
    return "optimum" if game.day and game.score == game.optimum else None
