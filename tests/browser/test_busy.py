"""A page that the server refuses asks again by itself, and loses nothing that was sent."""

import threading
import time
from contextlib import contextmanager
from types import SimpleNamespace

import pytest
import uvicorn
from playwright.sync_api import expect

from readon.settings import Settings
from readon.web.app import create_app
from readon.web.server.admission import Lane
from tests.browser.test_accessibility import problems
from tests.browser.test_study import launch, press
from tests.support.server import free_port
from tests.support.studies import stored


@pytest.fixture
def site(tmp_path):
    """In this process, so that the test can shut a lane."""
    db, port = tmp_path / "readon.db", free_port()
    app = create_app(Settings(db=str(db)))
    server = uvicorn.Server(uvicorn.Config(app, port=port, log_config=None, ws="none"))
    thread = threading.Thread(target=server.run)
    thread.start()
    while not server.started and thread.is_alive():
        time.sleep(0.01)
    yield SimpleNamespace(url=f"http://127.0.0.1:{port}", state=app.state, db=db)
    server.should_exit = True
    thread.join()


@contextmanager
def refused(site, page):
    site.state.lanes.pages = Lane(0, 0)
    yield
    expect(page.get_by_role("heading", name="The presses are busy")).to_be_visible()
    site.state.lanes.pages = Lane(2, 10)


def test_a_link_and_a_start_are_tried_again(new_player, site):
    page = new_player(site).page
    with refused(site, page):
        page.goto("/")
    play = page.locator('form[action="/games"] button').first
    play.wait_for()
    with refused(site, page):
        play.click()
    page.locator("#turn").wait_for()
    assert stored(site.db, "SELECT preset FROM game") == [("first",)]


@pytest.mark.parametrize("scripts", [True, False])
def test_consent_is_sent_again_by_itself_or_by_the_button(new_player, site, scripts):
    launch(site.state.services, "busy")
    page = new_player(site, java_script_enabled=scripts).page
    page.goto("/s/busy?PROLIFIC_PID=abc")
    with refused(site, page):
        press(page, "I agree")
    if not scripts:
        expect(page.get_by_text("by itself")).to_be_hidden()
        press(page, "Try now")
    page.locator('[data-step="instructions"]').wait_for()
    assert stored(site.db, "SELECT external_id FROM platform_identity") == [("abc",)]


def test_axe_finds_nothing_on_the_busy_page(new_player, site):
    site.state.lanes.pages = Lane(0, 0)
    page = new_player(site).page
    page.route("**/busy.js*", lambda route: route.fulfill(content_type="text/javascript"))
    page.goto("/boards")
    assert not problems(page)
