"""Find the file that a cell names in a folder or a zip, however the name was written."""

import os
import posixpath
import re
from collections import defaultdict, deque
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from functools import cached_property
from itertools import islice
from pathlib import Path
from unicodedata import normalize
from urllib.parse import unquote

from readon.content.importing.folders import MAX_FILES, is_clutter
from readon.content.importing.loading import explained
from readon.content.pictures import MAX_PICTURE_BYTES
from readon.errors import InputError, quoted

_SUFFIX = re.compile(r"\.(?:jpe?g|jfif|png|gif|webp|tiff?|bmp|avif|hei[cf]|svg)$", re.I)


def is_picture_name(name: str) -> bool:
    return bool(_SUFFIX.search(name))


class PictureFiles:
    """Files by their paths inside one folder, zip or upload. No other can be reached."""

    def __init__(self, paths: Iterable[str], read: Callable[[str], bytes]) -> None:
        self._paths, self.read = paths, read

    @classmethod
    def uploaded(cls, files: Mapping[str, bytes]) -> "PictureFiles":
        return cls(files, files.__getitem__)

    def find(self, cell: str, within: str = "") -> str | None:
        """The path that `cell` means in a table that lies in the folder `within`."""
        written = cell.strip().strip('"').replace("\\", "/")
        for name in dict.fromkeys((written, unquote(written))):
            near = posixpath.normpath(posixpath.join(within, name))
            if near.split("/")[0] == "..":
                return None
            if found := self._at(near) or self._alike(near, posixpath.normpath(name)):
                return found
        return None

    def _at(self, path: str) -> str | None:
        return None

    def _alike(self, near: str, name: str) -> str | None:
        parts = _folded(name).split("/")
        named = self._by_name.get(parts[-1], [])
        whole = _folded if "." in parts[-1] and is_picture_name(name) else _bare
        # The cell may leave out top folders, or name some that did not come along.
        below = len(parts) > 1 and parts[-2] in self._folders
        tests: list[Callable[[str], bool]] = [
            lambda path: whole(path) == whole(near),
            lambda path: f"/{whole(path)}".endswith(f"/{whole(name)}"),
            lambda path: whole(name).endswith(f"/{whole(path)}") and ("/" in path or not below),
            lambda path: "/" in path and whole(path).split("/")[-2:] == whole(name).split("/")[-2:],
        ]
        for test in tests:
            if found := [path for path in named if test(path)]:
                exact = normalize("NFC", posixpath.basename(name))
                same = [p for p in found if normalize("NFC", posixpath.basename(p)) == exact]
                if len(found := same or found) > 1:
                    raise InputError(f"it could be {quoted(found[0])} or {quoted(found[1])}")
                return found[0]
        return None

    @cached_property
    def _by_name(self) -> dict[str, list[str]]:
        by_name = defaultdict(list)
        for path in sorted(self._paths):
            name = posixpath.basename(path)
            for key in {_folded(name), _bare(name)}:
                by_name[key].append(path)
        return by_name

    @cached_property
    def _folders(self) -> set[str]:
        paths = (path for paths in self._by_name.values() for path in paths)
        return {folder for path in paths for folder in _folded(path).split("/")[:-1]}


class FolderFiles(PictureFiles):
    def __init__(self, folder: Path) -> None:
        self._root = Path(os.path.realpath(folder))
        super().__init__(islice(self._walked(), MAX_FILES), self._read)

    def _at(self, path: str) -> str | None:
        """Asked first, since a large folder is listed only in part."""
        with suppress(OSError, ValueError):
            if self._holds(self._root / path) and (self._root / path).is_file():
                return path
        return None

    def _holds(self, path: Path) -> bool:
        return Path(os.path.realpath(path)).is_relative_to(self._root)

    def _walked(self) -> Iterator[str]:
        """Nearest first. Folders are listed too, so that the limit ends any walk."""
        waiting = deque([self._root])
        while waiting:
            with suppress(OSError):
                for path in islice(waiting.popleft().iterdir(), MAX_FILES):
                    if not is_clutter(path.name):
                        inside = path.relative_to(self._root).as_posix()
                        if is_folder := path.is_dir() and not path.is_symlink():
                            waiting.append(path)
                        yield f"{inside}/" if is_folder else inside

    def _read(self, path: str) -> bytes:
        with explained():
            if not self._holds(file := self._root / path):
                raise InputError("it is a link that leads out of the folder")
            if not file.is_file():
                raise InputError("it is not an ordinary file")
            with file.open("rb") as opened:
                return opened.read(MAX_PICTURE_BYTES + 1)


def _folded(path: str) -> str:
    return normalize("NFC", normalize("NFD", path).casefold())


def _bare(path: str) -> str:
    """Windows hides a name's ending, so people leave it out."""
    return _SUFFIX.sub("", _folded(path))
