"""Finds the strategy files in a folder as a learning platform hands it over. It runs none."""

import ast
import codecs
import os
import re
import shutil
import unicodedata
import warnings
from collections.abc import Iterator
from dataclasses import dataclass, field
from importlib.util import decode_source
from pathlib import Path
from typing import NamedTuple

from readon.errors import InputError

MAX_COPIED_BYTES = 20_000_000
RANKING_PAGE = "ranking.html"  # Ours, from an earlier run.

_LITTER = ("__MACOSX", "__pycache__", "Thumbs.db", "desktop.ini", "node_modules")
_ARCHIVE = "an archive; unpack it first"
_NOT_CODE = {
    ".ipynb": "a notebook; export it as a .py file",
    **dict.fromkeys((".zip", ".7z", ".rar", ".tar", ".gz"), _ARCHIVE),
    **dict.fromkeys((".pdf", ".doc", ".docx", ".odt", ".pptx"), "a document"),
}


class HandIn(NamedTuple):
    name: str
    path: Path | None = None  # None for `module:Class` or `file.py:Class`, which runs in place.


@dataclass
class _Outline:
    """What a file imports and defines, as far as its text tells."""

    imports: set[str] = field(default_factory=set)
    choosers: set[str] = field(default_factory=set)  # Classes with a `choose`, or from Read On.
    bases: set[str] = field(default_factory=set)
    suspect: bool = False  # It defines a `choose`, or cannot be parsed.


def is_python(path: Path) -> bool:
    return path.suffix.lower() == ".py"


def printable(text: str) -> str:
    """Safe for a terminal and a page. A name's bytes that are not UTF-8 are Windows-1252."""
    text = re.sub("[\udc80-\udcff]", lambda c: _from_windows(c[0]), text)
    composed = unicodedata.normalize("NFC", text)
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in composed)


def _from_windows(escaped: str) -> str:
    return escaped.encode(errors="surrogateescape").decode("cp1252", errors="replace")


def find_hand_ins(places: list[Path]) -> tuple[list[HandIn], dict[str, str]]:
    """The files to play, and by name why each of the others is not."""
    found: dict[str, HandIn] = {}
    ignored: dict[str, str] = {}
    for place in places:
        if not place.exists():
            raise InputError(f"{place}: there is no such file or folder")
        verdicts = dict(_judged(place)) if place.is_dir() else {place: None}
        if all(verdicts.values()):
            held = [f"{p.name} is {why}" for p, why in verdicts.items() if p != place][:3]
            raise InputError("; ".join([f"{place}: the folder holds no strategy file", *held]))
        for path, why in sorted(verdicts.items()):
            shown = path.relative_to(place) if len(places) == 1 and path != place else path
            name = printable(shown.as_posix())
            while name in found:  # Two spellings of one accent.
                name += "′"
            if why:
                ignored[name] = why
            else:
                found[name] = HandIn(name, path.absolute())
    return list(found.values()), ignored


def _judged(top: Path) -> Iterator[tuple[Path, str | None]]:
    outlines: dict[Path, _Outline] = {}
    unreadable: list[OSError] = []
    for place, folders, files in os.walk(top, onerror=unreadable.append):
        entries = [Path(place, name) for name in (*folders, *files)]
        if not entries:
            yield Path(place), "an empty folder"
        for path in entries:
            if path == top / RANKING_PAGE:
                continue
            if _is_litter(path):
                yield path, "hidden, or made by a program"
            elif path.is_dir():
                if path.is_symlink():
                    yield path, "a link to a folder"
            elif is_python(path) and path.is_file():
                outlines[path] = _outline(path)
            elif path.name.lower().endswith(".py.txt"):  # As Notepad saves it.
                yield path, "saved as text; take .txt off its name"
            else:
                yield path, _NOT_CODE.get(path.suffix.lower(), "not a Python file")
        folders[:] = [name for name in folders if not _is_litter(Path(place, name))]
    yield from ((Path(error.filename), "a folder that cannot be read") for error in unreadable)

    choosers = {name for outline in outlines.values() for name in outline.choosers}
    likely = {path for path, it in outlines.items() if it.suspect or it.bases & choosers}
    for path in outlines:
        beside = [other for other in likely if other.parent in path.parents]
        if path in likely:
            yield path, None
        elif any(_first_part(path, other) in outlines[other].imports for other in outlines):
            yield path, "a helper module"
        elif sum(other.parent != top for other in beside) == 1 or path.stem == "__init__":
            yield path, "a Python file with no strategy class"
        else:
            yield path, None  # Perhaps all that a student sent, so its fault must be listed.


def _first_part(module: Path, importer: Path) -> str | None:
    """The name that `importer` would have to import to reach `module`."""
    if module == importer or not module.is_relative_to(importer.parent):
        return None
    return Path(module.relative_to(importer.parent).parts[0]).stem


def _is_litter(path: Path) -> bool:
    return path.name.startswith(".") or path.name in _LITTER or os.path.lexists(path / "pyvenv.cfg")


def _outline(path: Path) -> _Outline:
    try:
        with warnings.catch_warnings(action="ignore"):
            tree = ast.parse(_source(path))
    except (OSError, SyntaxError, ValueError, RecursionError, MemoryError):
        return _Outline(suspect=True)
    outline = _Outline(choosers={"Strategy"})
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            outline.imports |= {alias.name.partition(".")[0] for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            outline.imports.add((node.module or "").partition(".")[0])
            if (node.module or "").startswith("readon.strategies"):
                outline.choosers |= {alias.asname or alias.name for alias in node.names}
        elif isinstance(node, ast.ClassDef):
            outline.bases |= {getattr(b, "attr", getattr(b, "id", "")) for b in node.bases}
            if any(getattr(part, "name", None) == "choose" for part in node.body):
                outline.choosers.add(node.name)
                outline.suspect = True
    return outline


def _source(path: Path) -> bytes:
    """As Python reads it, or else as an editor on Windows wrote it."""
    data = path.read_bytes()
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16", errors="replace").encode("utf-8-sig")
    try:
        decode_source(data)
    except (SyntaxError, UnicodeError, LookupError):
        return data.decode("cp1252", errors="replace").encode("utf-8-sig")
    return data


def copy_for_playing(path: Path, target: Path) -> Path:
    """Copy the file with its helpers and data, so that what it writes reaches nobody else."""
    imports = _outline(path).imports
    for helper in [path.parent / f"{name}.py" for name in imports]:
        imports |= _outline(helper).imports
    for entry in path.parent.iterdir():
        if not entry.is_dir() or entry.name in imports or entry.name.lower() == "data":
            _copy(entry, target)
    copy = target / f"{path.stem}.py"
    copy.write_bytes(_source(path))
    return copy


def _copy(path: Path, target: Path) -> None:
    if _is_litter(path) or path.suffix.lower() in _NOT_CODE or not os.access(path, os.R_OK):
        return
    if path.is_dir() and not path.is_symlink():
        (target / path.name).mkdir()
        for entry in path.iterdir():
            _copy(entry, target / path.name)
    elif path.is_file() and path.stat().st_size <= MAX_COPIED_BYTES:
        if is_python(path):
            (target / f"{path.stem}.py").write_bytes(_source(path))
        else:
            shutil.copyfile(path, target / path.name)
