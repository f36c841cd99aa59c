"""How long an article is on average, also where a length shows only at the article's end."""

from collections import Counter

from readon.game.observation import SeenArticle

_GUESS = 5  # Counts as one article read to its end.
_ADDED_SINGLY = 64  # As stored scores were rounded. A longer stretch without an end is multiplied.


class Lengths:
    def __init__(self) -> None:
        self._shown_total = self._shown_count = 0
        self._reached, self._ended = Counter(range(1, _GUESS + 1)), Counter([_GUESS])
        self._estimate: tuple[float, float] | None = None  # The mean, and the share that is longer.

    def learn(self, article: SeenArticle) -> None:
        """Call it once for the headline and once after each chunk."""
        if read := len(article.chunks):
            self._reached[read] += 1
            if read == article.length:
                self._ended[read] += 1
            if read in self._ended:
                self._estimate = None
            elif self._estimate and self._reached[read] == 1:  # Further than any article before.
                mean, surviving = self._estimate
                self._estimate = mean + surviving, surviving
        elif article.length is not None:
            self._shown_total += article.length
            self._shown_count += 1

    @property
    def mean(self) -> float:
        if self._shown_count:
            return self._shown_total / self._shown_count
        self._estimate = self._estimate or self._kaplan_meier()
        return self._estimate[0]

    def _kaplan_meier(self) -> tuple[float, float]:
        """Their estimate, in which an article left unfinished counts as far as it went."""
        total, surviving, last = 0.0, 1.0, 0
        for read in sorted({*self._ended, len(self._reached)}):
            if read - last > _ADDED_SINGLY:
                total += surviving * (read - last)
            else:
                for _ in range(read - last):
                    total += surviving
            surviving *= 1 - self._ended[read] / self._reached[read]
            last = read
        return total, surviving
