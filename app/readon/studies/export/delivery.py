"""A data set as a folder, or as a ZIP file that is sent while it is made."""

import time
import zipfile
from collections.abc import Generator
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path
from typing import IO, cast

from readon.errors import InputError
from readon.store.engine.database import Database
from readon.store.studies.export import snapshot_of
from readon.studies.export.dataset import Dataset, Options
from readon.studies.export.folder import earlier_export, write_folder

_ZIP_EPOCH = (1980, 1, 1, 0, 0, 0)


@dataclass(frozen=True)
class Exported:
    files: list[str]  # Relative to the folder.
    rows: dict[str, int]  # By table.
    simulated_left_out: int


def export_study(
    database: Database,
    slug: str,
    out_dir: Path | str,
    *,
    simulated: bool = False,
    public: bool = False,
    excel: bool = False,
    now_ms: int | None = None,
) -> Exported:
    """An earlier export in the folder is replaced whole. Its other files are left alone."""
    with snapshot_of(database, slug, simulated, now_ms) as snapshot:
        dataset = Dataset(snapshot, Options(simulated, public, excel))
        earlier = earlier_export(Path(out_dir))
        # Its report, or whatever else was made from it, would lie beside data that it is not of.
        for key, value in dataset.identity.items():
            if earlier and earlier.get(key) != value:
                raise InputError(
                    f"{out_dir} holds a {earlier.get('conditionsOfAccess')} export of "
                    f"{earlier.get('identifier')}; choose another folder"
                )
        files = write_folder(Path(out_dir), dataset.files())
        return Exported(files, dataset.rows, 0 if simulated else snapshot.simulated_count())


def export_zip(
    database: Database,
    slug: str,
    *,
    simulated: bool = False,
    public: bool = False,
    excel: bool = False,
    now_ms: int | None = None,
) -> Generator[bytes, None, None]:
    """Each piece takes work, so iterate in a thread. Closing it early releases the snapshot."""
    outbox, made = _Outbox(), _ZIP_EPOCH if public else time.localtime()[:6]
    with (
        snapshot_of(database, slug, simulated, now_ms) as snapshot,
        zipfile.ZipFile(cast(IO[bytes], outbox), "w") as archive,
    ):
        for name, pieces in Dataset(snapshot, Options(simulated, public, excel)).files():
            entry = zipfile.ZipInfo(f"{slug}/{name}", made)
            entry.compress_type, entry.external_attr = zipfile.ZIP_DEFLATED, 0o100644 << 16
            with archive.open(entry, "w", force_zip64=True) as file:
                for piece in pieces:
                    file.write(piece)
                    if ready := outbox.take():
                        yield ready
    yield outbox.take()


def export_zip_at(
    location: str, slug: str, options: Options, now_ms: int
) -> Generator[bytes, None, None]:
    """For a worker process, which must open the database itself."""
    with closing(Database(location, migrate=False)) as database:
        yield from export_zip(database, slug, now_ms=now_ms, **options._asdict())


class _Outbox:
    """It cannot seek, so zipfile writes each file's size after the file."""

    def __init__(self) -> None:
        self._pieces: list[bytes] = []

    def write(self, piece: bytes) -> int:
        self._pieces.append(piece)
        return len(piece)

    def flush(self) -> None:
        pass

    def take(self) -> bytes:
        pieces, self._pieces = self._pieces, []
        return b"".join(pieces)
