"""Which games are kept off the people's boards until the operator has looked."""

from itertools import pairwise
from statistics import median
from threading import Lock

from cachetools import LRUCache, cached

from readon.game.kinds import Actor
from readon.play.games.stored_games import moves_in
from readon.scoring.scouting.lookout import Lookout
from readon.store.games.records import GameRecord

FLAWLESS_RUN = 5
_FEWEST_TIMED_MOVES = 10
_LOOKOUTS_KEPT = 16  # One for each open daily round, of about a megabyte.
REASONS = {
    "speed": "it was played faster than a person can",
    "optimum": "it equals the best score possible",
    "luck": "its close calls turned out far better than chance usually allows",
    "flawless": f"it is one of {FLAWLESS_RUN} or more games in a row without any regret",
}


def hold_reason(record: GameRecord, fastest_move_ms: int) -> str | None:
    """Judged by the server's clock: a browser can report any time it likes."""
    game = record.game
    times = [game.started_ms, *(move.at_ms for move in record.moves if move.actor == Actor.PLAYER)]
    gaps = [max(0, after - before) for before, after in pairwise(times)]
    if len(gaps) >= _FEWEST_TIMED_MOVES and median(gaps) < fastest_move_ms:
        return "speed"
    if not game.day:
        return None
    return _lookout(record).judge(moves_in(record), game.score or 0.0, game.optimum or 0.0)


def _round_key(record: GameRecord) -> object:
    return record.game.feed_key, record.feed.rules, record.game.coaching_key


@cached(LRUCache(_LOOKOUTS_KEPT), _round_key, Lock())
def _lookout(record: GameRecord) -> Lookout:
    return Lookout(record.feed, record.coaching)
