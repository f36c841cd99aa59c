"""Whatever goes wrong between player and server, no move is lost or doubled."""

import pytest
from playwright.sync_api import expect

from tests.browser.player import Player

MOVES = "**/moves"


def test_reload_resumes_the_same_turn(player):
    player.start().press("s", "r")
    before = player.page.locator("#turn").inner_text()
    player.page.reload()
    assert player.page.locator("#turn").inner_text() == before
    player.press("r")
    assert player.stored_moves() == ["skip", "read", "read"]


@pytest.mark.parametrize("javascript", [True, False])
def test_back_shows_the_current_turn_as_a_whole_page(new_player, site, javascript):
    player = new_player(site, java_script_enabled=javascript).start()
    player.click("read")
    player.click("skip")
    player.page.get_by_role("link", name="Your games").click()
    player.page.wait_for_url("**/history")
    player.page.go_back()
    player.expect_seq(2)
    expect(player.page.get_by_role("banner")).to_be_visible()
    player.click("read")
    assert player.stored_moves() == ["read", "skip", "read"]


def test_a_double_click_is_one_move_even_if_answered_between_its_halves(player):
    # Both halves carry their own times, so a slow machine cannot stretch the double click.
    box = player.start().skip.bounding_box()
    devtools = player.page.context.new_cdp_session(player.page)
    now_s = player.page.evaluate("Date.now() / 1000")
    for count in (1, 2):
        for kind in ("mousePressed", "mouseReleased"):
            click = {"type": kind, "button": "left", "clickCount": count}
            where = {"x": box["x"] + 9, "y": box["y"] + 9, "timestamp": now_s + count * 0.15}
            devtools.send("Input.dispatchMouseEvent", click | where)
        player.expect_seq(1)
    expect(player.page.locator(".htmx-request")).to_have_count(0)
    player.press("r")
    assert player.stored_moves() == ["skip", "read"]


@pytest.mark.parametrize("key", ["s", "Enter"])
def test_a_held_key_is_one_move(player, key):
    player.start().skip.focus()
    for _ in range(5):
        player.page.keyboard.down(key)  # Without an up between, all but the first are repeats.
        expect(player.page.locator(".htmx-request")).to_have_count(0)
    player.page.keyboard.up(key)
    assert player.stored_moves() == ["skip"]


def test_a_second_tab_catches_up_and_says_so(player):
    player.start()
    other = Player(player.page.context.new_page(), player.site_url).open(player.game)
    player.press("r", "r")
    other.page.keyboard.press("s")
    other.expect_seq(2)
    expect(other.page.locator(".tip")).to_contain_text("another tab")
    other.press("s")
    assert player.stored_moves() == ["read", "read", "skip"]


def drop_request(route):
    route.abort()


def drop_answer(route):
    route.fetch()
    route.abort()


def fail_in_a_proxy(route):
    route.fulfill(status=502, body="<h1>Bad gateway</h1>")


@pytest.mark.parametrize("mishap", [drop_request, drop_answer, fail_in_a_proxy])
def test_a_failed_move_is_shown_and_retried(player, mishap):
    headline = player.intercepting().start().page.get_by_role("heading").inner_text()
    player.page.route(MOVES, mishap)
    player.page.keyboard.press("r")
    expect(player.trouble).to_contain_text("will be sent again")
    expect(player.page.get_by_role("heading")).to_have_text(headline)
    player.page.keyboard.press("s")  # Cannot take the turn of the waiting move.
    player.page.unroute_all(behavior="wait")
    player.expect_seq(1)
    expect(player.page.locator("#trouble-message")).to_be_empty()
    assert player.stored_moves() == ["read"]


def test_a_busy_server_sets_the_wait_and_the_retry_keeps_its_decision_time(player):
    sent = []

    def refuse(route):
        sent.append(route.request.post_data_json)
        route.fulfill(status=503, headers={"Retry-After": "600"})

    player.page.clock.install()
    player.intercepting().start().page.route(MOVES, refuse)
    player.page.keyboard.press("r")
    expect(player.trouble).to_contain_text("busy")
    player.page.clock.run_for(60_000)
    expect(player.page.locator(".htmx-request")).to_have_count(0)
    player.page.unroute(MOVES)
    with player.moving():
        player.page.get_by_role("button", name="Try now").click()
    expect(player.read).to_be_focused()
    [first], [stored] = sent, player.trace()["moves"]
    assert stored["decision_ms"] == int(first["decision_ms"])


def test_a_refusal_is_explained_and_leaves_the_game_on_screen(player):
    player.start().page.context.clear_cookies()
    player.page.keyboard.press("r")
    expect(player.trouble).to_contain_text("no such game")
    expect(player.read).to_be_visible()


def test_a_move_made_while_the_server_restarts_arrives_once(new_player, server):
    player = new_player(server).start()
    player.press("r")
    server.kill()
    player.page.keyboard.press("s")
    expect(player.trouble).to_contain_text("connection was lost")
    server.start()
    player.expect_seq(2)
    player.press("r")
    assert player.stored_moves() == ["read", "skip", "read"]
