"""Adaptive with the extra moves: it skims, and keeps a shortlist of bookmarks."""

from collections.abc import Collection, Sequence
from random import Random

from readon.game.feed import Amount
from readon.game.moves import Action, Move, Resume
from readon.game.observation import Observation, SeenArticle
from readon.strategies.alert import Alert

SURFER_RULES = ("tells", "noisy_hints", "sections", "richer_hints", "bookmarks", "skimming")

# All were tuned on standard feeds with seeds of their own.
_HELD_CHUNKS = 1.0  # The time that a better article on the shortlist is expected to take.
_SORTING_GAIN = 0.014  # What richest-first adds, for each chunk that will be left unread.
_SORTED_NEXT = 1.08  # A skim leaves the duds for last, so its next chunk beats the forecast.
_CLEAR_MARGIN = 0.7  # If this share of an offer is worth reading, a second chunk is expected too.


class Surfer(Alert):
    def __init__(self, rng: Random | None = None, heeds: Collection[str] = SURFER_RULES) -> None:
        super().__init__(rng, heeds)
        self._met: set[tuple[int, int]] = set()
        self._at_feed: SeenArticle | None = None  # Out of view while a bookmark is resumed.
        self._skim_share = 1.0

    def choose(self, seen: Observation) -> Action:
        self._skim_share = seen.rules.skim_fraction
        article = seen.article
        if not seen.resumed:
            self._at_feed = article
        if article and (moment := (article.index, len(article.chunks))) not in self._met:
            self._met.add(moment)
            self._learn(seen)
        if article and Move.READ not in seen.legal:
            return Move.SKIP
        return self._weigh_shortlist(seen)

    def _weigh_shortlist(self, seen: Observation) -> Action:
        """Waiting is free, so it decides only when the shortlist overflows or the feed ends."""
        held = {
            article.index: article
            for article in (*seen.bookmarks, self._at_feed, seen.article)
            if article and len(article.chunks) != article.length
        }
        more_to_come = seen.position < seen.articles
        if more_to_come and "bookmarks" in self._rules and len(held) <= seen.rules.bookmarks:
            return Move.BOOKMARK
        offers = sorted((self._offer(article), index) for index, article in held.items())
        (least, worst), (_, best) = offers[0], offers[-1]
        if more_to_come and not self._worth_reading(least, seen, _HELD_CHUNKS * (len(held) - 1)):
            return _go_to(worst, seen) or Move.SKIP
        return _go_to(best, seen) or (Move.SKIM if self._skims(seen) else Move.READ)

    def _skims(self, seen: Observation) -> bool:
        """The order of the chunks matters only if some will be left unread."""
        if "skimming" not in self._rules or Move.SKIM not in seen.legal:
            return False
        clear = self._worth_reading(self._offer(seen.current) * _CLEAR_MARGIN, seen)
        depth = 2 if clear and seen.time_left >= 2 else 1
        unread = (seen.current.length or self.lengths.mean) - depth
        return bool(self._skim_share * (1 + _SORTING_GAIN * unread) > 1)

    def _rates(self, article: SeenArticle, start: int = -2) -> Sequence[Amount | float]:
        rates = super()._rates(article, start)
        return [rate / self._skim_share for rate in rates] if article.skimming else rates

    def _offer(self, article: SeenArticle) -> float:
        return super()._offer(article) * (
            self._skim_share * _SORTED_NEXT if article.skimming else 1
        )


def _go_to(index: int, seen: Observation) -> Action | None:
    """The move that brings this article into view, unless it is there."""
    if seen.article and seen.article.index == index:
        return None
    return Move.BOOKMARK if index == seen.position else Resume(index)
