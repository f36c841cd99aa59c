"""RSS (0.9 to 2.0) and Atom."""

import re
from calendar import timegm
from collections.abc import Iterator
from io import BytesIO
from typing import Any

from readon.content.importing import markup, notation
from readon.content.importing.raw_article import RawArticle, Unreadable
from readon.content.importing.readers.feeds.items import as_html, check_count, with_texts
from readon.content.importing.readers.feeds.xml_guard import guarded
from readon.errors import InputError


def read(text: str, url: str | None) -> Iterator[RawArticle | Unreadable]:
    text = markup.without_impossible_characters(guarded(text))
    feed = _parse(text, url)
    check_count(len(feed.entries))
    publisher = _title(feed.feed)
    yield from with_texts(
        (_raw_article(f"entry {number}", item, publisher), _texts(item))
        for number, item in enumerate(feed.entries, 1)
    )
    if feed.bozo and not re.search(r"</(?:\w+:)?(?:rss|feed|rdf)\s*>", text, re.I):
        yield Unreadable("end", "the feed is cut short, so entries may be missing")


def _parse(text: str, url: str | None) -> Any:
    import feedparser  # type: ignore[import-untyped]

    headers = {"content-type": "application/xml; charset=utf-8", "content-location": url or ""}
    try:
        # A stream, because feedparser would try to open anything else as a path or a URL.
        return feedparser.parse(
            BytesIO(text.encode(errors="ignore")),
            response_headers=headers,
            sanitize_html=False,
            resolve_relative_uris=False,
        )
    except (ValueError, OverflowError, AssertionError, LookupError, RuntimeError) as error:
        raise InputError("its XML is too damaged to read") from error


def _raw_article(place: str, item: Any, publisher: str) -> RawArticle:
    return RawArticle(
        place,
        _title(item),
        publisher=publisher,
        url=item.get("link"),
        id=item.get("id"),
        published_ms=_published_ms(item),
    )


def _published_ms(item: Any) -> int | None:
    dates = dict(item)  # The item itself warns when it is asked for a date that it lacks.
    date = dates.get("published_parsed") or dates.get("updated_parsed")
    return 1000 * timegm(date) if date and 1970 <= date.tm_year <= 9999 else None


def _title(item: Any) -> str:
    detail = item.get("title_detail") or {}
    title = detail.get("value", "")
    try:
        return notation.text_of(title) if "html" in detail.get("type", "") else markup.plain(title)
    except InputError:
        return ""


def _texts(item: Any) -> Iterator[str]:
    for detail in filter(None, [*item.get("content", ()), item.get("summary_detail")]):
        yield as_html(detail.get("value", ""), "html" in detail.get("type", ""))
