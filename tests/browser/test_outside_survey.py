"""To a survey on another site and back, where the browser decides on cookies and the Referer."""

import threading
from contextlib import closing
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest
from playwright.sync_api import expect

from readon.play.services import Services
from readon.settings import Settings
from readon.studies.registry import Studies
from tests.support.studies import open_study
from tests.support.study_files import study_file


@pytest.fixture
def survey(site):
    """A form whose answer redirects to the fixed return address, as survey tools do."""

    class Survey(BaseHTTPRequestHandler):
        def do_GET(self):
            if self.path.startswith("/?"):
                server.referers.append(self.headers["Referer"])
            self.send_response(200)
            self.send_header("Content-Type", "text/html")
            self.end_headers()
            self.wfile.write(b'<form method="post"><button>Send</button></form>')

        def do_POST(self):
            self.send_response(302)
            self.send_header("Location", f"{site.url}/s/outside/return/mood")
            self.end_headers()

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Survey) as server:
        server.referers = []
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield server
        server.shutdown()


def test_there_and_back_without_javascript(browser, site, survey):
    # To a browser, localhost and 127.0.0.1 are two sites.
    assert "127.0.0.1" in site.url
    url = f"http://localhost:{survey.server_port}/?pid={{participant}}"
    source = study_file(f'[[surveys]]\nid = "mood"\nat = "before"\nurl = "{url}"', slug="outside")
    with closing(Services(Settings(db=str(site.db)))) as services:
        open_study(services, Studies(services), source)
    with browser.new_context(java_script_enabled=False) as context:
        page = context.new_page()
        page.goto(f"{site.url}/s/outside")
        page.get_by_role("button", name="I agree").click()
        page.get_by_role("button", name="Continue").click()
        page.get_by_role("link", name="Open the survey").click()
        expect(page.get_by_role("button", name="Send")).to_be_visible(timeout=20_000)
        page.go_back()
        page.get_by_role("link", name="Open the survey").click()
        page.get_by_role("button", name="Send").click()
        expect(page.get_by_role("button", name="Start the round")).to_be_visible(timeout=20_000)
    assert set(survey.referers) == {None}
