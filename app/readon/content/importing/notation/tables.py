"""Writes a short table as a list, and notes the loss of a longer one."""

from dataclasses import replace
from typing import Any

from lxml import etree  # type: ignore[import-untyped]

from readon.content.importing import markup
from readon.content.importing.notation.elements import paragraphs_around, respell, words_in
from readon.content.importing.notation.losses import Loss, loss_of

MAX_TABLE_CELLS = 40
_LAYOUT_CELL_CHARACTERS = 300  # A table with a longer one may lay out a page.
_CELL_PROSE = ".//text()[not(parent::script or parent::style or ancestor::pre)]"


def spell_table(table: Any) -> list[Loss]:
    """Each row of a short table becomes an item of a list, with its columns' names."""
    if table.find(".//table") is not None:
        return []
    if table.get("role") == "presentation":
        return _long_cells_at_risk(table)
    rows = [row.xpath("td | th") for row in table.iter("tr")]
    texts = [[_cell(each) for each in row] for row in rows]
    filled = [text for row in texts for text in row if text]
    linked = sum(len(words_in(link)) for link in table.iter("a"))
    if len(filled) < 2:
        return _long_cells_at_risk(
            table, 0 if any(paragraphs_around(table)) else _LAYOUT_CELL_CHARACTERS
        )
    holds_picture = len(rows) < 2 and table.find(".//img") is not None
    is_menu = linked >= sum(map(len, filled))
    if table.find(".//th") is None:
        before, after = paragraphs_around(table)
        if is_menu:
            is_in_text = before.endswith((":", "：")) or (before and after)
            return loss_of("a table of links", table) if is_in_text else []
        holds_article = not (before or after) or table.xpath(".//h1 | .//td/p[2]")
        if holds_picture or (holds_article and max(map(len, filled)) > _LAYOUT_CELL_CHARACTERS):
            return _long_cells_at_risk(table)
    merged = table.xpath(".//*[@rowspan > 1]")
    if len(filled) > MAX_TABLE_CELLS or merged:
        losses = loss_of(f"a table of {len(rows):,} rows", table)
        respell(table, " ")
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
    found = loss_of("the text of a table", table) if pieces else []
    return [replace(each, unless_kept=tuple(pieces)) for each in found]


def _cell(cell: Any) -> str:
    for part in list(cell.iterdescendants()):
        if part.tag in ("script", "style") or markup.is_marked_as_aside(part):
            respell(part, "")
        elif part.tag in ("br", "p", "div", "li"):
            part.tail = markup.storable(f" {part.tail or ''}")
    return markup.storable(words_in(cell))
