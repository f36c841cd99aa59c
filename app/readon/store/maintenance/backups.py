"""Backing up and restoring. A backup is one SQLite file, in the format that its database had."""

import os
import tempfile
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from datetime import UTC, datetime
from pathlib import Path
from typing import NamedTuple

from readon.errors import InputError
from readon.store.engine.database import Database
from readon.store.engine.locations import database_url
from readon.store.engine.schema import revisions, stored_revision
from readon.store.maintenance import sqlite_files as files
from readon.store.maintenance.copying import copy_database
from readon.store.maintenance.flushing import flush_to_disk


class BackupContents(NamedTuple):
    games: int
    moves: int
    format: str


def back_up(location: str, target: Path, *, replace: bool = False) -> BackupContents:
    """`target` appears only once it is whole, checked and on disk."""
    source = _file_at(location)
    if source:
        files.format_of(source)
    target = target.resolve()
    _check_target(target, source, replace)
    with _draft_beside(target) as draft:
        if source:
            files.copy_file(source, draft)
        else:
            _copy_from_postgres(location, draft)
        contents = _checked(draft, "the database")
        _publish(draft, target, replace)
    return contents


def restore_backup(
    backup: Path, location: str, *, replace: bool = False
) -> tuple[BackupContents, Path | None]:
    """Also gives the new name of the database that was there, which is never deleted."""
    _check_known(files.format_of(backup), str(backup))
    target = _file_at(location)
    if target is None:
        if replace:
            raise InputError("--replace is for SQLite; restore into a new PostgreSQL database")
        with _scratch_copy(backup) as copy:
            contents = _checked(copy, str(backup))
            _copy_to_postgres(copy, location)
        return contents, None
    target = target.resolve()
    if _is_part_of(backup, target):
        raise InputError(f"{backup} is the database itself")
    _check_replaceable(target, replace)
    target.parent.mkdir(parents=True, exist_ok=True)
    with _draft_beside(target) as draft:
        files.copy_file(backup, draft)
        contents = _checked(draft, str(backup))
        _check_replaceable(target, replace)  # The copy may have taken minutes.
        _give_owner(draft, target if target.exists() else target.parent)
        aside = _set_aside(target)
        _publish(draft, target, replace=False)
    return contents, aside


def stored_format(location: str) -> str:
    """Refuses anything but a database that Read On has made, and changes nothing."""
    if file := _file_at(location):
        stored, name = files.format_of(file), str(file)
    else:
        with closing(Database(location, migrate=False)) as database:
            stored, name = _format_of(database), database.name
    _check_known(stored, name)
    return stored


@contextmanager
def opened_unchanged(location: str) -> Iterator[Database]:
    """For reading. A backup, or a database in an older format, is read through a migrated copy."""
    stored, file = stored_format(location), _file_at(location)
    is_backup = file is not None and files.is_self_contained(file)
    if stored == revisions()[-1] and not is_backup:
        with closing(Database(location, migrate=False)) as database:
            yield database
    else:
        with _scratch_copy(location) as copy, closing(Database(copy)) as database:
            yield database


def _file_at(location: str | Path) -> Path | None:
    url = database_url(location)
    return Path(url.database or "") if url.drivername == "sqlite" else None


def _format_of(database: Database) -> str:
    with database.read_connection() as connection:
        if (stored := stored_revision(connection)) is None:
            raise InputError(f"{database.name} is not a Read On database")
    return stored


def _check_known(stored: str, name: str) -> None:
    if stored not in revisions():
        raise InputError(f"{name} is from a newer Read On (format {stored}); upgrade this program")


def _copy_from_postgres(location: str, draft: Path) -> None:
    with closing(Database(location, migrate=False)) as source:
        _check_known(_format_of(source), source.name)
        with closing(Database(draft, migrate=False)) as target:
            copy_database(source, target, live=True)


def _copy_to_postgres(copy: Path, location: str) -> None:
    with closing(Database(copy)) as source, closing(Database(location, migrate=False)) as target:
        copy_database(source, target)


def _check_target(target: Path, source: Path | None, replace: bool) -> None:
    if source and _is_part_of(target, source.resolve()):
        raise InputError(f"{target} is the database itself; name another file")
    if target.is_dir():
        raise InputError(f"{target} is a folder; name a file in it")
    if target.exists() and not target.is_file():
        raise InputError(f"{target} is not an ordinary file")
    if any(files.companion(target, suffix).exists() for suffix in files.COMPANIONS):
        raise InputError(f"{target} has a -wal, -shm or -journal file, as a database in use does")
    if target.exists() and not replace:
        raise InputError(f"{target} exists; name another file, or add --replace")


def _check_replaceable(target: Path, replace: bool) -> None:
    if not target.exists():
        return
    if not target.is_file():
        raise InputError(f"{target} is not an ordinary file")
    if files.is_in_use(target):
        raise InputError(f"{target} is in use; stop the server first")
    if not replace:
        raise InputError(f"{target} exists; add --replace to set it aside")


def _is_part_of(path: Path, database: Path) -> bool:
    parts = (files.companion(database, suffix) for suffix in ("", *files.COMPANIONS))
    return any(
        path == part or (path.exists() and part.exists() and path.samefile(part)) for part in parts
    )


@contextmanager
def _draft_beside(target: Path) -> Iterator[Path]:
    """On the same disk, so that a rename publishes it. Only its owner can read it."""
    try:
        folder = tempfile.TemporaryDirectory(".partial", ".readon-", target.parent)
    except OSError as error:
        raise InputError(f"cannot write in {target.parent}: {error.strerror}") from None
    with folder:
        draft = Path(folder.name, "readon.db")
        draft.touch(0o600)
        yield draft


@contextmanager
def _scratch_copy(location: str | Path) -> Iterator[Path]:
    with _draft_beside(Path(tempfile.gettempdir(), "readon.db")) as copy:
        if file := _file_at(location):
            files.copy_file(file, copy)
        else:
            _copy_from_postgres(str(location), copy)
        yield copy


def _checked(draft: Path, origin: str) -> BackupContents:
    files.make_self_contained(draft)
    if damage := files.damage_in(draft):
        raise InputError(f"{origin} is damaged, so nothing was written: {damage}")
    return BackupContents(*files.count_games(draft), files.format_of(draft))


def _give_owner(draft: Path, like: Path) -> None:
    """So that the server can still open a database that root restored."""
    if hasattr(os, "chown"):
        with suppress(PermissionError):
            os.chown(draft, like.stat().st_uid, like.stat().st_gid)


def _set_aside(database: Path) -> Path | None:
    """Its -wal file goes with it: SQLite would apply that to whichever file took the name."""
    left = [s for s in ("", *files.COMPANIONS) if files.companion(database, s).exists()]
    if not left:
        return None
    aside = files.companion(database, f".replaced-{datetime.now(UTC):%Y%m%d-%H%M%S-%f}")
    for suffix in left:
        files.companion(database, suffix).rename(files.companion(aside, suffix))
    return files.companion(aside, left[0])


def _publish(draft: Path, target: Path, replace: bool) -> None:
    with draft.open("rb+") as file:
        flush_to_disk(file.fileno())
    if replace:
        draft.replace(target)
    else:
        try:
            target.hardlink_to(draft)  # Unlike a rename, it fails if the name has been taken.
        except OSError:
            if target.exists():
                raise InputError(f"{target} has appeared meanwhile, and was left alone") from None
            draft.rename(target)  # This disk has no hard links.
    with suppress(PermissionError):  # Windows cannot open a folder.
        folder = os.open(target.parent, os.O_RDONLY)
        try:
            flush_to_disk(folder)
        finally:
            os.close(folder)
