"""A simulated player who knows the feed, and takes care not to be perfect."""

from itertools import permutations

from readon.game.plans import moves_of
from readon.scoring.optimum import optimum


def a_little_short(feed):
    """The optimum's moves, with one read given to the story where that loses least."""
    steps, articles = list(optimum(feed).steps), feed.articles
    swaps = [
        (articles[source].rates[steps[source] - 1] - articles[to].rates[steps[to]], source, to)
        for source, to in permutations(range(len(steps)), 2)
        if steps[source] and steps[to] < articles[to].length
    ]
    _, source, to = min(swap for swap in swaps if swap[0] > 0)
    steps[source] -= 1
    steps[to] += 1
    return moves_of(feed, steps)
