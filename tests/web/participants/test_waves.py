"""A study that follows another: who gets in, to which group and articles, and their erasure."""

import pytest

from readon.content.collection import RealArticle
from readon.content.estimator import Signals
from readon.content.rounds import generate
from readon.content.stories.casting import Dealer, topic_of
from readon.errors import InputError
from readon.studies.erasure import erase_participant, plan_purge, purge_platform_ids
from readon.studies.flow import Arrival, Refused
from readon.studies.monitor import find_participant
from tests.support.studies import carry_on, open_study, stored, take_part
from tests.support.study_exports import participants_of
from tests.support.study_files import factor, study_file
from tests.support.study_visitor import Visitor

TIME = factor("time", "between", "budget", [2, 3])
NEWS = 'collection = "news"\narticles = 2'


class Lab:
    def __init__(self, client):
        state = client.app.state
        self.services, self.studies, self.flow = state.services, state.studies, state.flow

    def open(self, slug, follows=None, base="articles = 2", rest=TIME, target=8):
        rest = f"[rounds]\npractice = 0\nper_cell = 1\n[base]\n{base}\n{rest}"
        source = study_file(rest, slug=slug, follows=follows, target=target)
        open_study(self.services, self.studies, source)

    def run(self, slug, id=None, kind="real", **how):
        token = take_part(self.services, self.flow, Arrival(kind, "lab", id), slug, **how)
        return self.flow.find(token)

    def headlines(self, slug, id):
        token = self.flow.enrol(slug, Arrival(external_id=id))
        position = carry_on(self.services, self.flow, token, until="round").position
        record, _ = self.services.games.load(token, self.flow.start_round(token, position).game_id)
        carry_on(self.services, self.flow, token)
        return [article.headline for article in record.feed.articles]


@pytest.fixture
def lab(client):
    return Lab(client)


@pytest.fixture
def three_waves(lab):
    """P0 and P1 have finished all three."""
    for slug, follows in (("one", None), ("two", "one"), ("three", "two")):
        lab.open(slug, follows)
        lab.run(slug, "P0"), lab.run(slug, "P1")


def test_only_finishers_come_back(lab, client):
    lab.open("one")
    lab.run("one", "DONE"), lab.run("one", "HALF", until="round"), lab.run("one", "TRIAL", "pilot")
    lab.open("small", "one")
    for id in ("HALF", "TRIAL", "NEW"):
        assert Visitor(client).get(f"/s/small?id={id}").kind == "not_returning"
    assert "Type the id" in Visitor(client).get("/s/small").text
    assert Visitor(client).join("?id=done").kind == "instructions"
    assert lab.run("small", "TRIAL", "pilot").person.first_code is not None
    for kind in ("pilot", "preview", "simulated"):
        rehearsed = lab.run("small", kind=kind).person
        assert (rehearsed.status, rehearsed.first_code) == ("finished", None)


@pytest.mark.parametrize(
    "screener",
    ["", '[[screener]]\nid = "adult"\nprompt = "18?"\noptions = ["Yes", "No"]\neligible = ["Yes"]'],
)
def test_a_group_is_kept_and_a_full_one_pushes_nobody_into_another(lab, screener):
    lab.open("one")
    groups = {f"P{n}": lab.run("one", f"P{n}").person.group_key for n in range(6)}
    lab.open("two", "one", rest=TIME + screener, target=4)
    *lucky, last = (id for id, group in groups.items() if group == "time=b")
    assert [lab.run("two", id).person.group_key for id in lucky] == ["time=b"] * 2
    with pytest.raises(Refused, match="places"):
        lab.run("two", last)


def test_simulated_participants_continue_those_of_the_wave_before(lab):
    lab.open("one"), lab.open("two", "one")
    first = [lab.run("one", kind="simulated").person for _ in range(3)]
    second = [lab.run("two", kind="simulated").person for _ in range(3)]
    assert [(p.first_code, p.group_key) for p in second] == [(p.code, p.group_key) for p in first]


def test_a_design_that_cannot_follow_is_refused(lab):
    lab.open("one"), lab.open("two", "one")
    with pytest.raises(InputError, match=r"one has time \(a, b\) and this study has none"):
        lab.open("other", "one", rest="")
    with pytest.raises(InputError, match="no study called"):
        lab.open("other", "none")
    with pytest.raises(InputError, match="two itself comes after one"):
        lab.open("one", "two")


@pytest.mark.parametrize("places_stored", [True, False])
def test_no_article_of_any_earlier_wave_comes_again(lab, places_stored):
    news = [RealArticle(f"Story {n}", (f"Bus{n} runs.",), (Signals(n, 1),), "") for n in range(6)]
    lab.services.collections.add("news", news)
    met = {f"P{n}": [] for n in range(3)}
    for slug, follows in (("one", None), ("two", "one"), ("three", "two")):
        lab.open(slug, follows, NEWS)
        for id, headlines in met.items():
            headlines += lab.headlines(slug, id)
        if not places_stored:
            with lab.services.database.write_connection() as connection:
                connection.exec_driver_sql("UPDATE study_round SET shown = NULL")
    assert [len(set(headlines)) for headlines in met.values()] == [6, 6, 6]
    with pytest.raises(InputError, match="has 6 articles, one person may have met 6"):
        lab.open("four", "three", NEWS)


def test_generated_stories_take_unmet_topics_first(lab):
    lab.open("one", base="articles = 15"), lab.open("two", "one", "articles = 15")
    headlines = lab.headlines("one", "P0") + lab.headlines("two", "P0")
    assert len(set(map(topic_of, headlines))) == 30


@pytest.mark.parametrize("preset", ["standard", "tells"])
def test_a_headline_gives_its_topic(preset):
    for seed in range(5):
        articles = generate(preset, seed).articles
        dealt = Dealer(f"text/{seed}").assignments([None] * len(articles))
        assert [topic_of(a.headline) for a in articles] == [each.topic.name for each in dealt]


@pytest.mark.parametrize("public", [False, True])
def test_the_exports_join(client, three_waves, public):
    one, two, three = (
        {row["first_participant"]: row["group"] for row in participants_of(client, slug, public)}
        for slug in ("one", "two", "three")
    )
    assert one == two == three
    codes = {row["participant"] for row in participants_of(client, "one")}
    assert (len(one), len(codes & set(one))) == (2, 0 if public else 2)


@pytest.mark.parametrize("slug", ["one", "two", "three"])
def test_erasing_covers_every_wave(lab, three_waves, db, slug):
    database = lab.services.database
    erase_participant(database, find_participant(database, lab.studies.get(slug), "P0"))
    assert stored(db, "SELECT external_id FROM platform_identity") == [("P1",)] * 3
    assert stored(db, "SELECT count(*) FROM participant") == [(3,)]


def test_a_purge_covers_every_wave_and_leaves_an_open_one_working(lab, db):
    database = lab.services.database
    lab.open("one"), lab.open("two", "one")
    lab.run("one", "P0"), lab.run("one", "P1"), lab.run("two", "P0")
    first = lab.studies.set_status("one", "closed").study
    assert plan_purge(database, first).unclosed == ["two"]
    assert purge_platform_ids(database, first).count == 3
    assert lab.run("two", "P1").person.status == "finished"
    assert purge_platform_ids(database, lab.studies.set_status("two", "closed").study).count == 1
    assert stored(db, "SELECT count(identity_hash) FROM participant") == [(0,)]
    warnings = lab.studies.wave_warnings_for(lab.studies.get("two").design)
    assert warnings[0].startswith("2 of the 2 who finished one cannot come back")
