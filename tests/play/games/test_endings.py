import json

import pytest

from readon.play.games.dealing import NewGame
from readon.store.games.records import game_by_id
from tests.support.api import SMALL_FEED, ApiPlayer
from tests.support.cli import readon


def test_the_review_is_stored_with_the_last_move_and_given_by_the_api(client, services):
    player = ApiPlayer(client)
    view = player.finish(player.start(preset="standard"))
    result, game = player.result(view), game_by_id(services.database, 1).game
    assert (result["coach"], len(result["regrets"])) == ("exact", view["seq"])
    assert result["expected"] == pytest.approx(129.2884, abs=5e-5)
    assert result["adjusted"] == pytest.approx(result["expected"] - sum(result["regrets"]))
    assert (game.adjusted, game.rivals, game.bot) == (result["adjusted"], result["rivals"], True)
    assert "coach" in result["rivals"]


@pytest.mark.parametrize("body", [{"preset": "surfing"}, {"feed": SMALL_FEED}])
def test_a_game_that_the_coach_cannot_value_says_so(client, body):
    player = ApiPlayer(client)
    result = player.result(player.finish(player.start(**body)))
    assert (result["coach"], result["adjusted"]) == ("none", None)


def test_a_collections_estimate_outlasts_changes_to_the_collection(client, db, tmp_path):
    def add(rates):
        path = tmp_path / "more.jsonl"
        rows = (
            json.dumps({"headline": f"{rates} {n}", "chunks": ["A.", "B."], "rates": [n, rates]})
            for n in range(1, 7)
        )
        path.write_text("\n".join(rows))
        assert readon("import", path, "--collection", "mine", db=db).returncode == 0

    add(1)
    player = ApiPlayer(client)
    view = player.finish(player.start(collection="mine"))
    before = player.result(view)
    add(9)
    later = player.result(player.finish(player.start(collection="mine")))
    assert (before["coach"], later["coach"], player.result(view)) == (
        "estimate",
        "estimate",
        before,
    )
    assert later["expected"] > before["expected"]


@pytest.mark.parametrize(("preset", "last"), [("standard", "skip"), ("bookmarks", "finish")])
def test_an_abandoned_game_skips_the_rest_once(client, services, preset, last):
    player = ApiPlayer(client)
    view = player.play(player.start(preset=preset), "read", *["bookmark"] * (last == "finish"))
    for now_ms in (5, 6):
        services.endings.abandon(1, now_ms)
    record = game_by_id(services.database, 1)
    assert (record.game.score, record.game.ended_ms) == (view["score"], 5)
    assert (record.moves[-1].kind, record.moves[-1].actor) == (last, "server")
    assert player.send(view, "read").status_code == 409


def test_one_move_through_the_api_makes_a_browser_game_a_bots(client, services):
    player = ApiPlayer(client)
    turn = services.starter.start(player.token, NewGame("first"))
    player.play({"id": turn.id, "seq": 0}, "read")
    assert not game_by_id(services.database, 1).game.bot
    services.endings.abandon(1, 0)
    assert game_by_id(services.database, 1).game.bot
