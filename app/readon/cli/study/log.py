"""`readon study log`."""

from dataclasses import asdict

from readon.cli.common import AsJson, Db, print_json
from readon.cli.study.common import Slug, opened, print_lines


def log(slug: Slug, db: Db = None, as_json: AsJson = False) -> None:
    """Show who downloaded, erased or changed what in a study, newest first."""
    from readon.play.clock import as_datetime
    from readon.store.studies.events import events_of
    from readon.studies.researchers.log import what_happened

    with opened(db) as (services, studies):
        events = events_of(services.database, studies.get(slug).study.id)
    if as_json:
        print_json([asdict(each) for each in events])
        return
    lines = [
        f"{as_datetime(each.at_ms):%Y-%m-%d %H:%M} UTC  "
        f"{each.researcher or '(command line)'}: {what_happened(each)}"
        for each in events
    ]
    print_lines(lines or ["Nothing has been logged yet."])
