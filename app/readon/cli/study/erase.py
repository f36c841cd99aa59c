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
    """Delete all that is stored about one participant."""
    from readon.studies.erasure import erase_participant
    from readon.studies.monitor import find_participant

    with opened(db) as (services, studies):
        person = find_participant(services.database, studies.get(slug), participant)
        confirm_deleting(
            yes, f"the games, answers, bonus and platform id of participant {person.code}"
        )
        erased = erase_participant(services.database, person)
    _report(erased, f"Erased participant {person.code}.", as_json)


def purge(slug: Slug, yes: Yes = False, db: Db = None, as_json: AsJson = False) -> None:
    """Delete a study's platform ids. Pay the bonuses first."""
    from readon.store.studies.monitor import count_platform_ids
    from readon.studies.erasure import purge_platform_ids

    with opened(db) as (services, studies):
        study = studies.get(slug).study
        count = count_platform_ids(services.database, study.id)
        confirm_deleting(
            yes, f"the platform ids of {slug} ({count:,}), which bonuses and credit need"
        )
        erased = purge_platform_ids(services.database, study)
    done = f"Platform ids deleted: {erased.count:,}."
    if study.status != "closed":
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
