from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager

import pytest

from tests.browser.conftest import browser, new_player  # noqa: F401
from tests.support.nginx import Nginx, need_nginx
from tests.support.server import Server

RECOVERIES_PER_HOUR = 2


@contextmanager
def behind_nginx(db, folder, database_kind):
    """Two servers on PostgreSQL, or one with two workers on SQLite."""
    need_nginx()
    env = {
        "READON_FASTEST_MOVE_MS": "0",
        "READON_RECOVERIES_PER_HOUR": str(RECOVERIES_PER_HOUR),
        "READON_LOG_LEVEL": "debug",  # Which names the process that answered each request.
    }
    workers = ("1", "1") if database_kind == "postgres" else ("2",)
    servers = [Server(db, "--workers", count, env=env) for count in workers]
    with ExitStack() as running:
        for server in servers:
            running.callback(server.kill)
        with ThreadPoolExecutor() as pool:
            list(pool.map(Server.start, servers))
        yield running.enter_context(Nginx(folder, servers))


@pytest.fixture(scope="module")
def site(new_db, database_kind, tmp_path_factory):
    with behind_nginx(new_db(), tmp_path_factory.mktemp("nginx"), database_kind) as site:
        yield site
