"""Finds the formulas of a page, however they were typeset."""

import re
from itertools import islice
from typing import Any

from lxml import etree  # type: ignore[import-untyped]

from readon.content.importing import formulas, markup
from readon.content.importing.notation.elements import SPELT, words_in

GAP = "[…]"
_FORMULA_CLASS = re.compile(
    r"(?<!\S)(?:katex(?:-display)?|mwe-math-element|MathJax(?:_(?:Display|SVG|CHTML|Preview|"
    r"SVG_Display))?|MJXc-display)(?!\S)"
)
_FORMULA_IMAGE = re.compile(r"(?<![a-z])(?:(?:la)?tex|math|equation|formula|codecogs)(?![a-z])")
_FORMULA_ALT = re.compile(r"\\[a-zA-Z]{2}|\w\^[\w{(-]|^\S{1,12} ?= ?\S")


def formula_text(element: Any) -> str | None:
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
            return formulas.from_tex(alt) or GAP
        return None
    if tag == "svg":
        return _drawn_formula(element)
    if tag.rpartition(":")[2] == "math":
        return formulas.from_mathml(element) or words_in(element) or GAP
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
        return formulas.from_tex(label or parent.get("aria-label", "")) or GAP
    return formulas.from_tex(label) if len(label) < 200 and _FORMULA_ALT.search(label) else None


def _inner_formula(element: Any) -> str:
    for inner in element.iterdescendants("math", "img"):
        if text := formula_text(inner):
            return text
    # The drawn twin is no help: it has 10 and 6 side by side, and a fraction upside down.
    label = element.get("data-latex") or element.get("aria-label") or ""
    if "MathJax_Preview" in element.get("class", ""):
        return words_in(element)
    return formulas.from_tex(label) or GAP


def join_lone_formula(element: Any) -> None:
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
        if words_in(parent) != markup.plain(text or ""):
            break
        block = parent
    before = block.getprevious()
    if text and before is not None and before.tag == "p" and not (before.tail or "").strip():
        etree.SubElement(before, SPELT).text = f" {text.rstrip('.,;')}."
        element.text = None
