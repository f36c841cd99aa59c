import re

from playwright.sync_api import expect

from tests.browser.player import PHONE
from tests.browser.test_accessibility import problems
from tests.browser.test_daily import site  # noqa: F401
from tests.support.briefings import right_answers


def test_a_briefing_is_played_to_its_questions_on_a_phone(new_player, site, db):  # noqa: F811
    player = new_player(site, viewport=PHONE)
    page = player.page
    page.goto("/")
    expect(page.get_by_role("button", name="Play", exact=True)).to_be_in_viewport()
    page.get_by_role("button", name="Take the Briefing").click()
    player.arrive()
    page.get_by_role("button", name="Start").click()
    expect(page.locator("#story-0")).to_be_visible()
    while "Questions" not in player.skip.inner_text():
        assert not re.search(r"Hint \d|\+\d", page.locator("#turn").inner_text())
        player.press("s" if player.read.get_attribute("aria-disabled") else "r")
    expect(page.locator(".story .paragraph")).to_have_count(1)
    player.skip.click()

    questions = page.locator(".quiz fieldset")
    right = right_answers(db, player.game.rpartition("/")[2].rstrip("#"))
    expect(questions).to_have_count(len(right))
    expect(page.get_by_label("I don’t know")).to_have_count(len(right))
    page.wait_for_load_state()
    assert right and not problems(page)
    for question, answer in zip(questions.all(), right, strict=True):
        question.locator("input").nth(answer).check()
    page.get_by_role("button", name="See what I kept").click()
    expect(page.locator("h1")).to_have_text(re.compile(r"You kept (\d+) of the \1 points"))
    expect(page.locator(".marked .paragraph")).to_have_count(len(right))
    page.wait_for_load_state()
    assert not problems(page)
