from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from sqlalchemy.exc import IntegrityError
from sqlmodel import SQLModel, func, select

from readon.content.rounds import generate
from readon.errors import InputError
from readon.store.engine.database import Database
from readon.store.games.feeds import pack, unpack
from readon.store.tables import Player, StoredMove
from tests.support.databases import sql


@pytest.fixture
def database(db):
    with closing(Database(db)) as database:
        yield database


def test_the_migrations_build_exactly_the_tables(database):
    with database.engine.connect() as connection:
        changes = compare_metadata(MigrationContext.configure(connection), SQLModel.metadata)
    # PostgreSQL keeps an article's key unique by its hash, since a key may be long.
    assert {(change, thing.name) for change, thing in changes} == (
        set()
        if database.file
        else {
            ("add_constraint", None),
            ("remove_index", "article_key_once"),
            ("remove_index", "article_by_key"),
        }
    )


@pytest.mark.databases("sqlite")
def test_sqlite_is_set_to_lose_nothing(database):
    with database.engine.connect() as connection:
        names = ("journal_mode", "synchronous", "foreign_keys")
        assert [connection.exec_driver_sql(f"PRAGMA {n}").scalar() for n in names] == ["wal", 2, 1]


def test_constraints_back_the_models(database):
    with pytest.raises(IntegrityError), database.write() as session:
        session.add(StoredMove(game_id=1, seq=-1, kind="read", actor="player", at_ms=0))


def test_two_writers_that_read_first_both_succeed(database, db):
    def add_players(own):
        for _ in range(40):
            with own.write() as session:
                count = session.exec(select(func.count()).select_from(Player)).one()
                session.add(Player(token_hash=str(count), created_ms=0))

    with closing(Database(db)) as other, ThreadPoolExecutor(2) as pool:
        list(pool.map(add_players, [database, other]))
    with database.read() as session:
        assert len(session.exec(select(Player)).all()) == 80


def test_a_database_from_a_newer_version_is_refused(database, db):
    sql(db, "UPDATE alembic_version SET version_num = '9999'")
    with pytest.raises(InputError, match="newer Read On"):
        Database(db)


@pytest.mark.databases("sqlite")
def test_another_kind_of_file_is_refused_and_left_alone(db):
    db.write_text("my notes " * 100)
    with pytest.raises(InputError, match="not a database"):
        Database(db)
    assert db.read_text() == "my notes " * 100


@pytest.mark.parametrize("location", [":memory:", "sqlite://", "mysql://h/x", "://"])
def test_an_unusable_location_is_refused(location):
    with pytest.raises(InputError, match="database"):
        Database(location)


def test_a_feed_row_is_keyed_by_content_and_keeps_text_out_of_the_numbers():
    feed = generate("standard", 1)
    row = pack(feed)
    assert unpack(row, feed.rules) == feed
    assert row.key == pack(generate("standard", 1)).key != pack(generate("standard", 2)).key
    assert feed.articles[0].headline not in row.numbers
