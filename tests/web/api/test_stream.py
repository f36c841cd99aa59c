"""Paced games through real servers that share one database file."""

import json
import time
from contextlib import ExitStack, contextmanager
from datetime import datetime
from itertools import pairwise

import httpx2
import pytest

from readon.play.games.paced.pacer import MAX_STREAMS_PER_GAME
from tests.support.api import SMALL_FEED, ApiPlayer
from tests.support.rules import RULES
from tests.support.server import Server

LONG_FEED = {"budget": 40, "articles": [{"hint": 5, "rates": [5] * 40}]}


@pytest.fixture(scope="module")
def servers(new_db):
    db = new_db()
    with Server(db) as first, Server(db) as second:
        yield first, second


@pytest.fixture
def bot(servers):
    with httpx2.Client(base_url=servers[0].url, trust_env=False, timeout=20) as http:
        yield ApiPlayer(http)


@contextmanager
def stream(bot, view, server):
    address = f"{server.url}/api/games/{view['id']}/stream"
    with bot.http.stream("GET", address, headers=bot.headers) as reply:
        assert reply.status_code == 200
        assert "content-encoding" not in reply.headers
        assert reply.headers["x-accel-buffering"] == "no"
        events = (json.loads(line[5:]) for line in reply.iter_lines() if line.startswith("data:"))
        assert "stream" in next(events)
        yield events


def until_seq(events, seq):
    return next(event for event in events if event["seq"] >= seq)


def trace(bot, view):
    return bot.get(f"/games/{view['id']}/trace").json()


def ms(timestamp):
    return round(datetime.fromisoformat(timestamp).timestamp() * 1000)


def gaps_ms(moves):
    return [ms(b["server_time"]) - ms(a["server_time"]) for a, b in pairwise(moves)]


def test_headlines_scroll_past_an_open_article_runs_on_and_the_last_chunk_is_timed(bot, servers):
    feed = {"budget": 3, "articles": SMALL_FEED["articles"]}
    view = bot.play(bot.start(feed=feed, rules={"pace_ms": 100}), "read")
    with stream(bot, view, servers[0]) as events:
        *_, last, end = events
    assert (last["over"], last["score"], end) == (True, 10, {"cause": "over"})
    stored = trace(bot, view)
    assert [move["actor"] for move in stored["moves"]] == ["player", "clock", "clock"]
    assert min(stored["last_chunk_ms"], *(m["decision_ms"] for m in stored["moves"][1:])) >= 100
    assert [pause["cause"] for pause in stored["pauses"]] == ["not_started"]
    with stream(bot, view, servers[1]) as events:
        assert list(events)[-1] == {"cause": "over"}


def test_the_clock_waits_for_a_stream_and_never_catches_up(bot, servers):
    view = bot.play(bot.start(feed=LONG_FEED, rules={"pace_ms": 100}), "read")
    time.sleep(0.3)
    with stream(bot, view, servers[0]) as events:
        until_seq(events, 3)
    time.sleep(0.6)
    with stream(bot, view, servers[0]) as events:
        until_seq(events, next(events)["seq"] + 2)
    stored = trace(bot, view)
    assert min(gaps_ms(stored["moves"])) >= 100
    assert [pause["cause"] for pause in stored["pauses"][:2]] == ["not_started", "disconnected"]
    for pause in stored["pauses"][:2]:
        tick = next(m for m in stored["moves"][pause["seq"] :] if m["actor"] == "clock")
        assert ms(tick["server_time"]) >= ms(pause["ended"]) + 100
        assert (tick["paused_ms"] > 0, tick["pause_causes"]) == (True, pause["cause"])


def test_more_streams_and_processes_add_no_speed_and_one_leaving_is_no_pause(bot, servers):
    view = bot.play(bot.start(feed=LONG_FEED, rules={"pace_ms": 100}), "read")
    with stream(bot, view, servers[0]) as staying:
        with stream(bot, view, servers[0]), stream(bot, view, servers[1]) as other:
            seq = until_seq(other, 8)["seq"]
        until_seq(staying, seq + 4)
        stored = trace(bot, view)
    assert min(gaps_ms(stored["moves"])) >= 100
    assert [pause["cause"] for pause in stored["pauses"]] == ["not_started"]


@pytest.mark.parametrize("holder", [0, 1], ids=["same process", "other process"])
def test_a_move_reaches_the_stream_and_restarts_the_interval(bot, servers, holder):
    view = bot.start(feed=LONG_FEED, rules={"pace_ms": 60_000})
    with stream(bot, view, servers[holder]) as events:
        before = next(events)
        time.sleep(0.02)
        bot.play(view, "read")
        after = next(events)
    [move] = trace(bot, view)["moves"]
    assert before["deadline_ms"] < after["deadline_ms"] == ms(move["server_time"]) + 60_000


@pytest.mark.parametrize("rule", RULES)
def test_the_clock_finishes_a_game_under_every_rule(bot, servers, rule):
    feed = {"budget": 9, "articles": [{"hint": 5, "rates": [5, 4]}, {"hint": 2, "rates": [1]}]}
    for article in feed["articles"]:
        article["chunks"] = ["Words."] * len(article["rates"])
        article["section"] = "News"  # Otherwise grouping draws sections, and with them the order.
    if rule == "tells":
        feed["articles"][0]["tells"] = ["substance", "padding"]
        feed["articles"][1]["tells"] = ["padding"]
    view = bot.start(feed=feed, rules={"pace_ms": 100, rule: RULES[rule]})
    view = bot.play(view, "bookmark" if rule == "bookmarks" else "read")
    with stream(bot, view, servers[0]) as events:
        *turns, last, _ = events
    assert (last["over"], last["score"]) == (True, 0 if rule == "bookmarks" else 9)
    assert {turn["score"] is None for turn in turns} == {rule == "judge_by_text"}


def test_streams_are_limited_and_only_for_your_own_paced_game(bot, servers):
    view = bot.start(rules={"pace_ms": 60_000})
    address = f"/games/{view['id']}/stream"
    with ExitStack() as held:
        for number in range(MAX_STREAMS_PER_GAME):
            held.enter_context(stream(bot, view, servers[number % 2]))
        assert bot.get(address).status_code == 409
    assert ApiPlayer(bot.http).get(address).status_code == 404
    assert bot.get(f"/games/{bot.start()['id']}/stream").status_code == 409


def test_a_shutdown_ends_the_stream_and_is_recorded(bot, servers):
    view = bot.start(rules={"pace_ms": 60_000})
    with Server(servers[0].db) as leaving, stream(bot, view, leaving) as events:
        leaving.stop()
        assert list(events)[-1] == {"cause": "shutdown"}
    pause = trace(bot, view)["pauses"][-1]
    assert (pause["cause"], pause["ended"]) == ("shutdown", None)


@contextmanager
def page_stream(bot, view, server, query):
    """Yields the events, and a function that acknowledges a turn through a given server."""
    game, cookie = f"/games/{view['id']}", {"Cookie": f"readon_player={bot.token}"}
    with bot.http.stream("GET", f"{server.url}{game}/stream{query}", headers=cookie) as reply:
        events = (json.loads(line[5:]) for line in reply.iter_lines() if line.startswith("data:"))
        attached = next(events)

        def acknowledge(through, seq, **changes):
            given = attached | {"seq": seq, "expires_ms": 2**60} | changes
            return bot.http.post(f"{through.url}{game}/tick", params=given, headers=cookie).json()

        yield events, acknowledge


def test_a_page_that_does_not_offer_to_acknowledge_gets_ticks_unasked(bot, servers):
    view = bot.play(bot.start(feed=LONG_FEED, rules={"pace_ms": 100}), "read")
    with page_stream(bot, view, servers[0], "") as (events, _):
        until_seq(events, 3)
    assert [move["actor"] for move in trace(bot, view)["moves"][:3]] == ["player", "clock", "clock"]


def test_a_pages_clock_moves_once_for_each_acknowledgement_through_any_server(bot, servers):
    view = bot.play(bot.start(feed=LONG_FEED, rules={"pace_ms": 100}), "read")
    with page_stream(bot, view, servers[0], "?acknowledged") as (events, acknowledge):
        time.sleep(1)
        for void in ({"expires_ms": 1}, {"stream": "page-0"}, {"stream": "\0"}):
            assert acknowledge(servers[1], 1, **void)["seq"] == 1
        assert [acknowledge(server, 1)["seq"] for server in reversed(servers)] == [2, 2]
        until_seq(events, 2)
    _, tick = trace(bot, view)["moves"]
    assert (tick["actor"], tick["pause_causes"].split()[-1]) == ("clock", "waiting")
    assert tick["paused_ms"] >= 900


def test_an_early_acknowledgement_adds_no_speed(bot, servers):
    view = bot.start(feed=LONG_FEED, rules={"pace_ms": 60_000})
    with page_stream(bot, view, servers[0], "?acknowledged") as (_, acknowledge):
        answer = acknowledge(servers[1], 0)
    assert (answer["seq"], 0 < answer["early_ms"] <= 60_000) == (0, True)
