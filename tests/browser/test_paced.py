import pytest
from playwright.sync_api import expect

from tests.browser.test_accessibility import problems

HIDE_TAB = """Object.defineProperty(document, "hidden", {value: true, configurable: true});
document.dispatchEvent(new Event("visibilitychange")); delete document.hidden"""


def feed(pace_ms, length=12):
    story = {"headline": "Bridge reopens", "hint": 5, "rates": [5] * length}
    return {"budget": length, "articles": [story, story], "rules": {"pace_ms": pace_ms}}


def wait_for_a_tick(player):
    expect(player.page.locator("[name=seq]")).not_to_have_value(str(player.seq))


def test_a_game_runs_to_the_end_through_pauses_a_dropped_connection_and_a_crash(new_player, server):
    player = new_player(server).start_feed(feed(300, length=14))
    page, status = player.page, player.page.locator("#pace-status")
    player.press("r")
    page.get_by_role("button", name="Start the clock").click()
    wait_for_a_tick(player)
    page.keyboard.press("p")
    expect(status).to_have_text("Paused.")
    page.wait_for_timeout(400)
    page.get_by_role("button", name="Carry on").click()
    wait_for_a_tick(player)
    page.evaluate(HIDE_TAB)
    expect(status).to_contain_text("while you were away")
    page.wait_for_timeout(400)
    page.keyboard.press("p")
    wait_for_a_tick(player)
    page.evaluate("window.stop()")  # Cuts the stream, which going offline does not.
    expect(status).to_contain_text("Connection lost")
    wait_for_a_tick(player)
    server.restart()
    page.locator(".verdict").wait_for()

    trace = player.trace()
    assert [move["actor"] for move in trace["moves"]] == ["player"] + ["clock"] * 13
    causes = [pause["cause"] for pause in trace["pauses"]]
    causes = [cause for cause in causes if cause != "waiting"]  # A busy machine causes these.
    assert causes == ["not_started", "player", "hidden", "disconnected", "crash"]
    assert (trace["score"], trace["last_chunk_ms"] >= 300) == (70, True)


def test_a_late_answer_does_not_roll_the_page_back(player):
    page, held = player.intercepting().start_feed(feed(300, length=40)).page, []
    player.press("r")
    page.route("**/moves", lambda route: held.append((route, route.fetch())))
    page.keyboard.press("p")
    page.keyboard.press("r")
    page.locator("li.paragraph").nth(4).wait_for(state="attached")
    page.keyboard.press("p")
    expect(page.locator("#pace-status")).to_have_text("Paused.")
    seq, [(route, answer)] = player.seq, held
    route.fulfill(response=answer)
    expect(page.locator("#turn.htmx-request")).to_have_count(0)
    assert player.seq == seq


def test_a_click_that_straddles_a_tick_never_opens_the_next_story(player):
    page = player.start_feed(feed(700)).page
    player.read.hover()
    page.mouse.down()
    page.evaluate("document.getElementById('pace-toggle').click()")
    player.expect_seq(1)
    page.evaluate("document.getElementById('pace-toggle').click()")
    page.mouse.up()
    expect(page.locator(".tip")).to_contain_text("move")
    assert player.stored_moves() == ["skip"]


def test_the_countdown_is_accessible_and_keeps_still_under_reduced_motion(player):
    page = player.start_feed(feed(60_000)).page
    page.keyboard.press("p")
    expect(page.get_by_role("timer")).to_have_text("59")
    expect(page.locator("#pace-bar")).to_be_visible()
    assert problems(page) == []
    page.emulate_media(reduced_motion="reduce")
    expect(page.locator("#pace-bar")).to_be_hidden()


def test_without_javascript_the_feed_waits(new_player, site):
    player = new_player(site, java_script_enabled=False).start("paced")
    assert "the feed waits" in player.page.locator("#pace").inner_text()
    expect(player.page.locator("#pace-toggle")).to_be_hidden()
    player.click("read")
    assert player.stored_moves() == ["read"]


def test_space_held_through_a_tick_never_opens_the_next_story(player):
    page = player.start_feed(feed(1_500)).page
    player.read.focus()
    page.keyboard.down("Space")
    page.evaluate("document.getElementById('pace-toggle').click()")
    player.expect_seq(1)
    page.evaluate("document.getElementById('pace-toggle').click()")
    page.wait_for_timeout(300)
    page.keyboard.down("Space")  # It repeats while held.
    page.keyboard.up("Space")
    expect(page.locator(".tip")).to_contain_text("changed nothing")
    assert player.stored_moves() == ["skip"]


def test_a_press_too_soon_to_be_a_reaction_is_for_the_story_before(player):
    page = player.start_feed(feed(700)).page
    page.evaluate("""() => document.getElementById("turn").addEventListener("htmx:after:swap", () =>
      setTimeout(() => [..."rp"].forEach((key) =>
        document.body.dispatchEvent(new KeyboardEvent("keydown", {key, bubbles: true}))), 50),
      {once: true})""")
    page.keyboard.press("p")
    expect(page.locator(".tip")).to_contain_text("changed nothing")
    page.wait_for_timeout(200)
    player.press("r")
    assert player.stored_moves() == ["skip", "read"]


@pytest.mark.parametrize("running", [True, False])
def test_with_cookies_cleared_the_page_says_so(player, running):
    page = player.start_feed(feed(1_500)).page
    if running:
        page.keyboard.press("p")
        expect(page.locator("#pace-status")).to_have_text("The feed is running.")
    page.context.clear_cookies()
    if not running:
        page.keyboard.press("p")
    expect(page.locator("#pace-status")).to_contain_text("cookies cleared")
    expect(page.get_by_role("link", name="What now?")).to_be_visible()
    expect(page.locator("#pace-toggle")).to_be_hidden()


def test_the_keys_work_under_other_layouts(player):
    stories = feed(60_000)
    page = player.start_feed(stories | {"rules": stories["rules"] | {"bookmarks": 1}}).page
    keyboard = page.context.new_cdp_session(page)

    def press(key, code):
        keyboard.send("Input.dispatchKeyEvent", {"type": "keyDown", "key": key, "code": code})

    # Russian, Greek, French, and Dvorak, whose R is where it says.
    for key, code in [("к", "KeyR"), ("β", "KeyB"), ("&", "Digit1"), ("r", "KeyO")]:
        with player.moving():
            press(key, code)
    press("з", "KeyP")
    expect(page.locator("#pace-status")).to_have_text("The feed is running.")
    assert player.stored_moves() == ["read", "bookmark", "resume", "read"]
