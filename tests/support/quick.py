"""`--quick` leaves out the tests that need a browser or an outside server, and the slow ones.

What a test needs follows from its folder, its fixtures and its parameters.
"""

from pathlib import Path

import pytest

TESTS = Path(__file__).parents[1]
# Chromium, nginx, outages that must be waited out, the package index, and thousands of requests.
FOLDERS = [TESTS / name for name in ("browser", "cluster", "faults", "packaging", "web/bad_input")]
FIXTURES = {"browser", "postgres", "own_postgres"}


def pytest_addoption(parser):
    parser.addoption("--quick", action="store_true", help="no browser or outside server")


def pytest_configure(config):
    config.addinivalue_line("markers", "slow: takes many seconds, so --quick leaves it out")
    if config.getoption("--quick") and config.getoption("--database") == "postgres":
        raise pytest.UsageError("--quick leaves out PostgreSQL, so it cannot go with --database")


def pytest_ignore_collect(collection_path, config):
    return (config.getoption("--quick") and collection_path in FOLDERS) or None


def pytest_collection_modifyitems(config, items):
    if config.getoption("--quick"):
        config.hook.pytest_deselected(items=[item for item in items if not is_quick(item)])
        items[:] = filter(is_quick, items)


def is_quick(item):
    parameters = item.callspec.params if hasattr(item, "callspec") else {}
    return not (
        item.get_closest_marker("slow")
        or FIXTURES.intersection(item.fixturenames)
        or parameters.get("database_kind") == "postgres"
        or any(folder in item.path.parents for folder in FOLDERS)
    )
