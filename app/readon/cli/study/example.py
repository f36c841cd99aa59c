"""`readon study example`."""

from typing import Annotated

import typer


def example(
    name: Annotated[
        str | None, typer.Argument(help="A kind of study, such as timed. Optional.")
    ] = None,
) -> None:
    """Print a working study file to start from."""
    from readon.studies.design import example_toml

    typer.echo(example_toml(name).encode(), nl=False)  # UTF-8, whatever the terminal's encoding.
