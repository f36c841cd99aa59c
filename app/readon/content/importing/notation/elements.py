"""Reads the words in and around an element, and puts text in its place."""

from collections.abc import Iterator
from typing import Any

from readon.content.importing import markup

SPELT = "spelt"  # The tag of what has been rewritten, until it is merged into its parent.


def paragraphs_around(element: Any) -> tuple[str, str]:
    """The words of the paragraphs next to it or to its wrapper. Empty where there is none."""
    while (parent := element.getparent()) is not None and parent.tag in ("p", "div", "figure"):
        if element.getprevious() is not None or element.getnext() is not None:
            break
        element = parent
    before, after = (
        words_in(each) if each is not None and each.tag == "p" else ""
        for each in (element.getprevious(), element.getnext())
    )
    return before, after


def respell(element: Any, text: str) -> None:
    element.clear(keep_tail=True)
    element.tag, element.text = SPELT, markup.storable(text)


def words_in(element: Any) -> str:
    return markup.plain("".join(element.itertext()))


def text_before(element: Any) -> str:
    return next(filter(None, texts_before(element)), "")[-20:]


def texts_before(element: Any) -> Iterator[str]:
    """The pieces of text shortly before an element, the nearest first."""
    for _ in range(12):
        if (previous := element.getprevious()) is not None:
            yield previous.tail or ""
            if previous.tag not in markup.NOT_PROSE and previous.tag not in markup.HEADINGS:
                yield "".join(previous.itertext()) if previous.tag != "head" else ""
            element = previous
        elif (element := element.getparent()) is not None:
            yield element.text or ""
        else:
            return
