"""What commands do about the database that they are given."""

from contextlib import closing

import pytest

from readon.store.engine.database import Database
from readon.store.engine.schema import stored_revision
from readon.store.maintenance.sqlite_files import concurrent_writers_warning
from tests.support.cli import readon
from tests.support.databases import migrated
from tests.support.server import Server


@pytest.mark.parametrize(
    "command",
    [
        "moderate board",
        "moderate held",
        "moderate sweep",
        "collection list",
        "collection show news",
        "generate --collection news",
        "study list",
        "study status pilot",
        "study open pilot",
        "study power pilot",
        "study export pilot --out out",
        "study scrub",
        "check",
    ],
)
def test_a_mistyped_database_is_refused_and_not_made(command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    done = readon(*command.split(), "--db", "data/raedon.db")
    assert (done.returncode, done.stdout) == (2, "")
    assert done.stderr == "readon: there is no database at data/raedon.db\n"
    assert list(tmp_path.iterdir()) == []


def test_another_programs_file_in_the_environment_gets_no_tables(tmp_path):
    (other := tmp_path / "other.db").touch()
    done = readon("moderate", "board", db=other)
    assert done.stderr == f"readon: {other} is not a Read On database\n"
    assert other.read_bytes() == b""


def test_another_postgres_database_gets_no_tables(postgres):
    with postgres.database(migrated=False) as url:
        assert "is not a Read On database" in readon("moderate", "board", db=url).stderr
        with closing(Database(url, migrate=False)) as other, other.read_connection() as connection:
            assert stored_revision(connection) is None


def test_a_new_installation_lists_nothing_from_its_default_database(tmp_path, monkeypatch):
    monkeypatch.delenv("READON_DB", raising=False)
    for name in ("HOME", "XDG_DATA_HOME"):
        monkeypatch.setenv(name, str(tmp_path))
    done = readon("moderate", "held")
    assert (done.returncode, done.stdout) == (0, "No game is held.\n")


@pytest.mark.skipif(not concurrent_writers_warning(), reason="this SQLite is without the bug")
@pytest.mark.parametrize(("workers", "warnings"), [("1", 0), ("2", 1)])
def test_several_workers_on_a_sqlite_with_the_wal_reset_bug_get_a_warning(db, workers, warnings):
    with Server(migrated(db), "--workers", workers) as server:
        assert server.log.read_text().count("can corrupt a database") == warnings
