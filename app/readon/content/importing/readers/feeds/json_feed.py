"""JSON Feed, versions 1 and 1.1."""

import json
import re
from collections.abc import Iterator
from contextlib import suppress
from datetime import UTC, datetime
from typing import Any
from urllib.parse import urljoin

from readon.content.importing.markup import plain
from readon.content.importing.raw_article import RawArticle, Unreadable
from readon.content.importing.readers.feeds.items import as_html, check_count, with_texts
from readon.errors import InputError, TooLarge, quoted

MAX_MARKS = 1_000_000  # Brackets and commas. Each can cost a hundred bytes once it is parsed.
# Saved files may have a comment or a code fence before the feed.
_START = re.compile(r"\s*+(?:(?://|#|/\*|```).*+\s*+){0,20}+(?=\{)")
_ITEMS = re.compile(r'"items"\s*:', re.I)
_OWN_WORDS = re.compile(r'jsonfeed\.org|"content_(?:html|text)"\s*:', re.I)


def recognises(text: str) -> bool:
    return bool(_START.match(text) and _ITEMS.search(text) and _OWN_WORDS.search(text))


def read(text: str, url: str | None) -> Iterator[RawArticle | Unreadable]:
    feed = _lower_keys(_parse(text))
    items = feed.get("items")
    if not isinstance(items, list):
        raise InputError(f"its items must be a list, not {quoted(items)}")
    check_count(len(items))
    base = url or _text(feed, "feed_url") or _text(feed, "home_page_url")
    publisher, readable = plain(_text(feed, "title")), []
    for number, given in enumerate(items, 1):
        if not isinstance(given, dict):
            yield Unreadable(f"entry {number}", f"it must be an object, not {quoted(given)}")
            continue
        item = _lower_keys(given)
        raw = RawArticle(
            f"entry {number}",
            plain(_text(item, "title")),
            publisher=publisher,
            url=_link(item, base),
            id=plain(_text(item, "id")) or None,
            published_ms=_published_ms(item),
        )
        readable.append((raw, _texts(item)))
    yield from with_texts(readable)


def _parse(text: str) -> Any:
    if sum(map(text.count, "[{,")) > MAX_MARKS:
        raise TooLarge(f"its JSON has more than the limit of {MAX_MARKS:,} brackets and commas")
    start = found.end() if (found := _START.match(text)) else 0
    try:
        # Not strict, because real feeds leave line breaks in their strings.
        feed, end = json.JSONDecoder(strict=False).raw_decode(text, start)
        if text[end:].strip().strip("`"):
            raise json.JSONDecodeError("Extra data", text, end)
        return feed
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise InputError(f"it is not valid JSON at {place}: {error.msg}") from None
    except (RecursionError, ValueError):
        raise TooLarge("its JSON is nested too deeply, or holds too long a number") from None


def _lower_keys(fields: dict[str, Any]) -> dict[str, Any]:
    return {name.strip().lower(): value for name, value in fields.items()}


def _text(fields: dict[str, Any], name: str) -> str:
    value = fields.get(name)
    return str(value).replace("\0", "") if type(value) in (str, int, float) else ""


def _link(item: dict[str, Any], base: str) -> str | None:
    link = (_text(item, "url") or _text(item, "external_url")).strip()
    with suppress(ValueError):
        return urljoin(base, link) if link else None
    return None


def _published_ms(item: dict[str, Any]) -> int | None:
    with suppress(ValueError, OverflowError):
        date = datetime.fromisoformat(_text(item, "date_published") or _text(item, "date_modified"))
        return max(0, round(1000 * date.replace(tzinfo=date.tzinfo or UTC).timestamp())) or None
    return None


def _texts(item: dict[str, Any]) -> Iterator[str]:
    # The HTML tells code and captions from prose, so the plain copy only stands in for it.
    html = _text(item, "content_html").strip()
    yield as_html(html or _text(item, "content_text"), is_html=bool(html))
    yield as_html(_text(item, "summary"), is_html=False)
