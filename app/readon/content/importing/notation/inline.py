"""Rewrites what stands within a line: formulas, drawings, and shifted or struck-out text."""

import re
from typing import Any

from readon.content.importing import formulas, markup
from readon.content.importing.notation.elements import SPELT, paragraphs_around, respell, words_in
from readon.content.importing.notation.losses import Loss, loss_of
from readon.content.importing.notation.shifted import spell_fraction, spell_shifted
from readon.content.importing.notation.typeset import GAP, formula_text, join_lone_formula
from readon.content.importing.reading_time import length_in_words
from readon.errors import quoted

_NOTATION = (
    "descendant::*[@class or @style or contains(name(), 'math') or self::mjx-container"
    " or self::script or self::svg or self::img or self::del or self::s or self::strike]"
)
_DENOMINATOR = "following-sibling::*[1][@class='den' or @class='denominator']"
_TEX = re.compile(
    r"\\\((?:(?!\\\().){1,400}?\\\)|\\\[(?:(?!\\\[).){1,400}?\\\]|\$\$[^$]{1,400}\$\$"
    r"|\$(?=[^$]{0,400}[\\^])[^\s$][^$]{0,400}(?<=\S)\$(?!\d)",
    re.S,
)
_STRUCK = re.compile(r"text-decoration[\w-]*:[^;]*line-through")
_SHIFTED = re.compile(r"vertical-align:\s*(sup|sub)|^(sup|sub)(?:er)?script$")


def spell_inline(tree: Any) -> list[Loss]:
    losses: list[Loss] = []
    for text in tree.xpath("descendant::text()[contains(., '\\') or contains(., '$')]"):
        owner = text.getparent()
        holder = owner.getparent() if text.is_tail else owner
        if holder.tag not in ("code", "kbd", "samp", "annotation", *markup.NOT_PROSE):
            spelt = _TEX.sub(lambda found: formulas.from_tex(found[0]), text)
            if spelt != text:
                setattr(owner, "tail" if text.is_tail else "text", markup.storable(spelt))
                if not text.is_tail and not len(owner) and _TEX.fullmatch(text.strip()):
                    join_lone_formula(owner)
    for element in tree.xpath(_NOTATION):
        if element.getparent() is None or element.tag == SPELT:
            continue
        style, classes = element.get("style", ""), element.get("class", "")
        if (formula := formula_text(element)) is not None:
            if formula == GAP:
                losses += loss_of("a formula with no text", element)
            respell(element, formula)
            join_lone_formula(element)
        elif element.tag in ("del", "s", "strike") or _STRUCK.search(style):
            if words := words_in(element):
                losses += loss_of(f"the struck-out text {quoted(words)}", element)
                respell(element, "")
        elif element.tag == "svg":
            if _draws_words(element):
                losses += loss_of("a drawing within the text", element)
                # At the end of a line, the mark would make a sentence of a mere label.
                respell(element, GAP if (element.tail or "").strip() else "")
        elif element.tag == "img":
            if _stands_for_words(element):
                respell(element, element.get("alt"))
        elif element.tag == "span" and (shift := _SHIFTED.search(style) or _SHIFTED.match(classes)):
            element.tag = shift[1] or shift[2]
        elif classes in ("num", "numerator"):
            for below in element.xpath(_DENOMINATOR):
                spell_fraction(element, below)
    for element in reversed(list(tree.iter("sup", "sub", "q"))):  # The innermost first.
        spell_shifted(element)
    return losses


def _draws_words(svg: Any) -> bool:
    """Whether a sentence needs it: it stands in one or completes one, and is no icon."""
    is_icon = svg.get("aria-hidden") == "true" or "icon" in svg.get("class", "")
    if is_icon or svg.xpath("ancestor::a | ancestor::label"):
        return False
    lead, _ = paragraphs_around(svg)
    previous, parent = svg.getprevious(), svg.getparent()
    before = ((parent.text if previous is None else previous.tail) or "").strip()
    after = (svg.tail or "").strip()
    if before or after:
        goes_on = bool(re.match(r"[a-z.,;]", after))
        return goes_on or (parent.tag == "p" and (before[-1:].isalnum() or before.endswith(":")))
    return length_in_words(lead) >= 3 and (lead[-1].isalnum() or lead.endswith(":"))


def _stands_for_words(image: Any) -> bool:
    """Whether a picture is a part of a sentence, as a symbol is."""
    previous = image.getprevious()
    before = (image.getparent().text if previous is None else previous.tail) or ""
    within = before.rstrip()[-1:].isalnum() and re.match(r"\s*[a-z.,;]", image.tail or "")
    return bool(within and 0 < len(image.get("alt", "")) <= 40)
