"""`readon study example`."""

from pathlib import Path
from typing import Annotated

import typer

from readon.errors import InputError


def example(
    name: Annotated[
        str | None, typer.Argument(help="A kind of study: timed or headlines. Optional.")
    ] = None,
) -> None:
    """Print a working study file to start from.

    The headlines example also writes its articles to headlines.csv.
    """
    from readon.studies.design.loading import example_table, example_toml

    study = example_toml(name)
    advice = _write_table(f"{name}", table) if (table := example_table(name)) else None
    typer.echo(study.encode(), nl=False)  # UTF-8, whatever the terminal's encoding.
    if advice:
        typer.echo(advice, err=True)


def _write_table(name: str, table: bytes) -> str:
    """Returns what to do next. A file of that name may be someone's work, so it stays."""
    path = Path(f"{name}.csv")
    done = f"Wrote {path}, a table of generated articles."
    try:
        with path.open("xb") as file:
            file.write(table)
    except FileExistsError:
        done = f"{path} is already here and was left as it is. Move it to get the example's table."
    except OSError as error:
        raise InputError(f"cannot write {path} in the current folder: {error.strerror}") from None
    return (
        f"{done}\n"
        f"With the study file saved as {name}.toml, go on with:\n"
        f"  readon import {path} --collection {name} --private\n"
        f"  readon study check {name}.toml\n"
        f"  readon study create {name}.toml\n"
        f"  readon study simulate {name} --participants 48\n"
        f"  readon study export {name} --out data --simulated\n"
        "  readon study fit data"
    )
