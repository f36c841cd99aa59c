"""Write into the text what HTML says by its layout: powers, formulas, lists and tables."""

from typing import Any

from lxml import etree  # type: ignore[import-untyped]

from readon.content.importing import markup
from readon.content.importing.notation.elements import SPELT, words_in
from readon.content.importing.notation.inline import spell_inline
from readon.content.importing.notation.lists import spell_list
from readon.content.importing.notation.losses import Loss, notes
from readon.content.importing.notation.tables import spell_table

__all__ = ["notes", "prose", "spell_out", "text_of"]


def prose(tree: Any) -> tuple[list[markup.Paragraph], list[Loss]]:
    """The paragraphs of a tree that holds only an article, and what they lack."""
    losses = spell_out(tree)
    found = markup.paragraphs(tree)
    whole = " ".join(each.text for each in found)
    return found, [each for each in losses if each.is_missing_from(whole)]


def spell_out(tree: Any) -> list[Loss]:
    losses = spell_inline(tree)
    for table in list(tree.iter("table")):
        losses += spell_table(table)
    for each in list(tree.iter("dl", "ol", "ul")):
        spell_list(each)
    etree.strip_tags(tree, SPELT)
    return losses


def text_of(title: str) -> str:
    """The words of a title that may hold markup."""
    if "<" not in title and "&" not in title:
        return markup.plain(title)
    tree = markup.parse(title)
    spell_out(tree)
    etree.strip_elements(tree, "script", "style", with_tail=False)
    return words_in(tree)
