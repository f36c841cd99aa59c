import json
import os
import shutil
import sqlite3
import stat
from contextlib import closing

import pytest

from readon.errors import InputError
from readon.store.engine.database import Database
from readon.store.engine.schema import upgrade
from readon.store.maintenance import sqlite_files
from readon.store.maintenance.backups import back_up, restore_backup
from tests.support.cli import readon
from tests.support.databases import sql
from tests.support.formats import DUMPS, all_rows, load_dump
from tests.support.movers import Movers
from tests.support.server import Server

MOVES = "SELECT code, seq FROM move JOIN game ON game.id = game_id"


@pytest.fixture
def stored(tmp_path):
    return load_dump(DUMPS[0], tmp_path / "a game #1 %20?.db")


def names_in(folder):
    return sorted(path.name for path in folder.iterdir())


def damage(file):
    """Overwrite the page that holds the moves."""
    [(page,)] = sql(file, "SELECT rootpage FROM sqlite_master WHERE name = 'move'")
    with file.open("rb+") as opened:
        opened.seek((page - 1) * 4096)
        opened.write(b"\xff" * 4096)


@pytest.mark.databases("sqlite", "postgres")
def test_a_backup_under_moves_is_one_moment_and_can_be_restored(server, new_db, tmp_path):
    file = tmp_path / "backup.db"
    with Movers(server, 3) as movers:
        before = movers.wait_for(150)
        done = readon("backup", file, "--json", db=server.db)
        after = movers.wait_for(len(movers.answered) + 10)
    assert (done.returncode, done.stderr, movers.statuses) == (0, "", {200})
    copied = set(sql(file, MOVES))
    assert before <= copied and after - copied
    assert json.loads(done.stdout)["moves"] == len(copied)
    assert stat.S_IMODE(file.stat().st_mode) == 0o600

    untouched, restored = file.read_bytes(), new_db()
    assert readon("check", "--db", file).returncode == 0
    assert readon("restore", file, db=restored).returncode == 0
    assert set(sql(restored, MOVES)) == copied
    assert file.read_bytes() == untouched
    assert [name for name in names_in(tmp_path) if not name.startswith("readon")] == ["backup.db"]
    with Server(restored) as again, Movers(again, 1) as movers:
        movers.wait_for(5)
    assert movers.statuses == {200}


def test_a_backup_migrates_nothing(stored, tmp_path):
    original = stored.read_bytes()
    assert back_up(str(stored), tmp_path / "copy.db").format == "0002"
    assert stored.read_bytes() == original
    assert all_rows(tmp_path / "copy.db") == all_rows(stored)


@pytest.mark.databases("postgres")
def test_an_older_format_on_postgresql_is_backed_up_and_checked_as_it_is(postgres, db, tmp_path):
    with postgres.database(migrated=False) as old:
        with pytest.raises(InputError, match="not a Read On database"):
            back_up(old, tmp_path / "copy.db")
        with closing(Database(old, migrate=False)) as database, database.write_connection() as sent:
            upgrade(sent, "0002")
        sql(old, "INSERT INTO player (token_hash, created_ms) VALUES ('a', 1)")
        assert back_up(old, tmp_path / "copy.db").format == "0002"
        assert readon("check", db=old).returncode == 0
        assert sql(old, "SELECT version_num FROM alembic_version") == [("0002",)]
    restore_backup(tmp_path / "copy.db", db)
    assert sql(db, "SELECT token_hash FROM player") == [("a",)]
    with pytest.raises(InputError, match="is not empty"):
        restore_backup(tmp_path / "copy.db", db)


def test_a_newer_format_is_backed_up_but_not_restored(stored, tmp_path):
    sql(stored, "UPDATE alembic_version SET version_num = '9999'")
    back_up(str(stored), tmp_path / "copy.db")
    with pytest.raises(InputError, match="newer Read On"):
        restore_backup(tmp_path / "copy.db", str(tmp_path / "new.db"))


@pytest.mark.parametrize("command", [("backup", "copy.db"), ("check",)])
def test_a_missing_database_is_an_error_and_is_not_created(tmp_path, monkeypatch, command):
    monkeypatch.chdir(tmp_path)
    done = readon(*command, db="gone/readon.db")
    assert (done.returncode, done.stderr) == (2, "readon: there is no database at gone/readon.db\n")
    assert names_in(tmp_path) == []


@pytest.mark.parametrize("content", [b"", b"Dear diary, " * 100])
def test_another_kind_of_file_is_no_database_and_no_backup(tmp_path, stored, content):
    other = tmp_path / "other"
    other.write_bytes(content)
    with pytest.raises(InputError, match=r"not a (Read On )?database"):
        back_up(str(other), tmp_path / "copy.db")
    with pytest.raises(InputError, match=r"not a (Read On )?database"):
        restore_backup(other, str(stored), replace=True)
    assert names_in(tmp_path) == [stored.name, "other"]


@pytest.mark.parametrize("alias", ["same", "-wal", "-shm", "symbolic", "hard"])
def test_a_backup_never_goes_over_its_database(stored, tmp_path, alias):
    target = {"same": stored}.get(alias, stored.with_name(stored.name + alias))
    if alias in ("symbolic", "hard"):
        (os.symlink if alias == "symbolic" else os.link)(stored, target)
    with pytest.raises(InputError, match="the database itself"):
        back_up(str(stored), target, replace=True)
    with pytest.raises(InputError, match="the database itself"):
        restore_backup(stored, str(stored), replace=True)


def test_another_file_is_replaced_only_on_request_and_never_in_use(stored, tmp_path):
    target = load_dump(DUMPS[-1], tmp_path / "other.db")
    with pytest.raises(InputError, match="add --replace"):
        back_up(str(stored), target)
    with closing(sqlite3.connect(target)) as other:
        other.execute("SELECT 1 FROM game")
        with pytest.raises(InputError, match="in use"):
            back_up(str(stored), target, replace=True)
    assert all_rows(target) != all_rows(stored)
    assert readon("backup", target, "--replace", db=stored).returncode == 0
    assert all_rows(target) == all_rows(stored)


def test_a_file_that_appears_meanwhile_is_kept(stored, tmp_path, monkeypatch):
    target = tmp_path / "copy.db"
    monkeypatch.setattr(sqlite_files, "damage_in", lambda _: target.write_text("Mine") and None)
    with pytest.raises(InputError, match="appeared meanwhile"):
        back_up(str(stored), target)
    assert target.read_text() == "Mine"


@pytest.mark.parametrize(("name", "cause"), [(".", "is a folder"), ("no/a.db", "cannot write in")])
def test_a_place_that_cannot_hold_the_file_is_named(stored, tmp_path, name, cause):
    with pytest.raises(InputError, match=cause):
        back_up(str(stored), tmp_path / name)


@pytest.mark.parametrize("harm", [damage, lambda file: sql(file, "DELETE FROM feed")])
def test_a_damaged_copy_replaces_nothing(stored, tmp_path, harm):
    good = tmp_path / "good.db"
    back_up(str(stored), good)
    kept = good.read_bytes()
    harm(stored)
    with pytest.raises(InputError, match="is damaged"):
        back_up(str(stored), good, replace=True)
    with pytest.raises(InputError, match="is damaged"):
        restore_backup(stored, str(good), replace=True)
    assert good.read_bytes() == kept
    assert names_in(tmp_path) == [stored.name, "good.db"]


def test_a_restore_waits_for_the_server_to_stop_and_keeps_what_it_replaces(server, tmp_path):
    file, db = tmp_path / "backup.db", server.db
    with Movers(server, 1) as movers:
        movers.wait_for(5)
        back_up(str(db), file)
        movers.wait_for(len(movers.answered) + 20)
    done = readon("restore", file, "--replace", db=db)
    assert (done.returncode, done.stderr) == (2, f"readon: {db} is in use; stop the server first\n")
    server.kill()
    stale = shutil.copy(f"{db}-wal", tmp_path / "stale")
    with pytest.raises(InputError, match="add --replace"):
        restore_backup(file, str(db))
    _, aside = restore_backup(file, str(db), replace=True)
    assert all_rows(db) == all_rows(file)
    assert set(sql(aside, MOVES)) == set(movers.answered)

    # The database is lost, and its log is not: SQLite would apply that to a copied file.
    db.unlink()
    shutil.copy(stale, f"{db}-wal")
    restore_backup(file, str(db))
    assert all_rows(db) == all_rows(file)


def test_a_database_that_no_longer_opens_can_be_replaced(stored, db):
    db.write_bytes(b"\xff" * 8192)
    _, aside = restore_backup(stored, str(db), replace=True)
    assert (all_rows(db), aside.read_bytes()) == (all_rows(stored), b"\xff" * 8192)
