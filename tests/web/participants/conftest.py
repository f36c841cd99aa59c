import pytest
from fastapi.testclient import TestClient

from readon.settings import Settings
from readon.web.app import create_app
from tests.support.daily import HandClock
from tests.support.databases import migrated
from tests.support.studies import open_study, study_toml
from tests.support.study_visitor import Visitor


@pytest.fixture
def clock():
    return HandClock("2026-03-02T10:00")


@pytest.fixture
def client(db, clock):
    """With limits per address that any second visitor would run into."""
    settings = Settings(db=str(migrated(db)), players_per_hour=1, games_per_minute=1)
    with TestClient(create_app(settings, clock)) as client:
        yield client


@pytest.fixture
def launch(client):
    """Opens the small study, and returns a first visitor."""

    def launch(**how):
        open_study(client.app.state.services, client.app.state.studies, study_toml(**how))
        return Visitor(client)

    return launch
