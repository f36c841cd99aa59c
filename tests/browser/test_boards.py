from contextlib import closing

import pytest

from readon.play.calendar import day_of
from readon.play.services import Services
from readon.settings import Settings
from readon.web.identity import COOKIE
from tests.browser.player import DESKTOP, PHONE
from tests.browser.test_accessibility import problems
from tests.support.boards import crowd


@pytest.fixture(scope="module")
def straggler(site):
    """The token of someone on the second page of two boards."""
    scores = [60 + n * 37 % 41 + n * 11 % 29 for n in range(40)]
    with closing(Services(Settings(db=str(site.db)))) as services:
        day = day_of(services.clock())
        people = crowd(services, "skill-standard", scores, games=5)
        crowd(services, f"daily/{day}", scores)
    return people[0].token


@pytest.mark.parametrize(("scheme", "viewport"), [("light", PHONE), ("dark", DESKTOP)])
def test_you_find_your_row_and_axe_finds_nothing(new_player, site, straggler, scheme, viewport):
    page = new_player(site, viewport=viewport, color_scheme=scheme, bypass_csp=True).page
    page.context.add_cookies([{"name": COOKIE, "value": straggler, "url": site.url}])
    for path in ("/boards", "/boards/daily", "/boards/skill"):
        page.goto(path)
        assert problems(page) == []
    assert page.locator("tr.you.apart .rank").inner_text() == "40"
    page.get_by_role("link", name="Around you").click()
    assert page.locator("tr.you:not(.apart) bdi").inner_text() == "Simulated 0"
