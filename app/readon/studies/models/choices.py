"""What a reader saw and did, as NumPy columns."""

from collections.abc import Iterable
from dataclasses import dataclass, fields, replace
from math import isnan, nan
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from readon.game.coaching import Coaching
from readon.game.feed import Feed
from readon.game.kinds import Actor
from readon.game.moves import Action, Move
from readon.game.observation import Observation, observe
from readon.game.state import start, step
from readon.strategies.coach import Coach, coach_for

Floats = NDArray[np.float64]
READING = (Move.READ, Move.SKIM)
PASSING = (Move.SKIP, Move.BOOKMARK)


class Situation(NamedTuple):
    """What could be seen before a move. Whatever is hidden or missing is NaN."""

    article: float  # Its index in the feed.
    articles: float
    articles_left: float  # With the one in view.
    budget: float
    time_left: float
    score: float
    hint: float
    length: float
    chunks_read: float
    cue: float  # The last chunk's points; the hint if there is none, or points are hidden.
    advantage: float  # The coach's value of reading minus that of skipping.


def situation_of(seen: Observation, coach: Coach | None) -> Situation:
    article = seen.current
    read, skip = coach.values(seen) if coach else (None, nan)
    hint = nan if article.hint is None else article.hint
    return Situation(
        article=article.index,
        articles=seen.articles,
        articles_left=max(1, seen.articles - seen.position),
        budget=seen.budget,
        time_left=float(seen.time_left),
        score=nan if seen.score is None else float(seen.score),
        hint=hint,
        length=article.length or nan,
        chunks_read=len(article.chunks),
        cue=float(article.rates[-1]) if article.rates else hint,
        advantage=nan if read is None else read - skip,
    )


@dataclass(frozen=True, eq=False)
class Choices:
    """A row for each move with an article in view, game by game. See `Situation` for the columns.

    Only rows marked `free` are choices, and `len` counts those. The others stay because a
    headline that the clock passed was still seen. A move without a cue, as at a headline whose
    hint is hidden, is not marked: it rests on the words, which no model reads.
    """

    game: NDArray[np.int64]  # 0, 1, 2...
    free: NDArray[np.bool_]
    read: NDArray[np.bool_]
    article: Floats
    articles: Floats
    articles_left: Floats
    budget: Floats
    time_left: Floats
    score: Floats
    hint: Floats
    length: Floats
    chunks_read: Floats
    cue: Floats
    advantage: Floats

    @classmethod
    def of_game(cls, rows: Iterable[tuple[bool, bool, Situation]]) -> Self:
        """From (free, read, situation) for each move."""
        flat = [(free and not isnan(at.cue), read, *at) for free, read, at in rows]
        table = np.array(flat, dtype=np.float64).reshape(-1, 2 + len(Situation._fields)).T
        return cls(np.zeros(len(flat), np.int64), table[0] > 0, table[1] > 0, *table[2:])

    @classmethod
    def join(cls, parts: Iterable["Choices"]) -> "Choices":
        """One table, in which the parts' games stay apart."""
        numbered, games = [cls.of_game([])], 0
        for part in parts:
            numbered.append(replace(part, game=part.game + games))
            games += int(part.game.max(initial=-1)) + 1
        return cls(*(np.concatenate([getattr(p, name) for p in numbered]) for name in _COLUMNS))

    def __len__(self) -> int:
        return int(self.free.sum())

    @property
    def games(self) -> int:
        """How many games hold a choice."""
        return len(np.unique(self.game[self.free]))

    def where(self, rows: NDArray[np.bool_]) -> "Choices":
        return Choices(*(getattr(self, name)[rows] for name in _COLUMNS))


_COLUMNS = tuple(field.name for field in fields(Choices))


def choices_of(
    feed: Feed,
    moves: Iterable[Action],
    coaching: Coaching | None = None,
    actors: Iterable[str] | None = None,
) -> Choices:
    """One game's choices. `actors` says who made each move; without it, the player made all."""
    coach = coach_for(coaching, feed) if coaching else None
    moves = list(moves)
    state, rows = start(feed), []
    for move, actor in zip(moves, actors or [Actor.PLAYER] * len(moves), strict=True):
        seen, state = observe(state), step(state, move)
        if seen.article is not None:
            free = actor == Actor.PLAYER and Move.READ in seen.legal and move in READING + PASSING
            rows.append((free, move in READING, situation_of(seen, coach)))
    return Choices.of_game(rows)
