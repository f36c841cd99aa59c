"""`readon study export`"""

from contextlib import closing
from pathlib import Path
from typing import Annotated

import typer

from readon.cli.common import AsJson, Db, print_json
from readon.errors import InputError


def export(
    slug: Annotated[str, typer.Argument(metavar="SLUG", help="The study.")],
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="The folder for the data set.")
    ] = None,
    simulated: Annotated[
        bool, typer.Option("--simulated", help="Include simulated participants.")
    ] = False,
    public: Annotated[
        bool,
        typer.Option(
            "--public", help="Fit to share: fresh ids, relative times, no free or imported text."
        ),
    ] = False,
    excel: Annotated[
        bool, typer.Option("--excel", help="For Excel: accents intact, and no text as a formula.")
    ] = False,
    key: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write the platform ids here, outside DIR.")
    ] = None,
    bonuses: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Write Prolific's bulk bonus list here, outside DIR."),
    ] = None,
    pilot_bonuses: Annotated[
        Path | None, typer.Option(metavar="FILE", help="The same list for pilot participants.")
    ] = None,
    db: Db = None,
    as_json: AsJson = False,
) -> None:
    """Write a study's data as tidy CSV, with its codebook and design."""
    from readon.play.worker import lower_priority

    lower_priority()  # The study may be running on this machine.
    from readon.settings import load_settings
    from readon.store.engine.database import Database
    from readon.studies.export import bonus_lines, export_study, key_file
    from readon.studies.export.folder import write_private

    given = {"--key": key, "--bonuses": bonuses, "--pilot-bonuses": pilot_bonuses}
    private = {option: path.expanduser() for option, path in given.items() if path}
    out = out and out.expanduser()
    report: dict[str, object] = {"private_files": [str(path) for path in private.values()]}
    lines = []
    with closing(Database(load_settings(db=db).db)) as database:
        _check_places(out, private, database.file)
        if out:
            done = export_study(
                database, slug, out, simulated=simulated, public=public, excel=excel
            )
            report |= {"out": str(out), "files": done.files, "rows": done.rows}
            counts = ", ".join(f"{table} {count:,}" for table, count in done.rows.items())
            lines.append(f"Wrote {out}: {counts}.")
            if done.simulated_left_out:
                lines.append(
                    f"Simulated, and left out without --simulated: {done.simulated_left_out:,}."
                )
        for option, path in private.items():
            if option == "--key":
                write_private(path, key_file(database, slug, excel=excel))
            else:
                owed = bonus_lines(database, slug, pilots=option == "--pilot-bonuses")
                write_private(path, "".join(f"{line}\n" for line in owed).encode())
            lines.append(f"Wrote {path}. It holds platform ids, so keep it private.")
    if as_json:
        print_json(report)
    else:
        typer.echo("\n".join(lines))


def _check_places(out: Path | None, private: dict[str, Path], database: Path | None) -> None:
    from readon.studies.export.folder import earlier_export

    if not out and not private:
        raise InputError("give --out DIR for the data set, or --key FILE or --bonuses FILE")
    parts = [f"{database.resolve()}{end}" for end in ("", "-wal", "-shm")] if database else []
    taken = {Path(part): "the database" for part in parts}
    for option, path in private.items():
        for folder in path.resolve().parents:
            if (out and folder == out.resolve()) or earlier_export(folder):
                raise InputError(
                    f"{option}: {path} would hold platform ids, so put it outside {folder}"
                )
        if path.resolve() in taken:
            raise InputError(f"{option}: {path} is {taken[path.resolve()]}")
        taken[path.resolve()] = f"also the file for {option}"
