import pytest
from playwright.sync_api import expect

from readon.play.results.walkthrough import EXAMPLE
from readon.scoring.threshold import threshold_expectation
from tests.browser.player import DESKTOP, PHONE
from tests.browser.test_accessibility import problems


@pytest.mark.parametrize("scripts", [True, False])
def test_stepping_and_the_slider(new_player, site, scripts):
    page = new_player(site, java_script_enabled=scripts).page
    page.goto("/editions")
    page.get_by_role("link", name="Algorithms").click()
    for button, move in [("next", 1), ("next", 2), ("back", 1), ("start", 0), ("next", 1)]:
        page.locator(f"#{button}").click()
        expect(page.locator("#sentence")).to_contain_text(f"Move {move} of")
    if scripts:
        expect(page.locator("#next")).to_be_focused()
    page.reload()
    expect(page.locator("#sentence")).to_contain_text("Move 1 of")

    expect(page.locator("#expected")).to_have_text("22.22")
    page.locator("#g").press("ArrowRight")
    if not scripts:
        page.get_by_role("button", name="Use this g").click()
    exact = threshold_expectation(EXAMPLE, "0.26").score
    expect(page.locator("#expected")).to_have_text(f"{round(float(exact), 2):g}")
    expect(page.locator("#cut")).to_have_text("2.6")
    page.locator("#start").click()
    expect(page.locator("#sentence")).to_contain_text("Move 0 of")
    expect(page.locator("#cut")).to_have_text("2.6")


def test_a_step_that_is_lost_says_so(player):
    page = player.intercepting().page
    page.goto("/algorithms")
    page.route("**/algorithms?*", lambda route: route.abort())
    page.locator("#next").click()
    expect(player.trouble).to_contain_text("did not answer")
    page.unroute("**/algorithms?*")
    page.locator("#next").click()
    expect(page.locator("#sentence")).to_contain_text("Move 1 of")
    expect(player.trouble).to_be_empty()


@pytest.mark.parametrize(("scheme", "viewport"), [("light", PHONE), ("dark", DESKTOP)])
def test_a_puzzle_leads_to_its_lesson_and_its_feed(new_player, site, scheme, viewport):
    player = new_player(site, color_scheme=scheme, viewport=viewport)
    page = player.page
    page.goto("/editions")
    page.locator("[aria-describedby=puzzle-clickbait]").click()
    player.arrive().press("r")
    links = [link.bounding_box() for link in page.locator(".masthead a").all()]
    assert max(box["y"] for box in links) < min(box["y"] + box["height"] / 2 for box in links) + 8
    assert problems(page) == []
    player.play_to_the_end()
    expect(page.locator("#lesson")).to_contain_text("averages 2.9 points")
    assert problems(page) == []
    page.get_by_role("link", name="See how it reads").click()
    page.locator("#end").click()
    expect(page.locator("#sentence")).to_contain_text("collected")
    assert problems(page) == []
    page.goto(f"{player.game}/result")
    page.get_by_role("button", name="Play again").click()
    expect(page.get_by_role("heading", level=1)).to_contain_text("Twelve stories promise")
