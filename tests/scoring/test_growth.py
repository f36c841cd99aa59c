"""Cost in proportion to a feed's size. Work is counted in lines run and bytes, never in time."""

import json
import sys
import tracemalloc
from random import Random

import pytest

from readon.game.feed import Article, Feed
from readon.game.moves import Move
from readon.game.observation import glance, observe
from readon.game.rules import Rules
from readon.game.state import replay
from readon.scoring import threshold
from readon.scoring.report import score_feed
from readon.strategies import adaptive, lengths


def lines_run(work, *given):
    count, before = 0, sys.gettrace()

    def trace(frame, event, argument):
        nonlocal count
        count += 1
        return trace

    sys.settrace(trace)
    try:
        work(*given)
    finally:
        sys.settrace(before)
    return count


def random_feed(sizes, budget=10**6, seed=0, **rules):
    rng = Random(seed)
    rates = (tuple(rng.choices(range(1, 9), k=size)) for size in sizes)
    return Feed(budget, tuple(Article(rng.randint(9, 12), each) for each in rates), Rules(**rules))


RULES = [{}, {"hidden_lengths": True}, {"skimming": True, "bookmarks": 3, "noisy_hints": True}]


@pytest.mark.parametrize("rules", RULES, ids=str)
def test_scoring_ten_times_the_chunks_is_ten_times_the_work(rules):
    few, many = (lines_run(score_feed, random_feed([n], **rules)) for n in (60, 600))
    assert many < 12 * few


def test_thresholds_expectation_on_ten_times_the_articles_is_ten_times_the_work():
    feeds = (random_feed([2] * n) for n in (100, 1_000))
    few, many = (lines_run(threshold.threshold_expectation, feed) for feed in feeds)
    assert many < 12 * few


@pytest.mark.parametrize("budget", [1, 7, 60, 10**6])
def test_the_shortcuts_for_large_feeds_change_no_report(budget, monkeypatch):
    feed = random_feed([3, 150, *[2, 5] * 10], budget, seed=budget, hidden_lengths=budget > 7)
    reports = []
    for size in (10**9, 4):
        monkeypatch.setattr(threshold, "_ARRAYS_FROM", size)
        monkeypatch.setattr(adaptive, "_YIELDS_SET_ASIDE_AT", size)
        monkeypatch.setattr(lengths, "_ADDED_SINGLY", size)
        reports.append((score_feed(feed), threshold.threshold_expectation(feed, "0.3")))
    assert reports[0] == reports[1]


@pytest.mark.parametrize("first", [Move.READ, Move.SKIM])
def test_a_glance_copies_nothing_and_shows_what_observe_does(first):
    feed = random_feed([5_000, 1], skimming=True, bookmarks=1)
    state = replay(feed, [first, *[Move.READ] * 3_999, Move.BOOKMARK])
    tracemalloc.start()
    [glanced] = glance(state).bookmarks
    _, peak_bytes = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak_bytes < 4_000
    [seen] = observe(state).bookmarks
    assert glanced._replace(rates=(*glanced.rates,), chunks=(*glanced.chunks,)) == seen
    for wanted in (-1, slice(-2, None), slice(3_990, 4_500), slice(None, None, -7)):
        assert glanced.rates[wanted] == seen.rates[wanted]
        assert glanced.chunks[wanted] == seen.chunks[wanted]


def test_a_program_still_observes_plain_tuples_of_a_long_read():
    feed = random_feed([500])
    seen = observe(replay(feed, [Move.READ] * 400))
    assert type(seen.rates) is type(seen.article.chunks) is tuple
    assert json.loads(json.dumps(seen.article))[5] == [*feed.articles[0].rates[:400]]
