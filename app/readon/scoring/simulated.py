"""Rivals whose expectation cannot be computed: the mean of seeded runs on the feed as it stands."""

from math import sqrt
from random import Random
from statistics import fmean, stdev

from readon.errors import InputError
from readon.game.feed import Feed
from readon.game.observation import with_hints_shown
from readon.scoring.rivals import Rival, marked, played_rival
from readon.strategies.registry import find_strategy, make_strategy

SIMULATED_RIVALS = {
    "reduction": (
        "The Reduction",
        "The paper’s other algorithm tosses a coin, then either hunts for the one best story or "
        "packs whole stories as into a knapsack",
    )
}
_MOVES_IN_ALL = 100_000


def simulated_rival(feed: Feed, name: str) -> Rival:
    label, explanation = SIMULATED_RIVALS[name]
    rules, feed = feed.rules, with_hints_shown(feed)
    if reason := find_strategy(name).obstacle(feed):
        raise InputError(f"{label} cannot play this round: {reason}")
    longest_game = len(feed.articles) + min(feed.budget, sum(a.length for a in feed.articles))
    trials = min(max(_MOVES_IN_ALL // longest_game, 10), 2_000)
    runs = [
        played_rival(feed, make_strategy(name, Random(trial), feed), name, label, explanation)
        for trial in range(trials)
    ]
    scores = [run.score for run in runs]
    stderr = stdev(scores) / sqrt(trials)
    rival = Rival(
        name=name,
        label=label,
        explanation=(
            f"{explanation} (the mean of {trials:,} simulated runs, standard error {stderr:.1f})."
        ),
        score=fmean(scores),
        steps=tuple(map(fmean, zip(*(run.steps for run in runs), strict=True))),
        points=tuple(map(fmean, zip(*(run.points for run in runs), strict=True))),
        stderr=stderr,
    )
    return marked(rival, rules)
