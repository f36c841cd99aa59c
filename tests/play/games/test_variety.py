"""Which topics a player's next round, and the next daily, may have."""

from contextlib import closing
from itertools import combinations, pairwise
from random import Random

import pytest

from readon.content.rounds import generate, with_stories
from readon.content.stories.casting import topic_of
from readon.content.stories.library import first_library
from readon.play.calendar import days_after
from readon.play.games.dealing import NewGame
from readon.play.games.shared_feeds import OWN_FEEDS_A_MINUTE
from readon.play.services import Services
from readon.settings import Settings
from readon.store import daily as store
from readon.store.tables import DailyRound
from tests.support.daily import HandClock
from tests.support.databases import migrated

TODAY = "2026-03-04"


@pytest.fixture
def play(db):
    settings = Settings(db=str(migrated(db)))
    with closing(Services(settings, HandClock(f"{TODAY}T10:00"))) as services:
        yield services


def feed_of(play, token, *args, **wanted):
    game = play.starter.start(token, NewGame(*args, **wanted))
    return play.games.load(token, game.id)[0].feed


def topics_in(feed):
    return {topic_of(article.headline) for article in feed.articles}


def daily_topics(play, token, day):
    return topics_in(play.games.load(token, play.daily.start(token, day).id)[0].feed)


def test_four_rounds_in_a_row_share_no_topic(play):
    token = play.players.create()
    rounds = [topics_in(feed_of(play, token, "tells")) for _ in range(4)]
    assert len(set().union(*rounds)) == 96


def test_any_kind_of_round_is_avoided_by_the_next(play):
    token = play.players.create()
    for last in ({"preset": "daily"}, {"preset": "tells", "seed": 3}, {"preset": "briefing"}):
        before = topics_in(feed_of(play, token, **last))
        feed_of(play, token, "puzzle-scoop")
        briefing = topics_in(feed_of(play, token, "briefing"))
        assert briefing.isdisjoint(before)
        assert briefing.isdisjoint(topics_in(feed_of(play, token, rules={"bookmarks": 1})))


def test_a_chosen_seed_is_the_same_whatever_was_played(play):
    token = play.players.create()
    feed_of(play, token, "tells")
    assert feed_of(play, token, "tells", seed=5) == generate("tells", 5)


def test_a_crowd_shares_feeds_and_still_meets_no_topic_twice_running(play):
    for _ in range(OWN_FEEDS_A_MINUTE):
        feed_of(play, play.players.create(), "first")
    crowd = [play.players.create() for _ in range(6)]
    rounds = [[feed_of(play, token, "tells") for token in crowd] for _ in range(3)]
    assert [len(set(feeds)) for feeds in rounds] == [1, 1, 1]
    for before, after in pairwise(rounds):
        assert topics_in(before[0]).isdisjoint(topics_in(after[0]))


@pytest.mark.parametrize("order", range(3))
def test_three_dailies_share_no_topic_in_whatever_order_they_are_dealt(play, order):
    token, days = play.players.create(), [days_after(TODAY, -age) for age in range(7)]
    dealt = {day: daily_topics(play, token, day) for day in Random(order).sample(days, 7)}
    for at in range(5):
        for one, other in combinations(days[at : at + 3], 2):
            assert dealt[one].isdisjoint(dealt[other])
    # Nor do they come round in a fixed turn, which would announce them.
    assert all(dealt[days[at]] - dealt[days[at + 3]] for at in range(4))


def test_a_daily_avoids_a_day_that_the_release_dealt(play):
    feed = with_stories(generate("tells", 1), "old", library=first_library())
    row = DailyRound(
        day=days_after(TODAY, -1),
        title="",
        description="",
        feed_key="",
        rules={},
        coaching="",
        questions=[],
    )
    store.add_round(play.database, row, feed)
    assert daily_topics(play, play.players.create(), TODAY).isdisjoint(topics_in(feed))
