"""The models as simulated readers."""

from collections.abc import Mapping
from math import isnan, tanh
from random import Random

from readon.errors import InputError
from readon.game.moves import Move
from readon.game.observation import Observation
from readon.strategies.base import Reader, Strategy
from readon.strategies.coach import Coach
from readon.strategies.threshold import threshold_rank
from readon.studies.models.catalogue import Model, Terms, find_model
from readon.studies.models.choices import situation_of

# The chance of reading with no number to go by, by what the words say of the next chunk.
_BY_THE_WORDS = {"substance": 0.9, "padding": 0.1, None: 0.6}


def simulated_reader(
    model: Model | str, params: Mapping[str, float], rng: Random, coach: Coach | None = None
) -> Reader:
    """A reader for one game, under any rules. It never skims or bookmarks.

    Parameters that are not given take their defaults. A model that `needs_coach` must get one.
    One that `needs_hints` raises Hidden where they are hidden.
    """
    model = find_model(model)
    values = model.complete(params)
    if model.needs_coach and coach is None:
        raise InputError(f"{model.name} cannot play a game that has no coach")
    if model.terms is None:
        return _SampleReader(rng, values)
    return _BarReader(rng, values, model.terms, coach if model.needs_coach else None)


class _LapsingReader(Strategy):
    def __init__(self, rng: Random, params: dict[str, float]) -> None:
        super().__init__(rng)
        self.params = params

    def choose(self, seen: Observation) -> Move:
        if Move.READ not in seen.legal:
            return Move.FINISH if seen.article is None else Move.SKIP
        lapse = self.params["lapse"]
        chance = lapse / 2 + (1 - lapse) * self.keenness(seen)
        return Move.READ if self.rng.random() < chance else Move.SKIP

    def keenness(self, seen: Observation) -> float:
        """The chance of reading, lapses aside."""
        raise NotImplementedError


class _BarReader(_LapsingReader):
    def __init__(
        self, rng: Random, params: dict[str, float], terms: Terms, coach: Coach | None
    ) -> None:
        super().__init__(rng, params)
        self._terms, self._coach = terms, coach

    def keenness(self, seen: Observation) -> float:
        cue, *weights = self._terms(situation_of(seen, self._coach))
        if isnan(cue):
            return _BY_THE_WORDS[seen.current.tell]
        *values, noise, _ = self.params.values()
        bar = sum(weight * value for weight, value in zip(weights, values, strict=True))
        if isnan(bar):  # With points hidden, a forager learns nothing and keeps its first guess.
            bar = self.params["threshold"]
        return (1 + tanh((cue - bar) / noise / 2)) / 2 if noise else float(cue >= bar)


class _SampleReader(_LapsingReader):
    def __init__(self, rng: Random, params: dict[str, float]) -> None:
        super().__init__(rng, params)
        self._size: int | None = None
        self._sample: dict[int, tuple[tuple[int, float], int]] = {}

    def keenness(self, seen: Observation) -> float:
        if self._size is None:
            share = self.params["sample_share"]
            self._size = sum(self.rng.random() < share for _ in range(seen.articles))
        article, hint, cut = seen.current, seen.hint, int(self.params["cut"])
        if article.index < self._size:
            # People see no tiebreak. Doubled lengths fill the budget as lengths fill its half.
            doubled = 2 * min(article.length or cut, cut)
            self._sample.setdefault(article.index, ((hint, 0), doubled))
            return 0
        rho, _ = threshold_rank(sorted(self._sample.values(), reverse=True), seen.budget)
        return hint >= rho and seen.chunks_read < cut
