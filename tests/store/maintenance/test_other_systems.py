"""What other systems and versions need of our files, as nearly as it can be tried on any."""

import fcntl
import os
import sqlite3
from contextlib import closing
from pathlib import PurePosixPath, PureWindowsPath

import pytest

from readon.store.engine.database import Database
from readon.store.maintenance import sqlite_files
from readon.store.maintenance.backups import back_up
from readon.studies.export.folder import write_folder
from tests.support.databases import migrated

pytestmark = pytest.mark.databases("sqlite")
F_FULLFSYNC = 51


def test_a_backup_gives_sqlite_only_the_file_by_position_as_python_3_15_demands(db, monkeypatch):
    migrated(db)
    connect = sqlite3.connect
    monkeypatch.setattr(sqlite3, "connect", lambda file, /, **named: connect(file, **named))
    assert back_up(str(db), db.with_name("copy.db")).games == 0


@pytest.mark.parametrize(
    ("path", "uri"),
    [
        (PureWindowsPath(r"\\lab\share\my games.db"), "file:////lab/share/my%20games.db"),
        (PureWindowsPath(r"C:\Users\é\a#1.db"), "file:///C:/Users/%C3%A9/a%231.db"),
        (PurePosixPath("/srv/50%?.db"), "file:///srv/50%25%3F.db"),
    ],
)
def test_a_files_uri_names_no_host(path, uri):
    assert sqlite_files.file_uri(path) == uri


def test_sqlite_opens_a_path_that_has_the_form_of_a_share(db):
    share = PureWindowsPath(f"/{migrated(db)}")  # Here, //tmp/a is /tmp/a.
    assert share.drive.startswith("\\\\")
    with closing(sqlite3.connect(f"{sqlite_files.file_uri(share)}?mode=rw", uri=True)) as opened:
        assert opened.execute("SELECT count(*) FROM game").fetchone() == (0,)


def test_commits_ask_for_the_full_sync_of_macos(db):
    with closing(Database(migrated(db))) as database, database.write_connection() as connection:
        assert connection.exec_driver_sql("PRAGMA fullfsync").scalar() == 1


def test_backups_and_exports_ask_for_the_full_sync_where_there_is_one(db, tmp_path, monkeypatch):
    migrated(db)
    synced = set()
    monkeypatch.setattr(fcntl, "F_FULLFSYNC", F_FULLFSYNC, raising=False)
    monkeypatch.setattr(fcntl, "fcntl", lambda file, how: synced.add((os.fstat(file).st_ino, how)))
    back_up(str(db), tmp_path / "copy.db")
    write_folder(tmp_path / "out", [("a.csv", [b"a"])])
    written = (tmp_path / "copy.db", tmp_path, tmp_path / "out/a.csv")
    assert synced == {(path.stat().st_ino, F_FULLFSYNC) for path in written}


def test_a_disk_that_refuses_the_full_sync_gets_the_plain_one(tmp_path, monkeypatch):
    synced = []
    monkeypatch.setattr(fcntl, "F_FULLFSYNC", 9_999, raising=False)
    monkeypatch.setattr(os, "fsync", lambda file: synced.append(os.fstat(file).st_ino))
    write_folder(tmp_path / "out", [("a.csv", [b"a"])])
    assert synced == [(tmp_path / "out/a.csv").stat().st_ino]


@pytest.mark.parametrize(
    ("versions", "warned"),
    [("3.40.1 3.44.5 3.45.0 3.50.6 3.51.0 3.51.2", True), ("3.44.6 3.50.7 3.51.3 3.53.0", False)],
)
def test_only_versions_with_the_wal_reset_bug_are_warned_of(versions, warned, monkeypatch):
    for version in versions.split():
        monkeypatch.setattr(sqlite3, "sqlite_version_info", tuple(map(int, version.split("."))))
        assert bool(sqlite_files.concurrent_writers_warning()) == warned, version
