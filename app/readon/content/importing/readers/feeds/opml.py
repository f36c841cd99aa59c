"""OPML: a list of feeds, as news readers export it."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from html import unescape

from readon.content.importing.markup import plain
from readon.content.importing.raw_article import Unreadable
from readon.content.importing.readers.feeds.xml_guard import guarded
from readon.errors import TooLarge

MAX_OUTLINES = 2000
# Exports often leave & and < bare in their attributes, which an XML parser would stop at.
_OUTLINE = re.compile(r"<!--.*?(?:-->|\Z)|<(outline)\b", re.I | re.S)
_ATTRIBUTE = re.compile(r"""\s*+([\w:.-]++)\s*+=\s*+(?:"([^"]*+)"|'([^']*+)'|([^\s<>]++))""")
_CLOSED = re.compile(r"\s*+(?:/>|>\s*+</outline)", re.I)
_REFERENCE = re.compile(r"&#?\w{1,10};")
_MOST_ATTRIBUTES = 30


@dataclass(frozen=True, slots=True)
class Subscription:
    place: str
    title: str
    url: str


def read(text: str) -> Iterator[Subscription | Unreadable]:
    text = guarded(text)
    outlines = (found for found in _OUTLINE.finditer(text) if found[1])
    for number, outline in enumerate(outlines, 1):
        if number > MAX_OUTLINES:
            raise TooLarge(f"it lists more than the limit of {MAX_OUTLINES:,} feeds and groups")
        fields, end = _attributes(text, outline.end())
        place = f"outline {number}"
        if url := fields.get("xmlurl") or (fields.get("type") == "rss" and fields.get("url")):
            url = re.sub(r"(?i)^feed:(?=https?:)", "", url)
            url = re.sub(r"(?i)^feed://", "http://", url)
            yield Subscription(place, fields.get("title") or fields.get("text", ""), url)
        elif _CLOSED.match(text, end):  # Otherwise it is a group of feeds.
            yield Unreadable(place, "it has no feed address (xmlUrl)")
    if not re.search(r"</opml\s*>", text, re.I):
        yield Unreadable("end", "the list is cut short, so feeds may be missing")


def _attributes(text: str, position: int) -> tuple[dict[str, str], int]:
    fields, limit = {}, position + 20_000
    for _ in range(_MOST_ATTRIBUTES):
        if not (found := _ATTRIBUTE.match(text, position, limit)):
            break
        value = found[2] or found[3] or found[4] or ""
        fields[found[1].lower()] = plain(_REFERENCE.sub(lambda each: unescape(each[0]), value))
        position = found.end()
    return fields, position
