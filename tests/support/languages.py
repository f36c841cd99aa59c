"""A pseudo-language without Latin letters, in which any English that is left stands out."""

import json
import re
import string

from lxml import html

from readon.language import PLACEHOLDER
from readon.language.catalogues import source_messages

_LETTERS = str.maketrans(string.ascii_letters, "ابتثجحخدذرزسشصضطظعغفقكلمنه" * 2)
_SPOKEN = ("aria-label", "aria-valuetext", "aria-description", "alt", "title", "placeholder")
_NAMES = re.compile(r"Read On|UTC|\b[A-Z]\b|\b[0-9a-f]{8,}\b|%\(num\)s|\{status\}")


def pseudo(text):
    parts = PLACEHOLDER.split(text)
    return "".join(f"%({p})s" if at % 2 else p.translate(_LETTERS) for at, p in enumerate(parts))


def pseudo_wording():
    """A whole [wording] section."""
    lines = (
        f"{toml(english)} = {toml(pseudo(message.plural or english))}"
        for english, message in source_messages().items()
    )
    return "\n".join(["[wording]", *lines, ""])


def toml(text):
    return json.dumps(text, ensure_ascii=False)


def english_in(page, known=()):
    """What a page shows, says or hands to its scripts in Latin letters, other than `known`."""
    tree = html.document_fromstring(page)
    for element in tree.xpath("//script | //style | //code | //*[@class='nameplate']"):
        element.drop_tree()
    texts = [*tree.itertext(), *tree.xpath("//meta[@name='description']/@content")]
    for element in tree.iter("*"):
        for name, value in element.attrib.items():
            if name in ("data-seconds-left", "data-minutes-left"):
                texts += json.loads(value).values()
            elif name in _SPOKEN or (name.startswith("data-") and re.match("[A-Z][a-z]", value)):
                texts += [value] * (name != "data-rule")
    left = set()
    for text in texts:
        for each in sorted(filter(None, known), key=len, reverse=True):
            text = text.replace(each, "")
        if re.search("[A-Za-z]", _NAMES.sub("", text)):
            left.add(text.strip())
    return left
