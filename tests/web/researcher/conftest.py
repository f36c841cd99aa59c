import pytest

from readon.studies.researchers import logins
from tests.support.research import research_site


@pytest.fixture
def site(db, monkeypatch):
    """No password is set yet. Hashing is cheap here; the browser's tests pay its real cost."""
    monkeypatch.setattr(logins, "_SCRYPT_COST", (16, 8, 1))
    with research_site(db) as site:
        yield site


@pytest.fixture
def researcher(site):
    """The client, logged in."""
    site.set_up()
    return site.client
