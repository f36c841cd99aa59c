import json
import re
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from html import unescape
from urllib.parse import quote

import pytest
from fastapi.testclient import TestClient

from readon.errors import InputError
from readon.game.feed_file import dump_feed
from readon.play.collections.following import MAX_EVERY_S, Follower
from readon.play.games.dealing import NewGame
from readon.play.services import Services
from readon.settings import Settings
from readon.store import daily as store
from readon.web.app import create_app
from readon.web.views.reading_list import reading_list_of
from tests.support.collections import feed, read
from tests.support.daily import HandClock, Reader
from tests.support.databases import migrated
from tests.support.forms import without_keys

MONDAY, TUESDAY, WEDNESDAY = "2027-03-01", "2027-03-02", "2027-03-03"
NAME = "Post & <b>/Zeit?"
OF = f"collection={quote(NAME, safe='')}"


@pytest.fixture
def clock():
    return HandClock(f"{MONDAY}T12:00")


@pytest.fixture
def client(db, clock):
    with TestClient(create_app(Settings(db=str(migrated(db))), clock)) as client:
        yield client


@pytest.fixture
def play(client):
    services = client.app.state.services
    arrive(services, range(10))
    services.news.give(NAME)
    return services


@pytest.fixture
def ada(client, play):
    return Reader(client, "Ada")


def arrive(services, numbers):
    services.collections.add(NAME, read(feed(numbers), "post.xml"))


def start(reader):
    reply = reader.post("/games", preset="daily", collection=NAME)
    assert reply.status_code == 303, reply.text
    return reply.headers["location"].removeprefix("/games/")


def dealt(services, day):
    return store.find_round(services.database, day, NAME)[1]


def numbers_in(feed):
    return sorted(int(article.headline.split()[1]) for article in feed.articles)


def ranked(reader, query=""):
    rows = reader.get(f"/api/boards/daily?{query}").json()["rows"]
    return [(row["name"], row["score"]) for row in rows if not row["algorithm"]]


def test_a_day_takes_the_newest_unused_articles_and_never_changes(play, ada, clock):
    arrive(play, range(10, 34))
    start(ada)
    monday = dealt(play, MONDAY)
    assert numbers_in(monday) == [*range(10, 34)]
    arrive(play, range(34, 36))
    clock.set(f"{TUESDAY}T12:00")
    assert "A shorter round, of all 12 articles" in ada.get("/").text
    start(ada)
    tuesday = dealt(play, TUESDAY)
    assert numbers_in(tuesday) == [*range(10), 34, 35]

    play.collections.remove(NAME)
    bo = Reader(ada.client)
    assert bo.result(bo.finish(start(bo))).feed == tuesday
    clock.set(f"{WEDNESDAY}T12:00")
    assert "Real news" not in ada.get("/").text
    arrive(play, range(30, 39))
    assert "only 3 articles are new, and a round needs 8" in ada.get("/").text
    game = bo.post(f"/daily/{MONDAY}/games?{OF}").headers["location"].removeprefix("/games/")
    result = bo.result(bo.finish(game))
    assert (result.feed, result.game.ranked) == (monday, False)


def test_a_day_without_news_says_so_and_opens_when_there_is_enough(play, ada, clock):
    start(ada)
    clock.set(f"{WEDNESDAY}T12:00")
    page = ada.get(f"/daily?{OF}").text
    assert "no article is new" in page
    assert "Play today" not in page
    refusal = ada.post("/games", preset="daily", collection=NAME)
    assert (refusal.status_code, "no article is new" in refusal.text) == (404, True)
    assert ada.post(f"/daily/{TUESDAY}/games?{OF}").status_code == 404
    archive = ada.get(f"/daily/archive?{OF}").text
    assert re.findall(r'href="/daily/([\d-]+)\?', archive) == [WEDNESDAY, MONDAY]
    assert f"?day={MONDAY}&{OF}" in unescape(ada.get(f"/boards/daily?{OF}").text)
    arrive(play, range(10, 17))
    refusal = ada.post("/games", preset="daily", collection=NAME)
    assert "only 7 articles are new, and a round needs 8" in refusal.text
    arrive(play, [17])
    start(ada)
    assert numbers_in(dealt(play, WEDNESDAY)) == [*range(10, 18)]


def test_refreshes_and_trimming_change_no_day_that_was_dealt(client, clock, tmp_path):
    play, ada, source = client.app.state.services, Reader(client), tmp_path / "post.xml"
    follower = Follower(play.database, clock)

    def publish(first, last):
        source.write_bytes(feed(range(last, first - 1, -1)))  # Newest first, as feeds are.

    publish(0, 29)
    # So seldom that the server's own schedule never claims the feed first.
    follower.follow(NAME, [str(source)], every_s=MAX_EVERY_S, keep=30)
    play.news.give(NAME)
    rounds = {}
    for day, listed, expected in (
        (MONDAY, (10, 39), range(6, 30)),
        (TUESDAY, (40, 69), range(30, 40)),
        (WEDNESDAY, (70, 99), range(46, 70)),
    ):
        clock.set(f"{day}T12:00")
        start(ada)
        rounds[day] = dump_feed(dealt(play, day))
        assert numbers_in(dealt(play, day)) == [*expected]
        publish(*listed)
        follower.refresh(NAME)
    assert min(int(each.headline.split()[1]) for each, _ in play.collections.rated(NAME)) == 70
    bo = Reader(client)
    for day, before in rounds.items():
        game = bo.post(f"/daily/{day}/games?{OF}").headers["location"].removeprefix("/games/")
        assert dump_feed(play.games.load(bo.token, game)[0].feed) == before


def test_servers_that_deal_at_once_deal_one_round(play, clock):
    servers = [Services(play.settings, clock) for _ in range(4)]

    def begin(server):
        token = server.players.create()
        game = server.starter.start(token, NewGame("daily", NAME)).id
        return server.games.load(token, game)[0].game.feed_key

    with ThreadPoolExecutor(4) as pool:
        assert len(set(pool.map(begin, servers))) == 1
    for server in servers:
        server.close()


def test_it_has_its_own_attempt_and_board_beside_the_fictional_ones(play, ada):
    game = start(ada)
    assert start(ada) == game
    news = ada.result(ada.finish(game))
    assert not ada.result(ada.finish(start(ada), chunks=1)).game.ranked
    assert (ranked(ada, OF), ranked(ada)) == ([("Ada", news.score)], [])
    assert play.daily_history.streak(ada.token, MONDAY).current == 0
    assert play.daily_history.day(ada.token, MONDAY).attempt is None

    fiction = ada.result(ada.finish(ada.start()))
    assert (ranked(ada, OF), ranked(ada)) == ([("Ada", news.score)], [("Ada", fiction.score)])
    for query, result in ((OF, news), ("", fiction)):
        marks = {
            r["name"]: r["score"]
            for r in ada.get(f"/api/boards/daily?{query}").json()["algorithms"]
        }
        assert marks == pytest.approx({r.label: r.score for r in result.report.rivals}, abs=0.051)
    play.moderation.hide_game(game)
    assert (ranked(ada, OF), ranked(ada)) == ([], [("Ada", fiction.score)])


def test_a_program_plays_it_on_the_bots_board(play, ada):
    headers = {"Authorization": f"Bearer {ada.token}"}
    body = {"preset": "daily", "collection": NAME}
    ada.finish(ada.client.post("/api/games", json=body, headers=headers).json()["id"])
    people = ada.get(f"/api/boards/daily?{OF}").json()
    bots = ada.get(people["bots_board"]).json()
    assert (people["total"], bots["total"], bots["collection"]) == (0, 1, NAME)
    assert (
        ada.client.post("/api/games", json=body | {"seed": 1}, headers=headers).status_code == 422
    )
    assert ada.get(f"/api/boards/skill?{OF}").status_code == 422


def test_the_reading_list_keeps_back_what_was_missed_until_the_day_closes(play, ada, clock):
    game = ada.finish(start(ada))
    result = ada.result(game)
    read_on = {a.url for a, n in zip(result.feed.articles, result.steps, strict=True) if n == 2}
    best = zip(result.feed.articles, result.report.optimum.steps, strict=True)
    missed = {article.url for article, reads in best if reads} - read_on
    assert read_on
    assert missed

    def links(part):
        page = ada.get(f"/games/{game}/result").text
        found = re.search(f'<div id="{part}">(.*?)</div>', page, re.DOTALL)[1]
        return set(re.findall(r'href="([^"]*)" rel="noreferrer', found))

    assert (links("stayed"), links("missed")) == (read_on, set())
    for address in (f"/games/{game}/result", f"/api/games/{game}/result", "/account/export"):
        assert result.feed.articles[-1].headline not in ada.get(address).text
    clock.set(f"{TUESDAY}T00:30")
    assert (links("stayed"), links("missed")) == (read_on, missed)

    unsafe = tuple(replace(each, url="javascript:alert(1)") for each in result.feed.articles)
    listed = reading_list_of(replace(result, feed=replace(result.feed, articles=unsafe)))
    assert {story.link for story in listed.stayed} == {None}


def test_no_page_calls_it_fiction_or_takes_its_name_for_markup(ada, clock):
    game = start(ada)
    pages = [ada.get(f"/games/{game}")]
    ada.finish(game)
    clock.set(f"{TUESDAY}T12:00")
    day = ada.get(f"/daily/{MONDAY}?{OF}")
    public = f"/daily/{MONDAY}/games/{game}"
    assert f'href="{public}?{OF}"' in day.text
    assert ada.get(public).status_code == 404
    own = [f"/games/{game}/{part}" for part in ("result", "review", "replay")]
    pages += [day, *map(ada.get, [f"{public}?{OF}", *own, "/history", "/boards"])]
    for page in pages:
        assert page.status_code == 200
        assert "Fiction" not in page.text
        assert "<b>/Zeit" not in page.text


@pytest.mark.parametrize("end", ["off", "private"])
def test_without_its_daily_the_pages_are_as_before(client, end):
    play, ada = client.app.state.services, Reader(client)
    arrive(play, range(10))

    def pages():
        return [without_keys(Reader(client).get(path).text) for path in ("/", "/boards", "/daily")]

    play.collections.set_private(NAME, end == "private")
    before = pages()
    play.collections.set_private(NAME, False)
    play.news.give(NAME)
    game = ada.finish(start(ada))
    assert all(OF in page for page in pages())
    if end == "off":
        play.news.take_away(NAME)
        assert OF not in ada.get(f"/games/{game}/result").text
    else:
        play.collections.set_private(NAME, True)
        with pytest.raises(InputError, match="is private"):
            play.news.give(NAME)
        assert "Zeit" not in ada.get("/account/export").text
    assert pages() == before
    for path in ("/daily", "/daily/archive", "/boards/daily", "/api/boards/daily"):
        assert ada.get(f"{path}?{OF}").status_code == 404
    assert ada.post("/games", preset="daily", collection=NAME).status_code == 404


def test_a_challenge_leads_to_this_daily_and_only_it_answers(play, ada):
    code = play.challenges.create(ada.token, ada.finish(start(ada)))
    bo = Reader(ada.client)
    assert bo.post(f"/challenges/{code}/accept").headers["location"] == f"/daily?{OF}"
    bo.start()
    assert play.challenges.offer(bo.token, code).reply is None
    score = bo.result(bo.finish(start(bo))).score
    assert play.challenges.offer(bo.token, code).reply.score == score


def test_an_attempt_is_exported_merged_and_deleted(play, ada):
    guest = Reader(ada.client)
    game = guest.finish(start(guest))
    ada.finish(ada.start())
    play.accounts.recover(play.accounts.new_recovery_code(ada.token), guest.token, merge=True)
    export = json.loads("".join(play.accounts.export(ada.token)))
    assert export["news_dailies"] == [{"game": game, "day": MONDAY}]
    assert [each["collection"] for each in export["games"]] == [NAME, None]
    assert len(export["dailies"]) == 1
    assert not ada.result(ada.finish(start(ada))).game.ranked
    bo = Reader(ada.client, "Bo")
    feed = bo.result(bo.finish(start(bo))).feed
    assert [name for name, _ in ranked(bo, OF)] == ["Bo"]
    for reader in (ada, bo):
        play.accounts.delete(reader.token)
    assert (ranked(Reader(ada.client), OF), dealt(play, MONDAY)) == ([], feed)
