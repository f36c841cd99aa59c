"""`readon study wording`."""

import os
from pathlib import Path
from typing import Annotated

import typer

from readon.cli.study.common import design_in
from readon.errors import InputError, quoted


def wording(
    source: Annotated[
        str,
        typer.Argument(
            metavar="LANGUAGE|FILE", help="A language code such as ar or pt-BR, or a study file."
        ),
    ] = "en",
) -> None:
    """Print the table of all that a participant can be told, to translate or to reword."""
    from readon.studies.design.translation import language_tag, wording_table

    try:
        tag, given = language_tag(source), {}
    except ValueError:
        if source.isalpha() and not os.path.lexists(source):
            message = f"{quoted(source)} is neither a language code, such as de, nor a study file"
            raise InputError(message) from None
        design = design_in(Path(source))
        tag, given = design.language, design.wording
    typer.echo("\n".join(wording_table(tag, given)).encode())  # UTF-8, whatever the terminal's.
