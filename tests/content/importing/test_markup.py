"""What reaches a chunk from HTML, and what is refused."""

import json

import pytest

from readon.content.importing.sources import gather, gather_files
from tests.support.cli import readon

PROSE = "The old bridge reopened on Monday after two years of repairs."
CLUTTER = "Nobody should have to read these words in a round of the game."


def page(body):
    return f"<html><title>Bridge</title><body><article>{body}</article></body></html>".encode()


def feed(body):
    item = f"<item><title>Bridge</title><description><![CDATA[{body}]]></description></item>"
    return f'<rss version="2.0"><channel>{item}</channel></rss>'.encode()


def prose(count):
    return "".join(f"<p>{PROSE} It is span {number}.</p>" for number in range(count))


@pytest.mark.parametrize("wrap", [page, feed])
@pytest.mark.parametrize(
    "clutter",
    [
        "<nav><p>{}</p></nav>",
        "<footer><p>{}</p></footer>",
        '<div role="navigation"><p>{}</p></div>',
        '<div role="contentinfo"><p>{}</p></div>',
        '<ol class="small references"><li>{}</li></ol>',
        '<p style="display: none">{}</p>',
        "<pre>{}</pre>",
        "<p><code>{}<br>go()</code></p>",
        "<script>{}</script>",
    ],
)
def test_no_navigation_footer_or_code_reaches_a_chunk(wrap, clutter):
    (clean,) = gather_files([("a", wrap(prose(4) * 2))]).articles
    (article,) = gather_files([("a", wrap(prose(4) + clutter.format(CLUTTER) + prose(4)))]).articles
    assert article.chunks == clean.chunks


@pytest.mark.parametrize("wrap", [page, feed])
@pytest.mark.parametrize(
    ("body", "reason"),
    [
        ("<div>" * 300, "nested"),
        ("<b>x" * 20_000, "nested"),
        ("<p>a</p>" * 31_000, "30,000 elements"),
        ("<p " + " ".join(f'a{number}=">"' for number in range(9000)) + ">", "200 attributes"),
        (f"<div>{PROSE * 9000}</div>", "500,000 characters"),
    ],
    ids=["deep", "long-and-deep", "elements", "attributes", "text"],
)
def test_oversized_html_is_refused(wrap, body, reason):
    harvest = gather_files([("a", wrap(body))])
    assert not harvest.found
    assert reason in harvest.problems()[0]


def test_real_pages_give_their_expected_values_as_chunks(shared):
    folder = shared / "corpora" / "pages"
    pages = json.loads((folder / "expected.json").read_bytes())
    assert len(pages) == 8
    for name, expected in pages.items():
        (article,) = gather([str(folder / name)], all_chunks=True).articles
        text = "".join("".join(article.chunks).split())
        assert expected["title"] in article.headline
        assert "".join(expected["must_contain"].split()) in text
        assert "".join(expected["must_not_contain"].split()) not in text
        assert "Retrieved20" not in text  # As a list of references would have it.


def test_a_shortened_article_is_reported_and_can_be_made_whole(tmp_path):
    source = tmp_path / "long.html"
    source.write_bytes(page(prose(40)))
    (whole,) = gather([str(source)], all_chunks=True).articles
    assert " ".join(whole.chunks) == " ".join(f"{PROSE} It is span {n}." for n in range(40))

    def imported(*flags):
        done = readon("import", source, "--collection", "c", "--json", *flags, db=tmp_path / "db")
        return json.loads(done.stdout)

    assert f"1 long article, leaving out {len(whole.chunks) - 8} " in imported()["warnings"][0]
    assert imported("--all-chunks")["added"] == 0
    updated = imported("--all-chunks", "--update")
    assert (updated["updated"], updated["articles"], updated["warnings"]) == (1, 1, [])
