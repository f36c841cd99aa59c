"""Urdu, Japanese and text that looks like markup, from a feed to the screen."""

from html import escape

import pytest
from playwright.sync_api import expect

from tests.support.cli import readon

URDU = "BBC کے مطابق شہر کا پرانا پل دو سال کی مرمت کے بعد پیر کو دوبارہ کھول دیا گیا ہے۔ "
JAPANESE = "町の古い橋は二年間の修理を終えて、月曜日の朝に再び開通した。"
MARKUP = "<img src=x onerror=alert(1)><script>alert(2)</script> {{ 7 * 7 }} &amp;"
STORIES = {
    "2025 BBC: پرانا پل دوبارہ کھل گیا": (URDU, "rtl", "ur"),
    "NHKが伝えた古い橋の再開": (JAPANESE, "ltr", "ja"),
    f"Bridge {MARKUP}": (f"The sign on the old bridge now reads {MARKUP} in red. ", "ltr", None),
}
# How far the text's first character is from the left edge and from the right edge of its element.
FIRST_CHARACTER = """element => {
  const range = new Range(), box = element.getBoundingClientRect();
  range.setStart(element.firstChild, 0);
  range.setEnd(element.firstChild, 1);
  const first = range.getBoundingClientRect();
  return [first.left - box.left, box.right - first.right];
}"""


@pytest.fixture
def collection(site, tmp_path):
    entries = "".join(
        f"<entry><title>{escape(headline)}</title><content>{escape(text * 8)}</content></entry>"
        for headline, (text, _, _) in STORIES.items()
    )
    feed = tmp_path / "feed.xml"
    atom = f'<feed xmlns="http://www.w3.org/2005/Atom"><title>{escape(MARKUP)}</title>'
    feed.write_text(f"{atom}{entries}</feed>", encoding="utf-8")
    imported = readon("import", feed, "--collection", "scripts", db=site.db)
    assert imported.returncode == 0, imported.stderr
    return "scripts"


def check_writing(element, direction, language):
    expect(element).to_have_css("direction", direction)
    assert element.get_attribute("lang") == language


def check_page(page):
    assert page.locator("main img, main script:not([src])").count() == 0
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")


def test_a_round_with_urdu_japanese_and_markup(player, collection):
    page = player.page
    page.on("dialog", player.faults.append)
    page.goto("/")
    page.get_by_role("listitem").filter(has_text=collection).get_by_role("button").click()
    player.arrive()
    seen = []
    for _ in STORIES:
        seen.append(page.locator(".story h1").inner_text())
        text, direction, language = STORIES[seen[-1]]
        check_writing(page.locator(".story h1"), direction, language)
        expect(page.locator(".dateline")).to_contain_text(MARKUP, use_inner_text=False)
        player.click("read")
        paragraph = page.locator(".paragraph p")
        expect(paragraph).to_contain_text(text)
        check_writing(paragraph, direction, language)
        from_left, from_right = paragraph.evaluate(FIRST_CHARACTER)
        assert (from_right < from_left) == (direction == "rtl")
        check_page(page)
        player.click("skip")
    assert sorted(seen) == sorted(STORIES)

    expect(page.locator(".verdict")).to_be_visible()
    page.locator("footer").scroll_into_view_if_needed()
    for headline, (text, *writing) in STORIES.items():
        story = page.locator(".feed details").filter(has_text=headline)
        check_writing(story.locator(".headline"), *writing)
        check_writing(story.locator(".paragraph p").first, *writing)
        expect(story.locator(".paragraph p").first).to_contain_text(text)
    check_page(page)

    page.goto(f"{player.game}/review")
    for headline, (_, *writing) in STORIES.items():
        check_writing(page.locator(".moves bdi").filter(has_text=headline), *writing)
    check_page(page)
