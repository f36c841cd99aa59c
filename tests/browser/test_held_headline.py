import json
import time

import pytest
from playwright.sync_api import expect

from tests.browser.test_study import moves_of, services, start_a_round  # noqa: F401

pytestmark = pytest.mark.usefixtures("services")


@pytest.fixture
def start(request):
    def start(player, slug, base):
        return start_a_round(player, request.getfixturevalue("services"), slug, base=base)

    return start


def test_it_comes_without_javascript(new_player, site, start):
    player = new_player(site, java_script_enabled=False)
    start(player, "plain", "skip_delay_ms = 2500")
    skipped_at = time.monotonic()
    player.skip.click()
    expect(player.page.locator("#story-1 h1")).to_be_visible()
    assert time.monotonic() - skipped_at >= 2.5


def test_a_lost_request_is_repeated_and_is_no_part_of_the_decision_time(player, site, start):
    game, page = start(player.intercepting(), "lossy", "skip_delay_ms = 1500"), player.page
    page.route("**/headline", lambda route: route.abort())
    player.press("s")
    expect(page.get_by_text("Trying again")).to_be_visible()
    page.wait_for_timeout(1_600)
    mended_at = time.monotonic()
    page.unroute("**/headline")
    expect(page.locator("#story-1 h1")).to_be_visible()
    player.press("r")
    _, (decision_ms,) = moves_of(site, game, "decision_ms")
    assert decision_ms <= (time.monotonic() - mended_at) * 1000


def test_the_stream_sends_it_when_it_is_due(player, start):
    session, events = player.page.context.new_cdp_session(player.page), []
    session.on("Network.eventSourceMessageReceived", events.append)
    session.send("Network.enable")
    start(player, "streamed", "skip_delay_ms = 2000\nrules = { paced = true, pace_ms = 30000 }")
    expect(player.page.get_by_text("The feed is running.")).to_be_visible()
    player.press("s")
    expect(player.page.locator("#story-1 h1")).to_be_visible()
    turns = [json.loads(each["data"]) for each in events if each["eventName"] == "turn"]
    first, *_, last = (turn["html"] for turn in turns if turn["seq"] == 1)
    assert "<h1" not in first and "<h1" in last
