"""Which person a link means, and what the researcher learns of those that are refused."""

import pytest

from readon.store.studies import refusals
from readon.studies.design import load_design
from readon.studies.links import study_links
from readon.studies.monitor import refused_links
from tests.support.databases import all_rows
from tests.support.studies import SLUG, open_study, stored, study_toml
from tests.support.study_visitor import HOME, PROLIFIC, Visitor

LAB = '[platforms.lab]\nfinished_code = "LABDONE"'
PAID_ONLY = study_toml().replace(LAB, "")
STRAY = {
    "?STUDY_ID=66aa01": "no_id",
    "?PROLIFIC_ID=abc": "unknown_parameter",
    "?sona_id=40125": "unknown_parameter",
    "?participant=40126": "unknown_parameter",
    "?workerId=A1&platform=lab&id=P01": "unknown_parameter",
    "?id=P01": "not_sona_code",
    "?id=401&ID=402": "bad_id",
}


def opened(client, source):
    open_study(client.app.state.services, client.app.state.studies, source)
    return Visitor(client)


def counted(client):
    state = client.app.state
    found = refused_links(state.services.database, state.studies.get(SLUG))
    return {each.cause: each.times for each in found}


def links(client):
    return {each.name: each.url for each in study_links(client.app.state.studies.get(SLUG), "")}


@pytest.mark.parametrize("source", [PAID_ONLY, study_toml()], ids=["paid only", "with a lab"])
def test_a_link_without_a_usable_id_is_refused_and_counted(client, db, source):
    ann = opened(client, source)
    for query, cause in STRAY.items():
        before = counted(client).get(cause, 0)
        assert (ann.get(HOME + query).kind, ann.page.status_code) == ("link", 422), query
        assert (
            ann.post(f"{HOME}/consent{query}", agree="yes", key="a" * 32, version="1").kind
            == "link"
        )
        assert counted(client)[cause] == before + 2, query
    assert stored(db, "SELECT * FROM participant") == []
    assert "sona_id" not in str(all_rows(db))


def test_only_a_lab_section_opens_the_lab_link_beside_a_platform(client):
    ann = opened(client, PAID_ONLY)
    assert ann.get(HOME).kind == ann.get(f"{HOME}?platform=lab&id=P01").kind == "link"
    assert "lab" not in links(client)
    assert Visitor(client).get(links(client)["pilot"]).kind == "consent"
    assert "participant=p" in ann.join(PROLIFIC).get(HOME).text  # A way back, for a cut-off link.

    with_lab = f"{PAID_ONLY}[platforms.lab]"
    assert load_design(with_lab).hash == load_design(PAID_ONLY).hash
    assert client.app.state.studies.change_by(with_lab) == "new_version"
    assert opened(client, with_lab).get(f"{HOME}?fbclid=1&utm_id=2").kind == "consent"


def test_a_study_with_no_platform_keeps_its_plain_link(client):
    ann = opened(client, study_toml().partition("[platforms")[0])
    assert ann.get(HOME).kind == ann.get(f"{HOME}?participant=7").kind == "consent"


def test_the_lab_link_with_an_id_works_as_shown_beside_sona(launch, client, db):
    launch().get(links(client)["lab_with_id"]).submit(agree="yes")
    query = "SELECT platform, external_id FROM participant, platform_identity"
    assert stored(db, query) == [("lab", "P01")]


def test_a_lab_can_require_an_id_and_a_key(launch, client):
    ann = launch(extra="require_id = true\nrequire_key = true")
    link = links(client)["lab"]
    for bad in (HOME, f"{HOME}?platform=lab&id=P01", link.replace("key=", "key=0")):
        assert ann.get(bad).kind == "link"
        assert link.split("key=")[1][:32] not in ann.text
    assert ann.get(link.removesuffix("&id=P01")).kind == "link"
    assert 'id="lab-id" name="id"' in ann.text
    assert counted(client) == {"no_id": 2, "wrong_key": 2}
    assert ann.get(link).submit(agree="yes").kind == "instructions"


def test_a_lab_id_is_asked_for_without_blame_and_again_after_a_slip(launch):
    ann = launch(extra="require_id = true").get(f"{HOME}?platform=lab")
    assert 'id="lab-id"' in ann.text and "no usable id" not in ann.text
    ann.get(f"{HOME}?platform=lab&id=P 01")
    assert ann.text.count('name="id"') == 1 and "no usable id" in ann.text


def test_counting_refusals_has_an_end(launch, client, db, clock, monkeypatch):
    monkeypatch.setattr(refusals, "MAX_COUNTED_REFUSALS", 2)
    ann, began_ms = launch(), clock()
    for wait_ms, times, last_ms in ((0, 1, 0), (1, 2, 1), (59_999, 2, 1), (1, 2, 60_001)):
        clock.now_ms += wait_ms
        ann.get(f"{HOME}?sona_id=1")
        assert stored(db, "SELECT times, last_ms FROM refused_link") == [
            (times, began_ms + last_ms)
        ]


def test_a_hard_cap_turns_a_paid_arrival_away_with_a_way_back(client):
    opened(client, "hard_cap = true" + study_toml(target=2)).join("?id=401")
    Visitor(client).join("?id=402")
    late = Visitor(client).get(HOME + PROLIFIC)
    assert (late.kind, "return your submission" in late.text) == ("full", True)
    assert late.find('id="complete".*?href="(.*?)"').endswith("cc=REFUSED1")
    assert (
        late.get(f"{HOME}?id=403").find('id="complete".*?href="(.*?)"')
        == "https://school.example.org/"
    )
    assert counted(client) == {"full": 2}
