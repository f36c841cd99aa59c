import json
import sqlite3
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from random import Random

import pytest

from readon.content.collection import GivenQuestion, Rating, rate
from readon.content.hints import Hints
from readon.content.importing.output import table_bytes
from readon.content.importing.sources import gather
from readon.errors import NotFound
from readon.play.collections import catalogue as module
from readon.play.collections.catalogue import Collections
from readon.store.collections import collection_contents
from readon.store.engine.database import Database
from tests.support.api import ApiPlayer
from tests.support.collections import edited, feed, prose, read, rows_of, saved
from tests.support.databases import migrated

FORMATS = ("xlsx", "csv", "tsv", "jsonl")


class News:
    def __init__(self, database):
        self.database, self.collections = database, Collections(database)

    def add(self, data, name="table.csv", **how):
        return self.collections.add("news", read(data, name), **how)

    def table(self, format="csv"):
        return table_bytes(self.collections.rated("news"), format)

    def contents(self):
        return collection_contents(self.database, "news", signals=True)

    def members(self):
        return {each.key: each for each in self.contents().members}


@pytest.fixture
def empty(db):
    with closing(Database(migrated(db))) as database:
        yield News(database)


@pytest.fixture
def news(empty):
    empty.add(feed(range(8)), "feed.xml")
    return empty


@pytest.mark.parametrize("format", FORMATS)
def test_an_untouched_table_changes_nothing(news, format):
    news.add(feed(range(8, 12), guid="shared"), "feed.xml")
    [odd] = read(b'{"id": 7, "headline": "=1+1", "chunks": ["-a", "007"], "rates": [12, 3]}', "o")
    asked = (GivenQuestion(1, "Who?", ("Bond", "Q"), 0), GivenQuestion(0, "What?", ("a", "b"), 1))
    news.collections.add("news", [replace(odd, category="Spies", recall=asked)])
    before = news.contents()
    for update in (False, True):
        assert set(news.add(news.table(format), f"t.{format}", update=update).outcomes) == {
            "unchanged"
        }
    assert news.contents() == before


def test_real_articles_survive_the_round_trip(empty, shared):
    files = [*(shared / "corpora/feeds").iterdir()]
    harvest = gather([str(file) for file in files if file.name != "expected.json"])
    empty.collections.add("news", harvest.articles)
    before = empty.contents()
    assert len(before.members) > 100
    for format in FORMATS:
        empty.add(empty.table(format), f"news.{format}", update=True)
        assert empty.contents() == before, format


@pytest.mark.parametrize("seed", range(12))
def test_one_edited_cell_is_the_only_change(news, seed):
    rng = Random(seed)
    news.collections.set_hints("news", rng.choice([Hints(), Hints("clickbait", 0.5)]))
    before, id = news.members(), f"guid-{rng.randrange(8)}"
    column, value, chunk = [
        ("rate", "11", 2),
        ("hint", "12", None),
        ("text", "Something else entirely.", 1),
        ("headline", "A better headline", None),
        ("category", "Sport", None),
        ("source", "The Herald", None),
    ][seed % 6]
    table = edited(news.table(), id, chunk, **{column: value})
    assert news.add(table, update=True).counts == {"added": 0, "updated": 1, "unchanged": 7}
    assert saved(rows_of(news.table())) == table
    after = news.members()
    assert [key for key in before if before[key] != after[key]] == [id]
    assert (after[id].article.given_rates is not None) == (column == "rate")
    assert news.add(table, update=True).counts["unchanged"] == 8


def test_without_update_an_edit_is_held_back_and_named(news):
    before = news.contents()
    done = news.add(edited(news.table(), "guid-3", 1, rate="11"))
    assert done.outcomes.index("held_back") == 3 and "--update" in done.warnings[0]
    assert news.contents() == before


def test_an_emptied_number_is_made_again(news):
    before = news.members()["guid-3"].rating
    done = news.add(edited(news.table(), "guid-3", 1, rate="11"), update=True)
    assert "a rate is above its hint in 1" in done.warnings[0]
    news.add(edited(news.table(), "guid-3", hint=""), update=True)
    assert news.members()["guid-3"].rating == Rating(11, (11, *before.rates[1:]))
    news.add(edited(news.table(), "guid-3", hint="", rate=""), update=True)
    assert news.members()["guid-3"].rating == before
    assert news.collections.overview("news").given_rates == 0


def test_an_update_that_adds_and_omits_rows_leaves_the_rest_alone(news):
    before = news.members()
    assert news.add(feed(range(20, 60)), "feed.xml", update=True).counts["added"] == 40
    assert list(news.members().items())[:8] == list(before.items())


@pytest.mark.parametrize("update", [False, True])
def test_reading_the_feed_again_undoes_no_correction(news, update):
    news.add(edited(news.table(), "guid-1", headline="Better", hint="11"), update=True)
    news.add(edited(news.table(), "guid-2", hint="11"), update=True)
    before = news.contents()
    assert set(news.add(feed(range(8), "new-{}"), "f.xml", update=update).outcomes) == {"unchanged"}
    longer = feed([2], text=lambda n: prose(n) + " The end.")
    assert news.add(longer, "f.xml", update=update).outcomes == ["skipped"]
    assert news.contents() == before


def test_update_takes_a_feeds_edit_and_a_summarys_full_text(empty):
    summary = feed([1], text=lambda _: "A short teaser for this story.")
    empty.add(summary, "f.xml")
    assert empty.add(feed([1]), "f.xml", update=True).outcomes == ["updated"]
    assert empty.add(summary, "f.xml", update=True).outcomes == ["unchanged"]
    mended = feed([1], text=lambda n: "Now. " + prose(n))
    assert empty.add(mended, "f.xml", update=True).outcomes == ["updated"]
    [member] = empty.members().values()
    assert member.article.chunks[0].startswith("Now.")


@pytest.mark.parametrize("update", [False, True])
def test_a_teaser_or_an_opening_neither_joins_nor_replaces_its_full_text(news, update):
    before = news.contents()
    [teaser] = read(feed([1], text=lambda _: "A short teaser for this story."), "f.xml")
    whole = before.members[2].article
    opening = replace(whole, chunks=whole.chunks[:2], signals=whole.signals[:2])
    news.collections.add("news", [teaser, opening], update=update)
    assert news.contents() == before


def test_ids_may_clash_swap_or_be_mangled(empty):
    def table(*rows):
        return "\n".join(
            ["id,headline,text", *(f"{i},Story {n},{prose(n)}" for i, n in rows)]
        ).encode()

    empty.add(table(("1", 1), ("2", 2), ("007", 3)))
    assert empty.add(table(("1", 4))).outcomes == ["added"]
    assert empty.add(table(("1", 4), ("7", 3)), update=True).outcomes == ["unchanged"] * 2
    assert empty.add(table(("1", 2), ("2", 1)), update=True).outcomes == ["updated"] * 2
    headlines = {key: each.article.headline[-1] for key, each in empty.members().items()}
    assert headlines == {"1": "2", "2": "1", "007": "3", "1-2": "4"}


def test_a_new_collection_takes_the_tables_numbers_as_given(news):
    news.collections.add("copy", read(news.table()))
    assert table_bytes(news.collections.rated("copy"), "csv") == news.table()
    assert news.collections.overview("copy").given_rates == 8


def test_the_kind_of_hints_is_kept_and_changes_no_rate(news):
    news.add(edited(news.table(), "guid-0", hint="2"), update=True)
    before = [each.rating for each in news.members().values()]
    [warning] = news.collections.set_hints("news", Hints("clickbait", 1))
    assert warning.startswith("1 of 8 hints were given")
    assert [each.rating.rates for each in news.members().values()] == [r.rates for r in before]
    given, *made = news.add(feed(range(8, 16)), "f.xml").ratings
    assert given.hint == 2 and all(r.hint > max(r.rates) or r.hint == 9 for r in made)


def test_removing_leaves_the_rest_and_no_stale_cache(news):
    before, coach = news.members(), news.collections.coaching("news")
    with pytest.raises(NotFound, match="no article with the id 'nope'"):
        news.collections.remove("news", ["guid-1", "nope"])
    assert news.collections.remove("news", ["guid-1"]) == 7
    assert news.members() == {key: each for key, each in before.items() if key != "guid-1"}
    assert news.collections.remove("news") == 0 and news.collections.list() == []
    news.add(feed(range(30, 33)), "f.xml")
    assert news.collections.coaching("news") != coach


def test_planning_holds_no_lock_and_starts_again_after_another_write(news, monkeypatch):
    revise = module.revise

    def interrupted(*arguments, **options):
        monkeypatch.setattr(module, "revise", revise)
        news.add(feed([20]), "f.xml")
        return revise(*arguments, **options)

    monkeypatch.setattr(module, "revise", interrupted)
    assert news.add(feed([20, 21]), "f.xml").outcomes == ["unchanged", "added"]
    assert len(news.members()) == 10


def test_games_and_their_coach_outlast_every_change(client, services):
    news, player = News(services.database), ApiPlayer(client)
    news.add(feed(range(8)), "f.xml")
    done, *twins = (player.start(collection="news", seed=1) for _ in range(3))
    result = player.result(player.finish(done))
    assert result["coach"] == "estimate"
    news.add(edited(news.table(), "guid-1", rate="30", hint="30", text="Gone."), update=True)
    services.collections.set_hints("news", Hints("headline"))
    for twin in twins:
        assert player.result(done) == result
        late = player.result(player.finish(twin))
        assert all(late[key] == result[key] for key in ("score", "optimum", "expected", "regrets"))
        if services.collections.list():
            services.collections.remove("news")
    client.cookies.set("readon_player", player.token)
    assert client.get(f"/games/{done['id']}/review").status_code == 200


@pytest.mark.databases("sqlite")
def test_articles_stored_by_an_earlier_version_get_ids_and_new_signals(db):
    old = read(feed(range(3)), "f.xml")
    with closing(sqlite3.connect(db)) as raw, raw:
        raw.executescript((Path(__file__).parents[2] / "fixtures/format-0002.sql").read_text())
        raw.execute("INSERT INTO collection VALUES (9, 'news')")
        for at, (article, id) in enumerate(zip(old, ["own", "twice", "twice"], strict=True)):
            stored = {"headline": article.headline, "chunks": article.chunks, "source": "Post"}
            stored |= {"url": None, "id": id, "curated": False, "hint": 4}
            stored |= {
                "rates": [4] * len(article.chunks),
                "hint_given": False,
                "rates_given": False,
            }
            row = (90 + at, str(at) * 64, json.dumps(stored), '{"novelty": [1], "centrality": [1]}')
            raw.execute("INSERT INTO collection_article VALUES (?, 9, ?, ?, ?)", row)
    with closing(Database(db)) as database:
        news = News(database)
        assert list(news.members()) == ["own", "story-1111111111", "story-2222222222"]
        assert news.add(news.table(), update=True).counts["unchanged"] == 3
        assert news.add(feed(range(5)), "f.xml").ratings == rate(read(feed(range(5)), "f.xml"))
