"""Sliders, grids and questions that depend on others, on a phone, with and without scripts."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest
from playwright.sync_api import expect

from readon.play.services import Services
from readon.settings import Settings
from readon.studies.flow import Flow
from readon.studies.registry import Studies
from tests.browser.test_accessibility import problems
from tests.browser.test_study_drafts import arrive, press
from tests.support.questionnaires import questionnaire_study
from tests.support.studies import carry_on, open_study, stored


@pytest.fixture
def slug(site, request):
    slug = request.node.name.replace("_", "")[:60]
    with closing(Services(Settings(db=str(site.db)))) as services:
        open_study(services, Studies(services), questionnaire_study(slug))
    return slug


def latest_answers(site):
    whose = "participant_id = (SELECT max(id) FROM participant)"
    return dict(stored(site.db, f"SELECT question, value FROM answer WHERE {whose} AND shown"))


def test_with_scripts_a_page_follows_the_answers(player, site, slug):
    page = player.page
    arrive(page, slug, "A")
    slider, number = page.get_by_role("slider"), page.locator("[name=q-trust]")
    expect(slider).to_be_visible()
    expect(page.get_by_label("Print")).to_be_hidden()
    slider.focus()
    expect(slider).to_have_attribute("aria-valuetext", "No answer yet")
    expect(number).to_have_value("")
    slider.click()
    expect(number).to_have_value("50")
    slider.press("Home")
    expect(page.get_by_label("Why so little?")).to_be_visible()
    page.get_by_role("radio", name="Yes").check()
    page.get_by_label("Nowhere special").check()
    page.locator(".other").fill("Radio")
    page.reload()
    expect(page.get_by_role("checkbox", name="Elsewhere")).to_be_checked()
    expect(page.get_by_label("Nowhere special")).not_to_be_checked()
    expect(slider).to_have_value("0")
    assert problems(page) == []
    press(page, "Continue")
    assert latest_answers(site).items() >= {"trust": "0", "where.other": "Radio"}.items()

    [token] = [c["value"] for c in page.context.cookies() if c["name"] == "readon_study"]
    with closing(Services(Settings(db=str(site.db)))) as services, ThreadPoolExecutor() as pool:
        flow = Flow(services, Studies(services))
        pool.submit(carry_on, services, flow, token, "block").result()  # Playwright has this loop.
    page.reload()
    for row, step in (("Thinking", "20 Very high"), ("Success", "0 Very badly"), ("Choose 3", "3")):
        radio = page.get_by_role("group", name=row).get_by_role("radio", name=step, exact=True)
        radio.check()
        assert min(radio.bounding_box()["width"], radio.bounding_box()["height"]) >= 40
    assert problems(page) == []
    press(page, "Continue")
    assert latest_answers(site).items() >= {"mental": "20", "success": "0"}.items()


def test_without_scripts_the_server_decides(new_player, site, slug):
    page = new_player(site, java_script_enabled=False, reduced_motion="reduce").page
    page.goto(f"/s/{slug}?platform=lab&id=B")
    for button in ("I agree", "Continue"):
        with page.expect_navigation():
            page.get_by_role("button", name=button).press("Enter")
    expect(page.get_by_text("only if you answered “Do you read news?” with “Yes”")).to_be_visible()
    expect(page.get_by_role("slider")).to_have_count(0)
    page.get_by_role("radio", name="No").press("Space")
    page.locator("[name=q-trust]").fill("70")
    with page.expect_navigation():
        page.locator("#onward").press("Enter")
    assert latest_answers(site) == {"reads": "No", "trust": "70"}
