import time

import pytest
from playwright.sync_api import expect

from readon.studies.registry import Studies
from tests.browser.test_accessibility import problems
from tests.browser.test_study import moves_of, press, services, token_of  # noqa: F401
from tests.support.pictures import add_illustrated, illustrated_study
from tests.support.studies import carry_on, open_study

TEASER = "המעבורת לנמל חוזרת לפעול ביום שני, אחרי חורף ארוך של תיקונים ושל ויכוחים במועצה {}."
# The wait for a picture ends when the test says so, however slow the machine is.
PATIENCE_BY_HAND = """
const timeout = setTimeout;
window.setTimeout = (act, ms, ...rest) =>
  ms === 5000 ? void (window.losePatience = act) : timeout(act, ms, ...rest);
"""


@pytest.fixture
def start(request, player):
    """Starts a study's round. The requests for the pictures at `slow` are collected, unanswered."""

    def start(slug, base, slow):
        play, held = request.getfixturevalue("services"), []
        add_illustrated(play, slug, teaser=TEASER)
        player.page.add_init_script(PATIENCE_BY_HAND)
        for index in slow:
            player.page.route(f"**/pictures/{index}", lambda route: held.append(route))
        flow = open_study(play, Studies(play), illustrated_study(slug, base))
        player.page.goto(f"/s/{slug}")
        press(player.page, "I agree")
        carry_on(play, flow, token_of(player), until="round")
        player.page.reload()
        with player.page.expect_navigation(wait_until="domcontentloaded"):
            player.page.get_by_role("button", name="Start the round").click()
        return player.page.url.rpartition("/")[2], held

    return start


def skip_to_a_slow_picture(player):
    with player.page.expect_request(f"**/pictures/{player.seq + 1}"):
        player.press("s")
    expect(player.page.get_by_text("The story is loading…")).to_be_visible()
    expect(player.page.locator(".story h1")).to_be_hidden()


def next_held(page, held):
    for _ in range(2_000):
        if held:
            break
        page.wait_for_timeout(10)  # Playwright calls a route's handler only while it waits.
    return held.pop()


def expect_story(page, loaded=True):
    expect(page.locator(".story h1")).to_be_visible()
    assert page.locator(".picture").evaluate("picture => picture.naturalWidth > 0") == loaded


def boxes(page):
    return page.locator(".picture, .story-teaser, #read, #skip").evaluate_all(
        "all => all.map(each => each.getBoundingClientRect().toJSON())"
    )


def test_a_study_round_with_a_slow_a_broken_and_a_hanging_picture(player, site, start):
    (game, held), page, asked = start("pictured", "", slow=(1, 2, 3)), player.page, []
    page.wait_for_load_state()
    expect_story(page)
    page.on("request", lambda sent: "/pictures/" in sent.url and asked.append(sent.url[-1]))
    assert page.locator(".picture").get_attribute("alt").startswith("Photo ")
    expect(page.locator(".story-teaser")).to_have_attribute("dir", "rtl")
    for control in (player.read, player.skip):
        expect(control).to_be_in_viewport(ratio=1)
    assert problems(page) == []

    skip_to_a_slow_picture(player)
    page.keyboard.press("r")  # At a story that nobody has seen.
    page.wait_for_timeout(500)  # Which must be no part of the decision time.
    before, released_at = boxes(page), time.monotonic()
    next_held(page, held).continue_()
    expect_story(page)
    assert (boxes(page), asked) == (before, ["1"])
    with player.moving():
        page.keyboard.press("s")
    longest_ms = (time.monotonic() - released_at) * 1000
    _, (kind, decision_ms) = moves_of(site, game, "kind, decision_ms")
    assert kind == "skip" and decision_ms <= longest_ms

    expect(page.get_by_text("The story is loading…")).to_be_visible()
    before = boxes(page)
    with page.expect_request("**/pictures/2"):
        next_held(page, held).abort()
    next_held(page, held).abort()
    expect_story(page, loaded=False)
    assert boxes(page) == before

    skip_to_a_slow_picture(player)
    page.evaluate("losePatience()")
    expect_story(page, loaded=False)
    player.press("s")
    expect_story(page)
    with page.expect_navigation():
        page.keyboard.press("s")
    assert len(moves_of(site, game, "kind")) == 5


def test_the_pace_and_the_least_display_time_wait_for_the_picture(player, site, start):
    base = "min_display_ms = 200\nrules = { paced = true, pace_ms = 1000 }"
    (game, held), page = start("paced-pictures", base, slow=(1, 2)), player.page
    player.expect_seq(1)
    expect(page.get_by_text("The story is loading…")).to_be_visible()
    page.wait_for_timeout(1_200)  # In which nothing may happen.
    assert player.seq == 1
    expect(player.skip).to_have_attribute("data-waiting", "")
    released_ms = time.time() * 1000
    next_held(page, held).continue_()
    player.expect_seq(2)
    _, (at_ms,) = moves_of(site, game, "at_ms")
    assert at_ms - released_ms >= 990
