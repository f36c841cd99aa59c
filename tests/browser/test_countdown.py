"""A timed round's page. The clocks are moved by the test, so nothing here waits for a deadline."""

from playwright.sync_api import expect

from tests.support.databases import sql

HIDE = """() => {
  Object.defineProperty(document, "hidden", { value: true });
  document.dispatchEvent(new Event("visibilitychange"));
}"""


def open_timed(player):
    form = {"preset": "standard", "seed": "1", "rules": '{"time_limit_s": 600}'}
    return player.open(player.page.request.post("/games", form=form).url)


def use_up_the_time(site, player):
    code = player.game.split("/")[-1]
    sql(site.db, f"UPDATE game SET deadline_ms = started_ms + 1 WHERE code = '{code}'")


def seconds_shown(player):
    minutes, seconds = player.page.get_by_role("timer").inner_text().split(":")
    return 60 * int(minutes) + int(seconds)


def test_the_countdown_ignores_the_device_s_date_and_is_announced(player):
    page = player.page
    page.clock.install(time="2001-01-01")
    open_timed(player)
    assert seconds_shown(player) == 600
    with page.expect_response("**/moves"):
        page.get_by_role("button", name="Start").click()
    expect(player.read).to_have_attribute("value", "read")
    page.clock.set_system_time("2091-01-01")
    player.click("read")
    assert 560 < seconds_shown(player) <= 600
    page.route("**/clock?*", lambda route: route.abort())  # Or the server would set it right.
    page.clock.fast_forward(61_000)
    expect(page.locator("#countdown-spoken")).to_contain_text(" left.")
    assert 499 < seconds_shown(player) < 540


def test_the_time_that_an_answer_spent_on_its_way_is_not_shown_as_left(player):
    page = player.page
    page.clock.install()
    open_timed(player.intercepting())
    page.route("**/clock?*", lambda route: route.abort())

    def slowly(route):
        answer = route.fetch()
        page.clock.fast_forward(4_000)
        route.fulfill(response=answer)

    page.route("**/moves", slowly)
    player.read.click()
    expect(player.read).to_have_attribute("value", "read")
    page.wait_for_function("() => document.getElementById('countdown-time').textContent != '10:00'")
    assert seconds_shown(player) <= 596


def test_a_hidden_tab_is_recorded_and_the_page_ends_by_itself(player, site):
    page = open_timed(player).page
    player.read.click()
    expect(player.read).to_have_attribute("value", "read")
    with page.expect_response("**/clock?hidden=true"):
        page.evaluate(HIDE)
    use_up_the_time(site, player)
    page.evaluate("() => document.dispatchEvent(new Event('visibilitychange'))")
    expect(page.get_by_role("heading", name="Time is up")).to_be_visible()
    expect(page.get_by_role("timer")).to_be_hidden()
    assert player.trace()["moves"][0]["hidden_ms"] is not None
    player.skip.click()
    expect(page.get_by_role("heading", name="Speed or choice?")).to_be_visible()


def test_without_javascript_the_page_reloads_at_the_deadline(new_player, site):
    player = new_player(site, java_script_enabled=False)
    form = {"preset": "standard", "rules": '{"time_limit_s": 1}'}
    player.open(player.page.request.post("/games", form=form).url)
    player.read.press("Enter")
    expect(player.page.get_by_role("heading", name="Time is up")).to_be_visible()
