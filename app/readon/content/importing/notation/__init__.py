"""Write into the text what HTML says by its layout: powers, formulas, lists and tables."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any

from lxml import etree  # type: ignore[import-untyped]

from readon.content.importing import formulas, markup
from readon.content.importing.reading_time import length_in_words
from readon.errors import quoted

MAX_TABLE_CELLS = 40
_LAYOUT_CELL_CHARACTERS = 300  # A table with a longer one may lay out a page.
_NAMED_LOSSES = 10
_GAP = "[…]"
_SPELT = "spelt"  # The tag of what has been rewritten, until it is merged into its parent.
_NOTATION = (
    "descendant::*[@class or @style or contains(name(), 'math') or self::mjx-container"
    " or self::script or self::svg or self::img or self::del or self::s or self::strike]"
)
_CELL_PROSE = ".//text()[not(parent::script or parent::style or ancestor::pre)]"
_DENOMINATOR = "following-sibling::*[1][@class='den' or @class='denominator']"
_FORMULA_CLASS = re.compile(
    r"(?<!\S)(?:katex(?:-display)?|mwe-math-element|MathJax(?:_(?:Display|SVG|CHTML|Preview|"
    r"SVG_Display))?|MJXc-display)(?!\S)"
)
_FORMULA_IMAGE = re.compile(r"(?<![a-z])(?:(?:la)?tex|math|equation|formula|codecogs)(?![a-z])")
_FORMULA_ALT = re.compile(r"\\[a-zA-Z]{2}|\w\^[\w{(-]|^\S{1,12} ?= ?\S")
_TEX = re.compile(
    r"\\\((?:(?!\\\().){1,400}?\\\)|\\\[(?:(?!\\\[).){1,400}?\\\]|\$\$[^$]{1,400}\$\$"
    r"|\$(?=[^$]{0,400}[\\^])[^\s$][^$]{0,400}(?<=\S)\$(?!\d)",
    re.S,
)
_STRUCK = re.compile(r"text-decoration[\w-]*:[^;]*line-through")
_SHIFTED = re.compile(r"vertical-align:\s*(sup|sub)|^(sup|sub)(?:er)?script$")
_NOTE_CLASS = re.compile(r"note|(?<![a-z])(?:fn|x?ref|cit)", re.I)
_WORD_ENDING = re.compile(r"st|nd|rd|th|e|er|re|ère|ème|es|de|ste|[oaºª]")
_AFTER_CLAUSE = re.compile(r"(?:\w[.,;:!?]+[”’\"')]*|[.!?]?[”»。，])$")
_SLASH = ("/", "⁄", "∕")
_ROMAN = ("", "i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix")


@dataclass(frozen=True, slots=True)
class Loss:
    """Something that a reader of the page sees, and that its text cannot hold."""

    what: str
    after: str  # The words before it.
    unless_kept: tuple[str, ...] = ()  # Pieces of it, where it may reach the text after all.

    def is_missing_from(self, text: str) -> bool:
        return not self.unless_kept or any(piece not in text for piece in self.unless_kept)


def prose(tree: Any) -> tuple[list[markup.Paragraph], list[Loss]]:
    """The paragraphs of a tree that holds only an article, and what they lack."""
    losses = spell_out(tree)
    found = markup.paragraphs(tree)
    whole = " ".join(each.text for each in found)
    return found, [each for each in losses if each.is_missing_from(whole)]


def spell_out(tree: Any) -> list[Loss]:
    losses = _spell_inline(tree)
    for table in list(tree.iter("table")):
        losses += _spell_table(table)
    for each in list(tree.iter("dl", "ol", "ul")):
        _spell_list(each)
    etree.strip_tags(tree, _SPELT)
    return losses


def text_of(title: str) -> str:
    """The words of a title that may hold markup."""
    if "<" not in title and "&" not in title:
        return markup.plain(title)
    tree = markup.parse(title)
    spell_out(tree)
    etree.strip_elements(tree, "script", "style", with_tail=False)
    return _words(tree)


def notes(losses: Iterable[Loss]) -> tuple[str, ...]:
    lines = [
        f"{each.what} was left out " + (f"after “{each.after}”" if each.after else "at the start")
        for each in dict.fromkeys(losses)
    ]
    if len(lines) > _NAMED_LOSSES + 1:
        lines[_NAMED_LOSSES:] = [f"{len(lines) - _NAMED_LOSSES:,} later parts were left out too"]
    return tuple(lines)


def _spell_inline(tree: Any) -> list[Loss]:
    losses: list[Loss] = []
    for text in tree.xpath("descendant::text()[contains(., '\\') or contains(., '$')]"):
        owner = text.getparent()
        holder = owner.getparent() if text.is_tail else owner
        if holder.tag not in ("code", "kbd", "samp", "annotation", *markup.NOT_PROSE):
            spelt = _TEX.sub(lambda found: formulas.from_tex(found[0]), text)
            if spelt != text:
                setattr(owner, "tail" if text.is_tail else "text", markup.storable(spelt))
                if not text.is_tail and not len(owner) and _TEX.fullmatch(text.strip()):
                    _join_lone_formula(owner)
    for element in tree.xpath(_NOTATION):
        if element.getparent() is None or element.tag == _SPELT:
            continue
        style, classes = element.get("style", ""), element.get("class", "")
        if (formula := _formula(element)) is not None:
            if formula == _GAP:
                losses += _lost("a formula with no text", element)
            _replace(element, formula)
            _join_lone_formula(element)
        elif element.tag in ("del", "s", "strike") or _STRUCK.search(style):
            if words := _words(element):
                losses += _lost(f"the struck-out text {quoted(words)}", element)
                _replace(element, "")
        elif element.tag == "svg":
            if _draws_words(element):
                losses += _lost("a drawing within the text", element)
                # At the end of a line, the mark would make a sentence of a mere label.
                _replace(element, _GAP if (element.tail or "").strip() else "")
        elif element.tag == "img":
            if _stands_for_words(element):
                _replace(element, element.get("alt"))
        elif element.tag == "span" and (shift := _SHIFTED.search(style) or _SHIFTED.match(classes)):
            element.tag = shift[1] or shift[2]
        elif classes in ("num", "numerator"):
            for below in element.xpath(_DENOMINATOR):
                _spell_fraction(element, below)
    for element in reversed(list(tree.iter("sup", "sub", "q"))):  # The innermost first.
        _spell_shifted(element)
    return losses


def _formula(element: Any) -> str | None:
    """The text of a formula, once for all its twins. None if the element is no formula."""
    tag, classes = element.tag, element.get("class", "")
    if tag == "script":
        kind = element.get("type", "")
        if kind.startswith("math/mml"):
            return _inner_formula(markup.parse(element.text or ""))
        return formulas.from_tex(element.text or "") if kind.startswith("math/") else None
    if tag == "img":
        alt = element.get("alt", "").strip()
        named = _FORMULA_IMAGE.search(classes) or re.search(
            r"latex\.|/math/render/", element.get("src", "")
        )
        if named or (len(alt) < 200 and _FORMULA_ALT.search(alt) and "://" not in alt):
            return formulas.from_tex(alt) or _GAP
        return None
    if tag == "svg":
        return _drawn_formula(element)
    if tag.rpartition(":")[2] == "math":
        return formulas.from_mathml(element) or _words(element) or _GAP
    if tag != "mjx-container" and not (classes and _FORMULA_CLASS.search(classes)):
        return None
    if "MathJax" in classes:  # Version 2 draws its twins before the script that has the source.
        twin = element
        while twin is not None and not (twin.tail or "").strip() and twin.tag != "script":
            twin = twin.getnext()
            if twin is not None and twin.tag == "script" and "math/" in twin.get("type", ""):
                return ""
            if "Preview" not in classes or twin is None or "Preview" in twin.get("class", ""):
                break
    return _inner_formula(element)


def _drawn_formula(svg: Any) -> str | None:
    """Its label. What it draws is no help, as glyphs stand side by side in any order."""
    parent = svg.getparent()
    labels = svg.get("data-latex"), svg.get("aria-label"), svg.findtext("title")
    label = markup.plain(next(filter(None, labels), ""))
    marks = " ".join(each.get(name, "") for each in (svg, parent) for name in ("class", "role"))
    is_typeset = svg.get("height", "").endswith("ex") and "vertical-align" in svg.get("style", "")
    if _FORMULA_IMAGE.search(marks) or is_typeset or svg.xpath(".//*[@data-mml-node]"):
        return formulas.from_tex(label or parent.get("aria-label", "")) or _GAP
    return formulas.from_tex(label) if len(label) < 200 and _FORMULA_ALT.search(label) else None


def _draws_words(svg: Any) -> bool:
    """Whether a sentence needs it: it stands in one or completes one, and is no icon."""
    is_icon = svg.get("aria-hidden") == "true" or "icon" in svg.get("class", "")
    if is_icon or svg.xpath("ancestor::a | ancestor::label"):
        return False
    lead, _ = _paragraphs_around(svg)
    previous, parent = svg.getprevious(), svg.getparent()
    before = ((parent.text if previous is None else previous.tail) or "").strip()
    after = (svg.tail or "").strip()
    if before or after:
        goes_on = bool(re.match(r"[a-z.,;]", after))
        return goes_on or (parent.tag == "p" and (before[-1:].isalnum() or before.endswith(":")))
    return length_in_words(lead) >= 3 and (lead[-1].isalnum() or lead.endswith(":"))


def _paragraphs_around(element: Any) -> tuple[str, str]:
    """The words of the paragraphs next to it or to its wrapper. Empty where there is none."""
    while (parent := element.getparent()) is not None and parent.tag in ("p", "div", "figure"):
        if element.getprevious() is not None or element.getnext() is not None:
            break
        element = parent
    before, after = (
        _words(each) if each is not None and each.tag == "p" else ""
        for each in (element.getprevious(), element.getnext())
    )
    return before, after


def _inner_formula(element: Any) -> str:
    for inner in element.iterdescendants("math", "img"):
        if text := _formula(inner):
            return text
    # The drawn twin is no help: it has 10 and 6 side by side, and a fraction upside down.
    label = element.get("data-latex") or element.get("aria-label") or ""
    if "MathJax_Preview" in element.get("class", ""):
        return _words(element)
    return formulas.from_tex(label) or _GAP


def _join_lone_formula(element: Any) -> None:
    """A formula on a line of its own goes on from the paragraph before it."""
    text, block = element.text, element
    while (parent := block.getparent()) is not None and parent.tag in (
        "p",
        "div",
        "span",
        "figure",
    ):
        is_crowded = bool(list(islice(parent, 3, 4)))
        if (parent.text or "").strip() or (block.tail or "").strip() or is_crowded:
            break
        if _words(parent) != markup.plain(text or ""):
            break
        block = parent
    before = block.getprevious()
    if text and before is not None and before.tag == "p" and not (before.tail or "").strip():
        etree.SubElement(before, _SPELT).text = f" {text.rstrip('.,;')}."
        element.text = None


def _stands_for_words(image: Any) -> bool:
    """Whether a picture is a part of a sentence, as a symbol is."""
    previous = image.getprevious()
    before = (image.getparent().text if previous is None else previous.tail) or ""
    within = before.rstrip()[-1:].isalnum() and re.match(r"\s*[a-z.,;]", image.tail or "")
    return bool(within and 0 < len(image.get("alt", "")) <= 40)


def _spell_shifted(element: Any) -> None:
    if element.tag == _SPELT:
        return
    whole = "".join(element.itertext())
    text, before = markup.plain(whole), _before(element)
    if element.tag == "q":
        if text and text[0] not in "\"“„«‘'「":
            _replace(element, f"“{text}”" if element.getparent().tag != "q" else f"‘{text}’")
        return
    if element.tag == "sub":
        above = element.getprevious()
        if above is not None and above.tag == "sup" and (above.tail or "").strip() in _SLASH:
            _spell_fraction(above, element)
            return
    if element.tag == "sup" and _is_note_mark(element, text, before):
        _replace(element, "")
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
        _replace(element, " " * whole[:1].isspace() + text + " " * whole[-1:].isspace())


def _is_note_mark(sup: Any, text: str, before: str) -> bool:
    if markup.is_note_mark(text) or _NOTE_CLASS.search(sup.get("class", "")):
        return True
    links = [*sup.iter("a"), *islice(sup.iterancestors("a"), 1)]
    for link in links:
        if link.getparent() is sup or _words(link) == text:
            # An exponent may link to an explanation, but not to a place in the page.
            return "#" in link.get("href", "#") or not before[-1:].isdecimal()
    numbers = re.fullmatch(r"\d{1,3}(?:[,–-] ?\d{1,3})*", text)
    return bool(numbers and _AFTER_CLAUSE.search(before) and not (sup.tail or "")[:1].isalnum())


def _spell_fraction(above: Any, below: Any) -> None:
    gap = " " if _before(above)[-1:].isdecimal() else ""
    _replace(above, gap + formulas.fraction(_words(above), _words(below)))
    above.tail = None
    _replace(below, "")


def _spell_table(table: Any) -> list[Loss]:
    """Each row of a short table becomes an item of a list, with its columns' names."""
    if table.find(".//table") is not None:
        return []
    if table.get("role") == "presentation":
        return _long_cells_at_risk(table)
    rows = [row.xpath("td | th") for row in table.iter("tr")]
    texts = [[_cell(each) for each in row] for row in rows]
    filled = [text for row in texts for text in row if text]
    linked = sum(len(_words(link)) for link in table.iter("a"))
    if len(filled) < 2:
        return _long_cells_at_risk(
            table, 0 if any(_paragraphs_around(table)) else _LAYOUT_CELL_CHARACTERS
        )
    holds_picture = len(rows) < 2 and table.find(".//img") is not None
    is_menu = linked >= sum(map(len, filled))
    if table.find(".//th") is None:
        before, after = _paragraphs_around(table)
        if is_menu:
            is_in_text = before.endswith((":", "：")) or (before and after)
            return _lost("a table of links", table) if is_in_text else []
        holds_article = not (before or after) or table.xpath(".//h1 | .//td/p[2]")
        if holds_picture or (holds_article and max(map(len, filled)) > _LAYOUT_CELL_CHARACTERS):
            return _long_cells_at_risk(table)
    merged = table.xpath(".//*[@rowspan > 1]")
    if len(filled) > MAX_TABLE_CELLS or merged:
        losses = _lost(f"a table of {len(rows):,} rows", table)
        _replace(table, " ")
        table.tag = "div"
        return losses
    is_headed = (
        len(rows) > 1
        and len(rows[0]) > 1
        and all(
            each.tag == "th" or each.getparent().getparent().tag == "thead" or not text
            for each, text in zip(rows[0], texts[0], strict=True)
        )
    )
    names = texts.pop(0) if is_headed and len(set(map(len, texts))) == 1 else []
    lines = [_cell(each) for each in table.iter("caption")]
    for row in texts:
        if names:
            named = zip(names, row, strict=True)
            lines.append("; ".join(f"{n}: {text}" if n else text for n, text in named if text))
        else:
            cells = [text.removesuffix(":") for text in row if text]
            lines.append((": " if len(cells) == 2 else "; ").join(cells))
    table[:], table.text, table.tag = [], None, "ul"
    for line in filter(None, lines):
        etree.SubElement(table, "li").text = line
    return []


def _long_cells_at_risk(table: Any, longer_than: int = _LAYOUT_CELL_CHARACTERS) -> list[Loss]:
    """A table that is left as it is may hold the article, or be dropped with the page's frame."""
    pieces = []
    for cell in table.iter("td"):
        texts = [markup.plain(each) for each in cell.xpath(_CELL_PROSE)]
        if sum(map(len, texts)) > longer_than:
            pieces.append(max(texts, key=len)[:40])
    found = _lost("the text of a table", table) if pieces else []
    return [replace(each, unless_kept=tuple(pieces)) for each in found]


def _cell(cell: Any) -> str:
    for part in list(cell.iterdescendants()):
        if part.tag in ("script", "style") or markup.is_marked_as_aside(part):
            _replace(part, "")
        elif part.tag in ("br", "p", "div", "li"):
            part.tail = markup.storable(f" {part.tail or ''}")
    return markup.storable(_words(cell))


def _spell_list(element: Any) -> None:
    if element.tag == "dl":
        for term in element.xpath("dt | div/dt"):
            meaning = term.getnext()
            if meaning is not None and meaning.tag == "dd" and (words := _words(term)):
                _prefix(meaning, words + (" " if words.endswith((":", "?")) else ": "))
                _replace(term, "")
        return
    items = element.findall("li")
    lead = element.getprevious()
    lead_in = _words(lead) if lead is not None and lead.tag == "p" else ""
    short = all(length_in_words(_opening(item)) <= 4 for item in items) if lead_in else False
    if short and lead_in.endswith((":", "：")) and length_in_words(lead_in) >= 4:
        for link in list(element.iter("a")):  # Names that a sentence announces are no menu.
            if markup.is_prose(link):
                link.tag = _SPELT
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


def _replace(element: Any, text: str) -> None:
    element.clear(keep_tail=True)
    element.tag, element.text = _SPELT, markup.storable(text)


def _words(element: Any) -> str:
    return markup.plain("".join(element.itertext()))


def _opening(item: Any) -> str:
    """Its first words. Reading all of them at each level of a nested list would be slow."""
    return markup.plain("".join(islice(item.itertext(), 30)))


def _lost(what: str, element: Any) -> list[Loss]:
    """A loss, unless it lies in what is left out anyway."""
    around = list(element.iterancestors())
    if markup.is_marked_as_aside(element) or around[-1:] != [element.getroottree().getroot()]:
        return []
    if any(each.tag in markup.NOT_PROSE or markup.is_marked_as_aside(each) for each in around):
        return []
    words = next((text for text in map(markup.plain, _texts_before(element)) if text), "")
    return [Loss(what, words if len(words) <= 40 else words[-40:].split(" ", 1)[-1])]


def _before(element: Any) -> str:
    return next(filter(None, _texts_before(element)), "")[-20:]


def _texts_before(element: Any) -> Iterator[str]:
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
