import re
import zipfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest
from playwright.sync_api import expect

from readon.play.services import Services
from readon.settings import Settings
from readon.studies.flow import Flow
from readon.studies.registry import Studies
from tests.browser.player import DESKTOP, PHONE
from tests.browser.test_accessibility import problems
from tests.support.research import PASSWORD, STUDY, prolific
from tests.support.studies import SMALL_STUDY, open_study, take_part


@pytest.mark.parametrize(("scheme", "viewport"), [("light", PHONE), ("dark", DESKTOP)])
def test_from_the_set_up_link_to_a_download(new_player, server, tmp_path, scheme, viewport):
    allowed = ["clipboard-read", "clipboard-write"]
    page = new_player(server, color_scheme=scheme, viewport=viewport, permissions=allowed).page
    page.clock.install()

    def go(name, heading, role="link"):
        page.get_by_role(role, name=name).first.click()
        expect(page.locator("h1")).to_contain_text(heading)
        page.wait_for_load_state()
        assert problems(page) == []

    page.goto(re.search(r"http\S+/setup/\w+", server.log.read_text())[0])
    assert problems(page) == []
    page.get_by_label("New password").fill(PASSWORD)
    page.get_by_label("The same again").fill(PASSWORD)
    go("Save and log in", "Studies", "button")
    go("Upload a study file", "Upload")
    file = tmp_path / "study.toml"
    file.write_text(SMALL_STUDY.replace("tries = 2", "tries = 0"))
    page.get_by_label("Study file").set_input_files(file)
    page.get_by_role("button", name="Check").click()
    expect(page.get_by_role("alert")).to_contain_text("comprehension.tries")
    text = page.get_by_label("Or its text")
    text.fill(text.input_value().replace("tries = 0", "tries = 2"))
    go("Check", "no mistakes", "button")
    go("Save the study", "A small study", "button")
    page.get_by_role("button", name="Open").click()
    expect(page.locator("#status")).to_contain_text("Real participants can begin")
    page.get_by_role("button", name="Copy the SONA link").click()
    expect(page.get_by_text("Copied.")).to_be_visible()
    assert page.evaluate("navigator.clipboard.readText()").endswith("=%SURVEY_CODE%")

    # In a thread, since Playwright has an event loop running in this one.
    with closing(Services(Settings(db=str(server.db)))) as services, ThreadPoolExecutor() as pool:
        pool.submit(take_part, services, Flow(services, Studies(services)), prolific("a1")).result()
    page.clock.fast_forward(5_000)
    expect(page.locator("#funnel .total")).to_contain_text("1 of 8")
    expect(page.locator("#versions")).to_contain_text("Frozen 20")
    page.context.set_offline(True)
    page.clock.fast_forward(5_000)
    expect(page.get_by_role("alert")).to_contain_text("these figures are old")
    page.context.set_offline(False)
    page.clock.fast_forward(5_000)
    expect(page.locator("#trouble-message")).to_be_empty()

    with page.expect_download() as download:
        page.get_by_role("link", name="Data for Excel").click()
    assert download.value.suggested_filename == "small-excel.zip"
    with zipfile.ZipFile(download.value.path()) as archive:
        [name] = [each for each in archive.namelist() if each.endswith("participants_data.csv")]
        assert len(archive.read(name).splitlines()) == 2

    go("Purge all", "Purge 1 platform id")
    page.go_back()
    go("List of participants", "Participants")
    go(re.compile("^p[0-9a-f]+$"), "Participant p")
    go("Replay round 1 of 2", "move by move")
    page.go_back()
    go("Erase this", "Erase participant")
    go("Erase for good", "Deleted 1 participant", "button")
    go("Studies", "Studies")
    go("Log out", "Log in", "button")


def test_the_figures_that_matter_are_on_a_narrow_screen(new_player, server, tmp_path):
    def take_a_part():
        with closing(Services(Settings(db=str(server.db)))) as services:
            flow = open_study(services, Studies(services))
            take_part(services, flow, prolific("a1"))
            take_part(services, flow, prolific("a2"), until="debrief")

    with ThreadPoolExecutor() as pool:
        pool.submit(take_a_part).result()
    page = new_player(server, viewport={"width": 360, "height": 740}).page
    page.request.get("/s/small?STUDY_ID=1")
    setup = re.search(r"http\S+/setup/\w+", server.log.read_text())[0]
    page.request.post(setup, form={"password": PASSWORD, "again": PASSWORD})
    beyond = "all => all.filter(each => each.getBoundingClientRect().right > 360).length"
    for name, cells in (("", "#funnel td"), ("/participants", "main td")):
        page.goto(f"{STUDY}{name}")
        assert page.locator(cells).count() >= 14
        assert page.locator(cells).evaluate_all(beyond) == 0
        page.screenshot(path=tmp_path / f"narrow-{name[1:]}.png", full_page=True)
        page.set_viewport_size(DESKTOP)
        page.screenshot(path=tmp_path / f"wide-{name[1:]}.png")
        page.set_viewport_size({"width": 360, "height": 740})
