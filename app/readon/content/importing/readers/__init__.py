"""One reader for each format. Content picks the reader; a name only settles what it cannot."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Literal

from readon.content.importing.decoding import decode
from readon.content.importing.raw_article import RawArticle, Unreadable
from readon.content.importing.readers import (
    json_lines,
    markdown,
    plain_text,
    tables,
    web_page,
)
from readon.content.importing.readers.feeds import json_feed, opml, xml_feed
from readon.content.importing.readers.feeds.opml import Subscription
from readon.content.importing.roles import TableLog
from readon.errors import InputError

_OPENING = 65_536  # Characters that show a document's format.
_ROOT = re.compile(r"<(?:\w+:)?(rss|feed|rdf|opml|html|body)[\s>]", re.I)
_HTML = re.compile(r"<(?:!doctype html|html|head|body|article|title|h1|p|div)[\s>]", re.I)
_WHOLE_MARKUP = re.compile(r"<(?:\?xml|!doctype|html|rss|feed|opml)\b", re.I)
_JSON = re.compile(r'\{\s*["}]|\[\s*(?:[\[{\]]|"[^"]*"\s*[,\]])')
_JSON_ROW = re.compile(r'^ *\{ *"[^"\n]*" *:.*\} *,? *$', re.M)
_FENCED = re.compile(r"\s*```\w* *\n(.*)\n```\s*", re.S)
_TABLE_NAMES = (".csv", ".tsv", ".json", ".jsonl", ".ndjson")
_UNKNOWN = "it is not a feed, OPML, a web page, Markdown, plain text or a table"


@dataclass(frozen=True, slots=True)
class Document:
    kind: Literal["feed", "subscriptions", "page", "text", "table"]
    parts: Iterable[RawArticle | Unreadable | Subscription]

    def __iter__(self) -> Iterator[RawArticle | Unreadable | Subscription]:
        return iter(self.parts)


def read_bytes(
    data: bytes,
    name: str = "",
    url: str | None = None,
    charset: str | None = None,
    log: TableLog | None = None,
) -> Document:
    """The parts of the file `name`. Formats that are not text are told apart here."""
    if data.startswith((b"%PDF-", b"{\\rtf")):
        raise InputError(_UNKNOWN)
    if tables.is_workbook(data):
        return Document("table", tables.read_workbook(data, log or TableLog()))
    return read(decode(data, charset), url, name, log)


def read(
    text: str, url: str | None = None, name: str = "", log: TableLog | None = None
) -> Document:
    """The parts of a document, which came from `url` if that is given."""
    if name.lower().endswith(_TABLE_NAMES) and (fenced := _FENCED.fullmatch(text)):
        text = "\n" + fenced[1]  # As copied from a chat. Rows keep their numbers.
    if not (first := re.search(r"\S", text)):
        raise InputError("it is empty")
    log = log or TableLog()
    opening, name = text[first.start() : first.start() + _OPENING], name.lower()
    if name.endswith((".md", ".markdown", ".mdown")) and not _WHOLE_MARKUP.match(opening):
        return Document("text", markdown.read(text, url))
    if tables.recognises(opening, name, log.chosen):
        return Document("table", tables.read(text, log))
    if json_feed.recognises(text):
        return Document("feed", json_feed.read(text, url))
    if _JSON.match(opening) or (opening[0] != "<" and _JSON_ROW.search(opening, 0, 20_000)):
        return Document("table", json_lines.read(text, log))
    named_text = name.endswith((".txt", ".text"))
    # A server's warning may come before the markup, but a text may also just mention a tag.
    if opening[0] == "<" or not (named_text or markdown.recognises(opening)):
        root = found[1].lower() if (found := _ROOT.search(text)) else ""
        if root == "opml":
            return Document("subscriptions", opml.read(text))
        if root in ("rss", "feed", "rdf"):
            return Document("feed", xml_feed.read(text, url))
        if _HTML.search(text):
            return Document("page", web_page.read(text, url))
    if re.match(r"<[?!a-zA-Z]", opening) and not named_text:
        raise InputError(_UNKNOWN)
    if name.endswith((".json", ".jsonl", ".ndjson")):
        return Document("table", json_lines.read(text, log))  # Which says what is wrong with it.
    if name.endswith((".xml", ".rss", ".atom", ".rdf", ".opml")):
        raise InputError("it holds no XML")
    reader = markdown if markdown.recognises(opening) else plain_text
    return Document("text", reader.read(text, url))
