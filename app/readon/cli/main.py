"""The `readon` command."""

import sys
from typing import NoReturn

import typer

from readon.cli import collection, lab, moderate, study
from readon.cli.backup import backup, restore
from readon.cli.check import check
from readon.cli.copy import copy
from readon.cli.daily import daily
from readon.cli.generate import generate
from readon.cli.importing import import_articles
from readon.cli.score import score
from readon.cli.serve import serve
from readon.errors import InputError, NotFound, Unavailable

app = typer.Typer(
    help="Read On: a game about reading under time pressure, and an instrument for studying it.",
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
app.command()(serve)
app.command()(score)
app.command()(generate)
app.command("import")(import_articles)
app.command()(backup)
app.command()(restore)
app.command()(check)
app.command()(copy)
collection.app.command()(daily)
app.add_typer(collection.app, name="collection")
app.add_typer(lab.app, name="lab")
app.add_typer(study.app, name="study")
app.add_typer(moderate.app, name="moderate")


def main() -> NoReturn:
    try:
        status = app(sys.argv[1:] or ["--help"], prog_name="readon", standalone_mode=False)
    except (InputError, NotFound) as error:
        _fail(str(error), 2)
    except typer.TyperException as error:
        _fail(error.format_message(), 2)
    except (Unavailable, OSError) as error:
        _fail(str(error), 1)
    except typer.Abort:
        sys.exit(130)
    sys.exit(status)


def _fail(message: str, status: int) -> NoReturn:
    typer.echo(f"readon: {' '.join(message.split())}", err=True)
    sys.exit(status)
