"""A web page that holds one article."""

import re
import warnings
from collections.abc import Iterator
from typing import Any

from readon.content.importing import markup, notation
from readon.content.importing.raw_article import RawArticle, check_length
from readon.content.importing.readers.headline import Headings
from readon.errors import InputError

# trafilatura's own tags, and the HTML that they stand for.
_AS_HTML = {"ref": "a", "head": "h2", "list": "ul", "item": "li", "quote": "blockquote", "lb": "br"}
_SHOWN_TEXT = "body//text()[not(parent::script or parent::style or parent::textarea)]"
_CLUTTER = markup.NOT_PROSE | markup.HEADINGS
# Classes of lists that give facts about an article, such as its date, and not its text.
_ABOUT = re.compile(r"(?<![a-z])(?:meta|byline|share|social|tags|infobox|mini-info)(?![a-z])")


def read(text: str, url: str | None) -> Iterator[RawArticle]:
    page = markup.parse(text)
    # Before the extraction, which is slow on a page of that size.
    check_length(map(str.strip, page.xpath(_SHOWN_TEXT, smart_strings=False)))
    try:
        losses = notation.spell_out(page)
        headings = Headings(page)
        about, body = _extract(page, url)
    except ValueError as error:
        raise InputError("its HTML is too damaged to read") from error
    prose = _prose(body)
    headline = headings.headline(markup.plain(about.title or ""), prose)
    whole = " ".join(prose)
    yield RawArticle(
        "page",
        headline,
        tuple(markup.with_full_stop(each) for each in prose if each != headline),
        publisher=markup.plain(about.sitename or ""),
        url=about.url or url,
        notes=notation.notes(
            each for each in losses if each.after in whole and each.is_missing_from(whole)
        ),
    )


def _extract(page: Any, url: str | None) -> tuple[Any, Any]:
    """The page's metadata, and the tree of its main text or None."""
    with warnings.catch_warnings():
        # It probes for SOCKS support, for downloads that we never ask of it.
        warnings.filterwarnings("ignore", "SOCKS support")
        import trafilatura

    # A date is not needed, and the extensive search for one is slow.
    about = trafilatura.extract_metadata(page, default_url=url, extensive=False)
    markup.close_lead_ins(page)
    _drop_clutter(page)
    found = trafilatura.bare_extraction(
        page, include_comments=False, include_tables=False, include_links=True
    )
    return about, getattr(found, "body", None)


def _drop_clutter(page: Any) -> None:
    # With no <body> tag, the parser leaves an <article> in the head.
    for element in page.xpath("head/*//*") + page.xpath("body//*"):
        tag = element.tag
        if (
            tag == "figure"
            and element.xpath(".//blockquote | .//ul")
            and not element.xpath(".//img")
        ):
            element.tag = "div"  # It holds a quotation or a table, which trafilatura would drop.
        # A page may hide its whole article until a script has run.
        aside = markup.is_marked_as_aside(element) and element.find(".//h1") is None
        aside |= tag in ("ul", "dl") and bool(_ABOUT.search(element.get("class", "")))
        if aside or tag in _CLUTTER or (tag == "code" and markup.is_code_block(element)):
            element.drop_tree()


def _prose(body: Any) -> list[str]:
    if body is None:
        return []
    for element in list(body.iter(*_AS_HTML)):
        element.tag = _AS_HTML[element.tag]
        if element.tag == "a":
            element.set("href", element.get("target", ""))
    return [paragraph.text for paragraph in markup.paragraphs(body)]
