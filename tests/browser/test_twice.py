"""Every form, pressed twice through a relay that adds 300 ms each way."""

import asyncio
import re
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import NamedTuple

import pytest
import uvicorn
from playwright.sync_api import expect

from readon.play.games.dealing import NewGame
from readon.settings import Settings
from readon.studies.researchers import Researchers
from readon.web.app import create_app
from readon.web.identity import COOKIE
from tests.browser.player import DESKTOP
from tests.support.collections import feed, read
from tests.support.daily import HandClock
from tests.support.databases import all_rows, migrated, sql
from tests.support.forms import changing_routes
from tests.support.relay import Relay
from tests.support.research import PASSWORD, STUDY, prolific
from tests.support.server import free_port
from tests.support.studies import SMALL_STUDY, carry_on, open_study, play_round, take_part

LAG_S = 0.3
PATIENCE_S = 150  # A form may have to start a worker process on a busy machine.
DAY = "2027-03-02"


class Sent(NamedTuple):
    route: str
    answer: list
    rows: dict


class WatchedSite:
    """A real server, which notes each form's answer and the whole database after it."""

    def __init__(self, db):
        self.db, self.clock, self.sent = db, HandClock(f"{DAY}T12:00"), []
        self.app = create_app(Settings(db=str(migrated(db))), self.clock)
        self.relay = Relay(port := free_port())
        self.server = uvicorn.Server(
            uvicorn.Config(self, port=port, log_level="warning", ws="none", interface="asgi3")
        )
        self.loses_answer = False

    async def __call__(self, scope, receive, send):
        if scope.get("method") != "POST":
            await self.app(scope, receive, send)
            return
        answer, is_lost, self.loses_answer = [], self.loses_answer, False

        async def note(message):
            answer.append(message)

        await self.app(scope, receive, note)
        rows = await asyncio.to_thread(all_rows, self.db)
        self.sent.append(Sent(scope["route"].path, answer, rows))
        if is_lost:
            await receive()  # The browser hangs up when it sends the form again.
            return
        for message in answer:
            await send(message)

    @property
    def services(self):
        return self.app.state.services

    def count(self, table):
        return sql(self.db, f"SELECT count(*) FROM {table}")[0][0]

    def aside(self, work, *arguments, **options):
        """In a thread, since Playwright has an event loop running in this one."""
        with ThreadPoolExecutor() as pool:
            return pool.submit(work, *arguments, **options).result()

    @contextmanager
    def lagging(self):
        self.relay.delay_s = LAG_S
        yield
        self.relay.delay_s = 0

    def unsent(self, belongs):
        """Of the app's own list, so that a new form has to be added here."""
        routes = changing_routes(self.app).items()
        wanted = {path for path, route in routes if route.policy.lane != "moves" and belongs(path)}
        return wanted - {sent.route for sent in self.sent}


@pytest.fixture
def site(db):
    site = WatchedSite(db)
    thread = threading.Thread(target=site.server.run)
    thread.start()
    while thread.is_alive() and not site.server.started:
        thread.join(0.02)
    with site.relay:
        yield site
    site.server.should_exit = True
    thread.join()


CENTRE_IF_IN_REACH = """button => {
    const box = button.getBoundingClientRect();
    const spot = [box.x + box.width / 2, box.y + box.height / 2];
    return button.contains(document.elementFromPoint(...spot)) ? spot : null;
}"""


def centre(button):
    """Once it can be pressed. A trial click would scroll the page anew with each attempt."""
    button.page.evaluate("document.fonts.ready.then(() => null)")
    button.scroll_into_view_if_needed()
    gives_up = time.monotonic() + PATIENCE_S
    while not (spot := button.evaluate(CENTRE_IF_IN_REACH)):
        assert time.monotonic() < gives_up, "Something covers the button."
        time.sleep(0.05)
    return spot


class Presser:
    def __init__(self, site, page):
        self.site, self.page = site, page

    def twice(self, name, /, at=None, **typed):
        """The first answer never arrives, so the second press is on the same page at any speed."""
        site, page, before = self.site, self.page, len(self.site.sent)
        if at:
            page.goto(at)
        button = page.get_by_role("button", name=name).first
        form = button.locator("xpath=ancestor::form")
        for field, value in typed.items():
            form.locator(f"[name={field}]").fill(value)
        spot, site.loses_answer = centre(button), True
        with site.lagging(), page.expect_event("load", timeout=PATIENCE_S * 1000):
            page.mouse.click(*spot)
            until = time.monotonic() + PATIENCE_S
            while len(site.sent) == before:
                assert time.monotonic() < until, f"{name} sent nothing"
                time.sleep(0.02)
            page.mouse.click(*spot)
        first, second = site.sent[before:]
        assert second.rows == first.rows, name
        assert second.answer[0]["status"] == first.answer[0]["status"] < 400, name
        assert where_to(second) == where_to(first), name

    def become(self, token):
        self.page.context.clear_cookies()
        if token:
            cookie = {"name": COOKIE, "value": token, "url": self.site.relay.url}
            self.page.context.add_cookies([cookie])
        return token

    @property
    def token(self):
        return self.page.context.cookies()[0]["value"]


def where_to(sent):
    """The address and the cookies, without their dates."""
    headers = sent.answer[0]["headers"]
    return [value.split(b";")[0] for name, value in headers if name in (b"location", b"set-cookie")]


@pytest.fixture
def press(new_player, site):
    return Presser(site, new_player(site.relay, viewport=DESKTOP).page)


def is_of_groups(path):
    return path.startswith("/groups")


def is_of_rooms(path):
    return path.startswith("/rooms")


def is_of_studies(path):
    return path.startswith(("/s/", "/research"))


def test_the_forms_of_games_and_accounts(site, press, monkeypatch):
    monkeypatch.setattr(
        "readon.store.daily.daily_secret", lambda *_: b"the same stories in every run"
    )
    page, services = press.page, site.services

    def finish():
        game = page.url.rpartition("/")[2]
        site.aside(play_round, services, press.token, game)
        return f"/games/{game}"

    press.twice("Play", "/")
    assert site.count("player") == site.count("game") == 1
    game = finish()
    press.twice("Add a rival", f"{game}/result")
    press.twice("Challenge a friend", f"{game}/result")
    challenge = page.url
    press.twice("Retry", f"{game}/review")
    press.twice("Play today’s round", "/daily")
    finish()
    page.goto(f"/daily/{DAY}")
    page.locator("#recall summary").click()
    for option in page.locator("#recall input[value='0']").all():
        option.check()
    press.twice("Check my answers")
    press.twice("Play again, unranked")
    briefing = services.starter.start(press.token, NewGame("briefing", seed=1, bot=True)).id
    site.aside(play_round, services, press.token, briefing)
    page.goto(f"/games/{briefing}/questions")
    for option in page.locator(".quiz input[value='0']").all():
        option.check()
    press.twice("See what I kept")
    press.twice("Save name", "/account", name="Ada")
    press.twice("Save choice")
    press.twice("Make a recovery code")
    code = re.search(r"(\w{4}-){6}\w{4}", page.content())[0]

    for name in ("Warm up first", "Accept"):
        press.become(None)
        press.twice(name, challenge)
    assert (site.count("player"), site.count("challenge_answer")) == (3, 1)
    press.twice("Delete for good", "/account/delete")
    press.twice("Continue", "/account", code=code)
    elsewhere = (is_of_groups, is_of_rooms, is_of_studies)
    assert site.unsent(lambda path: not any(belongs(path) for belongs in elsewhere)) == set()


def test_the_forms_of_groups(site, press):
    page = press.page
    press.twice("Create group", "/groups", name="7b")
    owner, group, link = (
        press.token,
        page.url.partition("?")[0],
        page.locator("#link").input_value(),
    )
    for name in ("Bo", "Cy", "Di"):
        press.become(None)
        press.twice("Join the group", link, name=name)
    assert site.count("group_member") == 4
    press.twice("Leave the group", f"{group}/leave")
    press.become(owner)
    press.twice("Replace the join link", group)
    press.twice("Rename", f"{group}/settings", name="7c")
    page.goto(f"{group}/settings")
    member = f"{group}/members/{page.locator('#heir option').last.get_attribute('value')}"
    press.twice("Save", member, name="Cyrus")
    press.twice("Remove", f"{member}/remove")
    page.goto(f"{group}/settings")
    page.locator("#heir").select_option(index=1)
    press.twice("Hand over")
    assert site.unsent(is_of_groups) == set()


def test_the_forms_of_rooms(site, press):
    page = press.page
    # These move a page on by themselves, so that there would be no second press on it.
    network = page.context.new_cdp_session(page)  # Routing would turn the cache off.
    network.send("Network.enable")
    network.send("Network.setBlockedURLs", {"urls": ["*/room-screen.js*", "*/room-waiting.js*"]})

    def unfolded(name, summary, at):
        page.goto(at)
        page.locator("summary", has_text=summary).click()
        press.twice(name)

    press.twice("Open the room", "/rooms")
    host, screen, room = press.token, page.url, page.url.removesuffix("/host")
    for name in ("Bo", "Cy"):
        press.become(None)
        press.twice("Join", room, name=name)
    assert (site.count("room"), site.count("room_member")) == (1, 2)
    unfolded("Leave the room", "or leave", room)
    press.become(host)
    press.twice("Save", f"{screen}/settings")
    press.twice("Lock the room")
    press.twice("Rename Bo", f"{screen}/players", name="Bob")
    press.twice("Remove Bob", f"{screen}/players")
    unfolded("Let back in", "removed", f"{screen}/players")
    press.twice("Start round 1", screen)
    press.twice("Add a minute")
    assert sql(site.db, "SELECT deadline_ms - started_ms FROM room_round") == [(360_000,)]
    assert site.count("game") == 1
    unfolded("End it now", "End the round", screen)
    unfolded("Delete the room", "Delete it now", f"{screen}/settings")
    assert site.count("room") == 0
    assert site.unsent(is_of_rooms) == set()


def test_the_forms_of_researchers_and_participants(site, press, tmp_path, monkeypatch):
    page, services, flow = press.page, site.services, site.app.state.flow
    set_up = Researchers(services.database, site.clock).new_setup_path()
    press.twice("Save and log in", set_up, password=PASSWORD, again=PASSWORD)
    press.twice("Log out")
    press.twice("Log in", password=PASSWORD)
    press.twice("Check", "/research/upload", source=SMALL_STUDY)
    press.twice("Save the study")
    press.twice("Open")

    (tmp_path / "post.xml").write_bytes(feed(range(8)))
    page.goto("/research/collections")
    page.get_by_label("Files").set_input_files(tmp_path / "post.xml")
    press.twice("Preview", name="Post")
    press.twice("Import")
    expect(page.locator("#summary")).to_contain_text("8 added")
    page.get_by_role("link", name="See the collection").click()
    press.twice("Make it public")
    press.twice("Make the hints again")
    page.get_by_label("Remove Story 1 ").check()
    press.twice("Remove the ticked stories")
    press.twice("Remove for good")
    page.get_by_role("link", name="Remove the whole collection").click()
    press.twice("Remove for good")

    press.twice("I agree", "/s/small")
    [token] = (each["value"] for each in page.context.cookies() if each["name"] == "readon_study")
    site.aside(carry_on, services, flow, token, until="round")
    press.twice("Start the round", "/s/small/step")
    press.twice("Carry on here", f"/s/small/resume/{token.removeprefix('study.')}")
    press.twice("Withdraw", "/s/small/withdraw")
    press.twice("Next participant", "/s/small")
    assert site.count("participant") == 1

    code = flow.find(token).person.code
    site.aside(take_part, services, flow, prolific("a1"))
    # The run would change rows at a moment of its own.
    monkeypatch.setattr("readon.studies.researchers.reports._supervise", lambda *_: None)
    press.twice("Make the report", f"{STUDY}/reports")
    press.twice("Find", f"{STUDY}/participants", name=code)
    press.twice("Erase for good", f"{STUDY}/participants/{code}/erase")
    expect(page.locator("h1")).to_contain_text("Deleted 1 participant")
    press.twice("Purge for good", f"{STUDY}/purge", confirm="small")
    press.twice("Issue a key", STUDY, agent="Model")
    expect(page.locator("#agent-key")).to_contain_text("agent_")
    press.twice("Revoke the key of Model", STUDY)
    press.twice("Change my name", "/research/accounts", own_name="first")
    press.twice("Make an invitation", "/research/accounts", name="second")
    site.aside(services.collections.add, "Kept", read(feed(range(3)), "feed.xml"))
    for address, kind in ((STUDY, "study"), ("/research/collections/view?name=Kept", "collection")):
        page.goto(address)
        page.get_by_label("Colleague").select_option(label="second")
        press.twice(f"Share the {kind}")
    press.twice("Disable the account", "/research/accounts/2")
    assert site.unsent(is_of_studies) == set()


@pytest.mark.parametrize("scripts", [True, False])
def test_a_double_tap_on_play_starts_one_game_and_back_is_a_new_intention(
    new_player, site, scripts
):
    page = new_player(site.relay, java_script_enabled=scripts).page
    page.goto("/")
    play = page.get_by_role("button", name="Play").first
    spot = centre(play)
    with site.lagging(), page.expect_event("load"):
        page.mouse.click(*spot)
        time.sleep(0.2)
        page.mouse.click(*spot)
    assert site.count("player") == site.count("game") == 1
    page.go_back()
    with page.expect_navigation():
        play.click()
    assert site.count("game") == 2


def test_a_page_from_the_browsers_memory_gets_a_new_key(press):
    press.page.goto("/")
    key = press.page.locator("[name=_sending]").first
    before = key.input_value()
    press.page.evaluate("dispatchEvent(new PageTransitionEvent('pageshow', {persisted: true}))")
    assert re.fullmatch("[0-9a-f]{32}", key.input_value()) and key.input_value() != before


def test_a_reload_shows_the_same_recovery_code(site, press):
    press.twice("Make a recovery code", "/account")
    press.twice("Replace my code", "/account")
    shown, rows = press.page.locator("main").inner_text(), all_rows(site.db)
    press.page.reload()
    assert (press.page.locator("main").inner_text(), all_rows(site.db)) == (shown, rows)


@pytest.mark.parametrize("scripts", [True, False])
def test_a_second_tap_does_not_press_the_next_pages_button(new_player, site, scripts):
    """Pause and Reopen take each other's place, as the Remove buttons of a list do."""
    open_study(site.services, site.app.state.studies, SMALL_STUDY.partition("[platforms")[0])
    page = new_player(site.relay, java_script_enabled=scripts, viewport=DESKTOP).page
    path = Researchers(site.services.database, site.clock).new_setup_path()
    page.request.post(path, form={"password": PASSWORD, "again": PASSWORD})
    page.goto(STUDY)
    spot = centre(page.get_by_role("button", name="Pause"))
    # Time stands still, so that the second tap comes at once on any machine.
    animations = page.context.new_cdp_session(page)
    animations.send("Animation.enable")
    animations.send("Animation.setPlaybackRate", {"playbackRate": 0})
    if scripts:
        page.clock.install(time=0)
        page.clock.pause_at(3600)
    with page.expect_navigation():
        page.mouse.click(*spot)
    page.mouse.click(*spot)
    animations.send("Animation.setPlaybackRate", {"playbackRate": 1})
    if scripts:
        page.clock.run_for(1000)
    time.sleep(1)
    assert sql(site.db, "SELECT status FROM study") == [("paused",)]
    reopen = page.get_by_role("button", name="Reopen")
    centre(reopen)  # Waits until it can be pressed.
    with page.expect_navigation():
        page.mouse.click(*spot)
    assert sql(site.db, "SELECT status FROM study") == [("open",)]
