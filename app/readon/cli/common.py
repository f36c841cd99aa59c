"""Options and output that commands share."""

import json
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from readon.errors import InputError
from readon.game.feed import Feed
from readon.game.feed_file import MAX_FILE_BYTES, load_feed
from readon.game.json_input import parse_json

if TYPE_CHECKING:
    from readon.settings import Settings

AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON value, numbers unrounded.")]
Db = Annotated[
    str | None, typer.Option("--db", help="Database file or URL, in place of READON_DB.")
]
Yes = Annotated[bool, typer.Option("--yes", help="Do not ask first.")]
FeedPath = Annotated[str, typer.Argument(metavar="FEED", help="A feed file, or - for stdin.")]
RuleOptions = Annotated[
    list[str] | None,
    typer.Option("--rule", help="A rule, as hidden_lengths or bookmarks=2. May be repeated."),
]


def settings_of_existing(db: str | None) -> "Settings":
    """For a command that works on what is stored: a mistyped name must not start a database."""
    from readon.settings import load_settings
    from readon.store.maintenance.backups import stored_format

    settings = load_settings(db=db)
    if "db" in settings.model_fields_set:  # Nobody typed the default, so it may still be empty.
        stored_format(settings.db)
    return settings


def rules_from(options: list[str] | None) -> dict[str, object]:
    rules: dict[str, object] = {}
    for option in options or ():
        name, given, value = option.lower().partition("=")
        name = name.strip().replace("-", "_")
        try:
            rules[name] = parse_json(value) if given else True
        except InputError:
            rules[name] = value.strip()
    return rules


def read_feed(path: str) -> Feed:
    try:
        if path == "-":
            return load_feed(sys.stdin.buffer.read(MAX_FILE_BYTES + 1))
        with Path(path).open("rb") as file:
            return load_feed(file.read(MAX_FILE_BYTES + 1))
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None
    except InputError as error:
        raise InputError(f"{'standard input' if path == '-' else path}: {error}") from None


def confirm_deleting(yes: bool, what: str) -> None:
    if yes:
        return
    if not sys.stdin.isatty():
        raise InputError(f"this would delete {what}; add --yes to do it")
    typer.confirm(f"Delete {what}?", abort=True, err=True)


def print_json(value: object) -> None:
    """Always UTF-8, whatever the terminal's encoding."""
    typer.echo(json.dumps(value, ensure_ascii=False).encode(errors="backslashreplace"))
