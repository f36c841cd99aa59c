import asyncio

import pytest

from readon.errors import NotFound, UnknownPlayer
from readon.game.moves import Move
from readon.play.games.turns import Timing
from readon.studies.flow import Refused
from tests.support.databases import connect, sql
from tests.support.research import STUDY, prolific
from tests.support.studies import SLUG, SMALL_STUDY, good_answers, open_study

pytestmark = pytest.mark.databases("sqlite", "postgres")
ID, TYPED = "5f3c0ffee0ddba11deadbeef", "I live on Quince Street"


def telling(step):
    typed = {each.name: TYPED for each in step.fields if each.question.is_free_text}
    return good_answers(step) | typed


def logged(site, rows, action):
    """With the one line that the first study's log gains."""
    line = (len(rows["study_event"]) + 1, 1, site.now_ms, 1, action, "", None)
    return rows | {"study_event": [*rows["study_event"], line]}


def test_erasing_leaves_the_database_as_if_they_had_never_come(site, researcher):
    for name in ("one", "in-each-group"):  # A condition's coach is stored once, for everyone.
        site.take_part(prolific(name))
    before = site.rows()
    code = site.code(site.take_part(prolific(ID), answers=telling))
    sql(site.db, "ANALYZE")  # The planner's statistics must not keep samples of them.
    traces = [each.encode() for each in (ID, TYPED, code)]
    researcher.get(f"{STUDY}/participants/{code}/erase")
    assert [each in site.stored_bytes() for each in traces] == [True] * 3
    assert "Deleted 1 participant" in researcher.post(f"{STUDY}/participants/{code}/erase").text
    assert site.rows() == logged(site, before, "erased")
    assert [each in site.stored_bytes() for each in traces] == [False] * 3
    assert researcher.post(f"{STUDY}/participants/{code}/erase").status_code == 404


def test_someone_erased_during_a_round_cannot_move_in_anothers(site, researcher):
    def at_a_round():
        token = site.take_part(until="round")
        return token, site.flow.start_round(token, site.flow.step(token).position).game_id

    def skip(token, game_id, seq):
        asyncio.run(site.services.moves.make(token, game_id, seq, Move.SKIP, Timing(900, None, 0)))

    token, game_id = at_a_round()
    skip(token, game_id, 0)
    researcher.post(f"{STUDY}/participants/{site.code(token)}/erase")
    at_a_round()
    with pytest.raises((NotFound, UnknownPlayer)):
        skip(token, game_id, 1)
    assert site.rows()["move"] == []


def test_purging_removes_one_studys_ids_and_keeps_its_data(site, researcher):
    open_study(site.services, site.studies, SMALL_STUDY.replace(f'"{SLUG}"', '"other"'))
    site.flow.enrol("other", prolific("elsewhere"))
    token = site.take_part(prolific(ID))
    before, hashed = site.rows(), site.flow.find(token).person.identity_hash
    assert researcher.post(f"{STUDY}/purge", data={"confirm": "yes"}).status_code == 422
    assert site.rows() == before
    assert "Deleted 1 platform id" in researcher.post(f"{STUDY}/purge", data={"confirm": SLUG}).text
    before = logged(site, before, "purged")
    assert site.rows() == before | {"platform_identity": before["platform_identity"][:1]}
    assert ID.encode() not in site.stored_bytes()
    with pytest.raises(Refused, match="twice"):
        site.flow.enrol(SLUG, prolific(ID))
    site.studies.set_status(SLUG, "closed")
    researcher.post(f"{STUDY}/purge", data={"confirm": SLUG})
    assert hashed.encode() not in site.stored_bytes()


def test_the_page_says_when_traces_remain(site, researcher):
    site.flow.enrol(SLUG, prolific(ID))
    with connect(site.db) as backup:
        backup.execute("BEGIN")
        backup.execute("SELECT * FROM participant").fetchall()
        assert "traces remain" in researcher.post(f"{STUDY}/purge", data={"confirm": SLUG}).text
