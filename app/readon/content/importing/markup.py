"""The prose in a piece of HTML, without its markup, code, captions and navigation."""

import re
from dataclasses import dataclass, field
from typing import Any
from unicodedata import normalize

from lxml import etree, html  # type: ignore[import-untyped]

from readon.content.importing.chunker import CLOSERS, STOPS
from readon.content.importing.reading_time import length_in_words
from readon.errors import TooLarge

NOT_PROSE = frozenset(
    {"script", "style", "noscript", "template", "pre", "figcaption", "caption", "nav", "footer"}
    | {"aside", "button", "select", "textarea", "iframe", "object", "svg", "math", "video"}
    | {"audio", "rt", "rp", "title", "menu", "dialog", "xmp", "noembed", "noframes"}
)
HEADINGS = frozenset({"h1", "h2", "h3", "h4", "h5", "h6"})
_BLOCKS = HEADINGS | (
    {"p", "div", "li", "ul", "ol", "dl", "dt", "dd", "blockquote", "section", "article", "main"}
    | {"header", "table", "tr", "td", "th", "hr", "center", "address", "figure", "pre"}
)
_SET_OFF = frozenset({"li", "dt", "dd", "blockquote"})
_ITEM_NUMBER = re.compile(r"^\w{1,4}\.(?: |$)")
_NOTE_MARK = re.compile(r"\[[\w ]{1,20}\]|[↩\ufe0e\ufe0f#¶†*]+")
_REFERENCE = re.compile(r"&#(?:[xX]([0-9a-fA-F]{1,20})|([0-9]{1,20}));?")
# lxml.html's own lookup calls Python for every element, for the sake of forms.
_HTML_ELEMENTS = etree.ElementDefaultClassLookup(element=html.HtmlElement)
_URDU = re.compile("[ٹڈڑںہے]")
_ASIDE = {
    "style": re.compile(r"display:\s*none"),
    "class": re.compile(r"(?<!\S)(?:footnotes|endnotes|references|bibliography)(?!\S)"),
    "role": re.compile("navigation|contentinfo|complementary|menu|doc-(?:endnotes|biblio|toc)"),
}
_INVISIBLE = re.compile(
    "\x1b\\[[0-9;]*m|[\x00-\x08\x0e-\x1b\x7f-\x9f\xad\u200b\ufeff\ud800-\udfff]"
)
_LINK_OPEN, _LINK_CLOSE = "\x01", "\x02"  # Mark link text while a paragraph is put together.
_LINK = re.compile(f"{_LINK_OPEN}[^{_LINK_CLOSE}]*{_LINK_CLOSE}?")
_AFTER_LAST_STOP = re.compile(
    rf"(?<=[{STOPS}{re.escape(CLOSERS)}])(?:[ (\[,|·»→]*{_LINK_OPEN}[^{_LINK_CLOSE}]{{0,160}}"
    rf"{_LINK_CLOSE}){{1,8}}[ )\]»→]*$"
)
_READ_MORE = re.compile(
    r"(?:^|(?<=[.!?…\]”\"]) )\[?(?:continue reading|read more|read the (?:rest|full \w+))"
    r"[ .…»→>\]]*$",
    re.I,
)
_ENDINGS = (*STOPS, ":", "：")
_SHORTEST_UNPUNCTUATED = 8  # Words. Anything shorter is a label, a byline or a date.

MAX_HTML_CHARACTERS = 5_000_000
MAX_DEPTH = 256  # libxml2's own limit, past which it drops the rest of a document.
MAX_ELEMENTS = 30_000
MAX_ATTRIBUTES = 200  # On one element. libxml2 takes quadratic time over them.
MAX_REFERENCES = 500_000
_HARMLESS_CHARACTERS = 30_000


@dataclass(slots=True)
class Paragraph:
    text: str = ""
    unlinked: str = ""  # The text outside links.
    links: list[str] = field(default_factory=list)
    set_off: bool = False  # In a list or a quotation, where a few words are no mere label.


def plain(text: str) -> str:
    """Text on one line, without characters that cannot be seen or stored."""
    tidy = text.isprintable() and "  " not in text
    return normalize("NFC", text.strip() if tidy else " ".join(_visible(text).split()))


def without_impossible_characters(markup: str) -> str:
    """Blank what XML cannot hold, such as `&#1;`. One of them stops a parser."""

    def checked(reference: re.Match[str]) -> str:
        code = int(reference[1], 16) if reference[1] else int(reference[2])
        possible = 0x20 <= code < 0xD800 or 0xE000 <= code < 0xFFFE or 0xFFFF < code <= 0x10FFFF
        return reference[0] if possible else "\n" if code == 10 else " "

    return _REFERENCE.sub(checked, markup).replace("\v", " ").replace("\f", " ")


def parse(markup: str) -> Any:
    """The lxml tree of a page or fragment."""
    check_size(markup)
    markup = without_impossible_characters(markup)
    parser = etree.HTMLParser(encoding="utf-8", remove_comments=True, remove_pis=True)
    parser.set_element_class_lookup(_HTML_ELEMENTS)
    tree = etree.fromstring(markup.encode(errors="ignore") or b" ", parser)
    if any("Excessive depth" in error.message for error in parser.error_log):
        raise too_deep()
    return html.Element("html") if tree is None else tree


def storable(text: str) -> str:
    """Text that lxml lets an element hold."""
    return re.sub("[\x0b\x0c\x1c-\x1f\ufffe\uffff]", " ", _visible(text))


def paragraphs(tree: Any) -> list[Paragraph]:
    """The paragraphs that someone would read as the article."""
    close_lead_ins(tree)
    collector = _Collector()
    collector.visit(tree)
    collector.end_paragraph()
    found = [paragraph for paragraph in collector.found if not _is_signpost(paragraph)]
    return [paragraph for paragraph in found if not _is_label(paragraph)] or found


def close_lead_ins(tree: Any) -> None:
    """Turn the colon before a code block into a full stop, since the code is left out."""
    for code in tree.iter("pre"):
        before = code.getprevious()
        if before is not None:
            last, part = (before[-1], "tail") if len(before) else (before, "text")
            words = (getattr(last, part) or "").rstrip()
            if words.endswith(":"):
                setattr(last, part, words[:-1] + ".")


def with_full_stop(text: str) -> str:
    """Close a standfirst or list item, which would otherwise run into the next sentence."""
    last = text.rstrip(CLOSERS)[-1:]
    if not last.isalnum() and last != "%":
        return text
    if _URDU.search(text[-40:]):
        return text + "۔"
    if "\u3040" <= last <= "\u9fff":
        return text + "。"
    return text if "\u0e00" <= text[-1] <= "\u0eff" else text + "."  # Thai and Lao use none.


def is_marked_as_aside(element: Any) -> bool:
    """Whether its attributes say that it is hidden, or is navigation, a footer or notes."""
    for name, value in element.items():
        if name == "hidden" or (name in _ASIDE and _ASIDE[name].search(value)):
            return True
    return False


def is_note_mark(text: str) -> bool:
    return bool(_NOTE_MARK.fullmatch(text))


def is_code_block(code: Any) -> bool:
    """Whether a `code` element holds several lines, and not a name within a sentence."""
    return code.find(".//br") is not None or "".join(code.itertext()).strip().count("\n") > 1


class _Collector:
    def __init__(self) -> None:
        self.found: list[Paragraph] = []
        self._parts: list[str] = []
        self._links: list[str] = []
        self._link_depth = self._set_off_depth = 0

    def visit(self, element: Any) -> None:
        tag = element.tag
        after_break = tag == "br" and self._parts[-1:] == ["\n"]
        if tag in _BLOCKS or after_break:
            self.end_paragraph()
        elif tag == "br":
            self._parts.append("\n")
        self._set_off_depth += tag in _SET_OFF
        if is_prose(element):
            link = element.get("href") if tag == "a" else None
            if link is not None:
                self._links.append(link)
                self._link_depth += 1
            self._add(element.text)
            for child in element:
                self.visit(child)
                self._add(child.tail)
            self._link_depth -= link is not None
        if tag in _BLOCKS:
            self.end_paragraph()
        self._set_off_depth -= tag in _SET_OFF

    def end_paragraph(self) -> None:
        if self._parts:
            self._keep("".join(self._parts))
        self._parts, self._links = [], []

    def _keep(self, marked: str) -> None:
        if _LINK_OPEN in marked:
            marked = _without_trailing_links(marked.replace(_LINK_CLOSE + _LINK_OPEN, ""))
            marked = _without_read_more(marked)
            text = plain(marked.replace(_LINK_OPEN, "").replace(_LINK_CLOSE, ""))
            unlinked = plain(_LINK.sub("", marked))
        else:
            text = unlinked = _without_read_more(plain(marked))
        set_off = self._set_off_depth > 0
        if any(map(str.isalnum if set_off else str.isalpha, text)):
            self.found.append(Paragraph(text, unlinked, self._links, set_off))

    def _add(self, text: str | None) -> None:
        if not text or (not self._parts and text.isspace()):
            return
        text = _visible(text)
        if text.strip():
            self._parts.append(f"{_LINK_OPEN}{text}{_LINK_CLOSE}" if self._link_depth else text)
        elif text and self._parts and self._parts[-1] != "\n":
            self._parts.append(" ")


def _visible(text: str) -> str:
    return text if text.isprintable() else _INVISIBLE.sub("", text)


def is_prose(element: Any) -> bool:
    tag = element.tag
    if tag in NOT_PROSE or tag in HEADINGS or is_marked_as_aside(element):
        return False
    if tag in ("a", "code"):
        if tag == "code":
            return not is_code_block(element)
        text = ("".join(element.itertext()) if len(element) else element.text or "").strip()
        in_page = "#" in element.get("href", "") and text.isdigit() and len(text) < 3
        return not (in_page or is_note_mark(text))
    return True


def _without_trailing_links(marked: str) -> str:
    """Drop links that follow the last sentence: "Continue reading" in any language, or tags."""
    if not marked.rstrip(" \t\r\n\xa0)]»→").endswith(_LINK_CLOSE):
        return marked
    marked = " ".join(marked.split())
    tail = _AFTER_LAST_STOP.search(marked, max(0, len(marked) - 600))
    if tail and marked[: tail.start()].rstrip(CLOSERS).endswith(tuple(STOPS)):
        words = plain(tail.group())
        if length_in_words(words) < 5 or not _ends_as_sentence(words):
            return marked[: tail.start()]
    return marked


def _without_read_more(text: str) -> str:
    if "read" not in text.rstrip()[-60:].lower():
        return text
    text = " ".join(text.split())
    found = _READ_MORE.search(text, max(0, len(text) - 60))
    return text[: found.start()].rstrip() if found else text


def _is_signpost(paragraph: Paragraph) -> bool:
    """Nearly all link, and not the introduction to a quotation."""
    unlinked = _ITEM_NUMBER.sub("", paragraph.unlinked) if paragraph.set_off else paragraph.unlinked
    return (
        paragraph.unlinked != paragraph.text
        and len(unlinked) < 0.3 * len(paragraph.text)
        and length_in_words(unlinked) < 4
        and not paragraph.text.endswith(":")
    )


def _is_label(paragraph: Paragraph) -> bool:
    text = paragraph.text
    if paragraph.set_off or " = " in text:
        return False
    return not _ends_as_sentence(text) and length_in_words(text) < _SHORTEST_UNPUNCTUATED


def _ends_as_sentence(text: str) -> bool:
    return text.rstrip(CLOSERS + " ").endswith(_ENDINGS)


def too_deep() -> TooLarge:
    return TooLarge(f"its markup is nested more than {MAX_DEPTH} deep")


def check_size(markup: str) -> None:
    """Refuse HTML that would take too long or too much memory, before a tree is built of it."""
    if len(markup) <= _HARMLESS_CHARACTERS:
        return
    if len(markup) > MAX_HTML_CHARACTERS:
        raise TooLarge(f"its HTML is over the limit of {MAX_HTML_CHARACTERS:,} characters")
    if markup.count("&#") > MAX_REFERENCES:
        raise TooLarge(f"its HTML is over the limit of {MAX_REFERENCES:,} character references")
    parser = etree.HTMLParser(encoding="utf-8", target=_Census())
    etree.fromstring(markup.encode(errors="ignore") or b" ", parser)


class _Census:
    """A parser target that only counts."""

    def __init__(self) -> None:
        self._elements = self._depth = 0

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        self._elements += 1
        self._depth += 1
        if self._depth > MAX_DEPTH:
            raise too_deep()
        if self._elements > MAX_ELEMENTS:
            raise TooLarge(f"its HTML is over the limit of {MAX_ELEMENTS:,} elements")
        if len(attributes) > MAX_ATTRIBUTES:
            raise TooLarge(f"one of its tags is over the limit of {MAX_ATTRIBUTES} attributes")

    def end(self, tag: str) -> None:
        self._depth -= 1

    def close(self) -> None:
        pass
