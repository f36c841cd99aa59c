from pathlib import Path

import pytest

from tests.browser.player import DESKTOP, PHONE

AXE = Path(__file__).resolve().parents[2] / "node_modules" / "axe-core" / "axe.min.js"


def problems(page):
    page.evaluate(AXE.read_text(encoding="utf-8"))
    violations = page.evaluate("axe.run({resultTypes: ['violations']}).then(r => r.violations)")
    found = [(v["id"], v["nodes"][0]["html"]) for v in violations]
    if page.evaluate("document.documentElement.scrollWidth > innerWidth"):
        found.append(("scrolls sideways", page.url))
    return found


@pytest.mark.parametrize(("scheme", "viewport"), [("light", PHONE), ("dark", DESKTOP)])
def test_axe_finds_nothing_on_any_page(new_player, site, scheme, viewport):
    player = new_player(site, color_scheme=scheme, viewport=viewport).intercepting().start("first")
    page = player.page
    assert problems(page) == []
    player.press("r", "r")
    page.route("**/moves", lambda route: route.abort())
    page.keyboard.press("s")
    page.get_by_role("button", name="Try now").wait_for()
    assert problems(page) == []
    page.unroute("**/moves")
    player.expect_seq(3)
    player.play_to_the_end()
    assert problems(page) == []
    player.start()
    for address in ("/", "/editions", "/history", "/no-such-page"):
        page.goto(address)
        assert problems(page) == []
