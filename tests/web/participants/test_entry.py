import pytest

from tests.support.databases import all_rows
from tests.support.studies import SLUG, stored, study_toml
from tests.support.study_visitor import HOME, PROLIFIC, Visitor

COMPLETE = "https://app.prolific.com/submissions/complete?cc="
SONA = "https://school.example.org/webstudy_credit.aspx?experiment_id=1&survey_code="


def dump(db):
    return all_rows(db)


def test_looking_and_declining_store_nothing(launch, db):
    ann = launch()
    before = dump(db)
    assert ann.get(HOME + PROLIFIC).kind == "consent"
    assert ann.submit(agree="no").find('id="complete".*?href="(.*?)"') == COMPLETE + "REFUSED1"
    assert (dump(db), list(ann.http.cookies)) == (before, [])
    assert ann.join(PROLIFIC).kind == "instructions"


def test_consent_sent_twice_takes_one_place_and_keeps_only_the_named_parameters(
    launch, client, db, clock
):
    ann = launch().get(f"{HOME}{PROLIFIC}&email=ann@example.org")
    twin = Visitor(client)
    twin.page = ann.page
    assert ann.submit(agree="yes").token == twin.submit(agree="yes").token
    version = client.app.state.studies.get(SLUG).design.consent_version
    assert stored(db, "SELECT consent_version, consent_ms FROM participant") == [(version, clock())]
    assert stored(db, "SELECT external_id, parameters FROM platform_identity") == [
        ("5f3a9c0011", '{"STUDY_ID": "study1", "SESSION_ID": "session1"}')
    ]


def test_consent_to_an_older_text_is_asked_for_again(launch, client, db):
    ann = launch().get(HOME)
    client.app.state.studies.create(study_toml().replace("We record", "We sell"))
    assert "We sell" in ann.submit(agree="yes").text
    assert stored(db, "SELECT * FROM participant") == []
    assert ann.submit(agree="yes").kind == "instructions"


@pytest.mark.parametrize(
    ("query", "platform", "shown"),
    [
        (PROLIFIC, "prolific", COMPLETE + "DONE1"),
        ("?id=4711", "sona", SONA.replace("&", "&amp;") + "4711"),
        ("?platform=lab&id=P07", "lab", "LABDONE"),
        ("", "lab", "LABDONE"),
    ],
)
def test_each_platform_ends_its_own_way_and_a_second_visit_says_so(
    launch, db, query, platform, shown
):
    ann = launch().join(query).carry_on()
    assert shown in ann.text
    assert ann.get(HOME + query).kind == ("finished" if query else "who")
    assert (ann.get(HOME).kind, shown in ann.text) == ("who", False)
    assert stored(db, "SELECT platform FROM participant") == [(platform,)]


def test_a_broken_link_is_refused_in_words(launch, db):
    ann = launch()
    for query in (
        "?PROLIFIC_PID={{%25PROLIFIC_PID%25}}",
        "?PROLIFIC_PID=",
        "?SESSION_ID=1",
        "?id=%25SURVEY_CODE%25",
        "?id=a,99.00",
        "?id==1%2B1",
        "?id=" + "1" * 129,
        "?pilot=guess",
        "?preview=é",
        "?platform=other",
    ):
        assert (ann.get(HOME + query).kind, ann.page.status_code) == ("link", 422), query
        ann.post(f"{HOME}/consent{query}", agree="yes", key="a" * 32, version="1")
        assert ann.kind == "link"
    assert stored(db, "SELECT * FROM participant") == []


def test_another_browser_needs_the_resume_link_and_gets_the_same_move(launch, client, db):
    ann = launch().join("?id=4711")
    link = ann.find('id="resume-link">(.*?)<')
    ann.carry_on("game").move().move()
    page, moves = ann.text, stored(db, "SELECT * FROM move")
    assert ann.get(f"{HOME}?id=4711").text == page

    phone = Visitor(client)
    assert phone.get(f"{HOME}?id=4711").kind == "taken"
    [(code,)] = stored(db, "SELECT code FROM participant")
    for guess in ("4711", code, link[-32:-1]):
        assert phone.post(f"{HOME}/resume/{guess}").page.status_code == 404
    assert phone.get(link).kind == "resume"
    assert list(phone.http.cookies) == []
    assert phone.submit().text == page
    assert stored(db, "SELECT * FROM move") == moves


def test_a_lab_shares_one_address_and_one_browser(launch, db):
    desk = launch()
    for number in range(8):
        assert desk.join(f"?platform=lab&id={number}").carry_on("game").kind == "game"
    assert desk.get(f"{HOME}?platform=lab&id=8").kind == "full"
    assert stored(db, "SELECT count(*) FROM game") == [(8,)]


@pytest.mark.parametrize("kind", ["pilot", "preview"])
def test_a_trial_link_says_what_it_is_and_works_on_a_draft(client, db, kind):
    study = client.app.state.studies.create(study_toml()).study
    assert Visitor(client).get(HOME).kind == "draft"
    ann = Visitor(client).join(f"?{kind}={getattr(study, kind + '_key')}")
    assert f"This is a {kind}" in ann.text
    assert stored(db, "SELECT kind FROM participant") == [(kind,)]
