"""Starting a ranked game while another is open."""

import re
from html import unescape

import pytest
from fastapi.testclient import TestClient

from readon.play.games.deadlines import AWAY_MS
from readon.settings import Settings
from readon.web.app import create_app
from tests.support.daily import HandClock, Reader
from tests.support.databases import migrated


@pytest.fixture
def ada(db):
    app = create_app(Settings(db=str(migrated(db))), HandClock("2027-03-01T12:00"))
    with TestClient(app) as client:
        yield Reader(client)


def start_forms(page):
    forms = re.findall(r'<form[^>]* action="/games(?:#mix)?"[^>]*>(.*?)</form>', page.text, re.S)
    hidden = r'type="hidden" name="(\w+)" value="([^"]*)"'
    return [{name: unescape(value) for name, value in re.findall(hidden, form)} for form in forms]


def start(ada, **form):
    return ada.post("/games", **form).headers["location"].removeprefix("/games/").rstrip("#")


def is_over(ada, game):
    return ada.services.games.turn(ada.token, game).seen.over


def test_every_page_loaded_earlier_offers_to_continue_first(ada):
    done = ada.finish(start(ada, preset="standard"))
    pages = ("/", "/boards", "/boards/skill", f"/games/{done}/result")
    forms = [form for page in pages for form in start_forms(ada.get(page))]
    *editions, mix = (
        f for f in start_forms(ada.get("/editions")) if f.get("preset") in (None, "tells")
    )
    forms += [*editions, mix | {"edition": "preset:standard"}]
    [briefing] = [form for form in forms if form.get("preset") == "briefing"]
    forms.remove(briefing)  # It is not ranked, so it closes nothing.
    assert len(forms) == 8
    game = start(ada, preset="diminishing")
    for form in forms:
        offer = ada.post("/games", **form)
        assert f'href="/games/{game}">Continue your game' in offer.text
        assert "Diminishing stands at 0 points, with 24 reads left" in offer.text
    assert not is_over(ada, game)
    assert ada.services.results.history(ada.token).total == 2
    assert start(ada, **briefing) != game and not is_over(ada, game)


def test_agreeing_closes_only_the_game_that_was_named(ada):
    first = start(ada, preset="standard")
    [agreed] = start_forms(ada.post("/games", preset="tells", ask_first=1))
    [stale] = start_forms(ada.post("/games", preset="standard", ask_first=1))
    second = start(ada, **agreed)
    assert is_over(ada, first)
    assert ada.services.games.turn(ada.token, second).preset == "tells"
    assert f'href="/games/{second}"' in ada.post("/games", **stale).text
    assert not is_over(ada, second)


def test_a_browser_is_asked_whatever_its_form_holds_and_a_program_is_not(ada):
    game = start(ada, preset="standard")
    assert (
        "Continue your game"
        in ada.client.post("/games", headers={"Sec-Fetch-Mode": "navigate"}).text
    )
    start(ada, preset="standard")
    assert is_over(ada, game)


def test_nobody_is_asked_where_nothing_would_be_lost(ada):
    game = start(ada, preset="standard")
    for preset in ("daily", "surfing"):
        start(ada, preset=preset, ask_first=1)
    assert not is_over(ada, game)
    ada.services.clock.now_ms += AWAY_MS
    assert start(ada, preset="standard", ask_first=1) != game
