"""`readon study list`, `status`, `open`, `pause` and `close`."""

from dataclasses import asdict, astuple

from readon.cli.common import AsJson, Db, print_json
from readon.cli.study.common import (
    Slug,
    Url,
    opened,
    print_lines,
    site_url,
    summary,
    summary_lines,
    table,
)

_COUNTS = [
    *("consented", "began playing", "played all", "finished"),
    *("active", "screened out", "withdrew", "dropped out"),
]


def list_studies(db: Db = None, as_json: AsJson = False) -> None:
    """List the studies, newest first."""
    from readon.studies.monitor import overview

    with opened(db) as (services, studies):
        rows = overview(services, studies)
    if as_json:
        print_json([asdict(row) for row in rows])
    elif rows:
        cells = [
            [row.slug, row.status, str(row.version), f"{row.finished} of {row.target}"]
            for row in rows
        ]
        print_lines([*table(["study", "status", "version", "finished"], cells)])
    else:
        print_lines(["There is no study yet. Add one with: readon study create FILE"])


def status(slug: Slug, url: Url = None, db: Db = None, as_json: AsJson = False) -> None:
    """Show a study's links, versions, funnel and refused links."""
    from readon.play.clock import as_datetime
    from readon.studies.monitor import funnels, refused_links

    site = site_url(url)
    with opened(db) as (services, studies):
        info = studies.get(slug)
        versions, samples = studies.versions(info), funnels(services, studies, info)
        refused = refused_links(services.database, info)
    if as_json:
        listed = [
            {
                "number": each.number,
                "hash": each.hash,
                "materials_hash": each.materials_hash,
                "frozen": each.frozen_ms is not None,
            }
            for each in versions
        ]
        counted = {"funnels": [*map(asdict, samples)], "refused_links": [*map(asdict, refused)]}
        print_json(summary(info, site) | {"versions": listed} | counted)
        return
    lines = summary_lines(info, site)
    for funnel in samples:
        who = (
            f"Agent {funnel.agent}" if funnel.agent else f"{funnel.kind.capitalize()} participants"
        )
        heading = f"{who}, version {funnel.version}"
        if funnel.target_per_group:
            heading += f" (target: {funnel.target_per_group} finished in each condition)"
        elif not funnel.current:
            materials = f", materials {funnel.materials_hash}" if funnel.materials_hash else ""
            heading += f" as it was ({funnel.hash}{materials})"
        rows, columns = dict(funnel.groups), _COUNTS
        if funnel.unassigned:
            rows["no group"], columns = funnel.unassigned, [*_COUNTS, "ineligible", "turned away"]
        cells = [[key, *map(str, astuple(row)[: len(columns)])] for key, row in rows.items()]
        lines += ["", heading, *table(["condition", *columns], cells)]
    if refused:
        cells = [
            [
                each.meaning,
                f"{each.times:,}{' or more' * each.or_more}",
                f"{as_datetime(each.last_ms):%Y-%m-%d %H:%M}",
            ]
            for each in refused
        ]
        lines += ["", "Refused links", *table(["cause", "times", "last (UTC)"], cells)]
    print_lines(lines)


def open_study(slug: Slug, db: Db = None, as_json: AsJson = False) -> None:
    """Take real participants. The first one freezes the design."""
    _set_status(slug, "open", db, as_json)


def pause(slug: Slug, db: Db = None, as_json: AsJson = False) -> None:
    """Ask new participants to come back later. Those who have begun can finish."""
    _set_status(slug, "paused", db, as_json)


def close(slug: Slug, db: Db = None, as_json: AsJson = False) -> None:
    """Take no more participants. Those who have begun can finish."""
    _set_status(slug, "closed", db, as_json)


def _set_status(slug: str, status: str, db: str | None, as_json: bool) -> None:
    with opened(db) as (_, studies):
        study = studies.set_status(slug, status).study
    if as_json:
        print_json({"slug": study.slug, "status": study.status})
    else:
        print_lines([f"{study.slug} is {study.status}."])
