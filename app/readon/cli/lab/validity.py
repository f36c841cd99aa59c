"""`readon lab validity`."""

from pathlib import Path
from typing import Annotated

import typer

from readon.cli.common import AsJson, print_json
from readon.errors import InputError

_HEADINGS = {
    "salience": "salience",
    "salience_length_out": "length out",
    "salience_spread": "spread",
    "salience_human": "human",
    "discourse_depth": "depth",
}
_ESTIMATORS = {"rates": "The game’s rates", "lead": "Lead baseline", "length": "Length baseline"}
_CUTS = {"sentences": "Every sentence", "chunks": "Cut as an import"}


def validity(
    file: Annotated[Path, typer.Argument(help="JSON Lines with title, sentences and salience.")],
    as_json: AsJson = False,
) -> None:
    """How well the estimated points agree with labelled salience, beside two baselines."""
    from readon.lab.validity import agreement as lab  # Late, since it loads the importers.
    from readon.lab.validity.documents import read_documents

    documents = read_documents(file)
    try:
        found = lab.validity(documents)
    except InputError as error:
        raise InputError(f"{file}: {error}") from None
    if as_json:
        print_json(found.to_json())
        return
    typer.echo(f"Documents: {found.documents:,}. Sentences: {found.sentences:,}.\n")
    typer.echo("Mean per-document Spearman correlation, ± its standard error")
    _row("", [_HEADINGS[measure] for measure in found.agreement["rates"]])
    for name, measures in found.agreement.items():
        cells = [
            f"{each.mean:.3f}" + ("" if each.stderr is None else f" ± {each.stderr:.3f}")
            for each in measures.values()
        ]
        _row(_ESTIMATORS[name], cells)
    typer.echo(f"\nMean share of the optimum, over {lab.GAME_ROUNDS:,} rounds")
    _row("", ["everything", "first chunks", "thresholds", "open, stay at"])
    for cut, game in found.games.items():
        shares = (game.read_everything, game.first_chunks, game.two_thresholds)
        _row(_CUTS[cut], [*(f"{share:.3f}" for share in shares), f"{game.open_at}, {game.stay_at}"])
    typer.echo(f"\nHints from the headline against the highest rate: {found.headline_hints:.3f}")


def _row(name: str, cells: list[str]) -> None:
    typer.echo(f"{name:<17}" + "".join(f"{cell:>15}" for cell in cells))
