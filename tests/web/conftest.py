from contextlib import contextmanager

import pytest
from fastapi.testclient import TestClient

from readon.settings import Settings
from readon.web.app import create_app
from tests.support.daily import HandClock
from tests.support.databases import migrated


@pytest.fixture
def clock():
    return HandClock("2031-03-04T05:06:07")


@pytest.fixture
def worker(db, clock):
    """Starts the application, as often as it is called, on one database and one clock."""
    settings = Settings(db=str(migrated(db)))

    @contextmanager
    def worker():
        with TestClient(create_app(settings, clock)) as client:
            yield client

    return worker
