"""A stored study goes on dealing what tests/fixtures/make_released_stories.py recorded."""

import json
from contextlib import closing

import pytest

from readon.content.stories.library import current_library, first_library
from readon.play.services import Services
from readon.settings import Settings
from readon.studies.flow import Arrival, Flow
from readon.studies.registry import Studies
from tests.fixtures.make_released_stories import RECORD, SOURCES, STUDY_SEED, dealt_by, text_digest
from tests.support.databases import sql
from tests.support.formats import load_dump
from tests.support.studies import carry_on, open_study

RECORDED = json.loads(RECORD.read_text("utf-8"))


@pytest.mark.parametrize("name", SOURCES)
def test_the_first_library_deals_the_released_text_and_questions(name):
    assert dealt_by(SOURCES[name], library=first_library()) == RECORDED[name]


def test_a_study_that_the_release_stored_has_the_first_library(tmp_path):
    path = load_dump(RECORD.with_name("released-lab.sql"), tmp_path / "lab.db")
    with closing(Services(Settings(db=str(path)))) as services:
        assert Studies(services).get("notices").library == first_library()


def test_its_participants_versions_and_waves_keep_it(db, services, studies):
    def feed_dealt(id):
        flow = Flow(services, Studies(services))
        token = flow.enrol("stories", Arrival(external_id=id))
        position = carry_on(services, flow, token, until="round").position
        return services.games.load(token, flow.start_round(token, position).game_id)[0].feed

    source = SOURCES["tells"].replace("target = 2", "target = 5")
    open_study(services, studies, source)
    assert studies.get("stories").library == current_library()
    assert not any(":" in article.headline for article in feed_dealt("NEW").articles)
    sql(db, "UPDATE study SET topics = NULL, seed = ?", STUDY_SEED)  # As the upgrade leaves it.
    assert text_digest(feed_dealt("OLD")) == RECORDED["tells"]["text"]
    assert studies.create(source.replace("Read or skip.", "Read on.")).version.number == 2
    assert text_digest(feed_dealt("EDITED")) == RECORDED["tells"]["text"]
    wave = source.replace('slug = "stories"', 'slug = "later"\nfollows = "stories"')
    assert studies.create(wave).library == first_library()
