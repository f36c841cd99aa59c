"""Several people in one browser."""

from readon.store.players.erasure import erase_player
from readon.web.participants import visit
from tests.support.studies import stored
from tests.support.study_visitor import HOME

AGES = """SELECT external_id, value FROM answer JOIN platform_identity USING (participant_id)
    WHERE question = 'age' ORDER BY 1"""


def two_tabs(launch, until):
    ann = launch().join("?platform=lab&id=A").carry_on(until)
    return ann, ann.new_tab().join("?platform=lab&id=B").carry_on(until)


def test_each_tab_s_answers_and_withdrawal_are_its_own_person_s(launch, db):
    ann, bob = two_tabs(launch, "before")
    ann.get(str(ann.page.url))  # A reload.
    assert ann.submit(**{"q-age": "21"}).kind == bob.submit(**{"q-age": "62"}).kind == "round"
    assert stored(db, AGES) == [("A", "21"), ("B", "62")]
    ann.get(ann.find('href="([^"]*)">Withdraw')).submit()
    assert stored(db, "SELECT status FROM participant ORDER BY id") == [("withdrawn",), ("active",)]


def test_each_tab_plays_its_own_game_and_shows_its_own_resume_link(launch, db):
    ann, bob = two_tabs(launch, "game")
    assert bob.find('id="resume-link">(.*?)<').endswith(bob.token[-32:])
    assert bob.token[-32:] not in ann.move().move().text
    bob.move()
    moves = "SELECT count(*) FROM move GROUP BY game_id ORDER BY game_id"
    assert stored(db, moves) == [(2,), (1,)]


def test_a_form_that_names_nobody_counts_only_where_it_can_be_one_person_s(launch, db):
    ann = launch().join("?platform=lab&id=A")
    reply = ann.http.post(f"{HOME}/step", data={"step": "0"}, follow_redirects=False)
    assert reply.headers["location"] == f"{HOME}/step"
    bob = ann.new_tab().join("?platform=lab&id=B")
    assert bob.post(f"{HOME}/step", step="0").kind == bob.post(f"{HOME}/withdraw").kind == "unnamed"
    assert stored(db, "SELECT step FROM participant ORDER BY id") == [(1,), (0,)]


def test_the_next_participant_gets_a_record_of_their_own(launch, db):
    desk = launch().get(HOME)
    old_consent = desk.new_tab()
    old_consent.page = desk.page
    ending = str(desk.submit(agree="yes").carry_on().page.url)
    assert "Next participant" in desk.text
    assert desk.get(HOME).kind == "who"
    assert "LABDONE" not in desk.text
    assert desk.submit().kind == "consent"
    assert old_consent.submit(agree="yes").kind == "consent"
    assert desk.submit(agree="yes").kind == "instructions"
    assert desk.get(ending).kind == "elsewhere"
    assert desk.get(HOME).get(desk.find('id="carry-on".*?href="(.*?)"')).kind == "instructions"
    assert stored(db, "SELECT status FROM participant ORDER BY id") == [("finished",), ("active",)]


def test_a_browser_holds_so_many(launch, monkeypatch):
    monkeypatch.setattr(visit, "MAX_PEOPLE_PER_BROWSER", 2)
    desk = launch()
    tabs = [desk.new_tab().join(f"?platform=lab&id={number}") for number in range(3)]
    assert [tab.submit().kind for tab in tabs] == ["elsewhere", "check", "check"]


def test_an_erased_participant_is_told_so(launch):
    ann = launch().join().carry_on("game")
    erase_player(ann.services.database, ann.flow.find(ann.token).person.player_id, ())
    assert ann.move().kind == ann.get(f"{HOME}/step").kind == "erased"
    assert "cookies" not in ann.text


def test_a_preview_does_not_end_on_everything_being_saved(launch, client):
    ann = launch()
    key = client.app.state.studies.get("small").study.preview_key
    assert "Your answers were not saved" in ann.join(f"?preview={key}").carry_on().text
    assert "everything is saved" not in ann.text


def test_one_press_makes_way_while_another_person_s_tab_goes_on(launch, db):
    ann = launch().join("?platform=lab&id=P05").carry_on("debrief")
    bob = ann.new_tab().join("?platform=lab&id=P06").carry_on("game")
    assert ann.submit().kind == "finished"
    assert ann.submit().kind == "consent"
    assert bob.move().kind == "game" and bob.page.status_code == 200
    assert bob.get(f"{HOME}?platform=lab&id=P06").kind == "game"  # The latest once more.
    assert ann.submit(agree="yes").kind == "instructions"
    assert bob.move().page.status_code == 200
    assert stored(db, "SELECT count(*) FROM participant") == [(3,)]


def test_making_way_leaves_the_last_page_of_another_person_open(launch):
    ann = launch().join("?platform=lab&id=P05").carry_on("debrief")
    bob = ann.new_tab().join("?platform=lab&id=P06").carry_on()
    assert ann.submit().submit().kind == "consent"
    assert bob.get(str(bob.page.url)).kind == "finished"
