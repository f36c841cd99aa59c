"""A zip of tables and pictures. Nothing in it is ever written to a disk."""

from contextlib import suppress
from io import BytesIO
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZIP_STORED, ZipFile, ZipInfo

from readon.content.importing.folders import MAX_FILES, is_clutter
from readon.content.importing.loading import MAX_BYTES, explained
from readon.content.importing.picture_files import PictureFiles
from readon.content.pictures import MAX_PICTURE_BYTES
from readon.errors import InputError, TooLarge

MAX_ARCHIVE_BYTES = 2_000_000_000  # Unpacked.
_TABLES = (".csv", ".tsv", ".tab", ".xlsx", ".json", ".jsonl", ".ndjson")
_UTF8_NAME, _ENCRYPTED = 0x800, 0x1


def is_archive_name(name: str) -> bool:
    return name.lower().endswith(".zip")


class Archive(PictureFiles):
    def __init__(self, source: Path | bytes) -> None:
        try:
            self._zip = ZipFile(BytesIO(source) if isinstance(source, bytes) else source)
        except OSError:
            with explained():
                raise
        except Exception:  # A damaged archive can fail in any way.
            raise InputError("it is damaged, or not a zip file") from None
        members = self._zip.infolist()
        named = ((_path(each), each) for each in members)
        self._members = {
            path: each
            for path, each in named
            if not path.endswith("/") and not any(map(is_clutter, path.split("/")))
        }
        if len(self._members) > MAX_FILES:
            self.close()
            raise TooLarge(f"it holds more than the limit of {MAX_FILES:,} files")
        if sum(each.file_size for each in members) > MAX_ARCHIVE_BYTES:
            self.close()
            raise TooLarge(
                f"it unpacks to more than the limit of {MAX_ARCHIVE_BYTES // 10**6:,} MB"
            )
        super().__init__(self._members, self._read)

    def close(self) -> None:
        self._zip.close()

    @property
    def is_workbook(self) -> bool:
        return "[Content_Types].xml" in self._members

    def tables(self) -> list[str]:
        paths = sorted(path for path in self._members if path.lower().endswith(_TABLES))
        if sum(self._members[path].file_size for path in paths) > MAX_BYTES:
            raise TooLarge(f"its tables are larger than the limit of {MAX_BYTES // 10**6} MB")
        return paths

    def _read(self, path: str) -> bytes:
        member = self._members[path]
        if member.flag_bits & _ENCRYPTED:
            raise InputError("the zip has a password; make it again without one")
        if member.compress_type not in (ZIP_STORED, ZIP_DEFLATED):  # Others unpack without bounds.
            raise InputError("the zip’s compression is not read; make it again with Deflate")
        try:
            with self._zip.open(member) as file:
                return file.read(MAX_PICTURE_BYTES + 1)
        except Exception:
            raise InputError("it is damaged inside the zip") from None


def _path(member: ZipInfo) -> str:
    name = member.filename
    if not member.flag_bits & _UTF8_NAME:
        with suppress(UnicodeError):  # macOS writes UTF-8 without saying so.
            name = name.encode("cp437").decode()
    return name.replace("\\", "/").removeprefix("./").lstrip("/")
