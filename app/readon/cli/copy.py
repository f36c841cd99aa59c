"""`readon copy`."""

from contextlib import closing
from typing import Annotated

import typer

from readon.cli.common import AsJson, print_json
from readon.errors import InputError


def copy(
    source: Annotated[str, typer.Argument(metavar="SOURCE", help="The SQLite file.")],
    target: Annotated[
        str | None,
        typer.Argument(metavar="[TARGET]", help="A PostgreSQL URL, in place of READON_DB."),
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Copy a SQLite database into an empty PostgreSQL one, and check every row of the copy."""
    from readon.settings import load_settings
    from readon.store.engine.database import Database
    from readon.store.engine.locations import database_url
    from readon.store.maintenance.backups import opened_unchanged
    from readon.store.maintenance.copying import copy_database

    target = load_settings(db=target).db
    if database_url(source).drivername != "sqlite":
        raise InputError("SOURCE must be a SQLite file; readon backup makes one of PostgreSQL")
    if database_url(target).drivername != "postgresql":
        raise InputError("give TARGET, or READON_DB, as postgresql://USER:PASSWORD@HOST/NAME")
    with opened_unchanged(source) as old, closing(Database(target, migrate=False)) as new:
        rows = copy_database(old, new)
    if as_json:
        print_json({"source": source, "target": new.name, "rows": rows})
        return
    for table, count in sorted(rows.items()):
        if count:
            typer.echo(f"{table:<20}{count:>14,}")
    typer.echo(f"Copied {source} to {new.name}, and found every row the same in both.")
