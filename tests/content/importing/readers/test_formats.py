import json
import textwrap
from random import Random

import pytest

from readon.content.importing import readers
from readon.content.importing.full_text import is_summary_only
from readon.content.importing.sources import gather, gather_files

ONE = "The old bridge reopened on Monday after two years of repairs by the Harbour Trust."
TWO = "Buses will cross it from June, when the well-known ferry makes its last trip."
VERSION = {"version": "https://jsonfeed.org/version/1.1"}


def upload(text, name="file"):
    return gather_files([(name, text.encode())])


def only(text, name="file"):
    (raw,) = readers.read_bytes(text.encode(), name)
    return raw.headline, raw.paragraphs


def test_json_feed():
    items = [
        {"id": 1, "title": "On <b>", "url": "/1", "content_html": f"<p>{ONE}</p><pre>x y</pre>"},
        {"id": "b", "content_text": f"{TWO} a<b", "summary": "Short."},
        {"title": ["odd"], "summary": ONE, "url": "javascript:go()"},
        {"title": "Empty"},
        7,
    ]
    feed = {"items": items, "title": "Post", "home_page_url": "https://post.example/"} | VERSION
    harvest = upload(json.dumps(feed).replace("/", "\\/"))
    assert [(each.id, each.url, each.chunks) for each in harvest.articles] == [
        ("1", "https://post.example/1", (ONE,)),
        ("b", None, (f"{TWO} a<b.",)),
        (None, None, (ONE,)),
    ]
    assert (harvest.articles[0].headline, harvest.articles[0].source) == ("On <b>", "Post")
    assert {each.place: each.reason for each in harvest.skipped} == {
        "entry 4": "it has no text",
        "entry 5": "it must be an object, not 7",
    }


@pytest.mark.parametrize("shape", ["// Saved\n{}", "```json\n{}\n```\n"])
def test_a_json_feed_as_people_save_it(shape):
    feed = json.dumps({"Items": [{"Title": "Bridge", "Content_Text": ONE + "\0"}]})
    assert only(shape.format(feed)) == ("Bridge", (ONE,))


@pytest.mark.parametrize("seed", range(10))
def test_a_damaged_source_is_accounted_for_and_stops_nothing(seed):
    rng = Random(seed)
    link = "https://post.example/1"
    samples = [
        f'<feed><entry><link href="{link}"/><content type="html">{ONE}</content></entry></feed>',
        f"<rss><item><link>{link}</link><author>a</author><summary>{ONE}</summary></item></rss>",
        json.dumps(VERSION | {"items": [{"id": 1, "url": link, "content_html": ONE}]}),
        f'<opml><outline text="Post" xmlUrl="{link}"/></opml>',
        f"---\ntitle: Bridge\nurl: {link}\n---\n# A\n\n- [{ONE}]({link})\n",
        f"Bridge\n\n{textwrap.fill(ONE, 30)}",
    ]
    scraps = [*'<>&"[]{}/\\\n:#', "<![", "&#", "\\ud800", "</item>", "<table>", "<!--", "<a:b>", ""]
    for text in samples * 10:
        for _ in range(rng.randint(1, 4)):
            at = rng.randrange(len(text))
            text = text[:at] + rng.choice(scraps) + text[at + rng.randint(0, 3) :]
        harvest = gather_files([("bad", text.encode()), ("good", TWO.encode())])
        assert harvest.found.pop().article.chunks == (TWO,)
        assert harvest.found or harvest.problems()


def test_opml_as_readers_export_it():
    text = """<?xml version="1.0"?><opml version="1.0"><body><outline text="Group">
        <outline description="a <b> & c" TEXT='Q&amp;A' XMLURL = 'https://a.example/?a&copy=1'/>
        <!-- <outline xmlUrl="https://old.example/"/> -->
        <outline text="A note"></outline></outline></body></opml>"""
    feed, note = readers.read(text)
    assert (feed.title, feed.url) == ("Q&A", "https://a.example/?a&copy=1")
    assert (note.place, note.reason) == ("outline 3", "it has no feed address (xmlUrl)")


@pytest.mark.parametrize("name", ["a.md", "a.txt", "a"])
@pytest.mark.parametrize(
    "head",
    [
        "# It’s *open*: a bridge",
        '---\ntags:\n  - a\nTitle: "It’s open: a bridge" # note\n---\n# Other',
        "\n---\ntitle: >\n  It’s open:\n  a bridge\n...",
        "+++\ntitle = 'It’s open: a bridge'\n+++",
        "It’s open: a bridge\n===",
    ],
)
def test_markdown_gives_its_title_and_prose(head, name):
    body = f"""{ONE.replace("old bridge", "**old** [bridge](/b)")}[^1]

## What comes next?

```xml
<rss>This code is a whole sentence of many words.</rss>
```

    So is this indented code, which has many words.

![A picture of the bridge, as seen from the river.](b.png)

<script>alert("This script is a whole sentence of many words.")</script>

> {TWO}

[^1]: A footnote that is a whole sentence of many words.
"""
    assert only(f"{head}\n\n{body}", name) == ("It’s open: a bridge", (ONE, TWO))


@pytest.mark.parametrize("gap", ["\n", "\n\n"])
@pytest.mark.parametrize("title", ["", "Bridge reopens\n", "Bridge reopens\n======\n\n"])
@pytest.mark.parametrize("width", [40, 72, 1000])
def test_plain_text_reads_the_same_however_it_is_wrapped(width, title, gap):
    paragraphs = [f"{ONE} {TWO}", f"{TWO} {ONE}"]
    headline, found = only(title + gap.join(textwrap.fill(each, width) for each in paragraphs))
    assert (headline, " ".join(found)) == (title.split("\n")[0], " ".join(paragraphs))


@pytest.mark.parametrize("seed", range(30))
def test_wrapping_loses_and_adds_nothing(seed):
    rng = Random(seed)
    words = ONE[:-1].split()
    paragraphs = tuple(
        f"So {' '.join(rng.choices(words, k=rng.randint(1, 80)))}."
        for _ in range(rng.randint(1, 6))
    )
    width = rng.randint(35, 110)
    assert only("\n\n".join(textwrap.fill(each, width) for each in paragraphs)) == ("", paragraphs)


def test_plain_text_of_other_kinds():
    japanese = "古い橋は二年間の修理を終えて月曜日に再び開通しました。" * 3
    assert only("橋が開通\n\n" + textwrap.fill(japanese, 20)) == ("橋が開通", (japanese,))
    assert only(f"[Agency] {ONE}") == ("", (f"[Agency] {ONE}",))
    assert only(f"Write <p> here. {ONE}", "a.txt") == ("", (f"Write <p> here. {ONE}",))
    text = f"Is it open?\n\n{ONE}\n\nWhat is next\n\n- new buses\n- no ferry"
    assert only(text) == ("Is it open?", (ONE, "new buses.", "no ferry."))


@pytest.mark.parametrize(
    ("name", "text", "reason"),
    [
        ("a", "<rss>& </b>" + "<a>" * 300, "nested"),
        ("a", "<rss>" + '<a b="/>">' * 300, "nested"),
        ("a", "<rss>" + "<p>" * 5000, "nested"),
        ("a", "<rss><item>" + "&lt;div&gt;" * 10_000 + "</item>", "nested"),
        ("a", "<rss><item><![CDATA[" + "<div>" * 30_000, "nested"),
        ("a", "<rss><item>" + "&lt;div&gt;" * 10_000, "nested"),
        ("a", "<rss><a" + ' b="c"' * 1001 + "/>", "1,000 attributes"),
        ("a", "<rss>" + "<item/>" * 20_001, "20,000 entries"),
        ("a", "<opml>" + "<outline>" * 300, "nested"),
        ("a", "<opml>" + "<outline/>" * 2001, "limit of 2,000"),
        ("a", '<!DOCTYPE opml [<!ENTITY a SYSTEM "other.txt">]><opml>&a;</opml>', "entities"),
        ("a", f'<!DOCTYPE rss{" " * 600}[<!ENTITY b "&a;&a;">]><rss>&b;</rss>', "entities"),
        ("a", '{"version": "jsonfeed.org", "items": ' + "[" * 100_000, "nested"),
        ("a", '{"version": "jsonfeed.org", "items": [' + "[]," * 500_001, "limit"),
        ("a", '{"version": "jsonfeed.org",\n"items": [}', "line 2, column 11"),
        ("a", '{"version": "jsonfeed.org", "items": 3}', "must be a list"),
        ("a.md", ">" * 40 + ONE, "nested"),
        ("a.md", "".join(f"{'  ' * n}- {ONE}\n" for n in range(20)), "nested"),
        ("a.md", "[" * 40 + ONE, "nested"),
        ("a.md", "*a " * 300 + "a* " * 300, "nested"),
        ("a.md", "*a " * 15_001, "Markdown marks"),
        ("a.txt", ONE * 7000, "limit of 500,000"),
        ("a.txt", "a" * 20_000_001, "limit of 20 MB"),
        ("a.xml", "This feed has moved to another address.", "no XML"),
        ("a", f"%PDF-1.4\n{ONE}", "not a feed"),
    ],
    ids=lambda value: value[:20],
)
def test_refusals(name, text, reason):
    harvest = upload(text, name)
    assert not harvest.found
    assert reason in harvest.failed[0].reason


def test_damage_that_is_not_depth_is_forgiven():
    item = f"<item><title>A & B&nbsp;C</title><description>{ONE}<br><b></description></item>"
    prolog = '<b>Warning</b>\n<?xml version="1.0"?><!DOCTYPE rss [<!ENTITY nbsp "&#160;">]>'
    articles = upload(f"{prolog}<rss><channel>{item * 300}</channel></rss>").articles
    assert [(each.headline, each.chunks) for each in articles] == [("A & B C", (ONE,))] * 300


def test_real_feeds_are_known_for_summaries_or_full_texts(shared):
    folder = shared / "corpora/feeds"
    expected = json.loads((folder / "expected.json").read_bytes())
    assert len(expected) == 12
    for name, values in expected.items():
        raws = list(readers.read_bytes((folder / name).read_bytes()))
        assert is_summary_only(raws) != values["full_text"], name


def test_every_real_entry_is_imported_or_listed(shared):
    feeds, pages = shared / "corpora/feeds", shared / "corpora/pages"
    expected = json.loads((feeds / "expected.json").read_bytes())
    counts = {feeds / name: values["entries"] for name, values in expected.items()}
    counts |= dict.fromkeys(pages.glob("*.html"), 1)
    harvest = gather([str(feeds), str(pages)])
    sources = [each.source for each in harvest.found + harvest.skipped]
    assert len(counts) == 20
    assert {path: sources.count(str(path)) for path in counts} == counts
