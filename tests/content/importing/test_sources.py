import json
from html import escape

import pytest

from readon.content.importing import readers
from readon.content.importing.repeats import find_repeats
from readon.content.importing.sources import gather

PROSE = "The old bridge reopened on Monday after two years of repairs."


@pytest.fixture
def harvest(tmp_path):
    def read(text):
        path = tmp_path / "source"
        path.write_text(text, encoding="utf-8")
        return gather([str(path)])

    return read


def item(body=PROSE, title="Bridge", more=""):
    return f"<item><title>{title}</title><description>{escape(body)}</description>{more}</item>"


def rss(*items):
    return f'<rss version="2.0"><channel><title>Post</title>{"".join(items)}</channel></rss>'


@pytest.mark.parametrize(
    "clutter",
    [
        "<script>alert('one two three four five six seven eight.')</script>",
        "<pre>Print the numbers from one to ten, and then stop.</pre>",
        "<figure><figcaption>The bridge, as seen from the river.</figcaption></figure>",
        "<h2>What happens next?</h2>",
        "<p>Related: <a href='/x'>Ferry fares rise again this winter.</a></p>",
        "<a href='/x'>Continue reading...</a>",
        " <a href='/x'>Weiterlesen</a>",
        " Read more »",
        " (<a href='/a'>Bridges</a>, <a href='/b'>Roads</a>)",
        "<sup><a href='#note'>1</a></sup>",
        "<p>The post <a href='https://post.example/1'>Bridge</a> appeared first on the Post.</p>",
    ],
)
def test_only_prose_reaches_a_chunk(harvest, clutter):
    feed = rss(item(PROSE + clutter, more="<link>https://post.example/1</link>"))
    (article,) = harvest(feed).articles
    assert (article.chunks, article.source) == ((PROSE,), "Post")
    assert article.url == "https://post.example/1"


def test_links_and_code_within_a_sentence_stay(harvest):
    body = "<p>Run <code>a &lt; b</code> as shown in <a href='/x'>the <b>new</b> guide</a>.</p>"
    assert harvest(rss(item(body))).articles[0].chunks == ("Run a < b as shown in the new guide.",)


def test_a_closing_line_on_every_entry_is_dropped(harvest):
    bodies = [f"<p>{PROSE} Day {day}.</p><p>Please support our work.</p>" for day in range(3)]
    found = harvest(rss(*map(item, bodies))).articles
    assert [each.chunks for each in found] == [(f"{PROSE} Day {day}.",) for day in range(3)]


def test_the_whole_article_is_scored_and_eight_chunks_are_kept(harvest):
    filler = ["So" + " it" * 33 + " is."] * 9
    body = " ".join(["Zebras" + " go" * 33 + " on.", *filler, "Zebras" + " do" * 33 + " too."])
    (article,) = harvest(rss(item(body))).articles
    assert len(article.chunks) == len(article.signals) == 8
    assert article.signals[0].novelty > 0  # Its one term returns only in the eleventh chunk.


def test_untitled_empty_and_unsafe_entries(harvest):
    result = harvest(rss(item(title="", more="<link>javascript:go()</link>"), item(""), item("Hi")))
    assert [(each.headline, each.url) for each in result.articles] == [(PROSE[:-1], None)]
    assert [(each.place, each.reason) for each in result.skipped] == [
        ("entry 2", "it has no text"),
        ("entry 3", "it has fewer than 5 words"),
    ]


def test_plain_text_in_atom_is_not_taken_for_markup(harvest):
    entry = f"<entry><title>On &lt;b&gt;</title><summary>{PROSE} a&lt;b</summary></entry>"
    (article,) = harvest(f'<feed xmlns="http://www.w3.org/2005/Atom">{entry}</feed>').articles
    assert (article.headline, article.chunks) == ("On <b>", (f"{PROSE} a<b.",))


def test_impossible_characters_and_colour_codes_spoil_nothing(harvest):
    title = "\x1b[32mNew\x1b[0m&#1;&#xD800;&#99999999999;bridge"
    for text in (rss(item(title=title)), f"<html><title>{title}</title><p>{PROSE}&#1;</p></html>"):
        (article,) = harvest(text).articles
        assert (article.headline, article.chunks) == ("New bridge", (PROSE,))


def test_a_feed_cut_short_says_so(harvest):
    result = harvest(rss(item(), item(title="Second"))[:-60])
    assert result.articles[0].headline == "Bridge"
    assert "cut short" in result.skipped[-1].reason


def test_a_page_gives_its_article_alone(harvest):
    body = "".join(f"<p>{PROSE} It is span {number}:</p><pre>code()</pre>" for number in range(9))
    page = f"<title>Bridge</title><nav>Home</nav><article>{body}</article><footer>Legal.</footer>"
    (article,) = harvest(f"<html>{page}</html>").articles
    assert article.headline == "Bridge"
    assert " ".join(article.chunks) == " ".join(f"{PROSE} It is span {n}." for n in range(9))


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ('<!DOCTYPE rss [<!ENTITY a "aa"><!ENTITY b "&a;&a;">]>' + rss(item()), "entities"),
        ('<!DOCTYPE rss [<!ENTITY a SYSTEM "other.txt">]>' + rss(item()), "entities"),
        (f'<!DOCTYPE rss [<!ENTITY a "{"a" * 999}">]>' + rss(item()), "entities"),
        (rss("<a>" * 5000), "nested"),
        (rss(item("<div>" * 5000 + PROSE)), "nested"),
        ("<html>" + "<div>" * 5000, "nested"),
        ("[" * 100_000, "nested"),
        ("<html>" + f"<p>{PROSE}</p>" * 9000, "limit of 500,000"),
        (rss(), "no entries"),
        (" \n", "empty"),
        ("Dear diary", "fewer than 5 words"),
        ("<?xml version='1.0'?><urlset/>", "not a feed"),
        ('{"chunks": ["a"], "rates": [1, 2]}', "rates has 2 numbers but chunks has 1"),
        ('{"chunks": ["a"], "rates": [1.5]}', "whole number, not 1.5"),
        ('{"chunks": ["a"], "hint": true}', "whole number, not True"),
        ('{"chunks": ["a", 3]}', "chunk 2 must be text"),
        ('{"headline": "a"}', "the fields are 'headline'"),
        ('{"chunks": ["a"], "rate": [1]}', "did you mean rates"),
        (json.dumps({"chunks": ["a" * 10_001]}), "over 10,000 characters"),
        ('{"version": "https://jsonfeed.org/version/1", "items": []}', "no entries"),
    ],
    ids=lambda value: value[:25],
)
def test_unusable_input_gets_its_reason(harvest, text, reason):
    result = harvest(text)
    (problem,) = result.failed + result.skipped
    assert reason in problem.reason
    assert not result.found


def test_one_guid_on_many_entries_loses_none(harvest):
    bodies = [PROSE, "Ferry fares will rise by a tenth in June.", "Snow closed every school today."]
    found = harvest(rss(*(item(body, more="<guid>1</guid>") for body in bodies))).articles
    assert find_repeats(found[:1], found[1:]) == [None, None]


def test_a_new_guid_or_a_corrected_word_is_not_a_new_article(harvest):
    versions = [(PROSE, 1), (PROSE, 2), (PROSE.replace("Monday", "Friday"), 1)]
    found = harvest(rss(*(item(b, more=f"<guid>{id}</guid>") for b, id in versions))).articles
    assert find_repeats(found[:1], found[1:]) == [
        "it is already in the collection",
        "another version of it is already in the collection",
    ]


def test_a_researcher_may_list_one_text_under_two_ids(harvest):
    rows = "\n".join(json.dumps({"id": id, "chunks": [PROSE]}) for id in "aba")
    assert find_repeats([], harvest(rows).articles) == [None, None, "it is a repeat"]


def real_files(shared, folder):
    expected = json.loads((shared / "corpora" / folder / "expected.json").read_bytes())
    for name, values in expected.items():
        data = (shared / "corpora" / folder / name).read_bytes()
        yield list(readers.read_bytes(data)), values


def test_real_feeds(shared):
    for entries, expected in real_files(shared, "feeds"):
        assert len(entries) == expected["entries"]
        assert entries[0].headline == expected["first_title"]
        assert sum(not entry.headline for entry in entries) == expected["untitled_entries"]
        text = " ".join(paragraph for entry in entries for paragraph in entry.paragraphs)
        for clutter in ("Continue reading", "originally published in", "formatting looks", "</"):
            assert clutter not in text


def test_real_pages(shared):
    for (page,), expected in real_files(shared, "pages"):
        assert expected["title"] in page.headline
        assert expected["must_contain"] in " ".join(page.paragraphs)
        assert expected["must_not_contain"] not in " ".join(page.paragraphs)
