"""Writes out powers, indexes, fractions and quotations, and drops the marks of notes."""

import re
from itertools import islice
from typing import Any

from readon.content.importing import formulas, markup
from readon.content.importing.notation.elements import SPELT, respell, text_before, words_in
from readon.content.importing.reading_time import length_in_words

_NOTE_CLASS = re.compile(r"note|(?<![a-z])(?:fn|x?ref|cit)", re.I)
_WORD_ENDING = re.compile(r"st|nd|rd|th|e|er|re|ère|ème|es|de|ste|[oaºª]")
_AFTER_CLAUSE = re.compile(r"(?:\w[.,;:!?]+[”’\"')]*|[.!?]?[”»。，])$")
_SLASH = ("/", "⁄", "∕")


def spell_shifted(element: Any) -> None:
    if element.tag == SPELT:
        return
    whole = "".join(element.itertext())
    text, before = markup.plain(whole), text_before(element)
    if element.tag == "q":
        if text and text[0] not in "\"“„«‘'「":
            respell(element, f"“{text}”" if element.getparent().tag != "q" else f"‘{text}’")
        return
    if element.tag == "sub":
        above = element.getprevious()
        if above is not None and above.tag == "sup" and (above.tail or "").strip() in _SLASH:
            spell_fraction(above, element)
            return
    if element.tag == "sup" and _is_note_mark(element, text, before):
        respell(element, "")
    elif length_in_words(text) > 3 and len(text) > 20:  # Small print.
        element.tag = "span"
    else:
        ordinal = before[-1:].isdecimal() and _WORD_ENDING.fullmatch(text) and text not in "ao"
        ending = re.search(r"\b(?:M|[IVX]{2,}|[Nn])$", before) and re.fullmatch("[a-zè]+", text)
        if text == "TM":
            text = "™"
        elif element.tag == "sub":
            text = formulas.lowered(text)
        elif not (ordinal or (ending and text in ("e", "me", "lle", "gr", "o"))):
            text = formulas.raised(text)
        if text[:1] in ("^", "_") and text[-1] != ")" and (element.tail or "")[:1].isalnum():
            text = f"{text[0]}({text[1:]})"
        respell(element, " " * whole[:1].isspace() + text + " " * whole[-1:].isspace())


def _is_note_mark(sup: Any, text: str, before: str) -> bool:
    if markup.is_note_mark(text) or _NOTE_CLASS.search(sup.get("class", "")):
        return True
    links = [*sup.iter("a"), *islice(sup.iterancestors("a"), 1)]
    for link in links:
        if link.getparent() is sup or words_in(link) == text:
            # An exponent may link to an explanation, but not to a place in the page.
            return "#" in link.get("href", "#") or not before[-1:].isdecimal()
    numbers = re.fullmatch(r"\d{1,3}(?:[,–-] ?\d{1,3})*", text)
    return bool(numbers and _AFTER_CLAUSE.search(before) and not (sup.tail or "")[:1].isalnum())


def spell_fraction(above: Any, below: Any) -> None:
    gap = " " if text_before(above)[-1:].isdecimal() else ""
    respell(above, gap + formulas.fraction(words_in(above), words_in(below)))
    above.tail = None
    respell(below, "")
