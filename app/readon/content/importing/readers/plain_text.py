"""Plain text that holds one article, hard-wrapped or with a paragraph on each line."""

import re
from collections.abc import Iterator
from itertools import pairwise

from readon.content.importing import markup
from readon.content.importing.chunker import CLOSERS, STOPS
from readon.content.importing.raw_article import RawArticle, check_length
from readon.content.importing.reading_time import length_in_words

_WIDEST_WRAP = 132  # Characters.
_LONGEST_TITLE = 30  # Words.
_LONGEST_SUBHEADING = 7
_RULER = re.compile(r"^[ \t]*+(?:[-=*_~#][ \t]*+){3,}+$", re.M)
_BULLET = re.compile(r"[-*•‣◦] +|\d{1,2}[.)] +")
_UNNUMBERED = re.compile(r"^[-*•‣◦] +")
_UNSPACED = re.compile("[\u0e00-\u0eff\u3000-\u9fff\uff00-\uffef]")


def read(text: str, url: str | None) -> Iterator[RawArticle]:
    check_length([text])
    lines = [markup.plain(line) for line in _RULER.sub("", text).splitlines()]
    found = [each for each in _paragraphs(lines) if each]
    title = found.pop(0) if len(found) > 1 and _is_title(found[0], lines) else ""
    prose = [each for each in found if not _is_subheading(each)] or found
    kept = (_UNNUMBERED.sub("", each) for each in prose)
    yield RawArticle("document", title, tuple(map(markup.with_full_stop, kept)), url=url)


def _paragraphs(lines: list[str]) -> Iterator[str]:
    lengths = sorted(len(line) for line in lines if line)
    width = lengths[len(lengths) * 9 // 10] if lengths else 0  # A long link sets no margin.
    parts = lines[:1]
    for line, following in pairwise(lines):
        if not _is_wrapped(line, following, width):
            yield "".join(parts)
            parts = []
        elif not (_UNSPACED.match(line[-1]) or re.fullmatch(r"\w-", line[-2:])):
            parts.append(" ")
        parts.append(following)
    yield "".join(parts)


def _is_wrapped(line: str, following: str, width: int) -> bool:
    """Whether the margin ended `line`, and not its author."""
    if not line or not following:
        return False
    if following[0].islower() and not _ends_sentence(line):
        return True
    word = following[0] if _UNSPACED.match(following) else following.partition(" ")[0]
    full = width <= _WIDEST_WRAP and len(line) + 1 + len(word) > 0.85 * width
    return full and not (_BULLET.match(following) and (_ends_sentence(line) or _BULLET.match(line)))


def _is_title(first: str, lines: list[str]) -> bool:
    if length_in_words(first) > _LONGEST_TITLE or first.endswith((",", ":", ";")):
        return False
    asks_or_exclaims = first.rstrip(CLOSERS).endswith(tuple("?!？！؟")) and first in lines
    return asks_or_exclaims or not _ends_sentence(first)


def _is_subheading(text: str) -> bool:
    short = length_in_words(text) <= _LONGEST_SUBHEADING
    return short and not _ends_sentence(text) and not _BULLET.match(text)


def _ends_sentence(text: str) -> bool:
    return text.rstrip(CLOSERS).endswith((*STOPS, ":"))
