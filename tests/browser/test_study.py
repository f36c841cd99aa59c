import re
import time

import pytest
from playwright.sync_api import expect

from readon.play.services import Services
from readon.settings import Settings
from readon.studies.monitor import refused_links
from readon.studies.registry import Studies
from tests.browser.player import DESKTOP
from tests.browser.test_accessibility import problems
from tests.support.studies import carry_on, good_answers, open_study, stored, study_toml
from tests.support.study_visitor import PROLIFIC

COMPLETION = "https://app.prolific.com/submissions/complete?cc=DONE1"


@pytest.fixture
def services(site):
    services = Services(Settings(db=str(site.db)))
    yield services
    services.close()


def launch(services, slug, **how):
    source = study_toml(**how).replace('"small"', f'"{slug}"')
    return open_study(services, Studies(services), source)


def token_of(player):
    [cookie] = player.page.context.cookies()
    return cookie["value"]


def press(page, name):
    with page.expect_navigation():
        page.get_by_role("button", name=name).click()


def start_a_round(player, services, slug, **how):
    flow, page = launch(services, slug, **how), player.page
    page.goto(f"/s/{slug}")
    press(page, "I agree")
    carry_on(services, flow, token_of(player), until="round")
    page.reload()
    press(page, "Start the round")
    return page.url.rpartition("/")[2]


def moves_of(site, game, columns):
    query = f"SELECT {columns} FROM move JOIN game ON id = game_id WHERE code = '{game}'"
    return stored(site.db, query + " ORDER BY seq")


def do_step(player, step):
    page = player.page
    if step.game_id is None:
        for name, value in good_answers(step).items():
            field = page.locator(f"[name='{name}']")
            field.nth(int(value)).check() if field.count() > 1 else field.fill(value)
        with page.expect_navigation():
            page.locator("#onward").click()
        return
    while player.skip.get_attribute("value") != "close":
        player.press("s" if player.read.get_attribute("aria-disabled") else "r")
    with page.expect_navigation():
        page.keyboard.press("s")


def test_from_a_prolific_link_to_the_completion_redirect(new_player, site, services):
    flow = launch(services, "whole", base='feedback = "coach"', extra="[recall]\nquestions = 1")
    phone, checked = new_player(site), set()

    def go_on(player, until):
        while not until(step := flow.step(token_of(player))):
            if (look := (step.kind, bool(step.game_id))) not in checked:
                checked.add(look)
                assert problems(player.page) == []
            do_step(player, step)

    phone.page.goto(f"/s/whole{PROLIFIC}")
    assert (problems(phone.page), phone.page.context.cookies()) == ([], [])
    press(phone.page, "I agree")
    resume_link = phone.page.locator("#resume-link").inner_text()
    go_on(phone, lambda step: step.game_id)
    phone.press("r")
    shown = phone.page.locator("#page").inner_text()
    phone.page.reload()
    assert (phone.seq, phone.page.locator("#page").inner_text()) == (1, shown)

    laptop = new_player(site, viewport=DESKTOP)
    page, left_for = laptop.page, []

    def stand_in(route):
        left_for.append(route.request.url)
        route.fulfill(body="Submitted", content_type="text/html")

    page.context.route(lambda url: not url.startswith(site.url + "/"), stand_in)
    page.goto(f"/s/whole{PROLIFIC}")
    expect(page.get_by_text("You have already started")).to_be_visible()
    page.goto(resume_link)
    press(page, "Carry on here")
    assert (laptop.seq, page.locator("#page").inner_text()) == (1, shown)
    go_on(laptop, lambda step: step.kind == "finished")
    assert (page.locator("#code").inner_text(), problems(page)) == ("DONE1", [])
    page.wait_for_url(COMPLETION)
    assert left_for[0] == COMPLETION
    laptop.faults[:] = [fault for fault in laptop.faults if fault not in left_for]

    player_id = flow.find(token_of(phone)).person.player_id
    games = stored(site.db, f"SELECT code FROM game WHERE player_id = {player_id}")
    assert len(games) == 3
    for (game,) in games:
        measured = "device, hidden_ms, decision_ms >= 0, last_chunk_ms >= 0, last_chunk_device"
        assert set(moves_of(site, game, measured)) == {("keyboard", 0, 1, 1, "keyboard")}


def test_a_held_key_is_one_move(player, site, services):
    game = start_a_round(player, services, "held")
    for _ in range(8):
        player.page.keyboard.down("s")
        player.expect_seq(1)
    player.page.keyboard.up("s")
    player.press("r")
    assert moves_of(site, game, "kind") == [("skip",), ("read",)]


def test_a_skip_holds_the_next_headline_back_and_its_time_starts_when_it_shows(
    player, site, services
):
    base = "min_display_ms = 200\nskip_delay_ms = 1500"
    game, page = start_a_round(player, services, "slow", base=base), player.page
    expect(page.locator("[data-waiting]")).to_have_count(0)
    skipped_at = time.monotonic()
    player.press("s")
    page.keyboard.press("r")
    assert page.locator(".story h1").is_hidden()
    expect(page.locator(".story h1")).to_be_visible()
    expect(page.locator("[data-waiting]")).to_have_count(0)
    player.press("r")
    _, (kind, decision_ms) = moves_of(site, game, "kind, decision_ms")
    assert kind == "read"
    assert 0 < decision_ms <= (time.monotonic() - skipped_at) * 1000 - 1_500


def test_a_paced_round_runs_by_itself_to_the_next_step(player, site, services):
    game = start_a_round(player, services, "paced", base="rules = { paced = true, pace_ms = 300 }")
    assert player.page.locator("#pace-toggle").is_hidden()
    player.page.wait_for_url(re.compile(r"/step\?participant=p\w+$"))
    expect(player.page.get_by_text("Your score")).to_be_visible()
    assert moves_of(site, game, "kind, actor") == [("skip", "clock")] * 5


def test_a_lab_asks_for_an_id_and_makes_way_for_the_next_participant(player, services):
    flow, page = launch(services, "desk", extra="require_id = true"), player.page
    page.goto("/s/desk?platform=lab")
    for own_id in ("P01", "P02"):
        assert problems(page) == []
        page.get_by_label("Type the id").fill(own_id)
        press(page, "Continue")
        press(page, "I agree")
        assert flow.find(token_of(player)).person.external_id == own_id
        flow.withdraw(token_of(player))
        page.reload()
        press(page, "Next participant")
        assert page.context.cookies() == []
    [refused] = refused_links(services.database, Studies(services).get("desk"))
    assert refused.times == 1  # The first visit. The button leads to no wrong link.
