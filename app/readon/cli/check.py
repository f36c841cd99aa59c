"""`readon check`."""

from dataclasses import asdict
from math import isfinite
from typing import TYPE_CHECKING

import typer

from readon.cli.common import AsJson, Db, print_json
from readon.errors import quoted

if TYPE_CHECKING:
    from readon.play.audit import Discrepancy


def check(db: Db = None, as_json: AsJson = False) -> None:
    """Replay every stored game and compare the scores. Exits 1 if anything differs."""
    from readon.play.audit import Audit
    from readon.settings import load_settings
    from readon.store.maintenance.backups import opened_unchanged
    from readon.web.views.wording import counted

    found, count = [], 0
    with opened_unchanged(load_settings(db=db).db) as database:
        audit = Audit(database)
        for difference in audit.differences():
            count += 1
            if as_json:
                found.append({name: _plain(value) for name, value in asdict(difference).items()})
            else:
                typer.echo(_line(difference))
    if as_json:
        totals = {"games": audit.games, "moves": audit.moves, "board_rows": audit.board_rows}
        print_json({"ok": not count, **totals, "differences": found})
    else:
        typer.echo(
            f"Checked {counted(audit.games, 'game')}, {counted(audit.moves, 'move')} and "
            f"{counted(audit.board_rows, 'board row')}: "
            f"{counted(count, 'difference') if count else 'no differences'}"
        )
    raise typer.Exit(1 if count else 0)


def _line(difference: "Discrepancy") -> str:
    line = f"game {difference.game}: {difference.what}" if difference.game else difference.what
    if difference.stored is None and difference.replayed is None:
        return line
    stored, replayed = (
        "nothing" if value is None else quoted(value)
        for value in (difference.stored, difference.replayed)
    )
    return f"{line}: stored {stored}, replayed {replayed}"


def _plain(value: object) -> object:
    """A damaged cell may hold what JSON cannot."""
    fits = isfinite(value) if isinstance(value, float) else isinstance(value, str | int | None)
    return value if fits else quoted(value)
