from html import unescape

import pytest
from fastapi.testclient import TestClient

from readon.play.boards import holds
from readon.settings import Settings
from readon.store.daily import find_round
from readon.web.app import create_app
from tests.support.boards import Contestant
from tests.support.daily import HandClock, Reader, fix_daily_feeds
from tests.support.databases import migrated
from tests.support.scouts import a_little_short

MONDAY, FRIDAY = "2027-03-01", "2027-03-05"
WHY = "its close calls turned out far better than chance usually allows"
OFF = "ot on the public board at present"


@pytest.fixture
def client(db):
    app = create_app(Settings(db=str(migrated(db))), HandClock(f"{MONDAY}T12:00"))
    with TestClient(app) as client:
        fix_daily_feeds(client.app.state.services, MONDAY)
        yield client


def after_a_look(client, day=MONDAY):
    """One identity plays to see the feed, and a second then plays nearly its best."""
    client.app.state.services.clock.set(f"{day}T12:00")
    first, second = Reader(client, "First"), Reader(client, "Second")
    looked = first.finish(first.start(), chunks=1)
    feed = find_round(first.services.database, day)[1]
    return first, looked, second, second.make(second.start(), a_little_short(feed))


def ranked(reader):
    rows = reader.get("/api/boards/daily").json()["rows"]
    return [row["name"] for row in rows if row["rank"]]


@pytest.mark.parametrize("day", [MONDAY, FRIDAY])
def test_a_second_identity_that_looked_first_is_held_told_and_can_be_released(client, day):
    first, looked, second, game = after_a_look(client, day)
    result = second.get(f"/api/games/{game}/result").json()
    assert 0.95 * result["optimum"] < result["score"] < result["optimum"]
    assert ranked(first) == ["First"]
    assert first.get(f"/api/games/{looked}/result").json()["notice"] is None

    notice = result["notice"]
    assert WHY in notice
    assert result["sealed"]
    assert not any(map(str.isdigit, notice))  # It names no story, move or figure.
    assert second.get("/api/boards/daily").json()["notice"] == notice
    for path in (f"/games/{game}/result", "/daily", "/boards/daily"):
        assert notice in unescape(second.get(path).text)
    assert "1-day streak" in second.get("/daily").text
    assert WHY not in first.get("/daily").text

    [held] = second.services.moderation.held(9)
    assert (held.game, held.reason) == (game, "luck")
    second.services.moderation.release(game)
    assert ranked(first) == ["Second", "First"]
    assert second.get(f"/api/games/{game}/result").json()["notice"] is None
    assert "not on" not in second.get("/daily").text


def test_groups_and_challenges_follow_the_hold_and_tell_others_no_reason(client):
    first, looked, second, game = after_a_look(client)
    group = second.post("/groups", name="Class").headers["location"].split("?")[0]
    sent = second.post(f"/games/{game}/challenge").headers["location"]
    answered = first.post(f"/games/{looked}/challenge").headers["location"]
    second.post(f"{answered}/accept")
    board = second.get(f"{group}/boards/daily").text
    assert WHY in board
    assert "Nobody is ranked here yet" in board
    for path in (sent, answered):
        page = first.get(path).text
        assert page.count(OFF) == 1
        assert WHY not in page
    assert first.get(f"{sent}/card.png").status_code == 200

    second.services.moderation.release(game)
    assert "Nobody is ranked here yet" not in second.get(f"{group}/boards/daily").text
    assert OFF not in first.get(sent).text + first.get(answered).text


def test_a_feed_is_prepared_once_and_only_for_a_daily(client, monkeypatch):
    prepared, prepare = [], holds.Lookout
    monkeypatch.setattr(holds, "Lookout", lambda *given: prepared.append(1) or prepare(*given))
    services = client.app.state.services
    holds._lookout.cache_clear()
    for preset, count in (("standard", 0), ("daily", 1), ("daily", 1)):
        player = Contestant(services)
        player.play(player.start(preset))
        assert len(prepared) == count
