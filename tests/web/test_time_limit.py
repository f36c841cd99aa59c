"""The rule time_limit_s, through the API and the pages, on a clock that the test moves."""

import re
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from readon.game.feed_file import parse_feed
from readon.game.moves import Move
from readon.game.state import replay
from tests.support.api import SMALL_FEED, ApiPlayer
from tests.support.databases import sql
from tests.support.rules import RULES

MINUTE = {"time_limit_s": 60}


@pytest.fixture
def http(worker):
    with worker() as client:
        yield client


def waiting_game(http):
    page = http.post("/games", data={"edition": "preset:standard", "time_limit_s": "60"})
    return page.url.path, page.text


def time_shown(page):
    return re.search(r'role="timer".*?>(.*?)<', page.text)[1]


def test_it_ends_once_across_a_reload_two_workers_and_a_restart(worker, clock, db):
    with worker() as first:
        bot = ApiPlayer(first)
        view = bot.start(feed=SMALL_FEED, rules=MINUTE)
        deadline, path = clock() + 60_000, f"/api/games/{view['id']}"
        assert view["ends_in_ms"] == 60_000
        clock.now_ms += 20_000
        view = bot.play(view, "read")
    with worker() as one, worker() as two:
        clock.now_ms = deadline - 1
        assert two.get(path, headers=bot.headers).json()["ends_in_ms"] == 1
        bot.http = one
        view = bot.play(view, "read")
        clock.now_ms = deadline

        def late(http, move):
            body = {"seq": 2, "move": move}
            return http.post(f"{path}/moves", headers=bot.headers, json=body).status_code

        with ThreadPoolExecutor(4) as pool:
            sent = pool.map(late, [one, two, one, two], ["read", "read", "skip", "skip"])
            assert list(sent) == [409] * 4
        assert bot.send(view | {"seq": 1}, "read").status_code == 200  # It was made in time.
    clock.now_ms += 5_000
    with worker() as bot.http:
        view, trace = bot.get(path[4:]).json(), bot.get(f"{path[4:]}/trace").json()
    assert (view["over"], view["ends_in_ms"], view["score"]) == (True, 0, 9)
    assert [move["actor"] for move in trace["moves"]] == ["player"] * 2 + ["server"] * 2
    end = replay(parse_feed(trace["feed"]), [Move(move["move"]) for move in trace["moves"]])
    assert (end.over, end.score) == (True, 9)
    assert sql(db, "SELECT ended_ms, score FROM game") == [(deadline, 9)]
    assert sql(db, "SELECT * FROM open_game") == []


def test_a_game_that_nobody_asks_about_ends_also_if_the_server_was_down(worker, clock, db):
    began = clock()
    with worker() as http:
        ApiPlayer(http).start(rules=MINUTE)
        ApiPlayer(http).start(rules={"time_limit_s": 90})
    clock.now_ms += 70_000
    with worker():
        ended = "SELECT ended_ms FROM game ORDER BY id"
        assert sql(db, ended) == [(began + 60_000,), (None,)]
        clock.now_ms += 70_000
        give_up = time.monotonic() + 30
        while sql(db, ended)[1] == (None,) and time.monotonic() < give_up:
            time.sleep(0.05)
        assert sql(db, ended)[1] == (began + 90_000,)


@pytest.mark.parametrize(("reads", "score", "best", "reader"), [(0, 0, 0, 0), (2, 9, 10, 9)])
def test_the_result_separates_speed_from_choice(http, clock, reads, score, best, reader):
    bot = ApiPlayer(http)
    view = bot.play(bot.start(feed=SMALL_FEED, rules=MINUTE), *["read"] * reads)
    clock.now_ms += 99_000
    result = bot.result(view)
    assert (result["ended_by"], result["seconds"], result["coach"]) == ("time_limit", 60, "none")
    assert (result["score"], result["optimum"], result["reads_made"]) == (score, 19, reads)
    assert result["optimum_at_reads"] == best
    assert result["rivals_at_reads"]["read-everything"] == reader
    assert result["rivals"]["read-everything"] == 11


def test_the_reads_can_run_out_first(http, clock):
    bot = ApiPlayer(http)
    view = bot.finish(bot.start(feed=SMALL_FEED, rules=MINUTE))
    clock.now_ms += 99_000
    assert (view["ends_in_ms"], bot.result(view)["ended_by"]) == (0, "reads")


@pytest.mark.parametrize("rule", RULES)
def test_it_combines_with_each_rule_or_says_why_not(http, clock, rule):
    bot, rules = ApiPlayer(http), {rule: RULES[rule]} | MINUTE
    if rule == "paced":
        assert "a time limit never does" in bot.post("/games", rules=rules).text
        return
    view = bot.play(bot.start(rules=rules), "bookmark" if rule == "bookmarks" else "skip", "read")
    clock.now_ms += 60_000
    result = bot.result(view)
    assert 0 < result["score"] <= result["optimum_at_reads"] < result["optimum"]
    assert result["rivals_at_reads"]


def test_a_page_shows_nothing_before_start_and_refunds_nothing_after(http, clock):
    game, before = waiting_game(http)
    clock.now_ms += 600_000
    early = http.post(f"{game}/moves", data={"seq": 0, "move": "read"})
    assert 'value="start"' in early.text
    page = http.post(f"{game}/moves", data={"move": "start"})
    headline = re.search("<h1.*?>(.*?)</h1>", page.text)[1]
    assert headline not in before + early.text
    assert time_shown(page) == "1:00"
    clock.now_ms += 15_000
    again = http.post(f"{game}/moves", data={"move": "start"})
    assert time_shown(again) == time_shown(http.get(game)) == "0:45"
    assert 'http-equiv="refresh" content="45;' in again.text
    http.post(f"{game}/moves", data={"seq": 0, "move": "read"})
    clock.now_ms += 45_000
    late = http.post(f"{game}/moves", data={"seq": 1, "move": "skip"})
    assert (late.status_code, "You used 1 of your 24 reads" in late.text) == (409, True)
    result = http.post(f"{game}/moves", data={"move": "close"}).text
    assert "Time ran out after 60 seconds" in result
    assert "With your 1 read<" in result
    assert "Time ran out here" in http.get(f"{game}/review").text
    assert "Time ran out" in http.get("/history").text


def test_time_out_of_sight_before_the_deadline_is_recorded(http, clock):
    game, _ = waiting_game(http)
    http.post(f"{game}/moves", data={"move": "start"})
    began = clock()
    for at_s, hidden in [(5, True), (6, True), (12, False), (20, False), (50, True)]:
        clock.now_ms = began + 1000 * at_s
        answer = http.post(f"{game}/clock", params={"hidden": hidden}).json()
        assert answer == {"ends_in_ms": 1000 * (60 - at_s)}
    clock.now_ms += 500_000
    moves = http.get(f"{game}/trace.json").json()["moves"]
    assert [move["hidden_ms"] for move in moves] == [17_000] + [None] * 23


def test_a_retry_and_a_challenge_wait_for_start_and_have_the_whole_time(http, clock):
    game, _ = waiting_game(http)
    for seq, move in [(0, "start"), (0, "read"), (1, "skip")]:
        http.post(f"{game}/moves", data={"seq": seq, "move": move})
    clock.now_ms += 60_000
    play, token = http.app.state.services, next(iter(http.cookies.values()))
    retry = play.reviews.retry(token, game.split("/")[-1], 2)
    sent = http.post(f"{game}/challenge").url.path.split("/")[-1]
    friend = ApiPlayer(http)
    answer = play.games.turn(friend.token, play.challenges.accept(friend.token, sent))
    clock.now_ms += 600_000
    for owner, turn in [(token, retry), (friend.token, answer)]:
        assert (turn.awaits_start, turn.seen.article) == (True, None)
        assert play.time_limits.start(owner, turn.id).ends_in_ms(clock()) == 60_000
    clock.now_ms += 60_000
    moves = play.reviews.review(token, retry.id).moves
    assert [move.before_retry for move in moves] == [True, True, False]
