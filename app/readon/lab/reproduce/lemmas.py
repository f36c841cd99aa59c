"""The paper's inequalities on random feeds, and its three lower bounds, in exact arithmetic."""

from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from functools import cache
from random import Random

from readon.game.feed import Article, Feed
from readon.lab.families import lower_bound
from readon.lab.reproduce.claim import Claim, at_least, at_most
from readon.scoring.hints import accuracy, hint_bound
from readon.scoring.optimum import optimum

Counts = tuple[int, ...]  # Of articles, by kind.


def best_value(feed: Feed) -> int:
    return max(article.length * article.hint for article in feed.articles)


def whole_hint_bound(feed: Feed) -> int:
    """KPH_int: the knapsack on hints, where each article is taken whole or not at all."""
    best = [0] * (feed.budget + 1)
    for article in feed.articles:
        for time in range(feed.budget, article.length - 1, -1):
            best[time] = max(
                best[time], best[time - article.length] + article.length * article.hint
            )
    return best[-1]


def lemmas(feeds: int, seed: int) -> Iterator[Claim]:
    rng = Random(seed)
    highest: dict[str, Fraction] = {}
    for _ in range(feeds):
        for subject, quotient in _quotients(rng).items():
            highest[subject] = max(quotient, highest.get(subject, quotient))
    for subject, quotient in highest.items():
        yield at_most(subject, 1, float(quotient), f"highest of {feeds:,} feeds")


def _quotients(rng: Random) -> dict[str, Fraction]:
    """Each inequality's smaller side over its larger side, on one random feed."""
    budget = rng.randint(1, 12)
    hints = [rng.randint(1, 20) for _ in range(rng.randint(1, 7))]
    rates = [[rng.randint(1, hint) for _ in range(rng.randint(1, budget))] for hint in hints]
    feed = Feed(budget, tuple(map(Article, hints, map(tuple, rates))))
    g = Fraction(rng.randint(1, 100), 100)
    kph, whole, top = hint_bound(feed), whole_hint_bound(feed), best_value(feed)
    fading = Article(hints[0], tuple(sorted(rates[0], reverse=True)))
    time = Fraction(rng.randint(1, 4 * fading.length), 4)
    return {
        "Upper-bound lemma: Opt / KPH": Fraction(optimum(feed).score, kph),
        "Cutting lemma: g·KPH / KPH of the cut feed": g * kph / hint_bound(feed, g),
        "KPH / (KPH_int + max v)": Fraction(kph, whole + top),
        "(KPH_int + max v) / (2·KPH_int)": Fraction(whole + top, 2 * whole),
        "Falling rates: (s·h/C) / gain in time s": (
            time * fading.hint / accuracy(feed) / fading.gain(time)
        ),
    }


def best_online(feed: Feed) -> Fraction:
    """The best mean score of any whole-step policy, on two kinds of article that look alike."""
    tally = Counter(article.rates for article in feed.articles)
    kinds = list(tally)

    @cache
    def arriving(unknown: Counts, left: int, time: int) -> Fraction:
        """`unknown` includes the articles that were left before they showed their kind."""
        if not left or not time:
            return Fraction(0)
        possible = [kind for kind, count in enumerate(unknown) if count]
        return inside(unknown, left - 1, time, possible, 0)

    def inside(unknown: Counts, left: int, time: int, possible: list[int], read: int) -> Fraction:
        rest = tuple(count - (possible == [kind]) for kind, count in enumerate(unknown))
        leave, stay = arriving(rest, left, time), Fraction(0)
        if time and read < len(kinds[0]):
            for rate in {kinds[kind][read] for kind in possible}:
                alike = [kind for kind in possible if kinds[kind][read] == rate]
                chance = Fraction(*(sum(unknown[k] for k in some) for some in (alike, possible)))
                stay += chance * (rate + inside(unknown, left, time - 1, alike, read + 1))
        return max(leave, stay)

    return arriving(tuple(tally.values()), len(feed.articles), feed.budget)


def lower_bounds(largest_side: int) -> Iterator[Claim]:
    """Both the optimum and the best online value are solved for, not taken from formulas."""

    def ratio(name: str, size: int, hint: int | None = None) -> float:
        feed = lower_bound(name, size, hint).feed
        return float(optimum(feed).score / best_online(feed))

    for side in range(2, largest_side + 1):
        subject = f"Rates above hints, Ω(√n): n = {side**2}"
        yield at_least(subject, side / 2, ratio("L1", side), "√n/2")
    for n in (4, 16, 64):
        yield at_least(f"Articles over the budget, Ω(n): n = {n}", n / 3, ratio("L2", n), "n/3")
    for n, c in ((4, 4), (16, 16), (64, 64), (64, 4), (4, 64)):
        subject = f"Loose hints, Ω(min(C, n)): n = {n}, C = {c}"
        yield at_least(subject, 1 / (2 / n + 2 / c), ratio("L3", n, c), "1/(2/n + 2/C)")
