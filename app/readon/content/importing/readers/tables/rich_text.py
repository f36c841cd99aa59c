"""Raised and lowered parts of a cell's text. Without them, 10⁶ would read as 106."""

from collections.abc import Iterator
from xml.etree.ElementTree import Element, iterparse
from zipfile import ZipFile

from readon.content.importing.formulas import lowered, raised

_ORDINALS = ("st", "nd", "rd", "th")


def shared_with_scripts(archive: ZipFile, part: str) -> dict[str, str]:
    """Those of a workbook's shared texts that have such parts, by their numbers."""
    texts = map(_with_scripts, _elements(archive, part, "si"))
    return {str(number): text for number, text in enumerate(texts) if text}


def cells_with_scripts(archive: ZipFile, part: str, shared: dict[str, str]) -> dict[str, str]:
    """Those of a sheet's cells that have such parts, by their references."""
    found = {}
    for cell in _elements(archive, part, "c"):
        text = shared.get(cell.findtext("{*}v", "")) if cell.get("t") == "s" else None
        if (text := text or _with_scripts(cell)) and (reference := cell.get("r")):
            found[reference] = text
    return found


def _elements(archive: ZipFile, part: str, tag: str) -> Iterator[Element]:
    with archive.open(part) as file:
        for _, element in iterparse(file):
            if element.tag.rpartition("}")[2] == tag:
                yield element
                element.clear()


def _with_scripts(holder: Element) -> str | None:
    if holder.find(".//{*}vertAlign") is None:
        return None
    text = ""
    for run in holder.iterfind(".//{*}r"):
        piece, align = run.findtext("{*}t", ""), run.find("{*}rPr/{*}vertAlign")
        height = "baseline" if align is None else align.get("val")
        word = piece.strip()
        if word and height != "baseline" and word not in _ORDINALS:
            piece = piece.replace(word, raised(word) if height == "superscript" else lowered(word))
        text += piece
    return text
