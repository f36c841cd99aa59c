"""Puts an export into a folder: all of it or none, and never over someone’s own work."""

import hashlib
import json
import os
import re
import shutil
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from readon.errors import InputError
from readon.store.maintenance.flushing import flush_to_disk
from readon.studies.export.columns import DESIGN_SUMMARY

DESCRIPTION, CHECKSUMS = "dataset_description.json", "checksums.txt"
R_SCRIPT = "analysis.R"  # Made to be edited, so an edited one is kept and stops no export.
File = tuple[str, Iterable[bytes]]
_CHECKSUM_LINE = re.compile(r"^([0-9a-f]{64})  ((?:data/|materials/)?\w[\w.-]*)$", re.MULTILINE)
_ADVICE = "move it, or choose another folder"


def write_folder(out_dir: Path, files: Iterable[File]) -> list[str]:
    """Returns the files' names. They are all written aside before an earlier export is touched."""
    with failures_named(out_dir):
        out_dir.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".export-", dir=out_dir) as work:
            new, names = Path(work, "new"), []
            for name, pieces in files:
                (new / name).parent.mkdir(parents=True, exist_ok=True)
                with (new / name).open("wb") as file:
                    file.writelines(pieces)
                    file.flush()
                    flush_to_disk(file.fileno())
                names.append(name)
            return _swap(out_dir, new, Path(work, "old"), names)


def with_checksums(files: Iterable[File]) -> Iterator[File]:
    """The files, then a list of them in the format of `sha256sum`."""
    lines = []

    def summed(name: str, pieces: Iterable[bytes]) -> Iterator[bytes]:
        digest = hashlib.sha256()
        for piece in pieces:
            digest.update(piece)
            yield piece
        lines.append(f"{digest.hexdigest()}  {name}\n".encode())

    for name, pieces in files:
        yield name, summed(name, pieces)
    yield CHECKSUMS, lines


def earlier_export(out_dir: Path) -> dict[str, Any]:
    """The description of the export that is in this folder. Empty if there is none."""
    try:
        described = json.loads((out_dir / DESCRIPTION).read_bytes())
        return dict(described) if described["creator"]["name"] == "Read On" else {}
    except (OSError, ValueError, LookupError, TypeError):
        return {}


def write_private(path: Path, content: bytes) -> None:
    """Replace the file in one step, readable by its owner alone."""
    with failures_named(path), tempfile.TemporaryDirectory(dir=path.parent) as work:
        aside = Path(work, "new")
        aside.touch(0o600)
        aside.write_bytes(content)
        aside.replace(path)


@contextmanager
def failures_named(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"cannot write to {path}: {error.strerror}") from None


def _earlier_files(out_dir: Path) -> list[str]:
    """Those that are still there. One that has been edited is someone's work, so it is refused."""
    if not (out_dir / CHECKSUMS).is_file():
        return []
    listed = (out_dir / CHECKSUMS).read_text("utf-8", "replace")
    sums = {name: digest for digest, name in _CHECKSUM_LINE.findall(listed)}
    if DESCRIPTION not in sums or DESIGN_SUMMARY not in sums:
        return []
    present = []
    for name in (name for name in sums if (out_dir / name).is_file()):
        with (out_dir / name).open("rb") as file:
            if hashlib.file_digest(file, "sha256").hexdigest() == sums[name]:
                present.append(name)
            elif name != R_SCRIPT:
                raise InputError(f"{out_dir / name} was changed after it was exported; {_ADVICE}")
    return [*present, CHECKSUMS]


def _swap(out_dir: Path, new: Path, old: Path, names: list[str]) -> list[str]:
    """The old files all leave before the new ones come, so even a crash cannot mix the two."""
    earlier = _earlier_files(out_dir)
    if R_SCRIPT not in earlier and os.path.lexists(out_dir / R_SCRIPT):
        names = [name for name in names if name != R_SCRIPT]
    for name in names:
        if name not in earlier and os.path.lexists(out_dir / name):
            raise InputError(f"{out_dir / name} is not from an earlier export; {_ADVICE}")
    # The checksums say which files are ours, so they are the last to go and the first to come.
    coming = sorted(names, key=lambda name: name != CHECKSUMS)
    steps = [(out_dir / name, old / name) for name in earlier]
    steps += [(new / name, out_dir / name) for name in coming]
    try:
        for source, target in steps:
            target.parent.mkdir(parents=True, exist_ok=True)
            shutil.move(source, target)
    except BaseException:
        for source, target in reversed(steps):
            if target.is_file() and not source.exists():
                shutil.move(target, source)
        raise
    return names
