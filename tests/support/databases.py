"""Runs tests on SQLite, on PostgreSQL or on both, and looks into either from outside.

Tests in the folders of `ON_BOTH` that use `db` or `new_db` run on both. Elsewhere they run on
SQLite. `@pytest.mark.databases("sqlite", "postgres")` says otherwise for a test or a module.
"""

import os
import sqlite3
from contextlib import ExitStack, closing, contextmanager
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest

from readon.store.engine.database import Database
from readon.store.engine.postgres import WRITE_LOCK
from tests.support.postgres import Postgres, programs

KINDS = ("sqlite", "postgres")
ON_BOTH = [Path(__file__).parents[1] / name for name in ("store", "play", "studies")]


def pytest_addoption(parser):
    parser.addoption("--database", choices=KINDS, help="run every test that can on this one alone")


def pytest_configure(config):
    config.addinivalue_line("markers", "databases(*kinds): the databases that a test runs on")


def pytest_generate_tests(metafunc):
    if "database_kind" not in metafunc.fixturenames:
        return
    chosen = metafunc.config.getoption("--database")
    if marker := metafunc.definition.get_closest_marker("databases"):
        kinds = [kind for kind in marker.args if chosen in (None, kind)]
    elif chosen:
        kinds = [chosen]
    elif any(folder in metafunc.definition.path.parents for folder in ON_BOTH):
        kinds = KINDS
    else:
        return
    metafunc.parametrize("database_kind", kinds, indirect=True, scope="session")


@pytest.fixture(scope="session")
def database_kind(request):
    return getattr(request, "param", "sqlite")


@pytest.fixture(scope="session")
def new_db(database_kind, tmp_path_factory, request):
    """Makes databases, as `db` does, for fixtures that outlast a test."""
    with ExitStack() as made:

        def make():
            folder = tmp_path_factory.mktemp("db")
            if database_kind == "sqlite":
                return folder / "readon.db"
            return made.enter_context(cluster.database(folder))

        cluster = request.getfixturevalue("postgres") if database_kind == "postgres" else None
        yield make


def migrated(db):
    """`db` with empty tables. A new file is a copy, which is much faster than migrating."""
    if not is_postgres(db) and not Path(db).exists():
        Path(db).write_bytes(_migrated_file())
    return db


@cache
def _migrated_file():
    with TemporaryDirectory() as folder:
        file = Path(folder, "readon.db")
        Database(file).close()
        return file.read_bytes()


def require_postgres(config):
    if config.getoption("--quick"):  # For a test that asks only once it is running.
        pytest.skip("--quick leaves out PostgreSQL")
    if programs() is None or find_spec("psycopg") is None:
        # scripts/test sets the variable, so that a run without PostgreSQL cannot look complete.
        end = pytest.fail if os.environ.get("READON_REQUIRE_POSTGRES") else pytest.skip
        end("PostgreSQL or psycopg is not installed; scripts/test installs them")


@pytest.fixture(scope="session")
def postgres(pytestconfig):
    """The cluster that tests share. A test that stops one uses `own_postgres`."""
    require_postgres(pytestconfig)
    with Postgres() as cluster:
        yield cluster


@pytest.fixture
def own_postgres(pytestconfig):
    require_postgres(pytestconfig)
    with Postgres() as cluster:
        yield cluster


def is_postgres(db):
    return str(db).startswith("postgres")


def connect(db):
    """The bare driver's connection, as another program would have. Each statement commits."""
    if is_postgres(db):
        import psycopg

        return closing(psycopg.connect(db, autocommit=True))
    return closing(sqlite3.connect(db, timeout=30, isolation_level=None))


def sql(db, statement, *values):
    """The rows of one statement, whose values are marked with `?`."""
    if is_postgres(db) and values:
        statement = statement.replace("%", "%%").replace("?", "%s")
    with connect(db) as connection:
        cursor = connection.execute(statement, *([values] if values else []))
        return cursor.fetchall() if cursor.description else []


def table_names(db):
    if is_postgres(db):
        query = "SELECT tablename FROM pg_tables WHERE schemaname = 'public'"
    else:
        query = "SELECT name FROM sqlite_master WHERE type = 'table' AND name NOT LIKE 'sqlite_%'"
    return sorted(name for (name,) in sql(db, query))


def all_rows(db):
    """Every row of every table, in an order that depends only on the rows."""
    return {name: sorted(sql(db, f'SELECT * FROM "{name}"'), key=repr) for name in table_names(db)}


def column_names(db, table):
    with connect(db) as connection:
        return [column[0] for column in connection.execute(f'SELECT * FROM "{table}"').description]


def stored_bytes(db):
    """SQLite's file and its log, or the files of PostgreSQL's tables and indexes."""
    if not is_postgres(db):
        return b"".join(path.read_bytes() for path in db.parent.glob(f"{db.name}*"))
    sql(db, "CHECKPOINT")
    query = "SELECT current_setting('data_directory'), oid FROM pg_database"
    [(data, number)] = sql(db, f"{query} WHERE datname = current_database()")
    return b"".join(path.read_bytes() for path in Path(data, "base", str(number)).iterdir())


@contextmanager
def write_lock_held(db):
    with connect(db) as connection:
        held = f"SELECT pg_advisory_lock({WRITE_LOCK})" if is_postgres(db) else "BEGIN IMMEDIATE"
        connection.execute(held)
        yield
