import gc
import os
import sys
from contextlib import nullcontext
from pathlib import Path
from random import Random
from types import SimpleNamespace
from unittest.mock import patch

import pytest

from tests.support.forking import forked_starts
from tests.support.server import Server

# Before anything imports NumPy, whose threads would only compete with the other tests.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
# Many containers forbid it, and then each of hundreds of processes compiles the product again.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
sys.dont_write_bytecode = False

pytest_plugins = ["tests.support.databases", "tests.support.quick"]
collect_ignore = ["firefox"]  # It runs when it is named.

SHARED = Path(__file__).resolve().parents[2] / "shared"


def pytest_addoption(parser):
    parser.addoption("--no-fork", action="store_true", help="start each readon process afresh")


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_auto_num_workers():
    """One more than the cores, since many tests wait for a disk, a lock or a timer."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return int(os.environ.get("PYTEST_XDIST_AUTO_NUM_WORKERS", cores + 1))


def pytest_collection_finish():
    gc.freeze()  # Otherwise each full collection looks at every module and every test again.


@pytest.fixture(scope="session", autouse=True)
def _process_starts(pytestconfig):
    with nullcontext() if pytestconfig.getoption("--no-fork") else forked_starts():
        yield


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
    from tests.support.databases import migrated

    with TestClient(create_app(Settings(db=str(migrated(db))))) as client:
        yield client


@pytest.fixture
def services(client):
    return client.app.state.services


@pytest.fixture
def server(db):
    """`readon serve` in a process of its own. It has `url`, `db`, `stop`, `start` and `restart`."""
    with Server(db) as server:
        yield server
