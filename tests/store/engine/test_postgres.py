import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from threading import Barrier

import pytest
from sqlmodel import select

from readon.errors import InputError, Unavailable
from readon.store.engine import database as opening
from readon.store.engine import postgres as engine
from readon.store.engine.database import Database
from readon.store.engine.locks import Shared, take_locks
from readon.store.engine.schema import revisions
from readon.store.tables import Player
from tests.support.databases import sql
from tests.support.postgres import PASSWORD
from tests.support.server import Server, free_port

pytestmark = pytest.mark.databases("postgres")
CUT_OFF = """
    SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity
    WHERE datname = current_database() AND application_name = 'readon'
"""


@pytest.fixture
def database(db, monkeypatch):
    monkeypatch.setattr(opening, "LOCK_WAIT_S", 0.3)
    with closing(Database(db)) as database:
        yield database


@pytest.mark.parametrize("scheme", ["postgres", "postgresql+psycopg", "PostgreSQL"])
def test_each_spelling_of_the_url_opens(db, scheme):
    with closing(Database(db.replace("postgresql", scheme))) as database:
        database.check()
        assert database.name == db.replace(f":{PASSWORD}", "")


@pytest.mark.parametrize(
    ("location", "cause"),
    [
        ("postgresql://readon:wrong-{secret}@{host}/{name}", "password authentication failed"),
        ("postgresql://readon:{secret}@{host}/missing", '"missing" does not exist'),
        ("postgresql://readon@{host}/missing?password={secret}", '"missing" does not exist'),
        ("postgresql://readon:{secret}@127.0.0.1:{closed}/{name}", "refused"),
        ("postgresql://readon:{secret}@{host}/{name}?colour=red", "colour"),
        ("postgresql://readon:{secret}@{host}", "must end in its name"),
        ("postgresql://readon:a@{secret}@{host}/{name}", "%40"),
        ("postgresql://readon:{secret}/{name}", "neither a file path nor"),
        ("postgresql:/readon:{secret}@{host}/{name}", "write a PostgreSQL database as"),
        ("host=127.0.0.1 password={secret}", "write a PostgreSQL database as"),
    ],
)
def test_a_mistake_is_one_line_without_the_password(db, location, cause):
    host, name = db.partition("@")[2].split("/")
    with pytest.raises(InputError, match=cause) as refusal:
        Database(location.format(secret=PASSWORD, host=host, name=name, closed=free_port()))
    assert PASSWORD not in str(refusal.value) and "\n" not in str(refusal.value)


def test_a_missing_driver_is_named(db, monkeypatch):
    monkeypatch.setitem(sys.modules, "psycopg", None)
    with pytest.raises(InputError, match=r"pip install '\.\[postgres\]'"):
        Database(db)


def test_an_encoding_that_would_lose_text_is_refused(postgres):
    postgres.run("CREATE DATABASE latin ENCODING LATIN1 TEMPLATE template0")
    with pytest.raises(InputError, match="its encoding is LATIN1"):
        Database(postgres.url("latin"))


def test_the_server_names_its_database_without_the_password(db):
    with Server(db) as server:
        log = server.log.read_text()
    assert db.replace(f":{PASSWORD}", "") in log and PASSWORD not in log


def test_several_programs_migrate_at_once(postgres):
    together = Barrier(4)

    def open_it(url):
        together.wait()
        Database(url).close()

    with postgres.database(migrated=False) as url, ThreadPoolExecutor(4) as pool:
        list(pool.map(open_it, [url] * 4))
        assert sql(url, "SELECT * FROM alembic_version") == [(revisions()[-1],)]


def test_commits_are_flushed_even_where_the_default_is_not_to(db):
    sql(db, f"ALTER DATABASE {db.rpartition('/')[2]} SET synchronous_commit = off")
    with closing(Database(db)) as database, database.write_connection() as connection:
        assert connection.exec_driver_sql("SHOW synchronous_commit").scalar() == "on"


def test_plain_moves_run_beside_each_other_but_not_beside_other_writes(database):
    with database.write_connection(exclusive=False):
        with database.write_connection(exclusive=False) as beside:
            assert beside.exec_driver_sql("SELECT 1").scalar() == 1
        with pytest.raises(Unavailable, match="lock timeout"), database.write():
            pass


def test_a_write_waits_only_for_what_it_names_and_one_that_names_nothing_for_all(database):
    ada, bo = Shared.PLAYER.lock(1), Shared.PLAYER.lock(2)
    with database.write_connection(ada):
        with database.write_connection(bo, Shared.STUDY.lock(1)):
            pass
        for locks in ([bo, ada], []):
            with pytest.raises(Unavailable, match="lock timeout"), database.write(*locks):
                pass
    with database.write(), pytest.raises(Unavailable, match="lock timeout"), database.write(ada):
        pass


def test_the_queue_for_a_study_may_outlast_the_wait_for_other_locks(database):
    def arrive(_):
        with database.write_connection(Shared.STUDY.lock(1)) as connection:
            return connection.exec_driver_sql("SELECT 1 FROM pg_sleep(0.25)").scalar()

    with ThreadPoolExecutor(4) as pool:
        assert sum(pool.map(arrive, range(4))) == 4


def test_a_lock_out_of_order_is_refused(database):
    player, tally = Shared.PLAYER.lock(1), Shared.TALLY.lock("daily", 0)
    with database.write_connection(player) as connection:
        take_locks(connection, [tally])
        take_locks(connection, [player])  # Held already.
        with pytest.raises(RuntimeError, match="must be taken before"):
            take_locks(connection, [Shared.PLAYER.lock(2)])


@pytest.mark.parametrize("condition", ["deadlock_detected", "serialization_failure"])
def test_a_write_that_lost_to_another_can_be_sent_again(database, condition):
    with pytest.raises(Unavailable), database.write_connection() as connection:
        connection.exec_driver_sql(f"DO $$ BEGIN RAISE {condition}; END $$")


def test_a_cut_connection_loses_its_write_and_the_next_one_works(database, db):
    with pytest.raises(Unavailable), database.write() as session:
        session.add(Player(token_hash="lost", created_ms=0))
        session.flush()
        sql(db, CUT_OFF)
    with pytest.raises(Unavailable), database.read() as session:
        session.exec(select(Player)).all()
        sql(db, CUT_OFF)
        session.exec(select(Player)).all()
    database.check()
    sql(db, CUT_OFF)  # An idle one, this time: nobody notices.
    with database.write() as session:
        session.add(Player(token_hash="kept", created_ms=0))
    assert sql(db, "SELECT token_hash FROM player") == [("kept",)]


def test_a_slow_statement_and_a_frozen_writer_are_cut_off(db, monkeypatch):
    monkeypatch.setattr(engine, "STATEMENT_WAIT_S", 1)
    with closing(Database(db)) as frozen, closing(Database(db)) as other:
        with pytest.raises(Unavailable, match="statement timeout"), other.read() as session:
            session.connection().exec_driver_sql("SELECT pg_sleep(10)")
        with pytest.raises(Unavailable), frozen.write(), other.write_connection(patient=True):
            sql(db, "INSERT INTO player (token_hash, created_ms) VALUES ('got in', 0)")
    assert sql(db, "SELECT token_hash FROM player") == [("got in",)]


def test_a_standby_is_unavailable_for_writing(database, db):
    sql(db, f"ALTER DATABASE {db.rpartition('/')[2]} SET default_transaction_read_only = on")
    sql(db, CUT_OFF)
    with pytest.raises(Unavailable, match="read-only"), database.write() as session:
        session.add(Player(token_hash="t", created_ms=0))


def test_a_process_never_opens_more_than_its_share_of_connections(database, db):
    def hold(_):
        try:
            with database.read() as session:
                session.connection().exec_driver_sql("SELECT pg_sleep(1)")
        except Unavailable:
            return False
        return True

    with ThreadPoolExecutor(40) as pool:
        served = sum(pool.map(hold, range(40)))
    ours = "SELECT count(*) FROM pg_stat_activity WHERE datname = current_database()"
    [(connections,)] = sql(db, f"{ours} AND application_name = 'readon'")
    assert served >= connections == engine.POOL_SIZE < 100 / 4
