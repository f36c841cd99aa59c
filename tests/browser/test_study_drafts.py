"""Typed answers outlive a reload and a network cut, and stay with the person who typed them."""

from contextlib import closing

import pytest
from playwright.sync_api import expect

from readon.play.services import Services
from readon.settings import Settings
from readon.studies.registry import Studies
from tests.support.studies import open_study, stored
from tests.support.study_files import study_file

QUESTIONS = """
[questionnaires]
before = [
    { id = "hours", type = "number", prompt = "Hours?" },
    { id = "keen", type = "likert", prompt = "Keen?", points = 3 },
    { id = "why", type = "text", prompt = "Why?" },
]
"""
TYPED = ["1.000", "1", "Mein Geheimnis\n秘密"]


def press(page, name):
    with page.expect_navigation():
        page.get_by_role("button", name=name).click()


def arrive(page, slug, person):
    page.goto(f"/s/{slug}?platform=lab&id={person}")
    press(page, "I agree")
    press(page, "Continue")


def shown(page):
    read = "form => ['hours', 'keen', 'why'].map(id => form.elements[`q-${id}`].value)"
    return page.locator("form[data-step=before]").evaluate(read)


@pytest.fixture
def slug(player, site, request):
    """A study in which `player` has typed the first answers, and not sent them."""
    slug, page = request.node.name.replace("_", "")[:60], player.page
    with closing(Services(Settings(db=str(site.db)))) as services:
        open_study(services, Studies(services), study_file(QUESTIONS, slug=slug))
    arrive(page, slug, "A")
    page.get_by_label("Hours?").fill(TYPED[0])
    page.get_by_role("radio").nth(1).check()
    page.get_by_label("Why?").fill(TYPED[2])
    return slug


def test_answers_survive_a_reload_a_cut_and_being_asked_again(player, site, slug):
    page = player.page
    page.reload()
    assert shown(page) == TYPED
    page.context.set_offline(True)
    with page.expect_event("framenavigated"):
        page.locator("#onward").click(no_wait_after=True)
    page.wait_for_load_state()
    assert page.url.startswith("chrome-error:")
    page.context.set_offline(False)
    page.go_back()
    assert shown(page) == TYPED
    press(page, "Continue")
    expect(page.get_by_text("Please write 1000 or 1,")).to_be_visible()
    assert shown(page) == TYPED
    page.get_by_label("Hours?").fill("3,5")
    press(page, "Continue")
    assert stored(site.db, "SELECT value FROM answer WHERE question = 'hours'") == [("3.5",)]
    assert "Geheimnis" not in page.evaluate("JSON.stringify(sessionStorage)")
    player.faults[:] = [each for each in player.faults if not str(each).startswith("data:")]


def test_the_next_person_in_the_same_tab_gets_none_of_them(player, slug):
    page = player.page
    assert page.locator(".question [name]:not([autocomplete=off])").count() == 0
    arrive(page, slug, "B")
    assert shown(page) == ["", "", ""]
    assert "Geheimnis" not in page.evaluate("JSON.stringify(sessionStorage)")
    for _ in range(3):  # Back to where A was typing.
        page.go_back()
    assert shown(page) == ["", "", ""]


def test_nor_does_someone_who_began_in_another_tab(player, slug):
    arrive(player.page.context.new_page(), slug, "B")
    player.page.goto(f"/s/{slug}/step")
    assert shown(player.page) == ["", "", ""]
