"""Small screens, large text, and the rules that a round teaches."""

from collections import Counter

import pytest
from playwright.sync_api import expect

from readon.content.stories import Outline, write_stories
from tests.browser.player import PHONE
from tests.browser.test_accessibility import problems

CROSSED_NUMBERS = """() => {
  const boxes = (css) => [...document.querySelectorAll(css)]
    .map((e) => e.getBoundingClientRect());
  const crosses = (line, text) => line.left < text.right - 1 && line.right > text.left + 1
    && line.top > text.top + 3 && line.bottom < text.bottom - 3;
  const lines = boxes(".cut line, .rho line");
  return boxes(".column text").filter((text) => lines.some((line) => crosses(line, text))).length;
}"""


def test_a_rule_is_taught_when_first_met_and_stays_within_reach(player):
    example = player.start("tells").page.get_by_text("Life ambles along on both banks” warns")
    player.page.reload()
    expect(example).to_be_in_viewport(ratio=1)
    assert problems(player.page) == []
    player.press("s")
    expect(example).to_be_hidden()
    player.start("tells")
    expect(example).to_be_hidden()
    player.page.get_by_text("How it works").click()
    expect(example).to_be_visible()
    expect(player.start("surfing").page.get_by_text("a skim starts with")).to_be_visible()


@pytest.mark.parametrize("size", [(740, 340), (568, 320), (320, 480), (360, 640)])
def test_the_buttons_stay_on_a_small_screen(new_player, site, size):
    player = new_player(site, viewport=dict(zip(PHONE, size, strict=True)))

    def check():
        for button in player.page.locator(".controls button").all():
            expect(button).to_be_in_viewport(ratio=1)

    for preset in ("surfing", "tells", "paced"):
        player.start(preset)
        check()
        player.press("s")
        check()
        player.page.get_by_text("How it works").click()
        check()


def test_the_longest_paragraph_fits_a_phone_above_the_buttons(new_player, site):
    stories = write_stories([Outline((9,) * 8, (True,) * 8)] * 200, "long")
    headline = max((story.headline for story in stories), key=len)
    chunk = max((chunk for story in stories for chunk in story.chunks), key=len)
    article = {"hint": 9, "rates": [9] * 4, "headline": headline, "chunks": [chunk] * 4}
    player = new_player(site, viewport=PHONE).start_feed({"budget": 9, "articles": [article]})
    for read in range(3):
        player.press("r")
        expect(player.page.get_by_text(chunk).nth(read)).to_be_in_viewport(ratio=1)
        for button in (player.read, player.skip):
            expect(button).to_be_in_viewport(ratio=1)
        player.page.wait_for_function(
            """() => [...document.querySelectorAll(".paragraph")].at(-1).getBoundingClientRect()
                .bottom <= document.querySelector("#read").getBoundingClientRect().top"""
        )


def test_navigation_links_fit_a_thumb(player):
    for address in ("/history", "/boards/skill"):
        player.page.goto(address)
        for link in player.page.locator("nav a").all():
            assert link.bounding_box()["height"] >= 44


def test_no_page_scrolls_sideways_under_large_text(player):
    player.start("first").play_to_the_end()
    addresses = ["/", "/boards", "/boards/skill", "/daily", "/daily/archive", "/editions"]
    addresses += ["/history", "/profile", "/algorithms", "/rooms", "/join"]
    addresses += [f"{player.game}/{page}" for page in ("result", "review", "replay")]
    too_wide = []
    for address in addresses:
        player.page.goto(address)
        player.page.evaluate("document.documentElement.style.fontSize = '200%'")
        if player.page.evaluate("document.documentElement.scrollWidth > innerWidth"):
            too_wide.append(address)
    assert too_wide == []


@pytest.mark.parametrize("width", [320, 360])
def test_no_link_to_your_pages_is_left_alone_in_a_row(new_player, site, width):
    page = new_player(site, viewport=PHONE | {"width": width}).page
    page.goto("/rooms")
    rows = Counter(link.bounding_box()["y"] for link in page.locator("nav.yours a").all())
    assert list(rows.values()) in ([6], [3, 3])


def test_a_rooms_pages_fit_the_narrowest_phone_under_large_text(new_player, site):
    page = new_player(site, viewport=PHONE | {"width": 320}).page

    def check(address, shown):
        page.goto(address)
        expect(page.locator(shown)).to_be_visible()
        for size in ("100%", "200%"):
            page.evaluate("size => { document.documentElement.style.fontSize = size }", size)
            assert page.evaluate("document.documentElement.scrollWidth") == 320, (address, size)
        page.goto("about:blank")  # A room's page moves on by itself, and would race the next visit.

    room = page.request.post("/rooms", form={"language": "de"}).url.removesuffix("/host")
    check("/rooms", ".room-list")
    check(room, "#name")
    page.request.post(f"{room}/join", form={"name": "W" * 60})
    check(room, ".room-rules")
    check(f"{room}/host", "#room-code")
    check(f"{room}/host/players", ".roster")
    page.request.post(f"{room}/host/rounds", form={"round": 1})
    page.request.post(f"{page.request.get(room).url}/moves", form={"seq": 0, "move": "read"})
    check(f"{room}/host", "#time-left")
    page.request.post(f"{room}/host/end", form={"round": 1})
    check(room, "tr.own")
    check(f"{room}/host/settings", "#edition")


def test_no_line_strikes_through_a_number_of_the_algorithms_diagram(player):
    for g in ("0.0215", "0.06", "0.15"):
        player.page.goto(f"/algorithms?g={g}&step=30")
        assert player.page.locator(".cut line").count()
        assert player.page.evaluate(CROSSED_NUMBERS) == 0


def test_the_replay_says_when_a_step_does_not_arrive(player):
    player.start("first").play_to_the_end()
    page = player.page
    page.goto(f"{player.game}/replay")
    page.context.set_offline(True)
    page.get_by_role("button", name="Next").click()
    expect(player.trouble).to_contain_text("did not answer")
    expect(player.trouble).to_be_in_viewport()
    page.context.set_offline(False)
    page.get_by_role("button", name="Next").click()
    expect(page.locator("#frame")).to_contain_text("Step 2 of")
    expect(player.trouble).to_be_empty()
