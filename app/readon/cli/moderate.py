"""`readon moderate`. It works while the site is being served."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from dataclasses import asdict
from typing import TYPE_CHECKING, Annotated

import typer

from readon.cli.common import AsJson, Db, print_json, settings_of_existing

if TYPE_CHECKING:
    from readon.play.services import Services

app = typer.Typer(help="Look after the boards: names, games and holds.", rich_markup_mode=None)
GameId = Annotated[str, typer.Argument(metavar="GAME", help="A game's id.")]
PlayerId = Annotated[
    int,
    typer.Argument(
        metavar="PLAYER", min=1, max=2**31 - 1, help="As `board` or `players` lists it."
    ),
]
Limit = Annotated[int, typer.Option(min=1, max=10**6, help="At most this many, newest first.")]


@app.command()
def board(
    name: Annotated[str, typer.Argument(metavar="NAME")] = "daily",
    day: Annotated[str | None, typer.Option(help="Of a daily board. Default today.")] = None,
    page: int = 1,
    as_json: AsJson = False,
    db: Db = None,
    collection: Annotated[str | None, typer.Option(help="Of a daily on real news.")] = None,
) -> None:
    """List a page of a board, with each player's number."""
    with _services(db) as play:
        rows = play.boards.page(name, None, page, day, collection=collection).rows
    listed = [
        {"rank": row.rank, "player": row.player_id, "score": row.score, "name": row.name}
        for row in rows
        if not row.algorithm
    ]
    _print(listed, as_json, "Nobody is on this board.")


@app.command()
def players(
    name: Annotated[str, typer.Argument(metavar="NAME", help="Any part, in any case.")] = "",
    group: Annotated[
        str | None, typer.Option(help="Only this group's members: its address or join link.")
    ] = None,
    limit: Limit = 100,
    as_json: AsJson = False,
    db: Db = None,
) -> None:
    """Find players' numbers by name or group, whether or not they are ranked."""
    if group and (code := re.search("[0-9a-f]{32}", group)):
        group = code[0]
    with _services(db) as play:
        found = play.moderation.players(name, group, limit)
    _print([asdict(player) for player in found], as_json, "No player matches.")


@app.command()
def games(player: PlayerId, limit: Limit = 100, as_json: AsJson = False, db: Db = None) -> None:
    """List a player's ranked games."""
    with _services(db) as play:
        found = play.moderation.games_of(player, limit)
    _print([asdict(game) for game in found], as_json, f"Player {player} has no ranked game.")


@app.command()
def held(limit: Limit = 100, as_json: AsJson = False, db: Db = None) -> None:
    """List the games that are held off the boards."""
    with _services(db) as play:
        _print([asdict(game) for game in play.moderation.held(limit)], as_json, "No game is held.")


@app.command()
def release(game: GameId, db: Db = None) -> None:
    """Let a held game count."""
    with _services(db) as play:
        play.moderation.release(game)
    typer.echo(f"Game {game} now counts.")


@app.command()
def hide_game(game: GameId, db: Db = None) -> None:
    """Take a game off its board, or reject a held one."""
    with _services(db) as play:
        play.moderation.hide_game(game)
    typer.echo(f"Game {game} is hidden.")


@app.command()
def unhide_game(game: GameId, db: Db = None) -> None:
    """Let a hidden game count again."""
    with _services(db) as play:
        play.moderation.unhide_game(game)
    typer.echo(f"Game {game} now counts.")


@app.command()
def hide_name(player: PlayerId, db: Db = None) -> None:
    """Show a made-up name in place of a player's own."""
    with _services(db) as play:
        play.moderation.set_name_hidden(player, True)
    typer.echo(f"The name of player {player} is hidden.")


@app.command()
def unhide_name(player: PlayerId, db: Db = None) -> None:
    """Show a player's own name again."""
    with _services(db) as play:
        play.moderation.set_name_hidden(player, False)
    typer.echo(f"The name of player {player} is shown.")


@app.command()
def sweep(db: Db = None) -> None:
    """Close all overdue ranked games now. The site does so a few at a time."""
    with _services(db) as play:
        while play.deadlines.sweep():
            pass
    typer.echo("No ranked game is overdue now.")


@contextmanager
def _services(db: str | None) -> Iterator["Services"]:
    from readon.play.services import Services

    with closing(Services(settings_of_existing(db))) as services:
        yield services


def _print(rows: Sequence[Mapping[str, object]], as_json: bool, if_empty: str) -> None:
    if as_json:
        print_json(rows)
    elif not rows:
        typer.echo(if_empty)
    else:
        columns = sorted(rows[0], key=lambda column: column == "name")  # Its width is anyone's.
        cells = ([str("-" if row[c] is None else row[c]) for c in columns] for row in rows)
        lines = [columns, *cells]
        widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
        for line in lines:
            text = "  ".join(map(str.ljust, line, widths)).rstrip()
            typer.echo(text.encode(errors="backslashreplace"))
