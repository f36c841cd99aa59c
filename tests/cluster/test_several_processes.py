"""Behind nginx with no sticky routing: two servers on PostgreSQL, and two workers on SQLite."""

import json
import re
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing
from itertools import islice, pairwise

import pytest
from playwright.sync_api import expect

from readon.store.engine.database import Database
from readon.studies.researchers import Researchers
from tests.cluster.processes import answered_by, is_running, killed
from tests.support.api import ApiPlayer
from tests.support.databases import is_postgres, sql
from tests.support.participant import COMPLETION_CODE, Participant, launch
from tests.support.traffic import Audit, Traffic, audit, final_score, wait_until

pytestmark = pytest.mark.databases("sqlite", "postgres")
PACE_MS = 200
LONG_STORY = {"budget": 999, "articles": [{"hint": 5, "rates": [5] * 999}] * 2}


def living(site, route_end):
    return sorted(filter(is_running, set(answered_by(site, route_end))))


def test_games_are_right_also_when_a_process_dies(site):
    earlier = {code for (code,) in sql(site.db, "SELECT code FROM game")}
    with Traffic(site.url, verify=site.trust) as traffic:
        traffic.wait_for(lambda: len(living(site, "/moves")) == 2, "moves on both processes")
        traffic.wait_for_moves(100)
        with killed(site, living(site, "/moves")[0]):
            traffic.wait_for_moves(100)
        traffic.wait_for(lambda: len(living(site, "/moves")) == 2, "its return to work")
        traffic.wait_for(lambda: len(traffic.finished) >= 8, "whole games")
    assert audit(site.db, traffic, earlier) == Audit()
    if is_postgres(site.db):  # nginx took each move that was cut off to the other server.
        assert any(entry["answers"] == "502, 200" for entry in site.requests())
        assert [path for path, _ in traffic.failures if path.endswith("/moves")] == []


def test_a_move_sent_to_both_processes_at_once_is_stored_once(site):
    with site.client() as http, ThreadPoolExecutor(4) as pool:
        player = ApiPlayer(http)
        view, made = player.start(seed="1"), []
        while not view["over"]:
            rivals = (view["legal"] * 4)[:4]
            answers = list(pool.map(player.send, [view] * 4, rivals))
            outcomes = list(zip(rivals, (each.status_code for each in answers), strict=True))
            [winner] = {move for move, status in outcomes if status == 200}
            assert outcomes == [(move, 200 if move == winner else 409) for move in rivals]
            made.append(winner)
            view = answers[rivals.index(winner)].json()
        trace = player.get(f"/games/{view['id']}/trace").json()
    assert [move["move"] for move in trace["moves"]] == made
    assert view["score"] == final_score(trace["feed"], made)


def test_everyone_gets_one_daily_round_and_one_board(site):
    def play(number):
        player = ApiPlayer(http, f"Simulated {number}")
        view = player.play(player.start(preset="daily"), *["skip"] * (number // 2))
        return f"Simulated {number}", player.finish(view)["score"]

    with site.client() as http, ThreadPoolExecutor(6) as pool:
        scores = dict(pool.map(play, range(6)))
        boards = list(pool.map(lambda _: http.get("/api/boards/daily-bots").json(), range(12)))
    assert len(sql(site.db, "SELECT DISTINCT feed_key FROM game WHERE day IS NOT NULL")) == 1
    assert all(board == boards[0] for board in boards)
    rows = [row for row in boards[0]["rows"] if not row["algorithm"]]
    assert {row["name"]: (row["score"], row["rank"]) for row in rows} == {
        name: (score, 1 + sum(other > score for other in scores.values()))
        for name, score in scores.items()
    }


def test_a_study_is_balanced_and_capped_also_when_a_process_dies(site):
    def group_sizes():
        return sorted(
            n for (n,) in sql(site.db, "SELECT count(*) FROM participant GROUP BY group_key")
        )

    def arrive(numbers):
        clients = [stack.enter_context(site.client()) for _ in numbers]
        people = list(pool.map(Participant, clients, ["crowd"] * 99, map("sim{}".format, numbers)))
        return list(pool.map(lambda person: person.go_on(until="game"), people))

    launch(site.db, "crowd", target=24, hard_cap=True)
    with ExitStack() as stack, ThreadPoolExecutor(18) as pool:
        people = arrive(range(18))
        assert group_sizes() == [4, 4, 5, 5]  # Short of the cap, which cannot do the balancing.
        with killed(site, living(site, "/consent")[0]):
            people += arrive(range(18, 28))
            list(pool.map(Participant.go_on, people))
    assert Counter(person.step for person in people) == {"finished": 24, "full": 4}
    assert sum(COMPLETION_CODE in person.page.text for person in people) == 24
    assert group_sizes() == [6] * 4


def test_the_researchers_session_holds_on_every_process(site):
    def pages():
        return {page.url.path for page in pool.map(http.get, ["/research"] * 8)}

    with closing(Database(site.db)) as database:
        link = Researchers(database).new_setup_path()
    form = {"password": "correct horse café", "again": "correct horse café"}
    with site.client() as http, ThreadPoolExecutor(8) as pool:
        http.post(link, data=form).raise_for_status()
        assert http.post(link, data=form).status_code == 404
        http.cookies.clear()
        assert pages() == {"/research/login"}
        http.post("/research/login", data=form).raise_for_status()
        wait_until(
            lambda: pages() == {"/research"} and len(living(site, "/research")) == 2,
            "both processes",
        )
        assert pages() == {"/research"}
        session = http.cookies["readon_researcher"]
        http.post("/research/logout")
        http.cookies.set("readon_researcher", session)
        assert pages() == {"/research/login"}


def turns(stream):
    lines = (line for line in stream.iter_lines() if re.match("data:.*deadline_ms", line))
    return (json.loads(line[5:]) for line in lines)


def test_streams_show_ticks_and_moves_and_add_no_speed(site):
    with site.client() as http, ExitStack() as stack:
        player = ApiPlayer(http)
        view = player.play(player.start(feed=LONG_STORY, rules={"pace_ms": PACE_MS}), "read")
        address = f"/api/games/{view['id']}/stream"
        streams = [
            turns(stack.enter_context(http.stream("GET", address, headers=player.headers)))
            for _ in range(4)
        ]
        for stream in streams:
            seen = [turn["seq"] for turn in islice(stream, 5)]
            assert seen == sorted(set(seen)) and len(seen) == 5
        player.send(view, "skip", article=0).raise_for_status()
        for stream in streams:
            assert any(turn["article"] is None or turn["article"]["index"] for turn in stream)
    query = "SELECT actor, at_ms FROM move JOIN game ON id = game_id WHERE code = ? ORDER BY seq"
    moves = sql(site.db, query, view["id"])
    assert sum(actor == "player" for actor, _ in moves) == 2
    gaps = [at - before for (_, before), (actor, at) in pairwise(moves) if actor == "clock"]
    assert len(gaps) >= 4 and min(gaps) >= PACE_MS


def test_a_paced_page_goes_on_when_the_process_with_its_stream_dies(site, new_player):
    wait_until(lambda: len(busy_processes(site)) == 2, "both processes")
    processes = busy_processes(site)
    player = new_player(site, ignore_https_errors=True)
    player.start_feed(LONG_STORY | {"rules": {"pace_ms": PACE_MS}}).press("r")
    player.page.keyboard.press("p")
    expect(player.page.locator("#pace-status")).to_have_text("The feed is running.")
    for pid in processes:  # One of the two has the stream.
        wait_until(lambda: len(busy_processes(site)) == 2, "both processes")
        with killed(site, pid):
            goal = player.seq + 8
            expect(player.page.locator(".paragraph").nth(goal)).to_be_attached(timeout=60_000)
    trace = player.trace()
    assert [move["seq"] for move in trace["moves"]] == list(range(len(trace["moves"])))
    assert "crash" in [pause["cause"] for pause in trace["pauses"]]


def busy_processes(site):
    with site.client() as http, ThreadPoolExecutor(8) as pool:
        list(pool.map(http.get, ["/healthz"] * 8))
    return living(site, "/healthz")
