import json
from concurrent.futures import ThreadPoolExecutor

import httpx2
import pytest

from readon.play.games.puzzles import PUZZLES
from tests.support.api import SMALL_FEED, ApiPlayer
from tests.support.cli import readon
from tests.support.databases import all_rows, write_lock_held


@pytest.fixture
def player(client):
    return ApiPlayer(client)


def test_a_whole_game(player):
    view = player.start(feed=SMALL_FEED)
    assert (view["seq"], view["legal"], view["articles"]) == (0, ["read", "skip"], 2)
    view = player.play(view, "read", "read")
    assert (view["article"]["rates"], view["article"]["chunks"]) == ([5, 4], ["a", "b"])
    assert player.get(f"/games/{view['id']}").json() == view
    assert player.get(f"/games/{view['id']}/result").status_code == 409
    result = player.result(player.play(view, "skip", "read", "skip"))
    assert (result["score"], result["steps"], result["optimum"]) == (10, [2, 1], 19)


def test_the_result_is_what_the_command_line_gives(player):
    result = player.result(player.finish(player.start(preset="diminishing", seed=3)))
    feed = readon("generate", "--preset", "diminishing", "--seed", 3).stdout
    scored = json.loads(readon("score", "-", "--json", stdin=feed).stdout)
    assert {key: result[key] for key in scored} == scored
    assert result["score"] == result["rivals"]["read-everything"]


def test_a_repeat_changes_nothing_and_any_other_wrong_move_is_a_conflict(player):
    first = player.start(feed=SMALL_FEED)
    now = player.play(first, "read", "read", "read")
    assert player.send(first, "read").json() == now
    assert player.send(first, "skip").status_code == 409
    assert player.send(now, "read").status_code == 409
    for seq in (-1, 4, 10**30):
        assert player.send(now, "read", seq=seq).status_code == 409
    assert player.get(f"/games/{now['id']}").json() == now


def test_a_game_is_its_owners_alone(client, player):
    view, other = player.start(), ApiPlayer(client)
    assert other.send(view, "read").status_code == 404
    for path in ("", "/result", "/trace"):
        assert other.get(f"/games/{view['id']}{path}").status_code == 404
    assert client.get(f"/api/games/{view['id']}").status_code == 401
    assert client.post("/api/games", headers={"Authorization": "Bearer x"}).status_code == 401


def test_feeds_that_differ_only_in_what_is_unread_give_the_same_replies(player):
    def replies(unread):
        articles = [
            {"hint": 5, "rates": [5, unread], "chunks": ["seen", f"unread {unread}"]},
            {"hint": 7, "rates": [unread] * 3},
            {"hint": 8, "rates": [2, unread]},
            {"hint": unread, "rates": [1] * unread, "headline": f"Later {unread}"},
        ]
        view = player.start(feed={"budget": 5, "articles": articles})
        seen = []
        for move in ("read", "skip", "skip", "read"):
            view = player.play(view, move)
            trace = player.get(f"/games/{view['id']}/trace").json() | {"started": None}
            for row in trace["moves"]:
                del row["server_time"]
            result = player.get(f"/games/{view['id']}/result").json()
            seen.append(json.dumps([view, trace, result]).replace(view["id"], ""))
        return seen

    assert replies(1) == replies(4)


@pytest.mark.parametrize(
    ("body", "status", "message"),
    [
        ({"preset": "hard"}, 422, "choose from"),
        ({"collection": "none"}, 422, "none"),
        ({"preset": "standard", "feed": SMALL_FEED}, 422, "not both"),
        ({"presets": "standard"}, 422, "presets"),
        ({"rules": {"magic": True}}, 422, "magic"),
        ({"feed": {"budget": 1, "articles": [{"hint": 1}]}}, 422, "article 1: rates"),
        ({"feed": {"budget": 1, "articles": [{}] * 1001}}, 413, "1,000"),
    ],
)
def test_a_bad_request_gets_one_line(player, body, status, message):
    reply = player.post("/games", **body)
    assert reply.status_code == status
    assert message in reply.json()["detail"]


@pytest.mark.parametrize("body", ["{", "[" * 5000, '{"name": "\\ud800"}', '{"name": "a\\u0000"}'])
def test_a_hostile_body_is_a_clear_refusal(client, body):
    reply = client.post("/api/players", content=body, headers={"content-type": "application/json"})
    assert reply.status_code in (400, 422)
    assert isinstance(reply.json()["detail"], str)


def test_tokens_are_stored_hashed(player, db):
    dump = repr(all_rows(db))
    assert "Tester" in dump
    assert player.token not in dump


def test_a_move_that_cannot_be_stored_is_an_error_and_safe_to_retry(player, db):
    view = player.start(feed=SMALL_FEED)
    with write_lock_held(db):
        reply = player.send(view, "read")
    assert (reply.status_code, reply.headers["retry-after"]) == (503, "1")
    assert player.play(view, "read")["score"] == 5


def test_more_players_than_threads_lose_nothing_to_a_crash(server):
    def play(_):
        player = ApiPlayer(http)
        return player, player.play(player.start(feed=SMALL_FEED), "read", "skip", "read")

    with httpx2.Client(base_url=server.url, timeout=60, trust_env=False) as http:
        with ThreadPoolExecutor(80) as pool:
            games = list(pool.map(play, range(80)))
        server.restart()
        for player, view in games:
            assert player.get(f"/games/{view['id']}").json() == view


def test_openapi_describes_the_api_alone(client):
    paths = client.get("/openapi.json").json()["paths"]
    assert {"/healthz", "/api/players", "/api/games/{id}/moves"} <= set(paths)
    assert all(path.startswith(("/api/", "/healthz")) for path in paths)


def test_a_bookmark_is_resumed_by_its_index_and_the_repeat_is_harmless(player):
    marked = player.play(player.start(feed=SMALL_FEED, rules={"bookmarks": 1}), "read", "bookmark")
    assert [mark["index"] for mark in marked["bookmarks"]] == [0]
    assert player.send(marked, "resume").status_code == 422
    assert player.send(marked, "resume", article=1).status_code == 409
    resumed = player.send(marked, "resume", article=0).json()
    assert player.send(marked, "resume", article=0).json() == resumed
    assert player.send(marked, "resume", article=1).status_code == 409
    over = player.play(resumed, "read", "bookmark", "skip", "finish")
    assert (player.result(over)["score"], player.result(over)["steps"]) == (9, [2, 0])


def test_rules_are_laid_over_the_presets_own(player):
    rules = player.start(preset="surfing", rules={"bookmarks": 5})["rules"]
    assert (rules["bookmarks"], rules["skimming"]) == (5, True)
    refused = player.post("/games", preset="surfing", rules={"tells": True})
    assert (refused.status_code, "cannot combine" in refused.json()["detail"]) == (422, True)


def test_an_unknown_preset_is_answered_with_every_one_that_starts(player):
    choices = player.post("/games", preset="evening").json()["detail"].split("choose from ")[1]
    listed = choices.split(", ")
    assert {"standard", "daily", *PUZZLES} <= set(listed)
    assert {player.post("/games", preset=name).status_code for name in listed} == {201}


def test_a_decision_time_must_be_a_number(player):
    view = player.start()
    replies = [player.send(view, "read", decision_ms=given) for given in (False, "9", 900)]
    assert [reply.status_code for reply in replies] == [422, 422, 200]
