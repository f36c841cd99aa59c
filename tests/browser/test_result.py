"""A result's first screen comes at once, and the rest when the player heads there."""

import re

import pytest
from playwright.sync_api import expect


@pytest.fixture
def finished(player):
    player.intercepting().start("first")
    player.asked = []
    player.page.on("request", lambda request: player.asked.append(request.url))
    player.play_to_the_end()
    player.page.wait_for_url(f"{player.game}/result")
    return player


def pages_asked(player):
    """What benchmarks.peers asks for too."""
    tails = (url.removeprefix(player.game) for url in player.asked if "/static/" not in url)
    return [tail for tail in tails if tail != "/moves"]


def test_the_rest_is_fetched_once_and_only_when_it_is_reached(finished):
    page = finished.page
    expect(page.get_by_role("button", name="Play again")).to_be_visible()
    assert pages_asked(finished) == ["/result?part=first"]
    assert page.locator("#feed").count() == 0
    page.keyboard.press("End")
    expect(page.locator("#feed details")).to_have_count(8)
    assert pages_asked(finished) == ["/result?part=first", "/result?part=rest"]
    expect(page.locator("footer")).to_be_in_viewport()
    fetched = page.locator("main").inner_text()
    page.reload()
    assert page.locator("main").inner_text() == fetched


@pytest.mark.parametrize("section", ["Next to beat", "Best story you missed"])
def test_a_link_on_the_first_screen_leads_into_the_rest(finished, section):
    link = finished.page.locator(".takeaways section", has_text=section).get_by_role("link")
    link.click()
    expect(finished.page.locator(link.get_attribute("href"))).to_be_in_viewport()


def test_after_a_failure_a_link_leads_to_the_whole_page(finished):
    page = finished.page
    page.route(re.compile("part=rest"), lambda route: route.abort())
    with page.expect_event("requestfailed"):
        page.keyboard.press("End")
    page.get_by_role("link", name="every story revealed").click()
    expect(page.locator("#feed details")).to_have_count(8)


def test_offline_the_page_says_so_and_goes_on_once_it_is_back(finished):
    page = finished.page
    page.context.set_offline(True)
    page.locator("a.missed").click()
    expect(page.get_by_text("could not be fetched")).to_be_in_viewport()
    page.context.set_offline(False)
    expect(page.locator("#feed details[open]")).to_be_in_viewport()
