"""`readon study export`"""

from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from readon.cli.common import AsJson, Db, print_json, settings_of_existing
from readon.errors import InputError, Unavailable

if TYPE_CHECKING:
    from readon.store.engine.database import Database
    from readon.studies.export import BonusList

_NO_LIST = "no Prolific id is owed a bonus; --key lists those of the lab and SONA"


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
        typer.Option(
            metavar="FILE", help="Write Prolific's bonus list here, and any more beside it."
        ),
    ] = None,
    pilot_bonuses: Annotated[
        Path | None, typer.Option(metavar="FILE", help="The same for pilot participants.")
    ] = None,
    db: Db = None,
    as_json: AsJson = False,
) -> None:
    """Write a study's data as tidy CSV, with its codebook and design."""
    from readon.play.worker import lower_priority

    lower_priority()  # The study may be running on this machine.
    from readon.store.engine.database import Database
    from readon.studies.export import bonus_lists, export_study, key_file
    from readon.studies.export.folder import write_private

    given = {"--key": key, "--bonuses": bonuses, "--pilot-bonuses": pilot_bonuses}
    private = {option: path.expanduser() for option, path in given.items() if path}
    out = out and out.expanduser()
    report: dict[str, object] = {}
    lines = []
    with closing(Database(settings_of_existing(db).db)) as database:
        places, warnings = [*private.items()], []
        lists: dict[Path, BonusList] = {}
        for option, path in private.items():
            if option != "--key":
                found = bonus_lists(database, slug, pilots=option == "--pilot-bonuses")
                beside = [path.parent / f"{path.stem}-{x.name}{path.suffix}" for x in found[1:]]
                places += [(option, each) for each in beside]
                lists |= dict(zip([path, *beside], found, strict=False))
                warnings += _bonus_warnings(found)
        _check_places(out, places, database.file)
        if out:
            warnings += _end_overdue_rounds(database, db)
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
        for option, path in places:
            if option == "--key":
                write_private(path, key_file(database, slug, excel=excel))
                about = ""
            else:
                write_private(path, lists[path].text.encode() if path in lists else b"")
                about = f": {_about(lists[path]) if path in lists else _NO_LIST}"
            has_ids = option == "--key" or path in lists
            warning = " It holds platform ids, so keep it private." if has_ids else ""
            lines.append(f"Wrote {path}{about}.{warning}")
        variant = "public" if public else "excel" if excel else "plain"
        _record(database, slug, variant if out else None, simulated, private)
    report["private_files"] = [str(path) for _, path in places]
    if lists:
        report["bonus_lists"] = [_summary(path, each) for path, each in lists.items()]
    if as_json:
        print_json(report)
    else:
        typer.echo("\n".join([*lines, *warnings]))


def _end_overdue_rounds(database: "Database", db: str | None) -> list[str]:
    """A server ends them on time, but none may be running. Returns any warning."""
    from readon.play.clock import system_clock
    from readon.store.games.time_limits import soonest_deadline

    soonest = soonest_deadline(database)
    if soonest is None or system_clock() < soonest[1]:
        return []
    from readon.play.services import Services

    try:
        with closing(Services(settings_of_existing(db))) as play:
            play.deadlines.end_timed_games()
    except Unavailable as error:
        return [f"Warning: rounds whose time is up may be exported as unfinished. {error}"]
    return []


def _record(
    database: "Database", slug: str, variant: str | None, simulated: bool, private: dict[str, Path]
) -> None:
    """Afterwards, so that data can still be rescued from a database that takes no writes."""
    from readon.play.clock import system_clock
    from readon.store.studies.events import StudyAction
    from readon.store.studies.versions import find_study
    from readon.studies.researchers.log import data_detail, record_action

    by_option = {
        "--key": (StudyAction.TOOK_KEY, ""),
        "--bonuses": (StudyAction.TOOK_BONUSES, "real"),
        "--pilot-bonuses": (StudyAction.TOOK_BONUSES, "pilot"),
    }
    taken = [(StudyAction.TOOK_DATA, data_detail(variant, simulated))] if variant else []
    try:
        if found := find_study(database, slug):
            for each in (*taken, *(by_option[option] for option in private)):
                record_action(database, found[0].id, system_clock(), None, *each)
    except Unavailable as error:
        typer.echo(f"Warning: this export is missing from the study's log: {error}", err=True)


def _about(bonuses: "BonusList") -> str:
    study = f"STUDY_ID {bonuses.prolific_study}" if bonuses.prolific_study else "no STUDY_ID"
    part = f", part {bonuses.part} of {bonuses.parts}" if bonuses.parts > 1 else ""
    whose = "doubtful ids" if bonuses.doubtful else study + part
    return f"{whose}, {len(bonuses.owed):,} to pay, {bonuses.total_with_currency} in all"


def _bonus_warnings(lists: list["BonusList"]) -> list[str]:
    warnings = []
    if len(lists) > 1:
        warnings.append(f"Warning: there are {len(lists)} lists. Pay each by itself, and once.")
    if lists and lists[-1].doubtful:
        ids = ", ".join(each.platform_id for each in lists[-1].owed)
        warnings.append(
            f"Warning: these are not 24 hex digits, as Prolific's ids are: {ids}. "
            "Look them up on Prolific before you pay them."
        )
    return warnings


def _summary(path: Path, bonuses: "BonusList") -> dict[str, object]:
    return {
        "file": str(path),
        "study_id": bonuses.prolific_study or None,
        "part": bonuses.part,
        "people": len(bonuses.owed),
        "total": str(bonuses.total),
        "doubtful_ids": [each.platform_id for each in bonuses.owed if bonuses.doubtful],
    }


def _check_places(out: Path | None, private: list[tuple[str, Path]], database: Path | None) -> None:
    from readon.studies.export.folder import earlier_export

    if not out and not private:
        raise InputError("give --out DIR for the data set, or --key FILE or --bonuses FILE")
    parts = [f"{database.resolve()}{end}" for end in ("", "-wal", "-shm")] if database else []
    taken = {Path(part): "the database" for part in parts}
    for option, path in private:
        for folder in path.resolve().parents:
            if (out and folder == out.resolve()) or earlier_export(folder):
                raise InputError(
                    f"{option}: {path} would hold platform ids, so put it outside {folder}"
                )
        if path.resolve() in taken:
            raise InputError(f"{option}: {path} is {taken[path.resolve()]}")
        taken[path.resolve()] = f"also the file for {option}"
