"""What SQLite and PostgreSQL would do differently, if left to themselves."""

from contextlib import closing
from random import Random

import pytest
from sqlalchemy import Integer, inspect
from sqlmodel import select

from readon.content.collection import Rating, RealArticle
from readon.content.hints import Hints
from readon.content.importing.revising import CollectionMember
from readon.errors import Unavailable
from readon.store.collections import collection_contents, save_collection
from readon.store.engine import database as opening
from readon.store.engine.database import Database
from readon.store.studies.monitor import list_participants
from readon.store.tables import BoardMark, Collection, Game, Player
from readon.studies.flow import Arrival
from tests.support.api import ApiPlayer
from tests.support.databases import sql, write_lock_held
from tests.support.exports import Lab


@pytest.fixture
def database(db):
    with closing(Database(db)) as database:
        yield database


def test_text_holds_any_character_and_sorts_by_code_point(database):
    rng = Random(0)
    letters = "\0\1\2\3 %\\'aBbé_\uffff😀"
    texts = list({"".join(rng.choices(letters, k=rng.randrange(5))) for _ in range(500)})
    with database.write() as session:
        session.add_all(Player(token_hash=text, name=text, created_ms=0) for text in texts)
    with database.read() as session:
        assert session.exec(select(Player.name).order_by(Player.name)).all() == sorted(texts)
        for text in texts[:50]:
            assert session.exec(select(Player.name).where(Player.name == text)).all() == [text]


def test_json_keeps_its_order_its_numbers_and_any_character(database):
    value = {"z": "\0\1\ud800", "a": [1.0, 1, 0.1 + 0.2, 1e-320, 2**70], "": None}
    with database.write() as session:
        session.add(Collection(name="odd", hints=value))
    with database.read() as session:
        assert repr(session.exec(select(Collection.hints)).one()) == repr(value)


def test_whole_numbers_have_64_bits(database):
    with database.write() as session:
        session.add(Player(id=2**40, token_hash="t", created_ms=0))
        session.add(BoardMark(day="d", name="n", label="l", hundredths=2**62))
    with database.read() as session:
        assert session.exec(select(BoardMark.hundredths)).one() == 2**62
        assert session.get(Player, 2**40).token_hash == "t"
        assert session.exec(select(Player).offset(2**40)).all() == []
        if database.file is None:
            tables = inspect(session.connection()).get_multi_columns().values()
            kinds = [column["type"] for columns in tables for column in columns]
            assert {str(kind) for kind in kinds if isinstance(kind, Integer)} == {"BIGINT"}


@pytest.mark.parametrize("score", [0.1 + 0.2, 1 / 3, 5e-324, 1.7976931348623157e308])
def test_a_score_keeps_every_bit(client, services, score):
    ApiPlayer(client).start(seed=1)
    with services.database.write() as session:
        session.exec(select(Game)).one().expected = score
    with services.database.read() as session:
        assert session.exec(select(Game.expected)).one() == score


def test_an_articles_id_may_be_long(database):
    key = Random(0).randbytes(5_000).hex()
    article = RealArticle(headline="Long id", chunks=("Words.",), signals=(), source="Post", id=key)
    members = [CollectionMember(key, article, Rating(3, (3,)), ())]
    assert save_collection(database, "c", collection_contents(database, "c"), Hints(), members)
    assert collection_contents(database, "c").members == members


def test_a_platform_id_is_found_as_it_was_written(db):
    with closing(Lab(db).open()) as lab:
        code = lab.code(lab.flow.enrol("small", Arrival("real", "lab", "Émile")))
        for name in ("Émile", "ÉMILE", code.swapcase()):
            assert [each.code for each in list_participants(lab.database, 1, name)] == [code]


def test_a_read_sees_one_moment(database):
    with database.read() as reading:
        assert reading.exec(select(Player)).all() == []
        with database.write() as writing:
            writing.add(Player(token_hash="t", created_ms=0))
        assert reading.exec(select(Player)).all() == []
    with database.read() as reading:
        assert len(reading.exec(select(Player)).all()) == 1


@pytest.mark.parametrize("exclusive", [True, False])
def test_the_wait_for_another_writer_ends(db, monkeypatch, exclusive):
    monkeypatch.setattr(opening, "LOCK_WAIT_S", 0.2)
    with closing(Database(db)) as database:
        with (
            write_lock_held(db),
            pytest.raises(Unavailable, match="lock"),
            database.write_connection(exclusive=exclusive),
        ):
            pass
        with database.write() as session:
            session.add(Player(token_hash="t", created_ms=0))
    assert sql(db, "SELECT token_hash FROM player") == [("t",)]
