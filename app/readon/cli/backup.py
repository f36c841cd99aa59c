"""`readon backup` and `readon restore`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from readon.cli.common import AsJson, Db, print_json

if TYPE_CHECKING:
    from readon.store.maintenance.backups import BackupContents


def backup(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="The SQLite file to write.")],
    replace: Annotated[bool, typer.Option("--replace", help="Replace FILE if it exists.")] = False,
    db: Db = None,
    as_json: AsJson = False,
) -> None:
    """Write a consistent copy of the database. The server can go on running."""
    from readon.settings import load_settings
    from readon.store.maintenance.backups import back_up

    contents = back_up(load_settings(db=db).db, file.expanduser(), replace=replace)
    if as_json:
        print_json({"file": str(file), **contents._asdict()})
    else:
        typer.echo(f"Backed up {_told(contents)} to {file}")


def restore(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A backup. It is left as it is.")],
    replace: Annotated[
        bool, typer.Option("--replace", help="Set the present SQLite database aside for it.")
    ] = False,
    db: Db = None,
) -> None:
    """Make a backup the database. Stop the server first."""
    from readon.settings import load_settings
    from readon.store.maintenance.backups import restore_backup

    contents, aside = restore_backup(file.expanduser(), load_settings(db=db).db, replace=replace)
    typer.echo(f"Restored {_told(contents)} from {file}")
    if aside:
        typer.echo(f"The database that was there is now {aside}")


def _told(contents: "BackupContents") -> str:
    from readon.web.views.wording import counted

    return f"{counted(contents.games, 'game')} and {counted(contents.moves, 'move')}"
