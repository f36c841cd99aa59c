"""Tell a page's headline from the name of its site or section."""

import re
from dataclasses import dataclass
from typing import Any

from readon.content.importing import markup
from readon.content.importing.reading_time import length_in_words

_SEPARATOR = re.compile(r" [-–—·»:]{1,2} | ?[|｜] ?")
_BANNER = re.compile(r"banner|masthead|logo|brand|(?:site|blog)[-_]?(?:title|name|header)", re.I)


@dataclass(frozen=True, slots=True)
class _Block:
    text: str
    tag: str
    in_banner: bool = False
    in_article: bool = False
    in_header: bool = False


class Headings:
    """The titles, headings and paragraphs of a page, noted before its clutter is dropped."""

    def __init__(self, page: Any) -> None:
        title = markup.plain(page.findtext(".//title") or "")
        self._titles = [each for each in (*_SEPARATOR.split(title), title) if each]
        self._sites = {
            markup.plain(each).casefold()
            for each in page.xpath("//meta[@property='og:site_name']/@content")
        }
        blocks = map(_block, page.iter("p", "h1", "h2", "h3"))
        self._blocks = [each for each in blocks if each.text]

    def headline(self, proposed: str, prose: list[str]) -> str:
        """The `proposed` headline, unless the page shows that it names something larger."""
        above = self._headings_above(prose)
        same = [each for each in above if each.text.casefold() == proposed.casefold()]
        nearer = [
            each
            for each in (above[above.index(same[-1]) + 1 :] if same else above)
            if not each.in_banner and each.text.casefold() not in self._sites
        ]
        titles = {each.casefold() for each in self._titles}
        is_titled = proposed.casefold() in titles
        # A name is short and stands outside the article. A headline may stand in a banner too.
        name = same[-1] if same and not same[-1].in_article and _is_short(proposed) else None
        names_site = proposed.casefold() in self._sites or bool(
            name and (name.in_banner or (name.in_header and not is_titled))
        )
        for heading in nearer:
            outranks = names_site or (same and (not is_titled or len(heading.text) > len(proposed)))
            if outranks and heading.text.casefold() in titles:
                return heading.text
        if nearer:
            best = min(reversed(nearer), key=lambda each: (not each.in_article, each.tag))
            peers = [each for each in self._blocks if each.tag == best.tag and each.in_article]
            names_section = name and peers == [best] and len(proposed.split()) <= 2
            if (names_site or names_section) and len(best.text.split()) > 2:
                return best.text
        others = [each for each in self._titles if proposed.casefold() not in each.casefold()]
        longest = max(
            (each for each in others if each.casefold() not in self._sites), key=len, default=""
        )
        return longest if names_site and len(longest.split()) > len(proposed.split()) else proposed

    def _headings_above(self, prose: list[str]) -> list[_Block]:
        openings = {each[:40] for each in prose if len(each) > 60} or {e[:40] for e in prose}
        for at, block in enumerate(self._blocks):
            if block.tag == "p" and block.text[:40] in openings:
                return [each for each in self._blocks[:at] if each.tag != "p"]
        return [each for each in self._blocks if each.tag != "p"]


def _block(element: Any) -> _Block:
    text = markup.plain(element.text_content())
    if element.tag == "p":
        return _Block(text, "p")
    around = [element, *element.iterancestors()]
    in_article = any(each.tag == "article" for each in around)
    in_banner = element.find("a[@href='/']") is not None or any(
        each.tag in ("nav", "aside", "footer")
        or (
            not in_article
            and each.tag not in ("body", "html")
            and _BANNER.search(" ".join(each.get(name, "") for name in ("class", "id", "role")))
        )
        for each in around[:4]
    )
    in_header = any(each.tag == "header" for each in around)
    return _Block(text, element.tag, in_banner, in_article, in_header)


def _is_short(text: str) -> bool:
    return length_in_words(text) <= 5 and len(text.split()) <= 4
