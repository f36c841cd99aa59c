"""The files of a folder, in an order that is the same on every machine."""

import re
from itertools import islice
from pathlib import Path
from unicodedata import normalize

from readon.content.importing.loading import explained
from readon.content.importing.raw_article import Unreadable
from readon.errors import InputError, TooLarge

MAX_FILES = 10_000
_SUFFIXES = frozenset(
    {"", ".xml", ".rss", ".atom", ".rdf", ".opml", ".json", ".jsonl", ".ndjson", ".csv", ".tsv"}
    | {".tab", ".xlsx", ".html", ".htm", ".xhtml", ".md", ".markdown", ".mdown", ".txt", ".text"}
)
_JUNK = re.compile(r"__MACOSX|Thumbs\.db|desktop\.ini|Icon\r|~\$.*|.*~|#.*#", re.I)


def files_in(folder: Path) -> list[Path | Unreadable]:
    """Each file to read, at any depth, and each thing passed over with the reason."""
    with explained():
        seen, waiting = {folder.resolve()}, _children(folder)
    found: list[Path | Unreadable] = []
    count = len(waiting)
    while waiting and count <= MAX_FILES:
        path = waiting.pop()
        try:
            with explained():
                _admit(path, seen)
                if path.is_dir():
                    inside = _children(path)
                    waiting += inside
                    count += len(inside)
                else:
                    found.append(path)
        except InputError as error:
            found.append(Unreadable(str(path.relative_to(folder)), str(error)))
    if count > MAX_FILES:
        raise TooLarge(f"it holds more than the limit of {MAX_FILES:,} files and folders")
    if not found:
        raise InputError("it holds no files")
    return found


def is_clutter(name: str) -> bool:
    """Whether a file or folder is hidden, or was left by a system."""
    return name.startswith(".") or bool(_JUNK.fullmatch(name))


def _children(folder: Path) -> list[Path]:
    """Last first, for a stack."""
    children = islice(folder.iterdir(), MAX_FILES + 1)
    return sorted(children, key=lambda path: (_counting_order(path.name), path.name), reverse=True)


def _counting_order(name: str) -> str:
    """So that 2.txt comes before 10.txt."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(20), normalize("NFC", name).casefold())


def _admit(path: Path, seen: set[Path]) -> None:
    if path.name.startswith("."):
        raise InputError("it is hidden")
    if _JUNK.fullmatch(path.name):
        raise InputError("it is a system or backup file")
    path.stat()  # Names the fault of a broken or circular link.
    if path.is_dir():
        page = path.name.removesuffix("_files")
        if page != path.name and any(
            path.with_name(page + suffix).exists() for suffix in (".html", ".htm")
        ):
            raise InputError("it holds the pictures and scripts of a saved page")
    elif not path.is_file():
        raise InputError("it is not an ordinary file")
    elif path.suffix.lower() not in _SUFFIXES:
        raise InputError("files of this type are not read from a folder")
    if (real := path.resolve()) in seen:
        raise InputError("it was already reached by another path")
    seen.add(real)
