"""A game within the limits harms nobody else. Work is held by events, and counted."""

import asyncio
import os
import re
import signal
import threading
import time
import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from itertools import count
from types import SimpleNamespace

import httpx2
import psutil
import pytest

from readon.game.moves import Move
from readon.play.games import moving, score_cache
from readon.play.results import move_by_move
from readon.store.engine import database
from readon.web import app
from tests.support.api import SMALL_FEED, ApiPlayer
from tests.support.large_games import long_article, read_to_the_end
from tests.support.participant import Participant, launch

HINTS = count(2)  # Reports are cached for the whole process, so each feed is a new one.


@pytest.fixture
def bot(client):
    bot = ApiPlayer(client)
    client.cookies.set("readon_player", bot.token)
    return bot


@pytest.fixture
def scoring(monkeypatch):
    """Stands where the process would, to count its jobs and to hold them."""
    scoring = SimpleNamespace(jobs=0, go=threading.Event())
    scoring.go.set()

    def in_place(work, *given):
        scoring.jobs += 1
        assert scoring.go.wait(60)
        return work(*given)

    monkeypatch.setattr(score_cache, "in_interpreter", in_place)
    return scoring


@contextmanager
def held(scoring):
    scoring.go.clear()
    with ThreadPoolExecutor(20) as crowd:
        try:
            yield crowd
        finally:
            scoring.go.set()


def wait_for(condition):
    for _ in range(6_000):
        if found := condition():
            return found
        time.sleep(0.01)
    pytest.fail("It never happened.")


def start_large(bot, chunks=1_000, **rules):
    return bot.start(feed=long_article(chunks, next(HINTS), **rules))


def read_through(services, bot, chunks, first=Move.READ):
    view = read_to_the_end(services, bot, start_large(bot, chunks, skimming=True), first)
    return bot.play(view, "skip")["id"]


def test_a_large_game_is_scored_in_a_process_of_its_own(bot, monkeypatch):
    monkeypatch.setattr(score_cache, "_usual_report", None)
    result = bot.result(bot.play(start_large(bot), "read", "skip"))
    assert (result["score"], result["optimum"]) == (1, 1_000)
    assert result["rivals"]["read-everything"] == 1_000


def test_large_endings_hold_up_no_study_and_no_other_ending(client, bot, db, scoring, services):
    launch(db, "paid")
    views = [start_large(bot) for _ in range(6)]
    with held(scoring) as crowd:
        endings = [crowd.submit(bot.send, view, "skip") for view in views]
        wait_for(lambda: services.moves._large_endings == 6)
        Participant(client, "paid", "a" * 24).go_on()
        assert bot.finish(bot.start(feed=SMALL_FEED))["over"]
        assert client.get("/healthz").status_code == 200
        assert scoring.jobs == 1
    assert [ending.result().status_code for ending in endings] == [200] * 6


def test_so_many_large_endings_wait_and_one_feed_is_scored_once(bot, scoring, services):
    view = start_large(bot)
    with held(scoring) as crowd:
        sent = [crowd.submit(bot.send, view, "skip") for _ in range(moving.MAX_LARGE_ENDINGS)]
        wait_for(lambda: services.moves._large_endings == 16)
        refused = bot.send(view, "skip")
        assert refused.status_code == 503 and "16 large games" in refused.text
    assert {ending.result().status_code for ending in sent} == {200}
    assert bot.result(view)["optimum"] == 1_000
    assert scoring.jobs == 1


def test_pages_of_large_games_wait_in_a_lane_of_their_own(client, bot, scoring):
    game, lanes = bot.play(start_large(bot), "skip")["id"], client.app.state.lanes
    score_cache._scored_apart.cache_clear()  # As after a restart.
    with held(scoring) as crowd:
        pages = [crowd.submit(client.get, f"/games/{game}/result") for _ in range(18)]
        wait_for(lambda: lanes.large.is_full)
        assert (lanes.pages.running, lanes.slow.running) == (0, 0)
        assert client.get("/").status_code == 200
        for part in ("result", "review", "trace.csv"):
            assert client.get(f"/games/{game}/{part}").status_code == 503
        client.portal.call(lanes.large.close)  # As a stop signal does.
    assert sorted(page.result().status_code for page in pages) == [200] * 2 + [503] * 16
    assert (scoring.jobs, lanes.large.running) == (2, 0)


def test_a_download_of_all_data_takes_its_turn_for_each_large_game(client, bot, scoring):
    games = [bot.play(start_large(bot), "skip")["id"] for _ in range(2)]
    exported = client.get("/account/export").json()
    assert sorted(game["id"] for game in exported["games"]) == sorted(games)
    assert client.app.state.lanes.large.running == 0


@pytest.mark.parametrize("first", [Move.READ, Move.SKIM])
def test_pages_do_not_grow_with_an_article(client, bot, services, scoring, first):
    def sizes(chunks):
        game = read_through(services, bot, chunks, first)
        link = client.post(f"/games/{game}/challenge").url.path
        parts = ("result", "review", "stories/1?page=2")
        pages = [client.get(f"/games/{game}/{part}") for part in parts]
        client.cookies.set("readon_player", (friend := ApiPlayer(client)).token)
        answer = client.post(f"{link}/accept").url.path.rpartition("/")[2]
        view = read_to_the_end(services, friend, friend.get(f"/games/{answer}").json(), first)
        pages.append(client.get(f"/games/{answer}"))
        friend.play(view, "skip")
        address = re.search(f'{link}/compare/[^"]+', client.get(link).text)[0]
        pages.append(client.get(address))
        client.cookies.clear()
        client.cookies.set("readon_player", bot.token)
        return [len(page.raise_for_status().content) for page in pages]

    for few, many in zip(sizes(300), sizes(1_200), strict=True):
        assert many < 1.1 * few


def test_the_rest_of_a_long_story_can_be_read_once_the_game_is_over(client, bot):
    article = {"hint": 1, "rates": [1] * 120, "chunks": [f"Text {at}." for at in range(120)]}
    view = bot.start(feed={"budget": 5, "articles": [article]})
    story = f"/games/{view['id']}/stories/1"
    assert "Text" not in client.get(story).text
    bot.play(view, "skip")
    result = client.get(f"/games/{view['id']}/result")
    second = client.get(result.url.join(re.search('href="(stories/.*?)"', result.text)[1]))
    pages = result.text + second.text + client.get(f"{story}?page=3").text
    assert re.findall(r"Text \d+\.", pages) == article["chunks"]
    assert client.get(f"/games/{view['id']}/stories/2").status_code == 404


def test_a_review_takes_memory_in_proportion_and_is_worked_out_once(
    bot, services, scoring, monkeypatch
):
    def peak_bytes(game):
        tracemalloc.start()
        services.reviews.review(bot.token, game)
        _, peak = tracemalloc.get_traced_memory()
        tracemalloc.stop()
        return peak

    short, long = (read_through(services, bot, chunks) for chunks in (200, 2_000))
    assert peak_bytes(long) < 15 * peak_bytes(short)
    monkeypatch.setattr(move_by_move, "played", None)
    assert len(services.reviews.review(bot.token, long).moves) == 2_001
    assert services.reviews.retry(bot.token, long, 1_999).seen.rates == (1,) * 1_999


def test_health_fails_from_a_refused_move_until_writes_work_again(client, bot, monkeypatch):
    view = bot.start(feed=SMALL_FEED)
    monkeypatch.setattr(database, "LOCK_WAIT_S", 0.01)
    with client.app.state.services.database.write_connection():
        if bot.send(view, "read").status_code != 503:
            pytest.skip("On PostgreSQL a move does not wait for another write.")
        assert client.get("/healthz").status_code == 503
    assert client.get("/healthz").status_code == 200


def test_health_fails_while_moves_have_no_place_or_no_thread(client, monkeypatch):
    lane = client.app.state.lanes.moves
    with monkeypatch.context() as full:
        full.setattr(lane, "running", lane.at_once)
        full.setattr(lane, "may_wait", 0)
        assert "moves is full" in client.get("/healthz").json()["detail"]
    go, only = threading.Event(), ThreadPoolExecutor(1)
    only.submit(go.wait, 60)
    client.portal.call(lambda: asyncio.get_running_loop().set_default_executor(only))
    with monkeypatch.context() as hurried:
        hurried.setattr(app, "HEALTH_WAIT_S", 0.05)
        status = client.get("/healthz").status_code
    go.set()
    assert (status, client.get("/healthz").status_code) == (503, 200)


def test_a_stop_signal_cuts_the_largest_endings_off(server):
    http = httpx2.Client(base_url=server.url, timeout=60, trust_env=False)
    with http, ThreadPoolExecutor(2) as crowd:
        bot = ApiPlayer(http)
        views = [start_large(bot, 50_000) for _ in range(2)]
        endings = [crowd.submit(bot.send, view, "skip") for view in views]
        [scorer] = wait_for(psutil.Process(server.process.pid).children)
        os.kill(server.process.pid, signal.SIGTERM)
        assert server.process.wait(timeout=30) == 0
    assert [ending.result().status_code for ending in endings] == [503, 503]
    assert not scorer.is_running()
