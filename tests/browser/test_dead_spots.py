"""Live wire through a relay that goes silent. All the players of a test wait together."""

import threading
import time
from contextlib import ExitStack

from playwright.sync_api import expect

from readon.studies.export.game_rows import move_rows
from tests.browser.test_study import services, start_a_round, token_of  # noqa: F401
from tests.support.relay import Relay
from tests.support.server import Server

STORY = {"headline": "Bridge reopens", "hint": 5, "rates": [5] * 30}
FEED = {"budget": 30, "articles": [STORY] * 9, "rules": {"pace_ms": 3_000}}
# The page acts by itself, so that a busy machine cannot make a press late: `key` is pressed
# `after_ms` after the clock starts, and P as soon as the feed runs again after waiting.
ACT = """([key, afterMs]) => {
  const status = document.getElementById("pace-status");
  const press = (key) =>
    document.body.dispatchEvent(new KeyboardEvent("keydown", {key, bubbles: true}));
  const says = (text) => new Promise((resolve) => {
    const look = () => status.textContent.includes(text) && resolve();
    new MutationObserver(look).observe(status, {childList: true});
  });
  const started = says("is running");
  started.then(() => key && setTimeout(press, afterMs, key));
  says("The feed waits").then(() => says("is running")).then(() => press("p"));
  press("p");
  return started;
}"""
# Moves before the clock starts, the key pressed in the silence and when, and the moves after it.
CASES = {
    "at a headline": ([], "r", 2_000, ["read"]),
    "inside a story": (["r"], "s", 2_000, ["read", "skip"]),
    "at Pause": (["r"], "p", 2_000, ["read"]),
    "idle at a headline": ([], None, 0, []),
    "idle inside a story": (["r"], None, 0, ["read"]),
}
LONG_CASES = CASES | {"once the page says that it waits": ([], "r", 7_000, ["read"])}


def covers(banner, other):
    above, below = sorted((banner.bounding_box(), other.bounding_box()), key=lambda box: box["y"])
    return above["y"] + above["height"] > below["y"] + 0.5


def test_silence_spends_no_read_and_passes_no_story(new_player, tmp_path):
    with Server(tmp_path / "readon.db", "--workers", "2") as server, ExitStack() as relays:
        plays = []
        for silent_s, cases in ((30, LONG_CASES), (5, CASES)):
            for name, (before, key, after_ms, moves) in cases.items():
                relay = relays.enter_context(Relay(server.port))
                player = new_player(relay).start_feed(FEED)
                player.press(*before)
                plays.append((silent_s, name, relay, player, [key, after_ms], moves))
        endings = []
        for silent_s, name, relay, player, act, _ in plays:
            player.page.evaluate(ACT, act)
            silence = relays.enter_context(ExitStack())
            silence.enter_context(relay.silent())
            if silent_s == 5:  # On time, however long the other players take to start.
                threading.Timer(silent_s, silence.close).start()
            else:
                endings.append((time.monotonic() + silent_s, name, player, silence))
        for end_at, name, player, silence in endings:
            time.sleep(max(0, end_at - time.monotonic()))
            page = player.page
            said = "Paused." if name == "at Pause" else "The feed waits"
            expect(page.locator("#pace-status")).to_contain_text(said)
            expect(page.get_by_role("timer")).to_be_hidden()
            if name == "inside a story":
                expect(player.trouble).to_contain_text("Your move is kept")
                for part in ("#pace-toggle", "#tally", "#controls"):
                    assert not covers(page.locator(".trouble"), page.locator(part))
                    expect(page.locator(part)).to_be_in_viewport(ratio=1)
            silence.close()
        for silent_s, name, _, player, _, moves in plays:
            expect(player.page.locator("#pace-status")).to_have_text("Paused.")
            player.expect_seq(len(moves))
            trace = player.trace()
            made = [(move["move"], move["actor"]) for move in trace["moves"]]
            assert made == [(move, "player") for move in moves], (silent_s, name)
            assert "waiting" in [pause["cause"] for pause in trace["pauses"]], (silent_s, name)
            if (silent_s, name) == (30, "inside a story"):
                assert trace["moves"][-1]["paused_ms"] > 25_000


def test_in_a_study_a_held_headline_is_not_passed_unseen(new_player, site, request):
    base = "skip_delay_ms = 1500\nrules = { paced = true, pace_ms = 3000 }"
    with Relay(site.port) as relay:
        player, own_services = new_player(relay), request.getfixturevalue("services")
        game = start_a_round(player, own_services, "tunnel", base=base)
        page, status = player.page, player.page.locator("#pace-status")
        page.locator("[data-held-ms]").wait_for()
        with relay.silent():
            expect(status).to_contain_text("The feed waits")
            page.wait_for_timeout(2_000)
        expect(page.locator("#story-1 h1")).to_be_visible()
        player.expect_seq(2)
        record, _ = own_services.games.load(token_of(player), game)
        assert "waiting" in move_rows(record)[1]["pause_causes"]
        page.context.clear_cookies()
        expect(status).to_contain_text("cookies")


def test_the_clock_keeps_going_on_a_very_slow_connection(new_player, site):
    with Relay(site.port) as relay:
        player = new_player(relay).start_feed(FEED | {"rules": {"pace_ms": 300}})
        relay.delay_s = 0.9
        player.page.keyboard.press("p")
        player.page.locator("#story-2").wait_for()
