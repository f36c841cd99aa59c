"""`readon study create`."""

from pathlib import Path
from typing import Annotated

import typer

from readon.cli.common import AsJson, Db, print_json
from readon.cli.study.common import (
    Url,
    logo_beside,
    opened,
    print_lines,
    site_url,
    summary,
    summary_lines,
)
from readon.errors import InputError


def create(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A study file.")],
    url: Url = None,
    db: Db = None,
    as_json: AsJson = False,
) -> None:
    """Store a study and print its links. Run it again after changing the file."""
    from readon.studies.design import MAX_STUDY_BYTES, load_design

    site = site_url(url)
    try:
        with file.open("rb") as reading:
            source = reading.read(MAX_STUDY_BYTES + 1)
    except OSError as error:
        raise InputError(f"{file}: {error.strerror}") from None
    with opened(db, create=True) as (_, studies):
        try:
            logo = logo_beside(file, load_design(source))
            change = studies.change_by(source, logo)
            info = studies.create(source, logo)
            warnings = studies.wave_warnings_for(info.design)
        except InputError as error:
            raise InputError(f"{file}: {error}") from None
    if as_json:
        print_json(summary(info, site) | {"change": change})
        return
    lines = [_DONE[change], "", *summary_lines(info, site)]
    lines += [f"Warning: {warning}" for warning in warnings]
    if info.study.status != "open":
        lines += ["", f"To take real participants: readon study open {info.study.slug}"]
    print_lines(lines)


_DONE = {
    "new_study": "Created the study.",
    "new_draft": "Replaced the draft, which no real participant had begun.",
    "new_version": "Made a new version. It starts its own sample; the earlier one keeps its data.",
    "none": "The design is the one that is stored.",
}
