from fractions import Fraction
from random import Random

import pytest

from readon.game.state import replay
from readon.scoring.hints import accuracy, broken_assumptions, hint_bound
from readon.scoring.optimum import optimum
from tests.support.feeds import WORKED_EXAMPLE, best_by_trying_everything, feed_of, random_feed


@pytest.mark.parametrize("diminishing", [False, True])
def test_optimum_equals_the_best_playable_game(diminishing):
    for seed in range(300):
        feed = random_feed(Random(seed), diminishing=diminishing)
        best = optimum(feed)
        played = replay(feed, best.moves)
        assert played.over
        assert best.score == played.score == best_by_trying_everything(feed), seed


def test_a_plan_may_read_more_than_255_steps_of_an_article():
    feed = feed_of(300, (9, [2] * 10), (9, [1] * 299 + [900]))
    assert optimum(feed).steps == (0, 300)


def test_the_worked_example():
    assert optimum(WORKED_EXAMPLE).score == 53
    assert hint_bound(WORKED_EXAMPLE) == 64
    assert hint_bound(WORKED_EXAMPLE, Fraction(1, 4)) == Fraction(121, 2)
    assert accuracy(WORKED_EXAMPLE) == Fraction(5, 3)
    assert broken_assumptions(WORKED_EXAMPLE) == []


def test_the_hint_bound_is_the_optimum_of_a_feed_that_keeps_its_hints():
    for seed in range(100):
        feed = random_feed(Random(seed))
        honest = feed_of(feed.budget, *((a.hint, [a.hint] * a.length) for a in feed.articles))
        assert optimum(feed).score <= hint_bound(feed) == best_by_trying_everything(honest)


def test_broken_assumptions_are_named_with_their_articles():
    feed = feed_of(2, (1, [5]), (3, [3, 2, 1]), (9, [1, 9]))
    found = [(broken.name, broken.articles) for broken in broken_assumptions(feed)]
    assert found == [("A1", (0,)), ("A2", (1,)), ("A4", (2,))]
