import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import replace
from random import Random

import pytest

from readon.content.collection import RealArticle, rate
from readon.content.estimator import Signals
from readon.errors import InputError
from readon.game.feed_file import dump_feed, parse_feed
from readon.play.collections.catalogue import Collections, CollectionSummary
from readon.store.engine.database import Database
from tests.support.databases import migrated


@pytest.fixture
def collections(db):
    with closing(Database(migrated(db))) as database:
        yield Collections(database)


def articles(count):
    return [
        RealArticle(
            f"Story {number}",
            ("One.", "Two.", "Three."),
            (Signals(number + 1, 2), Signals(1, number), Signals(0, 0)),
            "The Post",
            f"https://post.example/{number}",
        )
        for number in range(count)
    ]


def rates_by_headline(collections):
    return {each.headline: each.rates for each in collections.draw("news", Random(0)).articles}


def test_a_round_is_24_different_articles_fixed_by_the_seed(collections):
    collections.add("news", articles(40))
    feed = collections.draw("news", Random(1))
    assert feed.budget == len({each.headline for each in feed.articles}) == 24
    assert len({each.tiebreak for each in feed.articles}) == 24
    assert all(each.source == "The Post" and each.url for each in feed.articles)
    assert feed == collections.draw("news", Random(1)) != collections.draw("news", Random(2))
    assert parse_feed(dump_feed(feed)) == feed


def test_a_small_collection_gives_a_shorter_round(collections):
    collections.add("news", articles(40))
    collections.add("Few", articles(5))
    feed = collections.draw("Few", Random(1))
    assert (len(feed.articles), feed.budget) == (5, 5)
    assert collections.list() == [CollectionSummary("Few", 5), CollectionSummary("news", 40)]


def test_adding_rates_the_whole_collection_again_but_keeps_given_rates(collections):
    everything = articles(20)
    everything[0] = replace(everything[0], given_rates=(7, 7, 12))
    collections.add("news", everything[:3])
    before = rates_by_headline(collections)
    collections.add("news", everything)
    after = rates_by_headline(collections)
    assert after == {a.headline: r.rates for a, r in zip(everything, rate(everything), strict=True)}
    assert after["Story 2"] != before["Story 2"]
    assert after["Story 0"] == (7, 7, 12)


def test_imports_at_the_same_time_add_each_article_once(collections, db):
    def add(_):
        with closing(Database(db)) as database:
            return Collections(database).add("news", articles(30)).repeats.count(None)

    with ThreadPoolExecutor(3) as pool:
        assert sorted(pool.map(add, range(3))) == [0, 0, 30]
    assert collections.list() == [CollectionSummary("news", 30)]


def test_an_unknown_name_lists_the_known_ones(collections):
    with pytest.raises(InputError, match="none has been imported"):
        collections.draw("nws", Random(0))
    collections.add("news", articles(1))
    with pytest.raises(InputError, match="no collection 'nws'; choose from 'news'"):
        collections.draw("nws", Random(0))


@pytest.mark.parametrize("name", [" ", "x" * 81, "a\0b", "\ud800"], ids=range(4))
def test_unusable_names_are_refused(collections, name):
    with pytest.raises(InputError, match="1 to 80 printable"):
        collections.add(name, articles(1))


def test_playing_loads_no_parser():
    code = "import sys, readon.play.collections, readon.cli.importing; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"feedparser", "trafilatura", "lxml"} & set(loaded)
