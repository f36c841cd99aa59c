from pathlib import Path
from random import Random
from types import SimpleNamespace
from unittest.mock import patch

import pytest

from tests.support.server import Server

pytest_plugins = ["tests.support.databases"]

SHARED = Path(__file__).resolve().parents[2] / "shared"


@pytest.fixture(scope="session")
def shared():
    """The folder of reference material beside the checkout, read in place."""
    if not SHARED.is_dir():
        pytest.skip("the reference corpora (../shared) are not beside this checkout")
    return SHARED


@pytest.fixture(autouse=True)
def seeds(request):
    """The secret seeds of feeds dealt in this process. A test gets the same ones in every run."""
    rng, drawn = Random(request.node.nodeid), []

    def token_hex(size):
        drawn.append(rng.randbytes(size).hex())
        return drawn[-1]

    # Not `monkeypatch`: set up here, it would outlive the fixtures of a test that also uses it.
    fixed = SimpleNamespace(token_hex=token_hex)
    with (
        patch("readon.play.games.dealing.secrets", fixed),
        patch("readon.store.daily.secrets", fixed),
    ):
        yield drawn


@pytest.fixture
def db(database_kind, tmp_path, request):
    """A new database: the path of a file that does not exist yet, or a PostgreSQL URL."""
    if database_kind == "sqlite":
        yield tmp_path / "readon.db"
    else:
        with request.getfixturevalue("postgres").database(tmp_path) as url:
            yield url


@pytest.fixture
def client(db):
    """The whole application in this process, on a real database."""
    from fastapi.testclient import TestClient

    from readon.settings import Settings
    from readon.web.app import create_app

    with TestClient(create_app(Settings(db=str(db)))) as client:
        yield client


@pytest.fixture
def services(client):
    return client.app.state.services


@pytest.fixture
def server(db):
    """`readon serve` in a process of its own. It has `url`, `db`, `stop`, `start` and `restart`."""
    with Server(db) as server:
        yield server
