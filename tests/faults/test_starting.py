"""Starting on a database that is locked, full, being migrated or from a newer version."""

import subprocess
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing

import pytest

from readon.store.engine.database import Database
from readon.store.engine.schema import revisions, upgrade
from tests.faults.outages import filled, locked, small_disk
from tests.support.api import ApiPlayer
from tests.support.databases import is_postgres, sql, table_names
from tests.support.postgres import PASSWORD
from tests.support.server import Server
from tests.support.traffic import browser_client, wait_until

on_both = pytest.mark.databases("sqlite", "postgres")


@pytest.fixture
def blank_db(database_kind, tmp_path, request):
    """With no tables, which `db` has on PostgreSQL."""
    if database_kind == "sqlite":
        return tmp_path / "readon.db"
    return request.getfixturevalue("postgres").create(tmp_path, migrated=False)


def refusal(server):
    """The one line with which it does not start."""
    done = subprocess.run(
        server.command, env=server.env, capture_output=True, text=True, timeout=60
    )
    assert (done.returncode, done.stderr.count("\n")) == (2, 1), done.stderr
    return done.stderr


def play_a_game(server):
    with browser_client(server.url) as http:
        player = ApiPlayer(http)
        assert player.result(player.finish(player.start()))["score"] >= 24


@on_both
def test_a_server_starts_on_a_locked_database_and_stores_moves_once_it_is_free(db):
    with Server(db) as server, browser_client(server.url) as http:
        player = ApiPlayer(http)
        view = player.play(player.start(), "read")
        with locked(db):
            server.restart()
            assert player.get(f"/games/{view['id']}").json() == view
        assert player.play(view, "skip")["seq"] == 2
        assert "readon study setup-link" in server.log.read_text()


@on_both
def test_servers_that_start_together_migrate_once(blank_db):
    servers = [Server(blank_db), Server(blank_db), Server(blank_db)]
    with ExitStack() as running:
        for server in servers:
            running.callback(server.kill)
        with ThreadPoolExecutor(3) as pool:
            list(pool.map(Server.start, servers))
        for server in servers:
            play_a_game(server)
    assert sql(blank_db, "SELECT version_num FROM alembic_version") == [(revisions()[-1],)]


def test_programs_that_create_one_file_together_all_open_it(tmp_path):
    """SQLite does not wait for the lock that turns its write-ahead log on."""
    with ThreadPoolExecutor(4) as pool:
        for attempt in range(50):
            paths = [tmp_path / f"{attempt}.db"] * 4
            list(pool.map(open_and_read, paths))


def open_and_read(path):
    with closing(Database(path, migrate=False)) as database, database.write_connection() as write:
        assert write.exec_driver_sql("PRAGMA journal_mode").scalar() == "wal"


@on_both
def test_servers_wait_out_a_long_migration_and_take_over_if_it_fails(blank_db):
    servers = [Server(blank_db), Server(blank_db)]
    with ExitStack() as stack:
        pool = stack.enter_context(ThreadPoolExecutor(2))
        third = stack.enter_context(closing(Database(blank_db, migrate=False)))
        for server in servers:
            stack.callback(server.kill)
            server.log.touch()
        with third.write_connection() as connection:
            upgrade(connection, revisions()[1])
            connection.exec_driver_sql(
                "INSERT INTO player (token_hash, name, created_ms) VALUES ('old', 'Earlier', 0)"
            )
        with pytest.raises(InterruptedError), third.write_connection(patient=True) as connection:
            upgrade(connection)
            starts = [pool.submit(server.start) for server in servers]
            wait_until(lambda: all("Waiting" in s.log.read_text() for s in servers), "the notice")
            assert not any(start.done() for start in starts)
            raise InterruptedError
        for start in starts:
            play_a_game(start.result())
    assert sql(blank_db, "SELECT name FROM player WHERE token_hash = 'old'") == [("Earlier",)]
    assert sql(blank_db, "SELECT version_num FROM alembic_version") == [(revisions()[-1],)]


def contents(db):
    if is_postgres(db):  # xmin changes with any write to a row, even of the same values.
        return {name: sql(db, f'SELECT xmin::text, * FROM "{name}"') for name in table_names(db)}
    return db.read_bytes()


@on_both
def test_a_database_from_a_newer_version_is_refused_and_left_untouched(db):
    with Server(db) as server:
        play_a_game(server)
        server.stop()
    sql(db, "UPDATE alembic_version SET version_num = '9999'")
    sql(db, "ALTER TABLE game ADD COLUMN novelty TEXT")
    before = contents(db)
    assert "newer Read On; upgrade" in refusal(server)
    assert contents(db) == before


def test_a_newer_backup_keeps_even_its_journal_mode(db):
    Database(db).close()
    sql(db, "UPDATE alembic_version SET version_num = '9999'")
    sql(db, "PRAGMA journal_mode=DELETE")
    before = contents(db)
    assert "newer Read On; upgrade" in refusal(Server(db))
    assert contents(db) == before


def test_starting_on_a_full_disk_harms_nothing(tmp_path):
    with small_disk() as disk, ExitStack() as stack:
        server = Server(disk / "readon.db")
        server.log = tmp_path / "log"
        player = ApiPlayer(stack.enter_context(browser_client(stack.enter_context(server).url)))
        view = player.play(player.start(), "read")
        with filled(disk):
            server.restart()
            assert player.get(f"/games/{view['id']}").json() == view
            assert player.send(view, "skip").status_code == 503
        view = player.play(view, "skip")
        server.stop()  # This removes the files that SQLite keeps beside the database.
        with filled(disk):
            assert "disk" in refusal(server)
        server.start()
        assert player.get(f"/games/{view['id']}").json() == view


def test_a_server_without_its_postgresql_says_so_and_keeps_the_password_back(own_postgres):
    server = Server(own_postgres.create())
    own_postgres.stop()
    line = refusal(server)
    assert "cannot open the database" in line and PASSWORD not in line
