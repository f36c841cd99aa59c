"""A strategy's game on a small feed, kept move by move so that it can be shown."""

from dataclasses import dataclass
from fractions import Fraction
from itertools import accumulate
from random import Random

from readon.game.feed import Article, Feed
from readon.game.model import ArticleModel
from readon.game.moves import Action
from readon.game.plans import times_of
from readon.game.presets import PRESETS
from readon.game.state import State, start, step
from readon.strategies.base import play_through
from readon.strategies.registry import make_strategy
from readon.strategies.threshold import NO_THRESHOLD, Rank, Threshold

MAX_STORIES = 60
MAX_PARAGRAPHS = 1_500

EXAMPLE_G = Fraction(1, 4)
EXAMPLE = Feed(
    10,
    (
        Article(6, (6, 5, 4, 2)),
        Article(4, (4, 4, 1)),
        Article(9, (8, 6)),
        Article(3, (3, 2, 2, 1, 1)),
        Article(7, (7,)),
        Article(5, (5, 4, 4, 3, 1, 1)),
    ),
)


def standard_feed(seed: int) -> Feed:
    return PRESETS["standard"].draw(Random(f"numbers/{seed}"))


def equal_lengths_feed(seed: int) -> Feed:
    """24 stories of four paragraphs, and time for five of them."""
    rng, chain = Random(f"equal/{seed}"), ArticleModel().chain
    articles: list[Article] = []
    while len(articles) < 24:
        if (article := chain.draw(rng)).length == 4:
            articles.append(article)
    return Feed(20, tuple(articles))


def small_enough(feed: Feed) -> bool:
    paragraphs = sum(article.length for article in feed.articles)
    return len(feed.articles) <= MAX_STORIES and paragraphs <= MAX_PARAGRAPHS


@dataclass(frozen=True)
class ThresholdPlan:
    g: Fraction
    sample_size: int
    cut: Fraction
    rho: Rank | None  # None if the sample did not fill half the budget, or took the whole feed.


@dataclass(frozen=True)
class Walkthrough:
    feed: Feed
    moves: tuple[Action, ...]
    states: tuple[State, ...]  # Before the first move, and after each.
    plan: ThresholdPlan | None

    def times(self, moves_made: int) -> list[Fraction]:
        return [Fraction(time) for time in times_of(self.feed, self.moves[:moves_made])]


def walk_through(feed: Feed, strategy: str, toss: int, g: Fraction | None = None) -> Walkthrough:
    """The same `toss` gives the strategy the same coins, and so the same game."""
    reader = make_strategy(strategy, Random(f"coins/{toss}"), feed, g)
    moves = play_through(feed, reader).moves
    plan = None
    if isinstance(reader, Threshold):
        rho = None if reader.rho == NO_THRESHOLD else reader.rho
        plan = ThresholdPlan(reader.g, reader.sample_size or 0, reader.g * feed.budget, rho)
    return Walkthrough(feed, moves, tuple(accumulate(moves, step, initial=start(feed))), plan)
