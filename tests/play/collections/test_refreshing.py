"""Followed collections, against a publisher on a loopback port and a clock that the test sets."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from email.utils import formatdate
from functools import partial
from types import SimpleNamespace

import pytest

from readon.content.importing import polling
from readon.content.importing.output import table_bytes
from readon.errors import InputError, NotFound, Unavailable
from readon.play.collections import schedule
from readon.play.collections.following import Follower, interval_s
from readon.play.collections.refreshing import refresh_claimed, take_claim
from readon.play.collections.source_status import without_secrets
from readon.play.games.dealing import NewGame
from readon.play.services import Services
from readon.settings import Settings
from readon.store.engine.database import Database
from readon.store.maintenance.copying import copy_database
from tests.support.collections import edited, feed, prose, read
from tests.support.daily import HandClock
from tests.support.databases import migrated, sql
from tests.support.newsroom import HANG, item, open_newsroom, rss
from tests.support.studies import play_round

HOUR_MS = 3_600_000


@pytest.fixture
def room():
    with open_newsroom() as room:
        yield room


@pytest.fixture
def desk(db):
    clock = HandClock("2026-03-02T00:00")
    with closing(Services(Settings(db=str(migrated(db))), clock)) as play:
        follower = Follower(play.database, clock)
        yield SimpleNamespace(
            play=play,
            clock=clock,
            follower=follower,
            follow=lambda *typed, **how: follower.follow("news", typed, **how),
            refresh=partial(follower.refresh, "news"),
            titles=lambda: [each.headline for each, _ in play.collections.rated("news")],
            source=lambda at=0: play.collections.following("news").sources[at],
        )


def stories(*numbers):
    return [f"Story {n}" for n in numbers]


def test_a_week_with_two_workers(desk, room, db, monkeypatch):
    play, clock, start_ms = desk.play, desk.clock, desk.clock()
    silent = room.serve("/silent", HANG)  # A path of its own, where a late request does no harm.

    def poll(address, *rest):
        if address.endswith("/shaky") and clock() == start_ms + 60 * HOUR_MS:
            return polling.poll(silent, *rest, seconds=0.05)
        return polling.poll(address, *rest)

    def in_this_process(_work, _location, claim, cancelled):
        refresh_claimed(play.database, claim, poll)

    monkeypatch.setattr(schedule, "in_interpreter", in_this_process)
    troubles = {10: (429, {"Retry-After": 16_200}), 30: (500, {}), 32: (500, {}), 36: (500, {})}

    def publish(hour):
        newest = hour // 4 + 5
        room.serve("/steady", rss(*range(newest, newest - 6, -1)))
        body = rss(*range(1000 + hour // 24 + 2, 1000 + hour // 24, -1))
        room.serve("/new", body)
        moved = (301, {"Location": "/new"}) if hour >= 100 else body
        room.serve("/shaky", troubles.get(hour, moved))

    publish(0)
    desk.follow(f"{room.url}/steady", f"{room.url}/shaky", keep=12)
    token = play.players.create()
    play.starter.start(token, NewGame(collection="news"))
    play.starter.start(token, NewGame("daily"))
    dealt = [sql(db, f"SELECT * FROM {table}") for table in ("feed", "daily_round")]
    asked, ever = {"/steady": [], "/shaky": [], "/new": []}, {}
    with closing(Services(Settings(db=str(db)), clock)) as other, ThreadPoolExecutor(2) as pool:
        for hour in range(1, 169):
            clock.now_ms = start_ms + hour * HOUR_MS
            publish(hour)
            room.requests.clear()
            workers = [pool.submit(each.refresh_schedule.refresh_due) for each in (play, other)]
            if hour % 24 == 0:
                game = play.starter.start(token, NewGame(collection="news", bot=True))
                play_round(play, token, game.id)
            for each in workers:
                each.result()
            for path, status in room.requests:
                if path != "/silent":
                    asked[path].append((hour, status))
            assert len(set(desk.titles())) == len(desk.titles()) <= 12
            for key, times in play.collections.article_times("news").items():
                assert ever.setdefault(key, times) == times
            if hour == 60:
                assert desk.source(1).problem == "no complete answer within 0.05 s"

    assert asked["/steady"] == [(hour, 304 if hour % 4 else 200) for hour in range(1, 169)]
    hours = [*range(1, 11), *range(15, 31), 32, 36, *range(44, 60), *range(62, 101)]
    assert [hour for hour, _ in asked["/shaky"]] == hours
    assert [hour for hour, _ in asked["/new"]] == list(range(100, 169))
    assert len(ever) == 48 + 9
    assert set(desk.titles()) == set(stories(*range(38, 48), 1008, 1009))
    for table, rows in zip(("feed", "daily_round"), dealt, strict=True):
        now = sql(db, f"SELECT * FROM {table}")
        assert rows and all(row in now for row in rows)


def test_the_newest_are_kept_by_date_and_the_dropped_stay_away(desk, room):
    dated = [item(n, at_s=1_700_000_000 + n) for n in range(6)]
    desk.follow(room.serve("/rss", rss(*dated[:5])), keep=3)
    assert desk.titles() == stories(2, 3, 4)
    desk.clock.now_ms += HOUR_MS
    room.serve("/rss", rss(*dated))
    done = desk.refresh()
    assert (done.added, done.dropped, desk.titles()) == (1, 1, stories(3, 4, 5))
    times = list(desk.play.collections.article_times("news").values())
    assert [desk.clock() - each.arrived_ms for each in times] == [HOUR_MS, HOUR_MS, 0]
    desk.follow(keep=1)
    assert desk.titles() == stories(5)


def test_without_dates_neither_an_edit_nor_an_empty_feed_brings_one_back(desk, room):
    desk.follow(room.serve("/rss", rss(3, 2, 1)), keep=2)
    for page in (rss(), rss(3, 2, item(1, title="Corrected", text=prose(77)))):
        room.serve("/rss", page)
        assert (desk.refresh().added, desk.titles()) == (0, stories(2, 3))


@pytest.mark.parametrize(
    "edit",
    [
        {"title": "Corrected"},
        {"text": prose(77, 6)},
        {"title": "Corrected", "text": prose(77, 6)},
        {"title": "Corrected", "guid": "new", "text": f"{prose(1, 6)} The ferry."},
    ],
    ids=["headline", "text", "both", "id too"],
)
def test_an_edited_article_is_replaced(desk, room, edit):
    desk.follow(room.serve("/rss", rss(2, 1)))
    room.serve("/rss", rss(2, item(1, **edit)))
    done = desk.refresh()
    assert (done.added, done.updated) == (0, 1)
    assert desk.titles() == [edit.get("title", "Story 1"), "Story 2"]


@pytest.mark.parametrize("shared_name", [{"guid": "same"}, {"link": ""}, {"guid": "a", "link": ""}])
def test_a_shared_id_or_link_hides_no_article(desk, room, shared_name):
    desk.follow(room.serve("/rss", rss(*(item(n, **shared_name) for n in (2, 1)))))
    room.serve("/rss", rss(*(item(n, **shared_name) for n in (3, 2))))
    desk.refresh()
    assert desk.titles() == stories(1, 2, 3)


def test_two_feeds_that_list_one_article_give_it_once(desk, room):
    desk.follow(room.serve("/a", rss(1, 2)), room.serve("/b", rss(item(1, title="Other"), 3)))
    assert sorted(desk.titles()) == stories(1, 2, 3)
    room.serve("/b", rss(item(1, title="Other"), 3, 4))
    desk.refresh()
    assert len(desk.titles()) == 4


def test_what_was_imported_or_corrected_by_hand_stays(desk, room):
    collections = desk.play.collections
    collections.add("news", read(feed([50]), "feed.xml"))
    desk.follow(room.serve("/rss", rss(1)), keep=1)
    rated = collections.rated("news")
    table = edited(table_bytes(rated, "csv"), rated[1][0].id, headline="Mended")
    collections.add("news", read(table), update=True)
    for n in (2, 3):
        room.serve("/rss", rss(n, 1))
        desk.refresh()
    assert desk.titles() == [rated[0][0].headline, "Mended", "Story 3"]


@pytest.mark.parametrize(
    "headers",
    [{"Retry-After": 36_000}, {"Retry-After": formatdate(36_000), "Date": formatdate(0)}],
    ids=["seconds", "date"],
)
def test_retry_after_holds_against_the_commands_too(desk, room, headers):
    desk.follow(url := room.serve("/rss", rss(1)))
    room.serve("/rss", (503, headers))
    desk.refresh()
    assert desk.source().state == "waiting"
    assert (desk.source().due_ms - desk.clock()) // HOUR_MS == 10
    desk.clock.now_ms += 9 * HOUR_MS
    desk.refresh()
    desk.follow(url, every_s=60)
    assert len(room.requests) == 2
    desk.clock.now_ms += 2 * HOUR_MS
    room.serve("/rss", rss(2))
    assert (desk.refresh().added, desk.source().state) == (1, "ok")


def test_waits_have_an_end(desk, room):
    desk.follow(room.serve("/rss", rss(1)))
    room.serve("/rss", b"<html><body><p>Down for repairs</p></body></html>")
    waits = []
    for _ in range(6):
        desk.refresh()
        waits.append((desk.source().due_ms - desk.clock()) / HOUR_MS)
    assert (waits, desk.source().problem) == ([2, 4, 8, 16, 24, 24], "it is not a feed")
    room.serve("/rss", (429, {"Retry-After": "9" * 400}))
    desk.refresh()
    assert desk.source().due_ms - desk.clock() == 30 * 24 * HOUR_MS


@pytest.mark.parametrize(("length", "sent"), [(1000, True), (1001, False)])
def test_validators_are_sent_back_unless_too_long(desk, room, length, sent):
    desk.follow(room.serve("/rss", rss(1)))
    room.serve("/rss", (304, {"ETag": "e" * length, "Last-Modified": formatdate(0)}))
    desk.refresh()
    desk.refresh()
    assert room.last_headers["If-Modified-Since"] == formatdate(0)
    assert (room.last_headers["If-None-Match"] == "e" * length) == sent


@pytest.mark.parametrize(
    ("first", "second", "asked_next"),
    [(301, 308, "/c"), (308, 302, "/b"), (302, 301, "/a"), (307, 307, "/a")],
)
def test_only_a_permanent_redirect_is_remembered(desk, room, first, second, asked_next):
    room.pages = {"/b": (second, {"Location": "/c"}), "/c": rss(1)}
    desk.follow(room.serve("/a", (first, {"Location": "/b"})))
    room.requests.clear()
    desk.refresh()
    assert (room.requests[0][0], room.requests[-1]) == (asked_next, ("/c", 304))


def test_a_source_that_is_gone_rests_until_it_is_followed_again(desk, room):
    desk.follow(url := room.serve("/rss", rss(1)))
    room.serve("/rss", (410, {}))
    desk.refresh()
    desk.refresh()
    desk.clock.now_ms += 1000 * HOUR_MS
    assert desk.play.refresh_schedule.due_collection() is None
    assert (desk.source().state, len(room.requests)) == ("gone", 2)
    room.serve("/rss", rss(2))
    desk.follow(url)
    assert (desk.source().state, desk.titles()) == ("ok", stories(1, 2))


def test_an_address_that_a_stranger_chose_never_leads_to_a_private_one(desk, room, tmp_path):
    public = {room.server_port}
    poll = partial(polling.poll, is_public=lambda ip, port: port in public)
    follower, opml = Follower(desk.play.database, desk.clock, poll), tmp_path / "list.opml"
    opml.write_text(f'<opml><outline xmlUrl="{room.serve("/listed", rss(1))}"/></opml>')
    room.serve("/new", rss(2))
    follower.follow("news", [str(opml), room.serve("/old", (301, {"Location": "/new"}))])
    assert sorted(desk.titles()) == stories(1, 2)
    public.clear()
    room.requests.clear()
    follower.refresh("news")
    assert room.requests == []
    assert all("private address" in desk.source(at).problem for at in (0, 1))


def test_an_opml_file_longer_than_one_claim(desk, room):
    outlines = "".join(f'<outline xmlUrl="{room.serve(f"/{n}", rss(n))}"/>' for n in range(22))
    del room.pages["/0"]
    desk.follow(room.serve("/list", f"<opml>{outlines}</opml>".encode()))
    assert sorted(desk.titles()) == sorted(stories(*range(1, 22)))
    assert (len(room.requests), desk.source().state) == (23, "failing")


def test_the_claim_of_a_dead_process_is_taken_over_and_then_stores_nothing(desk, room):
    database = desk.play.database
    desk.follow(room.serve("/rss", rss(1)))
    desk.clock.now_ms += HOUR_MS
    stale = take_claim(database, "news", desk.clock())
    room.serve("/rss", rss(2))
    assert take_claim(database, "news", desk.clock() + 299_999) is None
    assert refresh_claimed(database, take_claim(database, "news", desk.clock() + 300_000)).added
    room.serve("/rss", rss(3))
    refresh_claimed(database, stale)
    assert desk.titles() == stories(1, 2)


def test_a_refresh_that_breaks_off_backs_off(desk, room, monkeypatch):
    def killed(*_, cancelled):
        raise Unavailable("the worker process was stopped")

    monkeypatch.setattr(schedule, "in_interpreter", killed)
    desk.follow(room.serve("/rss", rss(1)))
    desk.clock.now_ms += HOUR_MS
    desk.play.refresh_schedule.refresh_due()
    assert desk.source().problem == "the refresh broke off"
    assert desk.source().due_ms == desk.clock() + 2 * HOUR_MS


def test_a_sqlite_that_fears_a_second_writer_is_named_once(desk, room, db, monkeypatch, caplog):
    monkeypatch.setattr(schedule, "in_interpreter", lambda *_, cancelled: None)
    monkeypatch.setattr(schedule, "concurrent_writers_warning", lambda: "It has a bug")
    refresher = schedule.RefreshSchedule(desk.play.database, str(db), desk.clock)
    desk.follow(room.serve("/rss", rss(1)))
    for _ in range(2):
        desk.clock.now_ms += HOUR_MS
        refresher.refresh_due()
    assert caplog.text.count("It has a bug") == (1 if desk.play.database.file else 0)


def test_a_removed_collection_is_not_brought_back_by_a_refresh_under_way(desk, room, db):
    desk.follow(room.serve("/rss", rss(1)))
    claim = take_claim(desk.play.database, "news", desk.clock() + HOUR_MS)
    desk.play.collections.remove("news")
    room.serve("/rss", rss(2))
    refresh_claimed(desk.play.database, claim)
    assert desk.play.collections.list() == sql(db, "SELECT * FROM followed_source") == []
    with pytest.raises(NotFound, match="no followed collection 'news'"):
        desk.refresh()


def test_a_feed_that_is_empty_at_first_stays_private(desk, room):
    desk.follow(room.serve("/rss", rss()), private=True)
    room.serve("/rss", rss(1))
    desk.refresh()
    assert (desk.titles(), desk.play.collections.is_private("news")) == (stories(1), True)


def test_a_copy_goes_on_where_the_original_was(desk, room, tmp_path):
    desk.follow(room.serve("/rss", rss(2, 1)), keep=1)
    with closing(Database(tmp_path / "copy.db", migrate=False)) as copy:
        copy_database(desk.play.database, copy)
        assert Follower(copy).following("news") == desk.follower.following("news")
        room.serve("/rss", rss(1))
        assert Follower(copy).refresh("news").added == 0


def test_the_edges_of_every_and_keep(desk, room):
    typed = ("1s", "1h30m", "1.5H", "30d")
    assert list(map(interval_s, typed)) == [1, 5400, 5400, 2_592_000]
    for each in ("", "60", "0m", "-1h", "soon", "2592001s"):
        with pytest.raises(InputError, match="from 1s to 2,592,000s"):
            interval_s(each)
    desk.follow(room.serve("/rss", rss(1)), keep=10_000)
    for keep in (0, 10_001):
        with pytest.raises(InputError, match="from 1 to 10,000"):
            desk.follow(keep=keep)


@pytest.mark.parametrize(
    ("address", "shown"),
    [
        ("https://rss.example/rss/cs.LG", "https://rss.example/…/cs.LG"),
        ("https://me:key@a.example/feed.xml?token=key#key", "https://a.example/feed.xml?…"),
        ("https://a.example/private/9f8e7d6c.rss", "https://a.example/…"),
        ("https://me:ke/y@a.example/feed", "https://…"),
        ("/srv/key/feed.xml", "feed.xml"),
    ],
)
def test_an_address_is_shown_without_its_secrets(address, shown):
    assert without_secrets(address) == shown
