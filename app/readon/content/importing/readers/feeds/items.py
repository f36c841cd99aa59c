"""What all feeds share: an item's fullest text, less the footer that the feed adds to it."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from html import escape

from readon.content.importing import markup, notation
from readon.content.importing.markup import Paragraph
from readon.content.importing.raw_article import RawArticle, Unreadable
from readon.content.importing.reading_time import length_in_words
from readon.errors import InputError, TooLarge

MAX_ENTRIES = 20_000
_LONGEST_FOOTER = 40  # Words.


def check_count(entries: int) -> None:
    if entries > MAX_ENTRIES:
        raise TooLarge(f"it has more than the limit of {MAX_ENTRIES:,} entries")


def with_texts(
    items: Iterable[tuple[RawArticle, Iterable[str]]],
) -> Iterator[RawArticle | Unreadable]:
    """Give each entry the fullest of the HTML texts beside it."""
    bodies: list[tuple[RawArticle, list[Paragraph]]] = []
    for raw, texts in items:
        try:
            found = [notation.prose(markup.parse(text)) for text in dict.fromkeys(texts)]
        except InputError as error:
            yield Unreadable(raw.place, str(error))
            continue
        fullest, losses = max(
            found, key=lambda read: sum(len(each.text) for each in read[0]), default=([], [])
        )
        notes = tuple(f"{raw.place}: {note}" for note in notation.notes(losses))
        bodies.append((replace(raw, notes=notes) if notes else raw, fullest))
    footers = _repeated_footers([body for _, body in bodies])
    for raw, body in bodies:
        while len(body) > 1 and _is_footer(body[-1], raw.url, footers):
            body.pop()
        yield replace(raw, paragraphs=tuple(markup.with_full_stop(each.text) for each in body))


def as_html(text: str, is_html: bool) -> str:
    # Many feeds label HTML as plain text; a closing tag gives them away.
    if not is_html and not re.search(r"</(?:p|div|a)>", text):
        text = escape(text)
    return (
        text if re.search(r"<(?:p|div|br|pre)\b", text, re.I) else re.sub(r"\n\s*\n", "<p>", text)
    )


def _repeated_footers(bodies: list[list[Paragraph]]) -> set[str]:
    """Closing words that most entries share, though their links and their articles differ."""
    distinct = {tuple(each.text for each in body): body for body in bodies if len(body) > 1}
    counts = Counter(body[-1].unlinked for body in distinct.values())
    return {words for words, count in counts.items() if count >= max(3, len(distinct) / 2)}


def _is_footer(last: Paragraph, link: str | None, footers: set[str]) -> bool:
    if length_in_words(last.unlinked) > _LONGEST_FOOTER:
        return False
    own_page = {link, link.partition("?")[0]} if link else set()
    points_home = last.unlinked != last.text and not own_page.isdisjoint(last.links)
    # A closing colon announced a link or a picture, which is gone.
    return points_home or last.unlinked in footers or last.text.endswith(":")
