"""A participant over HTTP, with a cookie jar of their own and no JavaScript."""

import html
import re
from copy import copy

from fastapi.testclient import TestClient

from tests.support.studies import ENDINGS, SLUG, good_answers

HOME = f"/s/{SLUG}"
PROLIFIC = "?PROLIFIC_PID=5f3a9c0011&STUDY_ID=study1&SESSION_ID=session1"


class Visitor:
    def __init__(self, client):
        self.flow, self.services = client.app.state.flow, client.app.state.services
        self.http, self.page = TestClient(client.app), None

    def new_tab(self):
        tab = copy(self)
        tab.page = None
        return tab

    def get(self, address):
        self.page = self.http.get(address)
        return self

    def post(self, address, **form):
        self.page = self.http.post(address, data=form)
        return self

    @property
    def text(self):
        return self.page.text

    @property
    def token(self):
        return self.http.cookies["readon_study"]

    @property
    def kind(self):
        return "game" if 'id="turn"' in self.text else self.find('data-step="(.*?)"')

    def find(self, pattern):
        return html.unescape(re.search(pattern, self.text)[1])

    def submit(self, **form):
        """Send the page's form, with its hidden fields."""
        hidden = re.findall(r'type="hidden" name="(\w+)" value="(.*?)"', self.text)
        return self.post(self.find(' action="(.*?)"'), **dict(hidden) | form)

    def join(self, query=""):
        return self.get(HOME + query).submit(agree="yes")

    def move(self):
        """Read if that is possible, else press the other button."""
        can_read = "aria-disabled" not in self.find('<button id="read"(.*?)>')
        return self.submit(move="read" if can_read else self.find('id="skip".*?value="(.*?)"'))

    def carry_on(self, until=None):
        while self.kind not in (until, *ENDINGS):
            if self.kind == "game":
                self.move()
            else:
                self.submit(**good_answers(self.flow.step(self.token)))
            assert self.page.status_code == 200, self.text
        return self
