"""A whole game, a paced one and a whole study in Firefox. Run only when the folder is named."""

from contextlib import closing

import httpx2
import pytest
from selenium.webdriver.common.by import By

from readon.play.services import Services
from readon.settings import Settings
from readon.studies.registry import Studies
from tests.support.databases import sql
from tests.support.studies import SLUG, good_answers, open_study, study_toml

# Selenium asks geckodriver to shut down, and leaves the refusal unclosed.
pytestmark = pytest.mark.filterwarnings("ignore:Implicitly cleaning up <HTTPError:ResourceWarning")


def token_of(visitor, cookie="readon_player"):
    return visitor.driver.get_cookie(cookie)["value"]


def fetch(visitor, path, **request):
    with httpx2.Client(base_url=visitor.site_url, trust_env=False) as http:
        http.cookies["readon_player"] = token_of(visitor)
        http.headers["Authorization"] = f"Bearer {token_of(visitor)}"
        reply = http.request("POST" if request else "GET", path, **request)
    return reply.raise_for_status().json()


def start_playing(visitor):
    visitor.open("/")
    visitor.click(visitor.button("Play"))
    return f"/games/{visitor.driver.current_url.rpartition('/')[2]}"


def test_a_script_error_would_be_noticed(firefox):
    firefox.open("/")
    firefox.driver.execute_script("setTimeout(() => { throw new Error('on purpose') })")
    firefox.until(lambda: "on purpose" in "".join(firefox.script_errors()), "the error")


def test_a_game_from_the_front_page_to_its_review(visitor, tmp_path):
    game = start_playing(visitor)
    visitor.click(visitor.one("#read"))
    visitor.driver.save_screenshot(tmp_path / "game.png")
    visitor.driver.refresh()
    moves = ["read", *visitor.play_round(lambda move: visitor.press(move[0]))]

    trace = fetch(visitor, f"{game}/trace.json")
    assert (trace["over"], [move["move"] for move in trace["moves"]]) == (True, moves)
    devices = [move["device"] for move in trace["moves"]]
    assert devices == ["mouse"] + ["keyboard"] * (len(moves) - 1)
    assert str(trace["score"]) in visitor.one(".verdict").text
    visitor.driver.save_full_page_screenshot(str(tmp_path / "result.png"))
    visitor.click(visitor.one(f"a[href^='{game}/review']"))
    assert trace["moves"][0]["headline"] in visitor.one("main").get_attribute("textContent")


def test_a_paced_game_runs_to_its_end(visitor):
    start_playing(visitor)
    story = {"headline": "Bridge reopens", "hint": 5, "rates": [5] * 4}
    feed = {"budget": 4, "articles": [story, story], "rules": {"pace_ms": 300}}
    game = f"/games/{fetch(visitor, '/api/games', json={'feed': feed})['id']}"
    visitor.open(game)
    visitor.press("r")
    visitor.one("#pace-toggle").click()
    visitor.one(".verdict")
    trace = fetch(visitor, f"{game}/trace.json")
    assert [move["actor"] for move in trace["moves"]] == ["player"] + ["clock"] * 3
    assert trace["score"] == 20


def test_a_study_from_consent_to_the_completion_code(visitor, site):
    with closing(Services(Settings(db=str(site.db)))) as services:
        flow = open_study(services, Studies(services), study_toml(extra="[recall]\nquestions = 1"))
        visitor.open(f"/s/{SLUG}")
        visitor.click(visitor.driver.find_element(By.XPATH, "//button[contains(., 'I agree')]"))
        token = token_of(visitor, "readon_study")
        while (step := flow.step(token)).kind != "finished":
            if step.game_id:
                visitor.play_round(lambda move: visitor.click(visitor.one(f"#{move}")))
                continue
            for name, value in good_answers(step).items():
                inputs = visitor.all(f"[name='{name}']")
                inputs[int(value)].click() if len(inputs) > 1 else inputs[0].send_keys(value)
            visitor.click(visitor.one("#onward"))
        player_id = flow.find(token).person.player_id

    assert visitor.one("#code").text == "LABDONE"
    games = f"FROM game JOIN move ON game.id = game_id WHERE player_id = {player_id}"
    assert sql(site.db, f"SELECT count(DISTINCT game_id) {games}") == [(3,)]
    measured = "device, hidden_ms, decision_ms > 0, last_chunk_ms > 0"
    assert sql(site.db, f"SELECT DISTINCT {measured} {games}") == [("mouse", 0, 1, 1)]
