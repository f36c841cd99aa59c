"""Writes a list's numbers and terms into its items."""

import re
from itertools import islice
from typing import Any

from readon.content.importing import markup
from readon.content.importing.notation.elements import SPELT, respell, words_in
from readon.content.importing.reading_time import length_in_words

_ROMAN = ("", "i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix")


def spell_list(element: Any) -> None:
    if element.tag == "dl":
        for term in element.xpath("dt | div/dt"):
            meaning = term.getnext()
            if meaning is not None and meaning.tag == "dd" and (words := words_in(term)):
                _prefix(meaning, words + (" " if words.endswith((":", "?")) else ": "))
                respell(term, "")
        return
    items = element.findall("li")
    lead = element.getprevious()
    lead_in = words_in(lead) if lead is not None and lead.tag == "p" else ""
    short = all(length_in_words(_opening(item)) <= 4 for item in items) if lead_in else False
    if short and lead_in.endswith((":", "：")) and length_in_words(lead_in) >= 4:
        for link in list(element.iter("a")):  # Names that a sentence announces are no menu.
            if markup.is_prose(link):
                link.tag = SPELT
    if element.tag == "ol" and not re.search(r"list-style[\w-]*:\s*none", element.get("style", "")):
        step = -1 if "reversed" in element.attrib else 1
        number = _whole(element.get("start"), len(items) if step < 0 else 1)
        for item in items:
            number = _whole(item.get("value"), number)
            words = _opening(item)
            is_link = any(_opening(link) == words for link in islice(item.iter("a"), 1))
            if words and not is_link and not re.match(r"\(?\d+[.)] ", words):
                _prefix(item, f"{_numeral(number, element.get('type', ''))}. ")
            number += step


def _whole(text: str | None, otherwise: int) -> int:
    return int(text) if text and re.fullmatch(r"-?[0-9]{1,9}", text) else otherwise


def _numeral(number: int, kind: str) -> str:
    text = str(number)
    if kind in ("a", "A") and 0 < number <= 26:
        text = chr(ord("a") + number - 1)
    elif kind in ("i", "I") and 0 < number < 40:
        text = "x" * (number // 10) + _ROMAN[number % 10]
    return text.upper() if kind.isupper() else text


def _prefix(item: Any, text: str) -> None:
    while len(item) and not (item.text or "").strip() and item[0].tag in ("p", "div"):
        item = item[0]
    item.text = markup.storable(text + (item.text or "").lstrip())


def _opening(item: Any) -> str:
    """Its first words. Reading all of them at each level of a nested list would be slow."""
    return markup.plain("".join(islice(item.itertext(), 30)))
