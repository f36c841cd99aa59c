"""Refuse XML that is built to exhaust a parser, whether or not it is well formed."""

import re
from collections import Counter

from readon.content.importing import markup
from readon.content.importing.readers.feeds.items import check_count
from readon.errors import InputError, TooLarge

MAX_TAGS = 500_000
MAX_ENTITIES = 2000
MAX_ATTRIBUTES = 1000
_LONG_TEXT = 100_000
_SAMPLE = 500_000
_CDATA = "<![CDATA["
_TOKEN = re.compile(
    r"""<(?:(/?)([^\s<>/!?]++)(?:[^<>"']++|"[^"<]*+"|'[^'<]*+'|["'])"""
    rf"{{0,{2 * MAX_ATTRIBUTES + 1}}}+(?:>|(?=[^<]))"  # Ends early on too many attributes.
    r"|!\[CDATA\[.*?(?:\]\]>|\Z)|!--.*?(?:-->|\Z)|(!ENTITY)|)",
    re.S,
)
_ROOT = re.compile(r"(?:\w+:)?(?:rss|feed|rdf|opml)", re.I)
# Old feeds name single characters, as in <!ENTITY nbsp "&#160;">. No other entity is needed.
_SAFE_ENTITY = re.compile(r"""<!ENTITY\s+(\w{1,40})\s+["'](&\#\w{1,8};|[^&%<>"']{0,8})["']\s*>""")
_REFERENCE = re.compile(r"&(?!(?:lt|gt|amp|quot|apos);)(\w{1,40});")
# Damaged feeds hold bare HTML, where these need no closing tag.
_UNCLOSED = frozenset({"br", "hr", "img", "p", "li", "dt", "dd", "tr", "td", "wbr"})


def guarded(text: str) -> str:
    """The document from its root on, with harmless entities filled in. No parser sees a DTD."""
    root: int | None = None
    entities: dict[str, str] = {}
    nesting, end, items = _Nesting(), 0, 0
    for count, token in enumerate(_TOKEN.finditer(text), 1):
        if count > MAX_TAGS:
            raise TooLarge(f"it has more than the limit of {MAX_TAGS:,} XML tags")
        start = token.start()
        if start - end > _LONG_TEXT:
            _check_escaped_html(text[end : min(start, end + _SAMPLE)])
        end = token.end()
        if end - start > _LONG_TEXT and text.startswith(_CDATA, start):
            _check_html(text[start + len(_CDATA) : min(end, start + _SAMPLE)])
        closing, name, entity = token.groups()
        if closing:
            nesting.close(name)
        elif name:
            if text[end - 1] != ">":
                raise TooLarge(f"a tag has more than the limit of {MAX_ATTRIBUTES:,} attributes")
            if root is None and _ROOT.fullmatch(name):
                root = start
            if name in ("item", "entry"):
                check_count(items := items + 1)
            if text[end - 2] != "/":
                nesting.open(name)
        elif entity and root is None:
            safe = _SAFE_ENTITY.match(text, start)
            if not safe:
                raise InputError("it declares XML entities, which are not accepted")
            if len(entities) == MAX_ENTITIES:
                raise TooLarge(f"it declares more than the limit of {MAX_ENTITIES:,} XML entities")
            entities[safe[1]] = safe[2]
    if len(text) - end > _LONG_TEXT:
        _check_escaped_html(text[end : end + _SAMPLE])
    if root is None:
        raise InputError("its XML is too damaged to read")
    if not entities:
        return text[root:]
    if text.count("&") > MAX_TAGS:
        raise TooLarge(f"it uses XML entities more than the limit of {MAX_TAGS:,} times")
    return _REFERENCE.sub(lambda found: entities.get(found[1], found[0]), text[root:])


class _Nesting:
    """Open elements. As in a forgiving parser, a closing tag also closes those inside it."""

    def __init__(self) -> None:
        self._names: list[str] = []
        self._counts: Counter[str] = Counter()
        self._depth = 0

    def open(self, name: str) -> None:
        self._names.append(name)
        self._counts[name] += 1
        self._depth += name.lower() not in _UNCLOSED
        if self._depth > markup.MAX_DEPTH or len(self._names) > 16 * markup.MAX_DEPTH:
            raise markup.too_deep()

    def close(self, name: str) -> None:
        while self._counts[name]:
            last = self._names.pop()
            self._counts[last] -= 1
            self._depth -= last.lower() not in _UNCLOSED
            if last == name:
                return


def _check_escaped_html(text: str) -> None:
    _check_html(text.replace("&lt;", "<").replace("&gt;", ">"))


def _check_html(text: str) -> None:
    # feedparser would spend seconds on a long text before the entry's own check could run.
    if text.count("<") > markup.MAX_DEPTH:
        markup.parse(text)
