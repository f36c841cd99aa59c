"""What a strategy is, and how one plays a game."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from fractions import Fraction
from random import Random
from typing import NamedTuple, Protocol

from readon.errors import quoted
from readon.game.feed import Amount, Feed
from readon.game.moves import Action, IllegalMove, Move, ReadPart
from readon.game.observation import Hidden, Observation, observe
from readon.game.state import State, start, step

MAX_IDLE_MOVES = 1_000  # In a row, with no time spent and no headline passed.


class Reader(Protocol):
    def choose(self, seen: Observation) -> Action: ...


class Strategy(ABC):
    """Made anew for each game, so it may remember what it has seen."""

    def __init__(self, rng: Random | None = None) -> None:
        self.rng = rng or Random()

    @abstractmethod
    def choose(self, seen: Observation) -> Action:
        """Return the next move. It is never asked once the game is over."""


class Playthrough(NamedTuple):
    score: Amount
    moves: tuple[Action, ...]


def play_through(feed: Feed, reader: Reader) -> Playthrough:
    """Play one whole game through the observation and the step function."""
    state, moves = start(feed), []
    for move, after in turns_of(feed, reader):
        moves.append(move)
        state = after
    return Playthrough(state.score, tuple(moves))


def turns_of(
    feed: Feed, reader: Reader, look: Callable[[State], Observation] = observe
) -> Iterator[tuple[Action, State]]:
    """Each of the reader's moves, with the state that it leads to."""
    state, name = start(feed), type(reader).__name__
    progress, idle = None, 0
    while not state.over:
        seen = look(state)
        idle = idle + 1 if (seen.position, seen.time_left) == progress else 0
        progress = seen.position, seen.time_left
        if idle == MAX_IDLE_MOVES:
            raise IllegalMove(f"{name} went between bookmarks {idle:,} times without reading.")
        try:
            move = reader.choose(seen)
        except Hidden as error:
            raise IllegalMove(f"{name} asked for what a player cannot see: {error}.") from None
        try:
            if type(move) is not Move:
                move = _as_action(move, state.position)
            state = step(state, move)
        except IllegalMove as error:
            raise IllegalMove(f"{name} made an illegal move. {error}") from None
        yield move, state


def _as_action(answer: object, position: int) -> Action:
    """A move's name, such as "read", serves as the move."""
    if isinstance(answer, Action):
        return answer
    if isinstance(answer, str) and answer in tuple(Move):
        return Move(answer)
    shown = " ".join(quoted(answer).split())
    raise IllegalMove(f"It answered {shown} at article {position + 1}, which is not a move.")


def read_for(time: Amount, seen: Observation) -> Action:
    """The next move of a reader who gives the current article this much time in all."""
    article = seen.current
    # A length is hidden only while there is more to read.
    wanted = min(time, article.length or time) - len(article.chunks)
    if wanted <= 0:
        return Move.SKIP
    wanted = min(wanted, seen.time_left)
    return Move.READ if wanted >= 1 else ReadPart(Fraction(wanted))
