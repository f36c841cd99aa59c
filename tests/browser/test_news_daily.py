import json
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest
from playwright.sync_api import expect

from tests.browser.test_accessibility import problems
from tests.support.cli import readon
from tests.support.server import Server


@pytest.fixture
def feeds(shared):
    handler = partial(SimpleHTTPRequestHandler, directory=shared / "corpora/feeds")
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


def test_a_followed_feed_is_played_as_a_daily_and_ends_in_a_reading_list(new_player, db, feeds):
    followed = readon("collection", "follow", "preprints", f"{feeds}/biorxiv.rdf", db=db)
    assert followed.returncode == 0, followed.stderr
    given = readon("collection", "daily", "preprints", "--json", db=db)
    assert json.loads(given.stdout)["playable"]
    with Server(db) as site:
        player = new_player(site)
        page = player.page
        page.goto("/")
        expect(page.locator(".primary")).to_have_text(["Play"])
        assert problems(page) == []
        page.get_by_role("link", name="Real news").click()
        page.get_by_role("button", name="Play today’s round").click()
        player.arrive()
        expect(page.get_by_text("Fiction", exact=True)).to_have_count(0)
        first = page.locator("main h1").inner_text()
        player.play_to_the_end()

        link = page.locator("#stayed").get_by_role("link", name=first)
        assert "biorxiv.org/" in link.get_attribute("href")
        assert "noreferrer" in link.get_attribute("rel")
        assert problems(page) == []

        assert readon("collection", "daily", "preprints", "--off", db=db).returncode == 0
        page.goto("/")
        expect(page.locator(".teaser")).to_have_count(1)
