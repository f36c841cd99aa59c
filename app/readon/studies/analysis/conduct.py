"""How one round was read: what was opened, how far, and how fast."""

from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

from readon.game.kinds import Actor
from readon.game.moves import Move

_READING = (Move.READ, Move.SKIM)
TIMING_COLUMNS = ("decision_ms", "server_ms", "hidden_ms", "words_in_view")
_MoveRow = Mapping[str, Any]  # Of the moves table, with `legal` as a list.


class Conduct(NamedTuple):
    depths: Sequence[int] = ()  # Paragraphs read, for each article that could have been opened.
    decisions_ms: Sequence[float] = ()
    ms_per_word: Sequence[float] = ()


def could_open(move: _MoveRow) -> bool:
    """A headline that a paced clock took away was passed over. One at a round's end was not."""
    return (
        Move.READ in move["legal"]
        and move["actor"] != Actor.SERVER
        and (move["actor"] == Actor.PLAYER or move["move"] in (Move.READ, Move.SKIP))
    )


def conduct_of(moves: Sequence[_MoveRow]) -> Conduct:
    moves = sorted(moves, key=lambda move: move["seq"])
    read = Counter(move["article"] for move in moves if move["move"] in _READING)
    offered = dict.fromkeys(move["article"] for move in moves if could_open(move))
    return Conduct(
        [read[article] for article in offered],
        [ms for move in moves if len(move["legal"]) > 1 and (ms := _took_ms(move)) is not None],
        [
            ms / move["words_in_view"]
            for before, move in pairwise(moves)
            if before["move"] in _READING
            and move.get("words_in_view")
            and (ms := _took_ms(move)) is not None
        ],
    )


def _took_ms(move: _MoveRow) -> float | None:
    """By the browser's clock, or without JavaScript by the server's."""
    if move["actor"] != Actor.PLAYER or move.get("hidden_ms"):
        return None
    took: float | None = move.get("decision_ms")
    return move.get("server_ms") if took is None else took
