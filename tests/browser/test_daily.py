import threading
from datetime import UTC, datetime
from types import SimpleNamespace

import pytest
import uvicorn
from playwright.sync_api import expect

from readon.settings import Settings
from readon.store import daily as store
from readon.web.app import create_app
from tests.browser.player import DESKTOP
from tests.browser.test_accessibility import problems
from tests.support.daily import HandClock
from tests.support.server import free_port

TUESDAY = "2027-03-02"  # On deadline: ten reads, so a round is short.


@pytest.fixture
def site(db, monkeypatch):
    """A real server in this process, so that the test can set its clock."""
    monkeypatch.setattr(store, "daily_secret", lambda *_: b"the same stories in every run")
    clock, port = HandClock(f"{TUESDAY}T23:00"), free_port()
    app = create_app(Settings(db=str(db)), clock)
    server = uvicorn.Server(uvicorn.Config(app, port=port, log_level="warning", ws="none"))
    thread = threading.Thread(target=server.run)
    thread.start()
    while thread.is_alive() and not server.started:
        thread.join(0.02)
    yield SimpleNamespace(url=f"http://127.0.0.1:{port}", clock=clock, app=app)
    server.should_exit = True
    thread.join()


def begin(player):
    player.page.goto("/")
    player.page.get_by_role("link", name="On deadline").click()
    player.page.get_by_role("button", name="Play today’s round").click()
    return player.arrive()


def finish(player, site, skips=0):
    """At a person's pace by the server's clock. Returns the score."""

    def act(move):
        site.clock.now_ms += 2000
        player.press(move[0])

    for _ in range(skips):
        act("skip")
    player.play_to_the_end(act)
    return player.page.locator(".scores .reader-you dd").inner_text().strip()


def standings(player, address="/daily"):
    """Each person's rank and score, and whether the row is marked as the player's own."""
    player.page.goto(address)
    return [
        (
            row.locator(".rank").inner_text(),
            row.locator(".score").inner_text(),
            "you" in row.get_attribute("class"),
        )
        for row in player.page.locator(".board tbody tr:not(.algorithm)").all()
    ]


def test_two_players_rank_review_and_retry_across_midnight(new_player, site):
    ada = new_player(site, permissions=["clipboard-read", "clipboard-write"])
    bo = new_player(site, viewport=DESKTOP, color_scheme="dark", timezone_id="Pacific/Auckland")
    adas = finish(begin(ada), site)
    assert problems(ada.page) == []
    ranked = ada.game

    # Bo begins before midnight and finishes after it. Ada has a second attempt meanwhile.
    assert standings(ada) == [("1", adas, True)]
    ada.page.get_by_role("button", name="Play again, unranked").click()
    assert finish(ada.arrive(), site, skips=4) != adas
    assert standings(ada) == [("1", adas, True)]
    site.clock.set(f"{TUESDAY}T23:59:58")
    bos = finish(begin(bo), site, skips=2)
    assert datetime.fromtimestamp(site.clock() / 1000, UTC).day == 3
    assert standings(bo) == []
    expect(bo.page.get_by_role("heading", level=1)).to_have_text("Clickbait")

    day = f"/daily/{TUESDAY}"
    best_first = list(enumerate(sorted([adas, bos], key=int, reverse=True), start=1))
    boards = {mine: [(str(n), s, s == mine) for n, s in best_first] for mine in (adas, bos)}
    assert standings(bo, day) == boards[bos]
    assert standings(ada, day) == boards[adas]

    ada.page.locator("#recall summary").click()
    assert problems(ada.page) == []
    token = ada.page.context.cookies()[0]["value"]
    asked = site.app.state.services.daily_history.recall(token, TUESDAY).questions
    for number, (_, question) in enumerate(asked, start=1):
        ada.page.locator(f"[name=answer{number}]").nth(question.answer).check()
    ada.page.get_by_role("button", name="Check my answers").click()
    expect(ada.page.locator("#recall")).to_contain_text("you have earned the Total recall badge")
    ada.page.get_by_role("button", name="Copy").click()
    expect(ada.page.locator("#copied")).to_have_text("Copied.")
    assert f"{adas} points" in ada.page.evaluate("navigator.clipboard.readText()")

    for player, game, score in ((ada, ranked, adas), (bo, bo.game, bos)):
        player.page.goto(f"{game}/result")
        expect(player.page.locator("#feed")).to_have_count(0)
        player.page.get_by_role("link", name="Review your moves").click()
        retry = player.page.get_by_role("button", name="Retry this mistake").first
        seq = retry.get_attribute("value")
        retry.click()
        player.expect_seq(seq)
        assert player.page.url != game
        finish(player, site)
        assert standings(player, day) == boards[score]

    site.clock.set("2027-03-03T00:30")
    assert standings(bo, day) == boards[bos]
    assert problems(bo.page) == []
    bo.page.locator(f"[href$='{ranked.removeprefix(site.url)}']").click()
    expect(bo.page.locator(".scores .reader-you dd")).to_have_text(adas)
    expect(bo.page.locator("#feed .headline")).to_have_count(30)
    bo.page.goto("/daily/archive")
    assert problems(bo.page) == []
