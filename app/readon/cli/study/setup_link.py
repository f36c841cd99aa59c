"""`readon study setup-link`."""

from typing import Annotated

import typer

from readon.cli.common import Db
from readon.cli.study.common import Url, opened, site_url


def setup_link(
    url: Url = None,
    db: Db = None,
    name: Annotated[
        str, typer.Option(help="Whose password. Default the first administrator's.")
    ] = "",
) -> None:
    """Print a one-time link that sets a new password for the researcher's pages."""
    from readon.studies.researchers import Researchers

    site = site_url(url)
    with opened(db, create=True) as (services, _):
        typer.echo(site + Researchers(services.database).new_setup_path(name))
