import re

import pytest
from openpyxl import load_workbook
from playwright.sync_api import expect

from tests.browser.player import DESKTOP, PHONE
from tests.browser.test_accessibility import problems
from tests.support.collections import feed
from tests.support.research import PASSWORD


@pytest.mark.parametrize(("scheme", "viewport"), [("light", PHONE), ("dark", DESKTOP)])
def test_from_an_upload_to_a_corrected_table(new_player, server, tmp_path, scheme, viewport):
    page = new_player(server, color_scheme=scheme, viewport=viewport).page

    def go(name, heading, role="button"):
        page.get_by_role(role, name=name, exact=True).first.click()
        expect(page.locator("h1")).to_contain_text(heading)
        page.wait_for_load_state()

    def check(name):
        page.screenshot(path=tmp_path / f"{name}.png", full_page=True)
        assert problems(page) == []

    page.goto(re.search(r"http\S+/setup/\w+", server.log.read_text())[0])
    page.get_by_label("New password").fill(PASSWORD)
    page.get_by_label("The same again").fill(PASSWORD)
    go("Save and log in", "Studies")
    go("Collections", "Collections", "link")
    check("list")
    (tmp_path / "post.xml").write_bytes(feed(range(8)))
    (tmp_path / "own.jsonl").write_text('{"chunks": []}\n{"chunks": ["یہ ایک خبر ہے۔"]}', "utf-8")
    page.get_by_label("Collection, new or existing").fill("Local news")
    page.get_by_label("Files").set_input_files([tmp_path / "post.xml", tmp_path / "own.jsonl"])
    go("Preview", "Preview")
    check("preview")
    go("Import", "Imported into")
    expect(page.locator("#summary")).to_contain_text("9 added, 0 updated, 0 unchanged, 1 skipped")
    check("imported")
    go("See the collection", "Local news", "link")

    with page.expect_download() as download:
        page.get_by_role("link", name="Table for Excel").click()
    assert download.value.suggested_filename == "Local news.xlsx"
    download.value.save_as(table := tmp_path / "table.xlsx")
    book = load_workbook(table)
    header = [cell.value for cell in book.active[1]]
    book.active.cell(2, header.index("rate") + 1, 10)
    book.save(table)
    page.get_by_label("Files").set_input_files(table)
    go("Preview", "Preview")
    page.get_by_label("Rate", exact=True).select_option(label="rate")
    go("Preview with these columns", "Preview")
    go("Import", "Imported into")
    expect(page.locator("#summary")).to_contain_text("0 added, 1 updated, 8 unchanged, 0 skipped")
    go("See the collection", "Local news", "link")
    expect(page.get_by_role("row", name="A1")).to_contain_text("Broken by 1 story")
    page.locator(".members summary").first.press("Enter")
    expect(page.locator(".members ol strong").first).to_have_text("Rate 10")
    check("collection")

    page.get_by_label("Remove Story 1 ").check()
    go("Remove the ticked stories", "Remove 1 story from Local news?")
    check("remove-stories")
    go("Remove for good", "Local news")
    expect(page.locator(".members > li")).to_have_count(8)
    go("Remove the whole collection", "Remove Local news?", "link")
    check("remove")
    go("Remove for good", "Collections")
    expect(page.get_by_role("link", name="Local news")).to_have_count(0)


def test_the_preview_works_without_javascript(new_player, server, tmp_path):
    page = new_player(server, java_script_enabled=False).page
    setup = re.search(r"http\S+/setup/\w+", server.log.read_text())[0]
    page.request.post(setup, form={"password": PASSWORD, "again": PASSWORD})
    page.goto("/research/collections")
    (table := tmp_path / "t.csv").write_text("Titel;Absatz;Punkte\nWehr;Eins.;5\nWehr;Zwei.;2")
    page.get_by_label("Collection, new or existing").fill("Wehr")
    page.get_by_label("Files").set_input_files(table)
    page.get_by_role("button", name="Preview").click()
    expect(page.locator("#summary")).to_contain_text("Next, choose the column", timeout=20_000)
    page.screenshot(path=tmp_path / "undecided.png", full_page=True)
    page.get_by_text("Other roles").click()
    for role, column in (("Chunk", "Absatz"), ("Headline", "Titel"), ("Rate", "Punkte")):
        page.get_by_label(role, exact=True).select_option(label=column)
    page.get_by_role("button", name="Preview with these columns").click()
    expect(page.locator("#first ol strong")).to_have_text(["Rate 5", "Rate 2"])
    page.get_by_role("button", name="Import", exact=True).click()
    expect(page.locator("#summary")).to_contain_text("1 added")
