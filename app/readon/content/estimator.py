"""How much each chunk of an article tells, judged from the article's own words.

A chunk's *terms* are the stems of its content words. A term's *spread* counts the article's chunks
that hold it, and its *turn* counts those up to and including the present one. A *name* is a term
that the article never writes in lower case. benchmarks/README.md has the measurements.
"""

from collections import Counter
from collections.abc import Sequence
from itertools import chain
from math import fsum, log, sqrt
from operator import mul
from statistics import quantiles
from typing import NamedTuple

from readon.content.estimator_terms import HAN as HAN
from readon.content.estimator_terms import stems

# Stored signals of another version are measured again from their text. The first had no number.
SIGNALS_VERSION = 2
TOP_RATE = 9


class Signals(NamedTuple):
    """Raw measures of one chunk. They mean something only beside those of other chunks."""

    novelty: float = 0  # The root of Σ ln(spread) / turn: what recurs counts most when it is new.
    headline: float = 0  # The root of the number of terms that it shares with the headline.
    freshness: float = 0  # The share of its terms that no earlier chunk held.
    names: float = 0  # The root of Σ ln(1 + spread) / turn, over its names.


class Formula(NamedTuple):
    """What turns signals into rates. benchmarks/fit_estimator.py fits the weights."""

    weights: Signals = Signals(0.49, 0.28, 0.33, 0.12)
    # This much of an article's mean is added to each of its chunks. The order within the article
    # stays, but rich and poor articles move apart, so that choosing between them pays.
    lift: float = 0.5
    floor: int = 25  # The percentile of the collection's chunks that is worth 1.


FORMULA = Formula()


def signals(chunks: Sequence[str], headline: str = "", first: int | None = None) -> list[Signals]:
    """Measure the chunks of one whole article: all, or only the `first` few."""
    written = [stems(chunk) for chunk in chunks]
    held = [set(map(str.lower, each)) for each in written]
    spread = Counter(chain.from_iterable(held))
    names = set(spread).difference(*written)
    announced = set(map(str.lower, stems(headline)))
    recurring = {term: log(count) for term, count in spread.items() if count > 1}
    turn: Counter[str] = Counter()
    measured = []
    for terms in held[:first]:
        known = len(turn)
        turn.update(terms)
        # fsum does not depend on the order of a set, so every run gives the same numbers.
        measured.append(
            Signals(
                sqrt(fsum([recurring[term] / turn[term] for term in terms if term in recurring])),
                sqrt(len(terms & announced)),
                (len(turn) - known) / (len(terms) or 1),
                sqrt(fsum([log(1 + spread[term]) / turn[term] for term in terms & names])),
            )
        )
    return measured


def mix(article: Sequence[Signals], formula: Formula = FORMULA) -> list[float]:
    """One score for each chunk of one article."""
    scores = [fsum(map(mul, chunk, formula.weights)) for chunk in article]
    lift = formula.lift * fsum(scores) / (len(scores) or 1)
    return [score + lift for score in scores]


def estimate_rates(
    articles: Sequence[Sequence[Signals]], formula: Formula = FORMULA
) -> list[tuple[int, ...]]:
    """Rates from 1 to 9, on a scale that the articles set together."""
    mixed = [mix(article, formula) for article in articles]
    low, high = _ends_of_scale(list(chain.from_iterable(mixed)), formula.floor)
    step = (high - low) / (TOP_RATE - 1) or 1
    return [
        tuple([max(1, min(TOP_RATE, 1 + round((score - low) / step))) for score in scores])
        for scores in mixed
    ]


def _ends_of_scale(scores: Sequence[float], floor: int) -> tuple[float, float]:
    """The floor and the 99th percentile, or the extremes where nearly all scores are equal."""
    if len(scores) > 1:
        percentiles = quantiles(scores, n=100, method="inclusive")
        if percentiles[-1] - percentiles[floor - 1] > 1e-9:
            return percentiles[floor - 1], percentiles[-1]
    return min(scores, default=0), max(scores, default=0)
