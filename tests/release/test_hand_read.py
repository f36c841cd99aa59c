"""The fields in `HAND_READ` do what they did, and a request needs no others."""

import csv
import html
import re

import pytest

from tests.release.site import Site

HOME = "/s/forms"
TIMING = {"decision_ms": "1234", "hidden_ms": "56", "device": "keyboard"}


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    site = Site(tmp_path_factory.mktemp("site"))
    site.create("forms")
    site.run("study", "open", "forms")
    return site


@pytest.fixture(scope="module")
def served(site):
    with site.client() as client:
        yield client


@pytest.fixture
def browser(served):
    served.cookies.clear()
    return served


def post(browser, address, **form):
    page = browser.post(address, data=form)
    assert page.status_code == 200, page.text
    return page


def hidden(page, name):
    return html.unescape(re.search(f'name="{name}" value="(.*?)"', page.text)[1])


def consent(browser, agree, query=""):
    page = browser.get(HOME + query)
    form = {"agree": agree, "key": hidden(page, "key"), "version": hidden(page, "version")}
    return post(browser, f"{HOME}/consent{query}", **form)


def answered(page):
    """The step's form, with 41 in each box."""
    boxes = re.findall('<input id="[^"]*" name="(.*?)"', page.text)
    return {"step": hidden(page, "step")} | dict.fromkeys(boxes, "41")


def reach_round(browser):
    page = consent(browser, "yes")
    for _ in range(5):
        page = post(browser, f"{HOME}/step", **answered(page))
        if "/games/" in page.url.path:
            return page.url.path
    raise AssertionError("The steps led to no round.")


def exported(site, folder, table):
    site.run("study", "export", "forms", "--out", folder)
    (file,) = folder.glob(f"data/*{table}*.csv")
    return list(csv.DictReader(file.read_text(encoding="utf-8").splitlines()))


@pytest.fixture(params=["player", "participant"])
def game(request, browser):
    """The address of a new game with sections and two bookmarks."""
    if request.param == "participant":
        return reach_round(browser)
    rules = '{"bookmarks": 2, "sections": "grouped"}'
    return post(browser, "/games", preset="standard", seed="1", rules=rules).url.path


def test_a_move_needs_only_seq_and_move(browser, game):
    assert hidden(post(browser, f"{game}/moves", seq=0, move="read"), "seq") == "1"
    assert hidden(post(browser, f"{game}/moves", seq=0, move="read"), "seq") == "1"
    assert hidden(post(browser, f"{game}/moves", seq=1, move="skip"), "seq") == "2"


@pytest.mark.parametrize("resume", [{"move": "resume", "article": 1}, {"move": "resume 1"}])
def test_article_names_the_bookmark_to_resume(browser, game, resume):
    post(browser, f"{game}/moves", seq=0, move="bookmark")
    page = post(browser, f"{game}/moves", seq=1, move="bookmark")
    assert 'value="resume 1"' in page.text
    page = post(browser, f"{game}/moves", seq=2, **resume)
    assert 'value="resume 0"' in page.text
    assert 'value="resume 1"' not in page.text


def test_section_tells_when_a_new_one_begins(browser, game):
    same = hidden(browser.get(game), "section")
    assert (
        "New section" not in post(browser, f"{game}/moves", seq=0, move="read", section=same).text
    )
    assert "New section" in post(browser, f"{game}/moves", seq=1, move="skip", section="Other").text
    assert "New section" in browser.get(game, params={"section": "new"}).text


def test_a_players_timing_reaches_the_trace(browser):
    game = post(browser, "/games", preset="standard").url.path
    post(browser, f"{game}/moves", seq=0, move="read", **TIMING)
    (move,) = browser.get(f"{game}/trace.json").json()["moves"]
    assert {name: str(move[name]) for name in TIMING} == TIMING


def test_a_participants_answers_and_timing_reach_the_export(site, browser, tmp_path):
    game = reach_round(browser)
    post(browser, f"{game}/moves", seq=0, move="read", **TIMING)
    for seq in range(1, 5):
        post(browser, f"{game}/moves", seq=seq, move="skip")
    assert any(TIMING.items() <= row.items() for row in exported(site, tmp_path, "moves"))
    assert any({"age", "41"} <= {*row.values()} for row in exported(site, tmp_path, "answers"))


def test_consent_can_be_refused(browser):
    consent(browser, "no")
    assert browser.get(f"{HOME}/step").status_code == 404


def test_a_stale_step_changes_nothing(browser):
    form = answered(consent(browser, "yes"))
    second = hidden(post(browser, f"{HOME}/step", **form), "step")
    assert second != form["step"]
    assert hidden(post(browser, f"{HOME}/step", **form), "step") == second


@pytest.mark.parametrize(
    ("query", "kept"),
    [
        ("?PROLIFIC_PID=person1&STUDY_ID=study1&SESSION_ID=session1", "person1 study1 session1"),
        ("?platform=sona&id=person2", "sona person2"),
        ("?platform=lab&id=person3", "lab person3"),
    ],
)
def test_an_entry_links_ids_reach_the_key_file(site, browser, tmp_path, query, kept):
    consent(browser, "yes", query)
    site.run("study", "export", "forms", "--key", tmp_path / "key.csv")
    rows = (tmp_path / "key.csv").read_text(encoding="utf-8").splitlines()
    assert any(all(word in row for word in kept.split()) for row in rows)


@pytest.mark.parametrize("kind", ["preview", "pilot"])
def test_a_preview_or_pilot_link_needs_its_key(site, browser, kind):
    key = re.search(f"{kind}=([\\w-]+)", str(site.create("forms")["links"]))[1]
    assert browser.get(HOME, params={kind: key}).status_code == 200
    assert browser.get(HOME, params={kind: "wrong"}).status_code == 422
