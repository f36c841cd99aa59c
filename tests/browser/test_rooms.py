"""Live rooms, with the host at a projector and the players on phones."""

import json
import re
import time
from contextlib import ExitStack

import httpx2
import pytest
from playwright.sync_api import expect

from tests.browser.hosted_room import (
    PROJECTORS,
    HostedRoom,
    StoredGame,
    expect_first_turn,
    misfits,
    read_to_the_end,
)
from tests.browser.test_accessibility import problems
from tests.browser.test_countdown import seconds_shown
from tests.support.briefings import right_answers
from tests.support.cli import readon
from tests.support.databases import sql
from tests.support.relay import Relay
from tests.support.server import NO_CERTIFICATES

CLOCK_CHECK_MS = 15_000  # How often a game's page asks for the time left.


@pytest.fixture
def host(new_player, site):
    return new_player(site, viewport=PROJECTORS[1])


@pytest.fixture
def http(site):
    with httpx2.Client(
        base_url=site.url, trust_env=False, verify=NO_CERTIFICATES, timeout=30
    ) as http:
        yield http


@pytest.fixture
def recorded(new_player, server):
    """A browser that has, in `received`, every byte that the server has sent it."""
    with ExitStack() as relays:

        def visit(**options):
            received = []
            relay = relays.enter_context(Relay(server.port, record=received.append))
            plain = {"Accept-Encoding": "identity"}
            visitor = new_player(relay, extra_http_headers=plain, **options)
            visitor.received = received
            return visitor

        yield visit


def unwarned(phone):
    """It learns of an early end only by its next move, and not at a moment left to chance."""
    phone.page.route("**/clock?*", lambda route: route.abort())
    return phone


def heading(player):
    return player.page.locator("h1")


def test_a_class_plays_two_rounds_through_a_reload_a_removal_and_a_crash(recorded, server):
    host = recorded(viewport=PROJECTORS[0])
    room, screen = HostedRoom.opened(host), host.page
    phones = {name: room.admit(recorded(), name) for name in ("Ada", "Ben", "Cy")}
    ada, ben, cy = phones.values()
    unwarned(cy)
    totals = dict.fromkeys(phones, 0)
    expect(screen.locator("#count")).to_have_text("3 players")

    def stored(phone):
        return StoredGame(server.db, phone)

    def expect_no_spoilers():
        for phone in phones.values():
            game = stored(phone)
            assert game.texts_in(phone.received) == game.readable
        assert game.texts_in(host.received) == set()

    def play(phone, keys):
        for key in keys:
            phone.press(key)
            game = stored(phone)
            assert game.texts_in(phone.received) == game.readable

    def start(number):
        for each in (host, *phones.values()):
            each.received.clear()
        room.start(number, *phones.values())
        assert stored(ada).texts == stored(ben).texts == stored(cy).texts
        expect_no_spoilers()

    def expect_race(*names):
        for name in names:
            lane = screen.locator(".lanes li", has=screen.get_by_text(name, exact=True))
            expect(lane.locator(".score")).to_have_text(str(stored(phones[name]).score))
        assert sorted(name for name, _ in room.scores()) == sorted(names)

    def expect_standings():
        screen.wait_for_url("**/host/rounds/*/1")
        expect_no_spoilers()
        for name, phone in phones.items():
            totals[name] += stored(phone).score
        assert [*room.debrief()][-1] == "Standings"
        assert dict(room.scores()) == totals
        assert [score for _, score in room.scores()] == sorted(totals.values(), reverse=True)

    start(1)
    play(ada, "rrsr")
    play(ben, "ssr")
    play(cy, "rsrr")
    ben.page.reload()
    ben.expect_seq(3)
    play(ben, "rsr")
    expect_race("Ada", "Ben", "Cy")
    expect(screen.locator(".lanes li:is(.threshold, .rival)")).to_have_count(2)

    room.press("Players")
    room.press("Remove Cy")
    room.press("Back to the big screen")
    expect_race("Ada", "Ben")
    cy.skip.click()
    cy.page.get_by_role("button", name="Continue").click()
    expect(cy.page.locator("#obstacle")).to_have_text("The host has removed you from this room.")
    assert stored(cy).moves == ["read", "skip", "read", "read"]
    room.press("Players")
    screen.get_by_text("1 removed").click()
    room.press("Let back in Cy")
    room.press("Back to the big screen")
    expect(heading(cy)).to_have_text(f"You scored {stored(cy).score} points")

    for phone in (ada, ben):
        read_to_the_end(phone)
        phone.page.get_by_role("button", name="Continue").click()
        expect(heading(phone)).to_have_text(f"You scored {stored(phone).score} points")
    expect_standings()

    start(2)
    play(ada, "srr")
    play(ben, "r")
    server.kill()
    ben.page.keyboard.press("r")
    expect(screen.locator("#trouble")).to_contain_text("No connection")
    server.start()
    ben.expect_seq(2)
    expect(screen.locator("#trouble")).to_be_empty()
    play(ada, "srr")
    play(cy, "rrsssr")
    expect_race("Ada", "Ben", "Cy")
    assert stored(ben).moves == ["read", "read"]
    room.end()
    expect_standings()


def test_a_phone_that_was_offline_or_asleep_at_the_signal_gets_in(host, new_player, site):
    room = HostedRoom.opened(host)
    offline = room.admit(new_player(site), "Offline")
    offline.page.context.set_offline(True)
    offline.page.evaluate("window.stop()")  # Going offline leaves an open question alone.
    expect(offline.page.locator("#watching")).to_contain_text("No connection")

    asleep, unanswered = new_player(site).intercepting(), []
    asleep.page.route("**/news?*", lambda route: unanswered.append(route), times=1)
    with asleep.page.expect_request("**/news?*"):
        room.admit(asleep, "Asleep")

    room.start(1)
    expect(heading(offline)).to_have_text("Waiting for the host")
    offline.page.context.set_offline(False)
    expect_first_turn(offline)
    asleep.page.evaluate("document.dispatchEvent(new Event('visibilitychange'))")
    expect_first_turn(asleep)


def test_the_next_round_fetches_a_latecomer_a_reviewer_and_a_lingerer(host, new_player, site):
    room = HostedRoom.opened(host)
    reviewer = room.admit(unwarned(new_player(site)), "Ada")
    lingerer = room.admit(new_player(site), "Ben")
    room.start(1, reviewer, lingerer)
    late = room.admit(new_player(site), "Cy")
    expect(heading(late)).to_have_text("You are in the next round")
    expect(host.page.locator("#progress")).to_contain_text("1 waiting for the next round")
    reviewer.press("r")
    read_to_the_end(lingerer)
    room.end()
    expect(heading(late)).to_have_text("Waiting for the host")
    reviewer.page.reload()
    reviewer.page.get_by_role("link", name="Your own review").click()
    expect(reviewer.page.get_by_role("link", name="Back to the room")).to_be_visible()
    expect(lingerer.page.get_by_role("button", name="Continue")).to_be_visible()

    first_game = lingerer.game
    room.start(2, reviewer, late)
    expect(lingerer.page).not_to_have_url(first_game)
    expect_first_turn(lingerer)
    expect(host.page.locator("#progress")).to_contain_text("3 yet to move")


def test_a_round_ends_by_its_deadline_while_the_host_is_away(host, site, http):
    room = HostedRoom.opened(host, seconds=2)
    bot = room.admit_bot(http, "Ada")
    room.start(1)
    game = room.view_of(bot)["id"]
    context = host.page.context
    host.page.close()
    patience = time.monotonic() + 30
    while sql(site.db, "SELECT 1 FROM game WHERE code = ? AND ended_ms IS NULL", game):
        assert time.monotonic() < patience
        time.sleep(0.1)

    room.page = context.new_page()
    room.page.goto("/rooms")
    room.press(f"Host room {room.code[:3]} {room.code[3:]}")
    expect(room.page.get_by_role("button", name="Start round 2")).to_be_visible()
    room.press("Debrief of round 1")
    expect(room.page.locator("h1")).to_have_text("Nobody made a move")


def test_more_time_and_an_early_end_reach_an_idle_phone(host, player):
    room = HostedRoom.opened(host)
    player.page.clock.install()
    room.start(1, room.admit(player, "Ada"))
    player.press("r")
    assert seconds_shown(player) <= 300

    for _ in range(2):  # So that a slow test, too, ends up with more than it began with.
        room.press("Add a minute")
    player.page.clock.fast_forward(CLOCK_CHECK_MS)
    for page in (player.page, host.page):
        expect(page.get_by_role("timer")).to_have_text(re.compile(r"6:\d\d|7:00"))

    room.end()
    player.page.clock.fast_forward(CLOCK_CHECK_MS)
    expect(player.page.locator(".standfirst")).to_contain_text("That is place 1 in round 1.")


def test_a_live_wire_runs_by_itself_to_the_end_of_the_round(host, player, site):
    room = HostedRoom.opened(host, preset="paced", rules={"pace_ms": 200})
    room.start(1, room.admit(player, "Ada"))
    player.press("r", *"s" * 20)
    player.page.get_by_role("button", name="Start the clock").click()
    expect(heading(player)).to_contain_text("You scored")
    game = StoredGame(site.db, player)
    assert game.moves == ["read"] + ["skip"] * 20
    expect(heading(player)).to_contain_text(f"You scored {game.score} point")
    expect(host.page.locator(".place-1 b")).to_have_text(str(game.score))


def test_a_briefing_s_answers_decide_the_podium(host, player, site):
    room = HostedRoom.opened(host, preset="briefing", seconds=600)
    room.start(1, room.admit(player, "Ada"))
    player.press("r", *"sr" * 23)  # Some of every story: the first few may hold nothing to ask.
    player.page.get_by_role("button", name="Questions").click()
    expect(heading(host)).to_have_text("Questions first")

    right = right_answers(site.db, player.game.rpartition("/")[2])
    questions = player.page.locator(".quiz fieldset")
    expect(questions).to_have_count(len(right))
    for question, answer in zip(questions.all(), right, strict=True):
        question.locator("input").nth(answer).check()
    player.page.get_by_role("button", name="See what I kept").click()
    score = StoredGame(site.db, player).score
    expect(heading(player)).to_contain_text(f"You kept {score} of the {score} points")
    room.press("Count again")
    expect(host.page.locator(".place-1 b")).to_have_text(str(score))
    room.start(2, player)


def test_a_german_phone_is_spoken_to_in_german(host, new_player, site):
    room = HostedRoom.opened(host)
    phone = room.admit(unwarned(new_player(site, locale="de-DE")), "Jörg")
    expect(heading(phone)).to_have_text("Warten auf die Spielleitung")
    room.start(1, phone)
    expect(phone.page.locator("html")).to_have_attribute("lang", "de")
    expect(phone.skip).to_contain_text("Überspringen")
    phone.click("read")
    room.end()
    phone.skip.click()
    phone.page.locator("button[value=close]", has_text="Weiter").click()
    expect(phone.page.get_by_role("heading", name="Gesamtstand")).to_be_visible()
    assert problems(phone.page) == []


def test_a_phone_without_javascript_takes_part(host, new_player, site):
    room = HostedRoom.opened(host)
    phone = room.admit(new_player(site, java_script_enabled=False), "Ada")
    room.start(1)
    phone.page.get_by_role("link", name="Look again").click()
    expect_first_turn(phone)
    for move in ("read", "skip", "read"):
        phone.click(move)
    room.end()
    phone.skip.click()
    phone.page.get_by_role("button", name="Continue").click()
    score = StoredGame(site.db, phone).score
    expect(heading(phone)).to_have_text(f"You scored {score} points")
    expect(host.page.locator(".place-1 b")).to_have_text(str(score))


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_axe_finds_nothing_on_a_room_s_pages(new_player, site, http, scheme):
    host = new_player(site, color_scheme=scheme, viewport=PROJECTORS[1])
    phone, found = unwarned(new_player(site, color_scheme=scheme)), []

    def check(player, address=None):
        player.page.goto(address) if address else player.page.wait_for_load_state()
        found.extend((player.page.url, each) for each in problems(player.page))

    check(host, "/rooms")
    room = HostedRoom.opened(host)
    check(phone, "/join?code=0")
    check(phone, f"/rooms/{room.code}")
    check(room.admit(phone, "Ada"))
    bot = room.admit_bot(http, "Ben")
    for page in ("/players", "/settings", ""):
        check(host, f"/rooms/{room.code}/host{page}")
    room.start(1, phone)
    phone.press("r", "r")
    bot.play(room.view_of(bot), "skip", "read")
    check(phone)
    check(host)
    room.end()
    steps = [check(host) or step for step in room.debrief()]
    check(phone, f"/rooms/{room.code}")
    assert "Divisive story 1" in steps
    assert found == []


def import_long_arabic_headlines(db, folder):
    words = "المجلس البلدي يوافق على خطة جديدة لإعادة افتتاح الجسر القديم " * 4
    articles = (
        {"headline": f"{words}{n}", "hint": 9, "rates": [9, 2, 7, 1, 8, 3, 1, 6]} for n in range(30)
    )
    lines = (
        json.dumps(each | {"chunks": [f"{each['headline']} {rate}" for rate in each["rates"]]})
        for each in articles
    )
    (file := folder / "arabic.jsonl").write_text("\n".join(lines), encoding="utf-8")
    imported = readon("import", file, "--collection", "arabic", db=db)
    assert imported.returncode == 0, imported.stderr


def test_forty_long_names_and_a_long_arabic_headline_fit_the_projector(host, site, http, tmp_path):
    import_long_arabic_headlines(site.db, tmp_path)
    room, found = HostedRoom.opened(host, collection="arabic"), []
    names = (
        "Wolfgang Maximilian Wendelin von Hohenzollern-Sigmaringen",
        "W" * 57,
        "محمد " * 11 + "بن",
    )
    bots = [room.admit_bot(http, f"{names[n % 3]} {n:02}") for n in range(40)]

    def check(step):
        found.extend((step, each) for size in PROJECTORS for each in misfits(host.page, size))
        return step

    expect(host.page.locator("#count")).to_have_text("40 players")
    check("The lobby")
    room.start(1)
    for n, bot in enumerate(bots):  # In seven ways, and with many ties.
        bot.play(room.view_of(bot), *["read"] * (n % 7), "skip", *["read"] * (n < 2) * (6 - n))
    expect(host.page.locator("#progress")).to_contain_text("40 reading")
    check("The race")
    room.end()
    assert "Divisive story 1" in [check(step) for step in room.debrief()]
    assert found == []
