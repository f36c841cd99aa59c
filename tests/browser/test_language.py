import re

import pytest
from playwright.sync_api import expect

from readon.play.services import Services
from readon.settings import Settings
from readon.studies.registry import Studies
from tests.browser.test_accessibility import problems
from tests.support.languages import english_in, pseudo, pseudo_wording
from tests.support.studies import open_study
from tests.support.study_files import study_file


@pytest.fixture
def start_round(site, player):
    def start_round(slug, language, base, wording=""):
        rest = f"[rounds]\npractice = 0\n[base]\ntext = false\n{base}\n{wording}"
        services = Services(Settings(db=str(site.db)))
        open_study(services, Studies(services), study_file(rest, slug=slug, language=language))
        services.close()
        page = player.page
        page.set_viewport_size({"width": 360, "height": 700})
        page.goto(f"/s/{slug}")
        for button in ("[name=agree][value=yes]", "#onward", "#onward"):
            with page.expect_navigation():
                page.locator(button).press("Enter")
        return page

    return start_round


def test_right_to_left_the_arrows_point_at_their_buttons(player, start_round):
    page = start_round("arabic", "ar", "rules.bookmarks = 1", pseudo_wording())
    assert player.read.bounding_box()["x"] < player.skip.bounding_box()["x"]
    player.press("ArrowLeft")
    expect(page.locator(".paragraph")).to_have_count(1)
    player.press("ArrowRight")
    expect(page.locator("h1")).to_have_text(f"{pseudo('Story')} 2")
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    assert problems(page) == []
    page.route("**/moves", lambda route: route.fulfill(status=403))
    page.keyboard.press("r")
    expect(page.locator("#trouble-message")).to_contain_text("403")
    assert english_in(page.content()) == set()


def test_the_countdown_speaks_in_the_right_plural_form(start_round, player):
    player.page.clock.install()
    forms = '{ few = "%(num)s sekundy", many = "%(num)s sekund", other = "%(num)s s" }'
    wording = f'[wording]\n"%(num)s second left." = {forms}'
    page = start_round("polish", "pl", "rules.time_limit_s = 600", wording)
    page.route("**/clock?*", lambda route: route.abort())
    page.reload()
    page.wait_for_function("document.getElementById('countdown-bar').style.length")
    page.clock.fast_forward(545_000)
    expect(page.locator("#countdown-spoken")).to_have_text(
        re.compile("^(.[234] sekundy|.[015-9] sekund)$")
    )
