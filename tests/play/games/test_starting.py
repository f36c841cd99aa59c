"""Under load one secret feed serves several players."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest

from readon.play.games.dealing import NewGame
from readon.play.games.shared_feeds import OWN_FEEDS_A_MINUTE
from readon.play.services import Services
from readon.settings import Settings
from tests.support.databases import sql

FIRST = NewGame("first")


class Site:
    def __init__(self, db):
        self.now_ms = 1_000_000
        self.services = Services(Settings(db=str(db)), lambda: self.now_ms)

    def close(self):
        self.services.close()

    def feed_dealt(self, token=None, wanted=FIRST):
        token = token or self.services.players.create()
        game_id = self.services.starter.start(token, wanted).id
        return self.services.games.load(token, game_id)[0].game.feed_key


@pytest.fixture
def loaded(db):
    with closing(Site(db)) as site:
        site.feeds = [site.feed_dealt() for _ in range(OWN_FEEDS_A_MINUTE)]
        yield site


def test_a_class_gets_a_feed_each_and_only_a_crowd_shares(loaded):
    assert len(set(loaded.feeds)) == len(loaded.feeds) >= 40
    assert {loaded.feed_dealt() for _ in range(5)} == {loaded.feeds[-1]}
    loaded.now_ms += 1_500
    newer = loaded.feed_dealt()
    assert newer not in loaded.feeds
    assert loaded.feed_dealt() == newer


def test_nobody_gets_a_feed_twice_even_by_starting_at_once(loaded, db):
    token = loaded.services.players.create()
    with ThreadPoolExecutor(6) as pool:
        feeds = list(pool.map(loaded.feed_dealt, [token] * 12))
    assert loaded.feeds[-1] in feeds
    assert len(set(feeds)) == 12
    assert sql(db, "SELECT count(*) FROM game") == [(len(loaded.feeds) + 12,)]


def test_nor_through_a_guest_whose_games_they_took_over(loaded):
    players, accounts = loaded.services.players, loaded.services.accounts
    token, guest = players.create(), players.create()
    shared = loaded.feed_dealt(guest)
    accounts.recover(accounts.new_recovery_code(token), guest, merge=True)
    assert loaded.feed_dealt(token) != shared == loaded.feeds[-1]


@pytest.mark.parametrize(
    "wanted",
    [
        NewGame("standard"),
        NewGame("first", bot=True),
        NewGame("first", seed=1),
        NewGame("first", rules={"bookmarks": 1}),
    ],
)
def test_another_kind_of_game_neither_gets_nor_gives_the_feed(loaded, wanted):
    assert loaded.feed_dealt(wanted=wanted) not in loaded.feeds
    assert loaded.feed_dealt() == loaded.feeds[-1]


def test_a_feed_is_not_handed_out_once_someone_could_have_finished_it(loaded):
    old = loaded.feed_dealt(wanted=NewGame("standard"))
    loaded.now_ms += 5_000
    for _ in range(6):
        loaded.feed_dealt()
    assert loaded.feed_dealt(wanted=NewGame("standard")) != old


def test_a_feed_whose_only_player_has_left_is_stored_again(loaded, db):
    token = loaded.services.players.create()
    feed = loaded.feed_dealt(token, NewGame("standard"))
    loaded.services.accounts.delete(token)
    assert sql(db, "SELECT key FROM feed WHERE key = ?", feed) == []
    assert loaded.feed_dealt(wanted=NewGame("standard")) == feed
    assert sql(db, "SELECT key FROM feed WHERE key = ?", feed) == [(feed,)]
