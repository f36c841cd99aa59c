from random import Random
from statistics import fmean

import pytest

import readon
from tests.support.api import ApiPlayer


def test_the_reduction_is_simulated_on_request_and_kept_with_the_feed(client):
    player = ApiPlayer(client)
    view = player.start(preset="standard", seed=2)
    path = f"/games/{view['id']}/rivals"
    assert player.post(path, name="reduction").status_code == 409
    assert player.result(player.finish(view))["simulated_rivals"] == {}
    assert player.post(path, name="oracle").status_code == 422
    found = player.post(path, name="reduction").json()["simulated_rivals"]["reduction"]

    feed, rng = readon.generate("standard", 2), Random(99)
    runs = [readon.play_through(feed, readon.make_strategy("reduction", rng)) for _ in range(1000)]
    assert found["mean"] == pytest.approx(fmean(r.score for r in runs), abs=7 * found["stderr"])

    friend = ApiPlayer(client)
    result = friend.result(friend.finish(friend.start(preset="standard", seed=2)))
    assert result["simulated_rivals"] == {"reduction": found}


def test_the_result_page_offers_the_reduction_once(client):
    player = ApiPlayer(client)
    game = f"/games/{player.finish(player.start(preset='first'))['id']}"
    client.cookies.set("readon_player", player.token)
    before = client.get(f"{game}/result").text
    after = client.post(f"{game}/rivals/reduction").text
    assert ("Add a rival" in before, "simulated runs" in before) == (True, False)
    assert ("Add a rival" in after, "simulated runs" in after) == (False, True)
    assert "Adaptive" in before
