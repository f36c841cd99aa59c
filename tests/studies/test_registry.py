"""Versions and freezing, and the funnel that counts them."""

from dataclasses import astuple

import pytest

from readon.studies.flow import Arrival, Refused
from tests.support.research import prolific, research_site
from tests.support.studies import SLUG, SMALL_STUDY, carry_on, good_answers, study_toml


@pytest.fixture
def site(db):
    with research_site(db) as site:
        yield site


def test_a_draft_is_replaced_until_the_first_real_participant(site):
    first = site.studies.get(SLUG)
    assert site.studies.change_by(study_toml(target=10)) == "new_draft"
    assert len(site.studies.versions(site.studies.create(study_toml(target=10)))) == 1
    for kind in ("preview", "pilot", "simulated"):
        site.flow.enrol(SLUG, Arrival(kind))
    draft = site.studies.create(study_toml(target=12))
    assert (draft.version.number, draft.version.frozen_ms, draft.design.target) == (1, None, 12)
    assert draft.study.pilot_key == first.study.pilot_key
    frozen_ms = site.now_ms
    for _ in range(2):
        site.flow.enrol(SLUG, Arrival())
        site.now_ms += 1
    assert site.studies.get(SLUG).version.frozen_ms == frozen_ms


def test_a_change_after_freezing_makes_a_new_version_and_a_comment_does_not(site):
    begun = site.take_part(until="round")
    frozen, commented = site.studies.get(SLUG).version, f"# A note.\n{SMALL_STUDY}"
    assert site.studies.change_by(commented) == "none"
    assert site.studies.create(commented).version == frozen
    changed = SMALL_STUDY.replace("We varied the clickbait.", "Another debrief.")
    assert site.studies.change_by(changed) == "new_version"
    info = site.studies.create(changed)
    assert (info.version.number, info.version.frozen_ms) == (2, None)
    assert info.version.hash != frozen.hash
    assert site.studies.versions(info) == [frozen, info.version]
    assert carry_on(site.services, site.flow, begun, "debrief").text == "We varied the clickbait."
    assert site.flow.step(site.take_part(until="debrief")).text == "Another debrief."


def test_old_rows_do_not_drive_a_new_version(site):
    for number in range(8):
        site.flow.enrol(SLUG, prolific(f"old{number}"))
    site.studies.create(study_toml(target=4))
    with pytest.raises(Refused, match="already"):
        site.flow.enrol(SLUG, prolific("old0"))
    for _ in range(4):
        site.flow.enrol(SLUG, Arrival())
    with pytest.raises(Refused, match="places"):
        site.flow.enrol(SLUG, Arrival())
    assert [
        (each.version, each.target_per_group, [group.consented for group in each.groups.values()])
        for each in site.funnels()
    ] == [(2, 2, [2, 2]), (1, None, [4, 4])]


def test_the_funnel_counts_each_way_to_end_and_each_sample_apart(site):
    def wrong(step):
        return good_answers(step) | {each.name: "0" for each in step.fields}

    site.take_part(until="between")
    site.now_ms += site.studies.get(SLUG).design.dropout_minutes * 60_000
    assert (site.funnels()[0].total.active, site.funnels()[0].total.abandoned) == (0, 1)
    site.take_part()
    site.take_part(until="after")
    site.take_part(until="round")
    site.take_part(answers=wrong)
    site.flow.withdraw(site.take_part(until="check"))
    for kind in ("simulated", "preview", "pilot"):
        site.flow.enrol(SLUG, Arrival(kind))
    assert {each.kind: astuple(each.total) for each in site.funnels()} == {
        "real": (6, 3, 2, 1, 2, 1, 1, 1, 0, 0),
        "pilot": (1, 0, 0, 0, 1, 0, 0, 0, 0, 0),
        "simulated": (1, 0, 0, 0, 1, 0, 0, 0, 0, 0),
    }
