"""`readon study erase`, `purge` and `scrub`."""

from typing import TYPE_CHECKING, Annotated

import typer

from readon.cli.common import AsJson, Db, Yes, confirm_deleting, print_json
from readon.cli.study.common import Slug, opened, print_lines
from readon.errors import Unavailable

if TYPE_CHECKING:
    from readon.studies.erasure import Erased


def erase(
    slug: Slug,
    participant: Annotated[
        str, typer.Argument(metavar="PARTICIPANT", help="Their code or platform id.")
    ],
    yes: Yes = False,
    db: Db = None,
    as_json: AsJson = False,
) -> None:
    """Delete all that is stored about one participant, in every wave."""
    from readon.studies.erasure import erase_participant, waves_of_participant
    from readon.studies.monitor import find_participant

    with opened(db) as (services, studies):
        person = find_participant(services.database, studies.get(slug), participant)
        waves = waves_of_participant(services.database, person)
        also = f", also in {', '.join(waves)}" if waves else ""
        confirm_deleting(
            yes, f"the games, answers, bonus and platform id of participant {person.code}{also}"
        )
        erased = erase_participant(services.database, person)
    _report(erased, f"Erased participant {person.code}{also}.", as_json)


def purge(slug: Slug, yes: Yes = False, db: Db = None, as_json: AsJson = False) -> None:
    """Delete the platform ids of a study and its other waves. Pay the bonuses first."""
    from readon.studies.erasure import plan_purge, purge_platform_ids

    with opened(db) as (services, studies):
        study = studies.get(slug).study
        plan = plan_purge(services.database, study)
        whose = " and ".join(f"{wave} ({count:,})" for wave, count in plan.counts.items())
        if running := [wave for wave in plan.unclosed if wave != slug]:
            typer.echo(
                f"Warning: another wave is not closed: {', '.join(running)}. It will still "
                "recognise people, but the ids that invite and pay them will be gone.",
                err=True,
            )
        confirm_deleting(yes, f"the platform ids of {whose}, which bonuses and credit need")
        erased = purge_platform_ids(services.database, study)
    done = f"Platform ids deleted: {erased.count:,}."
    if len(plan.counts) > 1:
        done += f" That covers the waves {whose}."
    if running:
        done += " Their hashes stay until every wave is closed and you purge again."
    elif plan.unclosed:
        done += " Their hashes stay, to stop a second entry. Close and purge again to delete those."
    _report(erased, done, as_json)


def scrub(db: Db = None) -> None:
    """Clear the traces of deleted rows out of the database file."""
    from readon.store.studies import erasure as study_erasure

    with opened(db) as (services, _):
        if not study_erasure.scrub(services.database):
            raise Unavailable("traces remain: the database is busy, or the disk is full")
        is_file = services.database.file is not None
    where = "database file holds" if is_file else "tables of ids and answers hold"
    print_lines([f"The {where} no trace of deleted rows."])


def _report(erased: "Erased", done: str, as_json: bool) -> None:
    from readon.studies.erasure import NOT_SCRUBBED

    if as_json:
        print_json({"deleted": erased.count, "scrubbed": erased.scrubbed})
    else:
        print_lines([done])
    if not erased.scrubbed:
        raise Unavailable(NOT_SCRUBBED)
