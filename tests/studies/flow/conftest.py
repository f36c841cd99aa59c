import pytest

from readon.play.services import Services
from readon.settings import Settings
from readon.studies.registry import Studies
from tests.support.daily import HandClock
from tests.support.databases import migrated


@pytest.fixture
def clock():
    return HandClock("2026-03-02T10:00")


@pytest.fixture
def services(db, clock):
    services = Services(Settings(db=str(migrated(db))), clock)
    yield services
    services.close()


@pytest.fixture
def studies(services):
    return Studies(services)
