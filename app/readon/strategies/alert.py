"""Adaptive, alert to the rules that change what a headline tells."""

from collections.abc import Collection, Sequence
from random import Random

from readon.game.observation import Observation, SeenArticle
from readon.strategies.adaptive import Adaptive
from readon.strategies.cues import Cue

# All were tuned on standard feeds with seeds of their own.
_TELL_FACTORS = {"substance": 1.25, "padding": 0.5, None: 1.0}
_SOURCE_SCEPTICISM = 2.0
_SECTION_SCEPTICISM = 3.0
_NOISY_PULL = 0.15  # How far a noisy hint is moved towards the highest so far.
_RECOMMENDED_DECLINE = 0.6  # Later hints, as a share of those so far.
_SPREAD_POINTS = 6


class Alert(Adaptive):
    """It heeds each rule in `heeds` that is in force, and is Adaptive if there is none."""

    def __init__(self, rng: Random | None = None, heeds: Collection[str] = ()) -> None:
        super().__init__(rng)
        self._heeds = heeds
        self._rules: dict[str, object] = {}
        self._sources, self._sections = Cue(_SOURCE_SCEPTICISM), Cue(_SECTION_SCEPTICISM)
        self._top_hint = 0
        self._searched: dict[int, int | None] = {}  # Chunks, by article. None once its hint is met.

    def _learn(self, seen: Observation) -> None:
        if not self._hints:
            given = {name: getattr(seen.rules, name) for name in self._heeds}
            self._rules = {name: value for name, value in given.items() if value}
        article = seen.current
        self._top_hint = max(self._top_hint, seen.hint)
        super()._learn(seen)
        if seen.rates:
            found = float(self._rates(article)[-1] / self._scale(article))
            self._sources.learn(article.source, found)
            self._sections.learn(article.section, found)

    def _scale(self, article: SeenArticle) -> float:
        if "noisy_hints" not in self._rules:
            return article.hint
        # One rate at random is usually below the article's best.
        return article.hint + _NOISY_PULL * (self._top_hint - article.hint)

    def _offer(self, article: SeenArticle) -> float:
        offer = super()._offer(article)
        if "noisy_hints" in self._rules and article.rates and self._awaits_hinted_chunk(article):
            unread = max(1, (article.length or self.lengths.mean) - len(article.rates))
            offer += (article.hint - offer) / unread
        if "tells" in self._rules:
            offer *= _TELL_FACTORS[article.tell]
        if not article.chunks:  # After that, its own rates say more than its label does.
            usual = self.forecast.first()
            if "richer_hints" in self._rules:
                offer *= self._sources.factor(article.source, usual)
            if "sections" in self._rules:
                offer *= self._sections.factor(article.section, usual)
        return offer

    def _awaits_hinted_chunk(self, article: SeenArticle) -> bool:
        searched = self._searched.get(article.index, 0)
        met = searched is None or article.hint in map(round, self._rates(article, searched))
        self._searched[article.index] = None if met else len(article.chunks)
        return not met

    def _hints_to_come(self) -> Sequence[float]:
        hints, order = super()._hints_to_come(), self._rules.get("sections")
        if order == "recommended":
            return [hint * _RECOMMENDED_DECLINE for hint in hints]
        if order == "grouped":  # The sections so far are no fair sample, so expect an even spread.
            top = self._hints[-1]
            return [top * (point + 1) / _SPREAD_POINTS for point in range(_SPREAD_POINTS)]
        return hints
