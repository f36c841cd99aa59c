from playwright.sync_api import expect

from tests.support.cli import readon
from tests.support.forms import without_keys

ENGLISH_FEEDS = [
    "allthis.xml",
    "biorxiv.rdf",
    "daringfireball.atom",
    "guardian.xml",
    "manton.xml",
    "medium-food.xml",
]


def test_a_round_of_imported_feeds_has_the_same_result_after_a_restart(new_player, server, shared):
    feeds = [shared / "corpora" / "feeds" / name for name in ENGLISH_FEEDS]
    imported = readon("import", *feeds, "--collection", "english", db=server.db)
    assert imported.returncode == 0, imported.stderr
    player = new_player(server)
    page = player.page
    page.goto("/")
    page.get_by_role("listitem").filter(has_text="english").get_by_role("button").click()
    expect(player.arrive().page.locator(".dateline")).to_contain_text("Source: ")
    expect(page.locator(".badge")).to_have_count(0)

    player.play_to_the_end()
    page.wait_for_url(f"{player.game}/result")
    page.reload(wait_until="networkidle")  # For the whole page.
    before = without_keys(page.content())
    server.restart()
    page.reload(wait_until="networkidle")

    assert without_keys(page.content()) == before
    assert player.trace()["collection"] == "english"
    expect(page.locator(".scores .reader-you dd")).to_have_text(str(player.trace()["score"]))
