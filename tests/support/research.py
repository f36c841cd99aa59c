"""A site with the small study open, its researcher, and a clock that the test sets."""

import re
from contextlib import contextmanager

from fastapi.testclient import TestClient

from readon.settings import Settings
from readon.studies.flow import Arrival
from readon.studies.monitor import funnels
from readon.studies.researchers import Researchers
from readon.web.app import create_app
from tests.support.databases import all_rows, migrated, stored_bytes
from tests.support.studies import SLUG, open_study, take_part

PASSWORD = "correct horse café"
OTHER_PASSWORD = "a colleague’s password"
STUDY = f"/research/studies/{SLUG}"


def prolific(external_id, kind="real"):
    return Arrival(kind, "prolific", external_id, {"SESSION_ID": f"session-of-{external_id}"})


def link_in(reply):
    [link] = re.findall(r"/research/setup/[\w-]+", reply.text)
    return link


def join(client, invitation, password=OTHER_PASSWORD):
    """Another browser on the same site, logged in through the link on that page."""
    other = TestClient(client.app, follow_redirects=False)
    other.portal = client.portal  # The app's tasks live on one event loop.
    reply = other.post(link_in(invitation), data={"password": password, "again": password})
    assert reply.status_code == 303
    return other


class Site:
    def __init__(self, db):
        self.db, self.now_ms = db, 1_800_000_000_000
        app = create_app(Settings(db=str(migrated(db))), lambda: self.now_ms)
        self.client = TestClient(app, follow_redirects=False)

    def open(self):
        self.services, self.studies = self.client.app.state.services, self.client.app.state.studies
        self.researchers = Researchers(self.services.database, self.services.clock)
        self.flow = open_study(self.services, self.studies)

    def set_up(self, password=PASSWORD):
        form = {"password": password, "again": password}
        return self.client.post(self.researchers.new_setup_path(), data=form)

    def invite(self, name, **more):
        """In the first administrator's name."""
        if self.client.get("/research").status_code != 200:
            self.set_up()
        return self.client.post("/research/accounts", data={"name": name, **more})

    def take_part(self, entry=None, **how):
        return take_part(self.services, self.flow, entry, **how)

    def code(self, token):
        return self.flow.find(token).person.code

    def funnels(self):
        return funnels(self.services, self.studies, self.studies.get(SLUG))

    def rows(self):
        return all_rows(self.db)

    def stored_bytes(self):
        return stored_bytes(self.db)


@contextmanager
def research_site(db):
    site = Site(db)
    with site.client:
        site.open()
        yield site
